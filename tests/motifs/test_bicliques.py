"""The rule for two fully joined classes of twins, against brute force and arithmetic."""

import random
from itertools import combinations, product
from math import comb

import networkx as nx
import pytest

import sandslash_compiler as ss


def biclique(p, q, joint="-", labels=("", "")):
    ends = product(range(p), range(q))
    return "; ".join(f"a{i}{labels[0]} {joint} b{j}{labels[1]}" for i, j in ends)


def brute_force(graph, p, q, joint, labels):
    def fits(v, label):
        return label in ("", f":{graph.nodes[v]['label']}")

    def partners(v):
        after, before = set(graph.successors(v)), set(graph.predecessors(v))
        joined = {"-": after | before, "->": after, "<->": after & before}[joint]
        return {u for u in joined if fits(u, labels[1])}

    rows = [partners(v) for v in graph if fits(v, labels[0])]
    pairs = sum(comb(len(set.intersection(*chosen)), q) for chosen in combinations(rows, p))
    return pairs // (2 if p == q and joint != "->" and labels[0] == labels[1] else 1)


def check(seed):
    rng = random.Random(seed)
    two_mode, size = seed % 2, rng.randrange(9, 15) + 140 * (seed % 5 == 0)
    names = ("left", "right") if two_mode else ("x", "y")
    graph = nx.DiGraph()
    graph.add_nodes_from((v, {"label": names[v >= 7]}) for v in range(size))
    density = rng.uniform(0.4, 0.95)
    for u, v in product(range(7), range(7 * two_mode, size)):
        graph.add_edges_from(arc for arc in [(u, v), (v, u)] if u != v and rng.random() < density)
    p, q = rng.choice([(2, 3), (3, 3), (3, 2), (4, 4), (5, 3), (3, 6)])
    labels = [rng.choice(["", f":{name}"]) for name in rng.sample(names, 2)]
    if size > 20:  # so that the oracle can choose among few
        labels = [f":{name}" for name in names]
    joint = rng.choice(["-", "->", "<->"])
    pattern, read = biclique(p, q, joint, labels), ss.Graph.from_networkx(graph)
    due = brute_force(graph, p, q, joint, labels)
    assert "rule:           biclique" in ss.explain(pattern, read)
    assert ss.count(pattern, read, threads=1 + seed % 3) == due
    if two_mode and joint != "->":
        assert ss.count(pattern, read, induced=True) == due
    return due


def test_counts_equal_brute_force():
    assert sum(check(seed) > 0 for seed in range(70)) > 35


def test_the_rule_changes_no_answer():
    graph = nx.gnp_random_graph(14, 0.6, seed=1)
    for induced in False, True:
        asked = {"induced": induced, "mappings": True}
        planned = ss.count(biclique(2, 3), graph, disable="biclique", **asked)
        assert ss.count(biclique(2, 3), graph, **asked) == planned > 0


@pytest.mark.parametrize(
    "where", ["edge.weight > 1", "vertex.degree > 9", "a0.age > 4 and a1.age > 4 and a2.age > 4"]
)
def test_conditions_that_twins_share_keep_the_rule(where):
    graph, rng = nx.gnp_random_graph(13, 0.85, seed=2), random.Random(1)
    nx.set_node_attributes(graph, {v: v for v in graph}, "age")
    nx.set_edge_attributes(graph, {edge: rng.randrange(9) for edge in graph.edges}, "weight")
    pattern = ss.Pattern(biclique(3, 3), where=where)
    assert "rule:           biclique" in ss.explain(pattern, graph)
    assert ss.count(pattern, graph) == ss.count(pattern, graph, disable="biclique") > 0


@pytest.mark.parametrize("labels", [("", ""), (":left", "")])
def test_butterflies_of_a_small_two_mode_graph_take_the_rule(labels):
    graph = ss.Graph.from_edges(list(product(range(5), range(7))), bipartite=True)
    assert "rule:           biclique" in ss.explain(biclique(2, 2, labels=labels), graph)
    assert ss.count(biclique(2, 2, labels=labels), graph) == comb(5, 2) * comb(7, 2)


def test_dense_blocks_are_counted_by_binomials_up_to_the_limit():
    graph = ss.Graph.from_networkx(nx.complete_bipartite_graph(150, 150))
    assert ss.count(biclique(9, 10), graph) == 2 * comb(150, 9) * comb(150, 10)
    assert ss.count("2-140-biclique", graph) == 2 * comb(150, 2) * comb(150, 140)
    assert ss.count("70-70-biclique", nx.complete_bipartite_graph(72, 73)) == comb(72, 2) * comb(
        73, 3
    )
    with pytest.raises(ss.LimitError):
        ss.count(biclique(16, 16), graph)
