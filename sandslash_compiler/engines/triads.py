"""The three-vertex motifs that are not connected, by arithmetic (Moody, 1998)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import comb

import numpy as np

from sandslash_compiler.frontend.pattern import Edge, Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.keys import BOTH
from sandslash_compiler.runtime.stage import Array

_EDGES = {
    False: {"empty": [], "one-edge": [Edge(0, 1)]},
    True: {"003": [], "012": [Edge(0, 1, True)], "102": [Edge(0, 1, True), Edge(1, 0, True)]},
}


def disconnected_triads(directed: bool) -> list[Pattern]:
    """The empty triad, and then that with each kind of edge."""
    return [
        Pattern.from_parts(vertices="abc", edges=edges, induced=True, name=name)
        for name, edges in _EDGES[directed].items()
    ]


def whole_census(rows: Sequence[tuple[Pattern, int]], graph: Graph) -> list[tuple[Pattern, int]]:
    """The induced census of the connected triads, after the counts of the others."""
    connected = [motif for motif, _ in rows]
    counts = with_disconnected(connected, np.array([count for _, count in rows], object), graph)
    return list(zip([*disconnected_triads(graph.directed), *connected], counts, strict=True))


def with_disconnected(
    connected: Sequence[Pattern], counts: Array, graph: Graph, by_graph: bool = False
) -> Array:
    """Puts rows for `disconnected_triads` above the induced counts of all the connected ones.

    `counts` may have a column for each of several graphs with this one's vertices and edges. Each
    edge is in a triad with every other vertex of its graph, and is alone in those that are
    not connected. With `by_graph`, the columns are the graphs of a collection.
    """
    counts, sizes = counts.astype(object), np.array([graph.vertex_count])
    graph_of = np.zeros(len(graph.neighbours), np.int32)
    if graph.collection:
        sizes, graph_of = (
            np.diff(graph.collection.bounds),
            graph.collection.graph_of[graph.neighbours],
        )
    mutual = graph.directions == BOTH if graph.directed else np.zeros(len(graph_of), bool)
    triads = {  # that each pair is in, summed over the pairs with one edge or arc, and with two
        kind: np.bincount(graph_of[chosen], minlength=len(sizes)).astype(object) * (sizes - 2) // 2
        for kind, chosen in ((1, ~mutual), (2, mutual))
    }
    possible = np.array([comb(n, 3) for n in sizes.tolist()], object)
    if not by_graph:
        triads, possible = {kind: each.sum() for kind, each in triads.items()}, possible.sum()
    arcs = [list(Counter(edge.pair for edge in motif.edges).values()) for motif in connected]
    alone = [
        triads[kind] - np.array([each.count(kind) for each in arcs], object) @ counts
        for kind in ([1, 2] if graph.directed else [1])
    ]
    empty = possible - sum(alone) - counts.sum(axis=0)
    return np.concatenate([np.array([empty, *alone], object), counts])
