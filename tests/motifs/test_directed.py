"""Directed censuses and orbits, their names, and censuses of two-mode graphs."""

import random
from collections import Counter
from itertools import combinations, permutations
from math import comb

import networkx as nx
import pytest
from core import oracle

import sandslash_compiler as ss
from sandslash_compiler.analysis.mfinder import mfinder_ids


def least_orders(graph, vertices):
    """The mfinder id of an induced subgraph, and the orders of its vertices that spell it."""
    k, arcs = len(vertices), list(graph.subgraph(vertices).edges)
    ids = {
        order: sum(1 << order.index(u) * k + order.index(v) for u, v in arcs)
        for order in permutations(vertices)
    }
    least = min(ids.values())
    return least, [order for order in ids if ids[order] == least]


def connected_sets(graph, k):
    return [s for s in combinations(graph, k) if nx.is_weakly_connected(graph.subgraph(s))]


def check_orbits(seed):
    graph = nx.gnp_random_graph(9, 0.2 + 0.1 * seed, seed=seed, directed=True)
    due = {"vertex": Counter(), "edge": Counter()}
    for vertices in (each for k in (2, 3, 4) for each in connected_sets(graph, k)):
        number, orders = least_orders(graph, vertices)
        motif = f"k{len(vertices)}_id{number}"
        for v in vertices:
            due["vertex"][v, f"{motif}_v{min(order.index(v) for order in orders)}"] += 1
        for u, v in graph.subgraph(vertices).edges:
            tail, head = min((order.index(u), order.index(v)) for order in orders)
            due["edge"][(u, v), f"{motif}_v{tail}_v{head}"] += 1
    for per, counts in due.items():
        found = ss.orbits(4, graph, per=per, directed=True, threads=1 + seed)
        ids = found.ids.tolist() if per == "vertex" else list(map(tuple, found.ids.tolist()))
        assert ids == sorted(graph if per == "vertex" else graph.edges)
        cells = zip(*found.counts.nonzero(), strict=True)
        assert {(ids[i], found.columns[j]): found.counts[i, j] for i, j in cells} == counts


def test_directed_orbits_equal_brute_force():
    for seed in range(4):
        check_orbits(seed)
    arc = nx.DiGraph([(0, 1)])
    assert [len(ss.orbits(k, arc, directed=True).columns) for k in (2, 3, 4)] == [3, 33, 730]
    with pytest.raises(ss.InputError, match="at most 4"):
        ss.orbits(5, arc, directed=True)


@pytest.mark.parametrize(("k", "size"), [(5, 9), (6, 7)])
def test_large_directed_censuses_give_what_occurs_by_mfinder_id(k, size):
    graph = nx.gnp_random_graph(size, 0.3, seed=k, directed=True)
    due = Counter(least_orders(graph, each)[0] for each in connected_sets(graph, k))
    census = ss.motifs(k, graph)
    assert len(census) == len(due) > 3
    assert {number: census[f"id{number}"] for number in due} == due


def test_non_induced_directed_5_motifs_equal_brute_force():
    world = oracle.random_world(random.Random(1), 7, 0.6)
    census = ss.motifs(5, world.graph(directed=True), induced=False)
    for motif in random.Random(0).sample(list(census), 10):
        assert census[motif] == len(oracle.matches(motif, world))


def test_the_published_ids():
    triads = list(ss.motifs(3, nx.DiGraph([(0, 1)])))
    assert sorted(mfinder_ids(triads)) == [6, 12, 14, 36, 38, 46, 74, 78, 98, 102, 108, 110, 238]
    census = ss.motifs(4, nx.DiGraph([(0, 2), (0, 3), (1, 2), (1, 3)]))
    assert census["bi-fan"] == census["id204"] == census["4-motif-26"] == 1
    assert census["bi-parallel"] == census["id904"] == 0


def test_tables_lead_with_what_occurs_and_keep_their_rows():
    census = ss.motifs(4, nx.DiGraph([(0, 2), (0, 3), (1, 2), (1, 3)]))
    lines = str(census).splitlines()
    assert "bi-fan" in lines[2]
    assert lines[3].startswith("198 motifs do not occur")
    assert len(census) == len(census.rows) == 199
    assert str(ss.motifs(3, nx.complete_graph(3))).splitlines()[2].startswith("triangle")


def test_the_whole_triad_census():
    graph = nx.gnp_random_graph(20, 0.15, seed=1, directed=True)
    census = ss.motifs(3, graph, disconnected=True)
    assert {motif.name: count for motif, count in census.items()} == nx.triadic_census(graph)
    edges = Counter(graph.to_undirected().subgraph(s).size() for s in combinations(graph, 3))
    undirected = ss.motifs(3, graph, disconnected=True, directed=False)
    assert list(undirected.values()) == [edges[count] for count in range(4)]
    with pytest.raises(ss.InputError, match="3 vertices"):
        ss.motifs(4, graph, disconnected=True)


def test_a_census_tells_sides_apart():
    graph = ss.Graph.from_edges([(u, v) for u in range(2) for v in range(5)], bipartite=True)
    census = ss.motifs(3, graph, sides=True)
    assert census["a:right - b:left - c:right"] == 2 * comb(5, 2)
    assert census["a:left - b:right - c:left"] == 5
    with pytest.raises(ss.InputError, match="no sides"):
        ss.motifs(3, nx.path_graph(3), sides=True)


def test_sides_serve_as_labels_by_graph_and_against_random_networks():
    graph = nx.complete_bipartite_graph(2, 3)
    census = ss.motifs(3, graph, labelled=True)
    assert ss.motifs(3, graph, labelled=True, per="graph").counts.tolist() == [[*census.values()]]
    assert ss.significance(3, graph, 2, labelled=True).counts == census
