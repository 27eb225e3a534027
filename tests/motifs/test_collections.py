"""In a collection, random edges and triads stay within a graph, and cliques say which it is."""

from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np

import sandslash_compiler as ss
from motifs.test_significance import networks
from sandslash_compiler.graph.collection import GraphCollection

GRAPHS = [nx.gnp_random_graph(10, 0.3, seed=1, directed=True), nx.complete_graph(6, nx.DiGraph)]


def collection():
    union = ss.Graph.from_networkx(nx.disjoint_union_all(GRAPHS))
    graph_of = (union.ids >= 10).astype(np.int32)
    return replace(
        union, collection=GraphCollection(graph_of, np.array(["sparse", "full"], object))
    )


def test_edges_are_switched_within_each_graph():
    graph = collection()
    for network in networks(graph, 5):
        graph_of = graph.collection.graph_of
        assert (graph_of[network.rows()] == graph_of[network.neighbours]).all()


def test_the_whole_triad_census_is_the_sum_of_the_graphs():
    due = sum((Counter(nx.triadic_census(each)) for each in GRAPHS), Counter())
    census = ss.motifs(3, collection(), disconnected=True)
    assert {motif.name: count for motif, count in census.items() if count} == due


def test_a_clique_names_its_graph():
    [[name, *ids]] = ss.cliques(collection(), maximal=True, min_size=6, listing=True)
    assert (name, sorted(ids)) == ("full", list(range(10, 16)))
