"""The census of each graph of a collection, by going through its connected subgraphs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sandslash_compiler.engines.extension.codes import CodeLayout, from_halves
from sandslash_compiler.engines.extension.subgraphs import CensusStage
from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array


@frozen
class GraphCensusStage(CensusStage):
    """A task is a graph. Emits its count of each motif that it has."""

    @property
    def function(self) -> str:
        return "census_by_graph" if self._by_class else "census_by_graph_and_visits"

    def arguments(self, graph: Graph) -> Arguments:
        assert graph.collection
        usual, bounds = super().arguments(graph), graph.collection.bounds
        arrays = [*usual.arrays, graph.input_order.astype(np.uint32, copy=False), bounds]
        return replace(usual, tasks=len(bounds) - 1, arrays=arrays, work=np.diff(bounds) + 1)


def counts_by_graph(layout: CodeLayout, graph: Graph, ex: Executor) -> tuple[list[int], Array]:
    """The canonical codes of the motifs that occur, and for each a row of its induced counts."""
    assert graph.collection
    stage = GraphCensusStage(layout, *map(ex.options.enabled, ["lc", "mnc", "mec"]))
    graphs, low, high, counts, above = ex.run(stage, graph).rows.T
    with ex.phase("mine"):
        halves = low.view(np.uint64)
        if high.any():
            halves = np.array(from_halves(halves, high.view(np.uint64)), object)
        codes, motifs = np.unique(halves, return_inverse=True)
        if above.any() or counts.min(initial=0) < 0:
            counts = np.array(from_halves(counts, above), object)
        table = np.zeros((len(codes), graph.collection.graph_count), counts.dtype)
        table[motifs, graphs] = counts
        return codes.tolist(), table
