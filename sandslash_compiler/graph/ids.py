"""From the user's ids to dense numbers."""

from __future__ import annotations

import os
from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.keys import MAX_VERTICES, Array, load_passes
from sandslash_compiler.graph.work import Work

ABSENT = -1
_TABLE_STEP = 1 << 22  # values; a few milliseconds of work
_DECLARATIONS = """
    void ss_mark(void *, int, int64_t, int64_t, void *);
    void ss_look_up(void *, int, int64_t, int64_t, void *, void *);
    int64_t ss_number(void *, int64_t, void *, int, int64_t, void *);
"""
_BYTES_PER_VERTEX = 128  # twice what building takes, so that a false claim cannot fill the machine


def check_vertex_count(count: int, place: str) -> None:
    """Refuses a declared number of vertices before anything is allocated for it."""
    if count > MAX_VERTICES:
        raise InputError(f"{place}: {count:,} vertices are more than the limit of {MAX_VERTICES:,}")
    if count * _BYTES_PER_VERTEX > os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"):
        raise InputError(f"{place}: {count:,} vertices are more than this machine's memory holds")


def id_array(ids: Iterable[Any]) -> Array:
    """int64 when every id is an integer that fits, else the objects themselves."""
    ids = list(ids)
    others = set(map(type, ids)) - {int}
    if bool not in others and all(issubclass(kind, Integral) for kind in others):
        try:
            return np.fromiter(map(int, ids) if others else ids, np.int64, len(ids))
        except OverflowError:
            pass
    return np.fromiter(ids, object, len(ids))


def number_integers(values: Array, numbers: Array, work: Work) -> Array:
    """The distinct `values`, ascending. Each one's index among them goes to `numbers`.

    Both are flat, and they may share their memory.
    """
    if not len(values):
        return np.empty(0, np.int64)
    lowest, highest = int(values.min()), int(values.max())
    if highest - lowest < min(len(values) + 1024, MAX_VERTICES):
        return _number_by_table(values, numbers, lowest, highest, work)
    ids = _number_by_hashing(values, numbers, work.part(0, 0.7))
    check_vertex_count(len(ids), "the graph")
    return reorder(ids, numbers, np.argsort(ids), work.part(0.7, 1))


def reorder(ids: Array, numbers: Array, order: Array, work: Work) -> Array:
    """`ids[order]`. The `numbers`, which are indices into the ids, are changed to suit."""
    number = inverse(order)

    def step(at: slice) -> None:
        numbers[at] = number.take(numbers[at])

    work.run(len(numbers), step)
    reordered: Array = ids[order]
    return reordered


def inverse(permutation: Array) -> Array:
    """The permutation that undoes this one."""
    result = np.empty(len(permutation), np.uint32)
    result[permutation] = np.arange(len(permutation), dtype=np.uint32)
    return result


def _number_by_table(values: Array, numbers: Array, lowest: int, highest: int, work: Work) -> Array:
    call = load_passes("number_ids", _DECLARATIONS)
    values = np.ascontiguousarray(values, np.int32 if values.dtype == np.int32 else np.int64)
    width, seen = values.itemsize, np.zeros(highest - lowest + 1, bool)
    for at in work.part(0, 0.5).slices(len(values), _TABLE_STEP):
        call("ss_mark", values[at], width, at.stop - at.start, lowest, seen)
    places = np.flatnonzero(seen)
    number = None
    if len(places) < len(seen):
        number = np.empty(len(seen), np.uint32)
        number[places] = np.arange(len(places), dtype=np.uint32)

    def look_up(at: slice) -> None:
        call("ss_look_up", values[at], width, at.stop - at.start, lowest, number, numbers[at])

    work.part(0.5, 1).run(len(values), look_up, _TABLE_STEP)
    places += lowest
    return places


def _number_by_hashing(values: Array, numbers: Array, work: Work) -> Array:
    """Numbers them by first mention."""
    call = load_passes("number_ids", _DECLARATIONS)
    table, known = np.zeros((1, 2), np.int64), 0

    def add(more: Array, results: Array, known: int) -> int:
        bits, more = len(table).bit_length() - 1, np.ascontiguousarray(more, np.int64)
        return int(call("ss_number", more, len(more), table, bits, known, results))

    def distinct() -> Array:
        filled, found = table[table[:, 1] > 0], np.empty(known, np.int64)
        found[filled[:, 1] - 1] = filled[:, 0]
        return found

    for at in work.slices(len(values)):
        needed = (known + at.stop - at.start) * 3 // 2 + 1
        if needed > len(table):
            held = distinct()
            table = np.zeros((1 << needed.bit_length(), 2), np.int64)
            add(held, np.empty(known, np.uint32), 0)
        known = add(values[at], numbers[at], known)
    return distinct()


def search(ascending: Array, wanted: Array) -> Array:
    """`np.searchsorted`, which is several times quicker when it is asked in order."""
    order = np.argsort(wanted)
    places = np.empty(len(wanted), np.int64)
    places[order] = np.searchsorted(ascending, wanted[order])
    return places


def first_mentions(numbers: Array, count: int, work: Work) -> Array:
    """Where each of range(count) first occurs in `numbers`; past the end if it does not."""
    first = np.full(count, len(numbers))
    for at in work.slices(len(numbers)):
        np.minimum.at(first, numbers[at], np.arange(at.start, at.stop))
    return first


def locate(ids: Array, wanted: Array, as_text: bool = False) -> Array:
    """The index in `ids` of each wanted id, or ABSENT. With `as_text`, 7 is found by "7"."""
    if len(ids) and ids.dtype == wanted.dtype == np.int64:
        order = np.argsort(ids)
        places = order[np.minimum(search(ids[order], wanted), len(ids) - 1)]
        return np.where(ids[places] == wanted, places, ABSENT)
    held, asked = (map(str, each.tolist()) if as_text else each.tolist() for each in (ids, wanted))
    place = {key: index for index, key in enumerate(held)}
    return np.array([place.get(key, ABSENT) for key in asked], np.int64)
