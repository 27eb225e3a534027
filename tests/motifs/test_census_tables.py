"""The census's ways of keeping counts, each against the search that visits every subgraph."""

import networkx as nx
import pytest

import sandslash_compiler as ss
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.extension.subgraphs import counts_by_code
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor


@pytest.mark.parametrize(
    ("size", "directed", "labels", "vertices", "spokes"),
    [
        (4, True, 1, 150, 140),  # a hub's candidates go through histograms
        (5, False, 2, 70, 50),
        (4, False, 128, 3000, 0),  # the pool of blocks fills, and is folded
        (3, True, 100, 150, 50),  # fields are too wide for blocks
    ],
)
def test_counting_by_class_equals_visiting(size, directed, labels, vertices, spokes):
    graph = nx.gnm_random_graph(vertices, 3 * vertices // 2, seed=size, directed=directed)
    graph.add_edges_from((0, v) if v % 3 else (v, 0) for v in range(1, spokes))
    nx.set_node_attributes(graph, {v: str(v % labels) for v in graph}, "label")
    read = ss.Graph.from_networkx(graph)

    def counts(*disabled):
        with Executor(Options(threads=1, disable=frozenset(disabled))) as ex:
            return counts_by_code(CodeLayout.of(size, read, labelled=True), read, ex)

    assert counts() == counts("lc")
