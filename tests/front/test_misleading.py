"""Patterns that may not mean what the user thinks get a note, and ordinary ones get none."""

import networkx as nx
import pytest

import sandslash_compiler as ss

NEURONS = [("AVAL", "AVAR"), ("AVAR", "b"), ("b", "AVAL")]
SQUARE = [(10, 20), (20, 30), (30, 40), (40, 10)]
RED_EDGE = nx.Graph([(0, 1, {"sign": "+"})])
RED_EDGE.add_node(0, colour="red")


@pytest.mark.parametrize(
    ("pattern", "graph", "due", "said"),
    [
        ("k-core", NEURONS, 3, "read as one edge, 'k - core'"),
        ("one-two-three", NEURONS, 3, "read as a path of 3 vertices"),
        ("butterfly", SQUARE, 0, "2-2-biclique"),
        ("butterfly", ss.Graph.from_edges([(1, 1), (1, 2)], bipartite=True), 0, "2-2-biclique"),
        ("AVAL - x", NEURONS, 3, "AVAL in the pattern is only a variable"),
        ("10 - x", SQUARE, 4, "--through 10"),
        (RED_EDGE, SQUARE, 4, "vertex attributes 'colour' are ignored"),
        (RED_EDGE, SQUARE, 4, "from_networkx(edge_labels='sign')"),
    ],
)
def test_a_pattern_that_misleads_keeps_its_meaning_and_gets_a_note(
    caplog, pattern, graph, due, said
):
    assert ss.count(pattern, graph) == due
    assert said in caplog.text


@pytest.mark.parametrize(
    ("pattern", "graph"),
    [
        ("a-b-c-a", NEURONS),
        ("ann-bob-cy-ann", NEURONS),
        ("butterfly", NEURONS),
        ("bowtie", SQUARE),
        ("10 - 20", SQUARE),
        (nx.path_graph(2), SQUARE),
        ("a -> b", [(1, 2), (2, 1)]),  # the reversed edge is used, not dropped
    ],
)
def test_an_ordinary_pattern_gets_no_note(caplog, pattern, graph):
    ss.count(pattern, graph)
    assert not caplog.records


def test_e_coli_has_203_bi_fans(shared_data):
    graph = ss.read_graph(shared_data / "jobs/ecoli.txt", columns="2,1", directed=True)
    assert ss.count("bi-fan", graph, induced=True) == 203
