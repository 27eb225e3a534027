"""Graphs whose frequent patterns follow from arithmetic, and the limits."""

import json
from collections import Counter

import networkx as nx
import pytest

import sandslash_compiler as ss
from fsm.oracle import canonical, keyed, mine
from sandslash_compiler.engines.fsm import domain_search
from sandslash_compiler.errors import InputError, LimitError, TimeLimitError
from sandslash_compiler.graph import Graph
from sandslash_compiler.io.reading import read_graph


def graph_of(*parts):
    return Graph.from_networkx(nx.disjoint_union_all(parts))


def spider(legs):
    return nx.Graph([edge for leg in range(legs) for edge in ((-1, leg), (leg, leg + legs))])


def supports_by_edges(results):
    return {len(pattern.edges): support for pattern, support in results}


@pytest.mark.parametrize(
    ("kind", "connected_graphs"),
    [
        (nx.Graph, {2: 1, 3: 2, 4: 6, 5: 21, 6: 112, 7: 853}),
        (nx.DiGraph, {2: 2, 3: 13, 4: 199, 5: 9364}),
    ],
)
def test_a_complete_graph_holds_every_connected_graph_once(kind, connected_graphs):
    size = max(connected_graphs)
    found = mine(graph_of(nx.complete_graph(size, kind)), size)
    assert Counter(pattern.size for pattern, _ in found) == connected_graphs
    assert {support for _, support in found} == {size}


def test_paths_up_to_the_limit():
    found = mine(graph_of(nx.cycle_graph(40)), 40, max_edges=31)
    assert [(pattern.size, support) for pattern, support in found] == [
        (size, 40) for size in range(2, 33)
    ]


def test_a_pattern_at_the_limit_is_found_without_a_bound():
    assert len(mine(graph_of(nx.cycle_graph(32)), 32)) == 32
    assert len(mine(graph_of(nx.star_graph(31)), 1)) == 31


@pytest.mark.parametrize("graph", [nx.cycle_graph(33), nx.star_graph(32)])
def test_a_frequent_pattern_past_the_limit_is_missed_aloud(graph, caplog):
    found = ss.frequent(graph, 1)
    assert (len(found), found.cut) == (31, True)
    assert "cut at 32 vertices" in found.meaning
    assert "cut at the limit of 32 vertices" in caplog.text
    with pytest.raises(LimitError, match=r"more than 32 vertices.*--max-edges"):
        ss.frequent(graph, 1, max_edges=40)


@pytest.mark.parametrize("threads", [1, 3])
def test_long_paths_do_not_fit_in_small_dense_clusters(threads):
    graph = graph_of(nx.cycle_graph(200), nx.complete_graph(16), nx.complete_bipartite_graph(7, 40))
    # A path of 15 vertices needs all 7 of the small side at its even places.
    bipartite = {edges: 47 if edges < 14 else 7 if edges == 14 else 0 for edges in range(1, 25)}
    due = {edges: 200 + 16 * (edges < 16) + held for edges, held in bipartite.items()}
    assert supports_by_edges(mine(graph, 200, 24, threads)) == due


def test_a_long_cycle_cannot_pass_a_cut_vertex_twice():
    cycles = [nx.cycle_graph(16)] * 20
    found = mine(graph_of(*cycles, nx.windmill_graph(6, 14)), 320, max_edges=16, maximal=True)
    assert [(pattern.size, len(pattern.edges), s) for pattern, s in found] == [(16, 16, 320)]


def test_legs_that_share_too_few_feet():
    graph = graph_of(*[spider(14)] * 100, nx.complete_bipartite_graph(12, 30))
    ((pattern, support),) = mine(graph, 100, maximal=True)
    assert (pattern.size, support) == (29, 100)


def test_no_odd_cycle_in_a_bipartite_graph():
    found = mine(graph_of(nx.complete_bipartite_graph(60, 60)), 120, max_edges=7)
    shapes = [nx.Graph([edge.pair for edge in pattern.edges]) for pattern, _ in found]
    assert all(map(nx.is_bipartite, shapes))
    small = [each for each in nx.graph_atlas_g() if 1 <= each.number_of_edges() <= 7]
    due = [each for each in small if nx.is_connected(each) and nx.is_bipartite(each)]
    assert len(shapes) == len(due) + nx.number_of_nonisomorphic_trees(8)


@pytest.mark.parametrize("others", [250, 20_000])
def test_few_hubs_refute_all_their_neighbours_at_once(others):
    """Every vertex must be able to lie on the large side, so neither side may pass 3 vertices."""
    found = mine(graph_of(nx.complete_bipartite_graph(3, others)), others // 2, 6, timeout=60)
    assert [support for _, support in found] == [others + 3] * 15


def test_nothing_is_frequent():
    labelled = Graph.from_edges([(0, 1), (1, 2)], labels=["a", "b", "c"])
    assert mine(labelled, 2) == mine(labelled, 2**62) == mine(graph_of(nx.empty_graph(5)), 1) == []


@pytest.mark.parametrize("bad", [0, -3, 2.5, "3", True, "0%", "101%", "x%"])
def test_a_bad_threshold_is_refused(bad):
    with pytest.raises(InputError, match="minimum support"):
        mine(graph_of(nx.path_graph(3)), bad)


def test_a_bound_of_no_edges_is_refused():
    with pytest.raises(InputError, match="at least 1"):
        mine(graph_of(nx.path_graph(3)), 1, max_edges=0)


def test_a_run_with_no_end_can_be_stopped():
    graph = graph_of(nx.complete_graph(11))
    with pytest.raises(TimeLimitError):
        mine(graph, 1, timeout=0.3)


def test_results_that_would_not_fit_in_memory_are_an_error(monkeypatch):
    monkeypatch.setattr(domain_search, "MAX_RESULTS", 100)
    with pytest.raises(LimitError, match="more than 100 patterns"):
        mine(graph_of(nx.complete_graph(11)), 1)


def test_citeseer(shared_data):
    due = {}
    for row in json.loads((shared_data / "expected/citeseer-supports.json").read_text()):
        edges = tuple((u, v, "") for u, v in row["edges"])
        due[canonical(tuple(row["labels"]), edges, False)[0]] = row["support"]
    assert keyed(mine(read_graph(shared_data / "graphs/citeseer.lg"), 1, 4, threads=2)) == due
