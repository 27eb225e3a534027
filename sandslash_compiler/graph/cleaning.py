"""From pairs of vertices to sorted rows with no loop and no repeat, numbered by falling degree.

A graph that nearly fits in the cache is scattered into its rows in one call. A larger one is radix
sorted, which reads memory in order, uses threads and can be stopped. Both give the same arrays.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sandslash_compiler.graph import keys
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.graph.keys import BOTH, OUT, Array, load_passes
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.graph.rows import AdjacencyRows, make_rows
from sandslash_compiler.graph.sorting import merge, sort
from sandslash_compiler.graph.work import LONG_STEP, Work

_MAX_SCATTERED = 1 << 23  # edges and vertices together
_DECLARATIONS = """
    void ss_scatter_rows(void *, int64_t, int64_t, int, void *, void *, void *, void *, void *,
                         void *, void *, void *);
"""


class Cleaned(NamedTuple):
    """The rows of a graph, how its vertices were renumbered, and what was found on the way."""

    rows: AdjacencyRows
    order: Array  # vertex order[v] has the number v
    number: Array  # the inverse
    loops: int
    reciprocal: int  # the pairs with an arc each way


def clean(raw: RawGraph, in_input_order: Array, work: Work) -> Cleaned:
    """Uses up `raw.pairs`. Vertices of equal degree stay in the input's order."""
    # Where an edge's way round means nothing, its reverse is a repeat and not a second arc.
    ways = BOTH if raw.undirected and not raw.mirrored else OUT
    if len(raw.pairs) + len(raw.ids) <= _MAX_SCATTERED:
        return _by_scattering(raw, ways, in_input_order)
    return _by_sorting(raw, ways, in_input_order, work)


def _taken_pairs(raw: RawGraph) -> Array:
    pairs, raw.pairs = np.ascontiguousarray(raw.pairs, np.uint32), raw.pairs[:0].copy()
    return pairs.reshape(-1)


def _by_scattering(raw: RawGraph, ways: int, in_input_order: Array) -> Cleaned:
    entries, vertices = _taken_pairs(raw), len(raw.ids)
    # What is soon freed is one array, since numpy asks for huge pages only for a large one.
    passing = np.empty(5 * vertices + len(entries) // 2, np.uint32)
    order = passing[: 2 * vertices].view(np.int64)
    number, room = passing[2 * vertices : 3 * vertices], passing[3 * vertices :]
    offsets, higher = np.empty(vertices + 1, np.int64), np.empty(vertices, np.uint32)
    directions = None if raw.undirected else np.empty(len(entries), np.uint8)
    counts = np.empty(3, np.int64)
    given = entries, len(entries) // 2, vertices, ways, np.asarray(in_input_order, np.int64)
    results = room, order, number, offsets, higher, directions, counts
    load_passes("scatter_rows", _DECLARATIONS)("ss_scatter_rows", *given, *results)
    loops, pairs, reciprocal = counts.tolist()
    # The rows should not keep much room that repeated edges needed.
    neighbours = entries[: 2 * pairs] if 6 * pairs > len(entries) else entries[: 2 * pairs].copy()
    directions = None if directions is None else directions[: 2 * pairs]
    return Cleaned(
        AdjacencyRows(offsets, neighbours, higher, directions), order, number, loops, reciprocal
    )


def _by_sorting(raw: RawGraph, ways: int, in_input_order: Array, work: Work) -> Cleaned:
    """At its peak this holds 20 bytes an edge: 8 of keys, 10 of rows, and some room to sort in."""
    given = len(raw.pairs)
    spare = np.empty(given, np.uint64)
    edges, loops = _distinct_edges(_taken_pairs(raw), ways, spare, work.part(0, 0.25))
    degrees, reciprocal = _degrees(edges, len(raw.ids), work.part(0.25, 0.3))
    # It becomes the rows, and should not keep much room that repeated edges needed.
    spare = spare[: len(edges)] if len(edges) > 0.9 * given else np.empty_like(edges)
    order = in_input_order[_by_falling(degrees[in_input_order], work)]
    rows = make_rows(edges, spare, degrees, order, not raw.undirected, work.part(0.3, 1))
    return Cleaned(rows, order, inverse(order), loops, reciprocal)


def _distinct_edges(pairs: Array, ways: int, spare: Array, work: Work) -> tuple[Array, int]:
    """A key for each adjacent pair, written over the pairs; and the number of loops."""
    edges, call = np.require(pairs.view(np.uint64), requirements="A"), keys.passes()

    def pack(at: slice) -> int:
        return int(call("ss_pack_edges", edges[at], at.stop - at.start, ways))

    loops = sum(work.part(0, 0.1).steps(len(edges), pack, LONG_STEP))
    sort(edges, work.part(0.1, 0.9), spare)
    return merge(edges[loops:], work.part(0.9, 1)), loops


def _degrees(edges: Array, vertex_count: int, work: Work) -> tuple[Array, int]:
    """Each vertex's degree, and the number of pairs with an arc each way."""
    call, degrees = keys.passes(), np.zeros(vertex_count, np.uint32)
    steps = (edges[at] for at in work.slices(len(edges), LONG_STEP))
    return degrees, sum(call("ss_add_degrees", step, len(step), degrees) for step in steps)


def _by_falling(degrees: Array, work: Work) -> Array:
    """The order that sorts them, in which equal ones stay as they are."""
    ranks = keys.pack(degrees.max(initial=0) - degrees, np.arange(len(degrees)))
    sort(ranks, work.part(0, 0), ignored_bits=keys.ROW_SHIFT)
    return keys.columns_of(ranks)
