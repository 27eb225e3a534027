"""Sorted adjacency lists from one key for each edge."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sandslash_compiler.graph import keys
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.graph.keys import ROW_SHIFT, Array
from sandslash_compiler.graph.sorting import sort
from sandslash_compiler.graph.work import LONG_STEP, STEP, Work

_ROWS_IN_CACHE = 1 << 19  # with a cache line for each
_SHARES = 6


class AdjacencyRows(NamedTuple):
    """Sorted adjacency lists, with the meanings that the fields of `Graph` have."""

    offsets: Array
    neighbours: Array
    higher: Array
    directions: Array | None


def make_rows(
    edges: Array, spare: Array, degrees: Array, order: Array, with_directions: bool, work: Work
) -> AdjacencyRows:
    """The rows in which vertex `order[v]` has the number v.

    `edges` has a key for each adjacent pair, and is used up. `spare`, of the same size, serves
    first to sort in and then as the neighbours. Sorted by their lower ends, the edges are the
    second halves of the rows; taken by their upper ends, they are the first halves.
    """
    call, number = keys.passes(), inverse(order)

    def renumber(at: slice) -> None:
        call("ss_renumber", edges[at], at.stop - at.start, number)

    def append(share: Array, next_free: Array, work: Work) -> None:
        """In steps of whole rows, so that no two threads write to one."""
        cuts = np.searchsorted(share, share[::STEP] >> ROW_SHIFT << ROW_SHIFT)

        def step(run: Array) -> None:
            call("ss_append", run, len(run), next_free, neighbours, directions)

        for done, _ in enumerate(work.map(step, np.split(share, cuts[1:])), 1):
            work.report(done / max(len(cuts), 1))

    work.part(0, 0.1).run(len(edges), renumber, LONG_STEP)
    sort(edges, work.part(0.1, 0.5), spare)
    offsets = np.zeros(len(order) + 1, np.int64)
    np.cumsum(degrees[order], out=offsets[1:])
    starts = np.searchsorted(edges, np.arange(len(offsets), dtype=np.uint64) << ROW_SHIFT)
    higher = np.diff(offsets - starts).astype(np.uint32)
    neighbours = spare.view(np.uint32)
    directions = np.empty(len(neighbours), np.uint8) if with_directions else None
    append(edges, offsets[:-1] + higher, work.part(0.5, 0.6))

    next_free = offsets.copy()
    if len(order) <= _ROWS_IN_CACHE:
        for at in work.part(0.6, 1).slices(len(edges), LONG_STEP):
            call("ss_append", edges[at], at.stop - at.start, next_free, neighbours, directions)
    else:
        # Scattering would miss the cache each time, and one sort would need as much room again.
        shares = np.array_split(edges, _SHARES)
        room = np.empty_like(shares[0])
        for index, share in enumerate(shares):
            turn = work.part(0.6, 1).part(index / _SHARES, (index + 1) / _SHARES)
            sort(share, turn.part(0, 0.6), room, ignored_bits=ROW_SHIFT)
            append(share, next_free, turn.part(0.6, 1))
    return AdjacencyRows(offsets, neighbours, higher, directions)
