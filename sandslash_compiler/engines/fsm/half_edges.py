"""The graph as implicit patterns see it: a half-edge for each end of each edge or arc."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.keys import IN, OUT
from sandslash_compiler.notes import note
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


def note_unlabelled(graph: Graph, labelled: bool, edge_labels: bool = False) -> None:
    """In a pattern no label means any label, so none can stand for just what lacks a label."""
    if labelled and graph.labels is not None and (bare := int(np.count_nonzero(graph.labels < 0))):
        note(f"vertices with no label are in no labelled pattern, and the graph has {bare:,}")
    if edge_labels and graph.edge_labels is None:
        note("the graph has no edge labels, so the patterns have none")
    elif edge_labels:
        has_label = np.zeros(len(graph.neighbours), bool)
        has_label[graph.labelled_arcs()[0]] = True
        if bare := graph.edge_count - int(has_label.sum()) // (1 if graph.directed else 2):
            note(f"edges with no label are in no labelled pattern, and the graph has {bare:,}")
