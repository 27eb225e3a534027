"""The graph as implicit patterns see it: a half-edge for each end of each edge or arc."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.keys import IN, OUT
from sandslash_compiler.runtime.stage import Array


class HalfEdges(NamedTuple):
    """Each vertex's half-edges, in compressed rows."""

    offsets: Array  # int64
    targets: Array  # uint32, rising in each row
    types: Array | None  # int32: twice the edge's label, plus 1 if the arc points back at the row


def typed_half_edges(graph: Graph, edge_labels: bool) -> HalfEdges:
    """With `edge_labels`, a pair has an edge for each of its labels, and none if it has none."""
    held = graph.edge_labels if edge_labels else None
    if not graph.directed:
        if held is None:
            return HalfEdges(graph.offsets, graph.neighbours, None)
        if held.is_one_each(len(graph.neighbours)):
            return HalfEdges(graph.offsets, graph.neighbours, 2 * held.codes)
        positions, types = held.positions, 2 * held.codes
    else:
        directions = graph.directions if held is None else held.directions
        assert directions is not None
        ends = np.flatnonzero(np.column_stack([directions & OUT, directions & IN]))
        positions, types = ends >> 1, ends & 1
        if held is not None:
            positions, types = held.positions[positions], 2 * held.codes[positions] + types
    offsets = np.searchsorted(positions, graph.offsets)
    return HalfEdges(offsets, graph.neighbours[positions], types.astype(np.int32))
