"""Sorting of keys. numpy's is ten times slower on some processors, and cannot be stopped."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.keys import Array, passes
from sandslash_compiler.graph.work import LONG_STEP, Work

_KEYS_PER_BUCKET = 1 << 15
_MAX_BUCKET_BITS = 9  # with more places to write to, the processor cannot keep them all in hand


def sort(keys: Array, work: Work, spare: Array | None = None, ignored_bits: int = 0) -> None:
    """Sorts uint64 keys in place, stably, by all but their lowest `ignored_bits`.

    `spare` is room for as many more keys. Threads deal them into buckets, and sort one each.
    """
    call, mask = passes(), 2**64 - (1 << ignored_bits)
    dealt = np.empty_like(keys) if spare is None else spare[: len(keys)]
    if len(keys) <= _KEYS_PER_BUCKET:
        call("ss_sort", keys, dealt, keys, len(keys), mask)
        return

    def survey(at: slice) -> tuple[bool, int]:
        step = keys[at.start : at.stop + 1]
        return bool(np.all(step[:-1] <= step[1:])), int(step.max())

    ordered, highest = zip(*work.part(0, 0.05).steps(len(keys), survey), strict=True)
    if all(ordered):
        return
    bits = min((len(keys) // _KEYS_PER_BUCKET).bit_length(), _MAX_BUCKET_BITS)
    shift = max(max(highest).bit_length() - bits, ignored_bits)

    def count(at: slice) -> Array:
        counts = np.zeros(1 << bits, np.int64)
        call("ss_count_digits", keys[at], at.stop - at.start, shift, bits, counts)
        return counts

    def deal(at: slice) -> None:
        own_places = places[at.start // LONG_STEP]
        call("ss_deal", keys[at], at.stop - at.start, shift, bits, own_places, dealt)

    def finish(at: slice) -> int:
        call("ss_sort", dealt[at], keys[at], keys[at], at.stop - at.start, mask)
        return int(at.stop)

    counts = np.array(list(work.part(0.05, 0.1).steps(len(keys), count, LONG_STEP)))
    ends = np.cumsum(counts.T).reshape(-1, len(counts)).T
    places = np.ascontiguousarray(ends - counts)
    buckets = list(map(slice, places[0].tolist(), ends[-1].tolist()))
    work.part(0.1, 0.4).run(len(keys), deal, LONG_STEP)
    for done in work.map(finish, buckets):
        work.report(0.4 + 0.6 * done / len(keys))


def merge(keys: Array, work: Work) -> Array:
    """One key for each (row, column) of the sorted `keys`, with all its directions. In place."""
    call, kept = passes(), 1
    for at in work.slices(len(keys), LONG_STEP):
        kept = call("ss_merge", keys, kept, at.start, at.stop)
    return keys[:kept]
