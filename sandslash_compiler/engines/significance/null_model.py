"""What random networks share with a graph, in the form that `motifs/switching.h` takes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.two_mode import sides_of
from sandslash_compiler.errors import LimitError
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.edge_labels import EdgeLabels
from sandslash_compiler.runtime import Arguments
from sandslash_compiler.runtime.stage import Array

_UNIT = "native/random_networks.c"
_MAX_EDGES = 2**30 - 1  # a network is one row, whose width is an int
_MIN_STEPS = 1000  # a tiny graph has few moves that succeed, and steps cost it nothing


class NullModel:
    """Each edge has two ends, and only ends of one sort exchange their vertices.

    A sort is a direction, a side, a graph of a collection, and with `edge_labels` a set of labels.
    """

    def __init__(
        self, graph: Graph, directed: bool, edge_labels: bool, seed: int, switches: int
    ) -> None:
        self.edge_count = len(graph.neighbours) // 2
        if self.edge_count > _MAX_EDGES:
            raise LimitError(f"random networks have at most {_MAX_EDGES:,} edges")
        self.graph, self.seed = graph, seed
        self.steps = max(switches * self.edge_count, _MIN_STEPS) if self.edge_count else 0
        self._directions = graph.directions if directed else None
        self._edge_labels = graph.edge_labels if edge_labels else None

        rows, sorts = graph.rows(), self._sorts()
        mirror = np.argsort(graph.neighbours, kind="stable")  # the entry at an edge's other end
        other = sorts[mirror]
        first = np.flatnonzero((sorts < other) | (sorts == other) & (rows < graph.neighbours))
        first = first[np.argsort(sorts[first], kind="stable")]
        _, starts, counts = np.unique(sorts[first], return_index=True, return_counts=True)
        symmetric = (sorts == other)[first[starts]]
        self._entries = np.column_stack([first, mirror[first]]).ravel()  # of each end
        self._rows = rows
        self.ends = rows[self._entries]
        self.kinds = np.column_stack([starts, counts, symmetric]).astype(np.uint32)
        self.kind_of = np.repeat(np.arange(len(starts), dtype=np.uint32), counts)
        self.end_directions = np.ones(len(rows), np.uint8)
        if self._directions is not None:
            self.end_directions = self._directions[self._entries]

    def __str__(self) -> str:
        degrees = "degree" if self._directions is None else "in-, out- and mutual degree"
        kept = [degrees + (" for each edge label" if self._edge_labels else "")]
        if sides_of(self.graph) is not None:
            kept.append("its side")
        elif self.graph.labels is not None:
            kept.append("its label")
        within = " within each graph" if self.graph.collection else ""
        return f"edge switching{within}; each vertex keeps its {', and '.join(kept)}"

    def network(self, cells: Array) -> Graph:
        """The graph in a row that `random_networks` emitted, after its task."""
        graph, ends, neighbours = self.graph, cells >> 32, cells.astype(np.uint32)
        higher = np.bincount(self._rows[neighbours < self._rows], minlength=graph.vertex_count)
        return replace(
            graph,
            neighbours=neighbours,
            higher=higher.astype(np.uint32),
            directions=None if self._directions is None else self.end_directions[ends],
            edge_labels=self._edge_labels and _moved(self._edge_labels, self._entries[ends]),
            attributes=replace(graph.attributes, edge={}, rows=None),
            stored=None,
        )

    def _sorts(self) -> Array:
        """A number for the sort of end that each entry's row has."""
        graph = self.graph
        sorts = np.zeros(len(graph.neighbours), np.int64)
        if self._directions is not None:
            sorts += self._directions
        if (right := sides_of(graph)) is not None:
            sorts += 4 * np.repeat(right, graph.degrees)
        if graph.collection:
            sorts += 8 * np.repeat(graph.collection.graph_of.astype(np.int64), graph.degrees)
        if held := self._edge_labels:
            turn = np.arange(len(held.positions)) - np.searchsorted(held.positions, held.positions)
            marks = 4 * held.codes.astype(np.int64) + 1
            if self._directions is not None:
                marks += held.directions
            for chosen in (turn == each for each in range(turn.max(initial=-1) + 1)):
                sorts *= 4 * len(held.names) + 1
                sorts[held.positions[chosen]] += marks[chosen]
                sorts = np.unique(sorts, return_inverse=True)[1]
        return sorts


@dataclass(frozen=True)
class NetworksStage:
    """A task makes one network. It emits the network's motifs, or with no layout the network."""

    model: NullModel
    numbers: range
    layout: CodeLayout | None = None

    @property
    def source(self) -> str:
        return jit.native_source("random_networks")

    @property
    def function(self) -> str:
        return "random_censuses" if self.layout else "random_networks"

    def arguments(self, graph: Graph) -> Arguments:
        model, layout = self.model, self.layout or CodeLayout(2)
        motif_width = jit.constants("motifs/counter.h").MOTIF_ROW_WIDTH
        return Arguments(
            tasks=len(self.numbers),
            arrays=jit.in_slots(
                _UNIT,
                OFFSETS=graph.offsets,
                ENDS=model.ends,
                KIND_OF=model.kind_of,
                KINDS=model.kinds,
                END_DIRECTIONS=model.end_directions,
                LABELS=np.zeros(1, np.int32) if graph.labels is None else graph.labels,
            ),
            numbers=jit.in_slots(
                _UNIT,
                VERTEX_COUNT=graph.vertex_count,
                EDGE_COUNT=model.edge_count,
                SEED=model.seed,
                STEPS=model.steps,
                FIRST_NETWORK=self.numbers.start,
                SIZE=layout.size,
                ARC_BITS=layout.arc_bits,
                LABEL_BITS=layout.label_bits,
                LABELLED=layout.labelled,
            ),
            sums=[(1, np.dtype(np.uint64))],
            row_width=motif_width if self.layout else 1 + len(model.ends),
        )


def _moved(labels: EdgeLabels, origins: Array) -> EdgeLabels:
    """The labels of a network in which entry i is what was entry `origins[i]`."""
    places = np.empty_like(origins)
    places[origins] = np.arange(len(origins))
    positions = places[labels.positions]
    order = np.argsort(positions, kind="stable")
    return EdgeLabels(positions[order], labels.codes[order], labels.directions[order], labels.names)
