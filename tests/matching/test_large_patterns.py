"""Patterns that are too large for brute force, in graphs where arithmetic gives the answer."""

from itertools import product
from math import comb, factorial, perm

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss
from matching.trials import counted, limits, sparse_case
from sandslash_compiler.engines.matching import engine
from sandslash_compiler.engines.matching.stage import TECHNIQUES
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.call import Call


def spider(legs):
    return [edge for leg in range(1, legs + 1) for edge in ((0, leg), (leg, legs + leg))]


def plain(graph):
    return list(nx.convert_node_labels_to_integers(graph).edges)


@pytest.mark.parametrize(
    ("pattern", "graph", "due"),
    [
        ("32-path", nx.cycle_graph(500), 500),
        ("256-cycle", nx.cycle_graph(256), 1),
        ("20-path", nx.complete_graph(25), perm(25, 20) // 2),
        ("30-cycle", nx.complete_bipartite_graph(16, 16), perm(16, 15) ** 2 // 30),
        ("31-cycle", nx.complete_bipartite_graph(30, 30), 0),
        (ss.Pattern("40-star", induced=True), nx.star_graph(100), comb(100, 40)),
        (plain(nx.hypercube_graph(4)), nx.hypercube_graph(6), comb(6, 4) * 4),
    ],
)
def test_known_counts(pattern, graph, due):
    graph = ss.Graph.from_edges(plain(graph))
    assert ss.count(pattern, graph, timeout=100) == due
    assert ss.exists(pattern, graph, timeout=100) == bool(due)


def test_matches_are_counted_where_the_mappings_would_overflow():
    assert ss.count("255-star", nx.star_graph(270)) == comb(270, 255)
    assert ss.count("255-star", nx.star_graph(270), mappings=True) == perm(270, 255)
    assert factorial(40) > 2**128
    assert ss.count(spider(40), ss.Graph.from_edges(spider(42))) == comb(42, 2)


@pytest.mark.parametrize("threads", [1, 4])
def test_counts_are_exact_up_to_the_limit_and_refused_past_it(threads):
    assert 2**127 < comb(131, 65) < 2**128 < comb(132, 66)
    assert ss.count("65-star", nx.star_graph(131), threads=threads) == comb(131, 65)
    two_stars = nx.disjoint_union(nx.star_graph(131), nx.star_graph(131))
    for pattern, graph in ("66-star", nx.star_graph(132)), ("65-star", two_stars):
        with pytest.raises(ss.LimitError, match=r"2\^128"):
            counted(ss.Pattern(pattern), ss.Graph.from_networkx(graph), (), threads, poll_nodes=1)


@pytest.mark.parametrize("classes", [[1, 1, 1], [2, 1, 3], [1, 1, 2, 1, 1], [1] * 12, [4] * 5])
def test_leaves_whose_candidates_overlap(classes):
    """Each class of leaves hangs from a hub of its own label, and all draw on one pool."""
    rng, pool = np.random.default_rng(len(classes)), sum(classes) + 2
    reaches = rng.random((len(classes), pool)) < (0.7 if len(classes) < 12 else 0.5)
    spine = [(f"h{c}", f"h{c + 1}") for c in range(len(classes) - 1)]
    hubs = {f"h{c}": str(c) for c in range(len(classes))}
    leaves = [(f"h{c}", f"l{c}_{i}") for c, size in enumerate(classes) for i in range(size)]
    pattern = ss.Pattern(spine + leaves, labels=hubs)
    edges = spine + [(f"h{c}", f"x{x}") for c, x in np.argwhere(reaches)]
    labels = hubs | {end: "pool" for _, end in edges if end not in hubs}

    ways = {(0,) * len(classes): 1}  # by how many of each class the pool so far has served
    for x in range(pool):
        for (placed, count), c in product(list(ways.items()), np.flatnonzero(reaches[:, x])):
            if placed[c] < classes[c]:
                more = (*placed[:c], placed[c] + 1, *placed[c + 1 :])
                ways[more] = ways.get(more, 0) + count
    assert counted(pattern, ss.Graph.from_edges(edges, labels=labels)) == ways[tuple(classes)] > 0


def test_a_listing_of_a_large_directed_pattern_has_the_users_ids():
    arcs = [(f"n{v}", f"n{(v + 1) % 150}") for v in range(150)]
    graph = ss.Graph.from_edges(arcs, directed=True, edge_labels=["ab"[v % 2] for v in range(150)])
    path = ss.Pattern(arcs=[(v, v + 1, "ab"[v % 2]) for v in range(99)], induced=True)
    rows = np.concatenate(list(ss.matches(path, graph))).tolist()
    due = [[f"n{(start + v) % 150}" for v in range(100)] for start in range(0, 150, 2)]
    assert sorted(rows) == sorted(due)


def test_one_subtree_is_cut_at_any_depth(monkeypatch):
    """The pattern has one root, so every pause falls inside its subtree."""
    graph = ss.Graph.from_edges(plain(nx.grid_2d_graph(4, 5)), labels=["start"] + ["other"] * 19)
    pattern, calls, run = ss.Pattern(plain(nx.path_graph(12)), labels={0: "start"}), [], Call.run
    due = ss.count(pattern, graph, disable="space,cut")

    def paused_at_once(call, tasks):
        calls.append(tasks)
        call.pause()
        return run(call, tasks)

    monkeypatch.setattr(Call, "run", paused_at_once)
    with limits(poll_nodes=1):
        assert ss.count(pattern, graph, threads=3) == due
    assert len(calls) > 20


@pytest.mark.parametrize("technique", ["filter", *TECHNIQUES.split()])
def test_each_technique_spares_some_steps(technique):
    def steps(*disable):
        with Executor(Options(threads=1, stats=True, disable=frozenset(disable))) as ex:
            for pattern, graph in map(sparse_case, range(8)):
                engine.count([pattern], graph, ex)
        return sum(search["visited"][0] for search in ex.stats)

    # The others might make up for it. An adaptive order needs them, for domains to go by.
    others = {"filter", *TECHNIQUES.split()} - {technique, "adaptive", "leaves"}
    others = set() if technique == "adaptive" else others
    assert steps(*others) < steps(*others, technique)


def engine_of(pattern, graph=None, **keywords):
    return "space" if "candidate space" in ss.explain(pattern, graph, **keywords) else "nests"


def test_the_choice_of_engine():
    labelled_path = ss.Pattern(plain(nx.path_graph(8)), labels=dict.fromkeys(range(8), "a"))
    assert engine_of("11-path") == engine_of(labelled_path) == "space"
    assert engine_of("6-path") == engine_of("12-clique") == "nests"
    assert engine_of("11-path", disable="space") == "nests"
    assert engine_of("33-path", disable="space") == "space"
    ring = [(v, (v + 1) % 30_000) for v in range(30_000)]
    assert engine_of(labelled_path, ss.Graph.from_edges(ring, labels=["a"] * 30_000)) == "nests"


@pytest.mark.parametrize(
    "call",
    [
        lambda: ss.count("33-path", nx.path_graph(40), per="vertex"),
        lambda: ss.count(f"{ss.Pattern('33-path')}; without x {{ x - v0 }}", nx.path_graph(40)),
        lambda: ss.compile("33-path").source,
    ],
)
def test_what_only_loop_nests_do_is_refused_past_32_vertices(call):
    with pytest.raises(ss.InputError, match="has 33 vertices"):
        call()
