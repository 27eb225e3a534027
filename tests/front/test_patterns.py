"""Patterns from Python, from networkx and by name."""

import pickle
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from sandslash_compiler import InputError, Pattern
from sandslash_compiler.frontend import builtin
from sandslash_compiler.frontend.pattern import Edge


def shape(pattern):
    kind = nx.DiGraph if pattern.directed else nx.Graph
    return kind([(edge.source, edge.target) for edge in pattern.edges])


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("0 - 1 - 2 - 0", {"edges": np.array([(0, 1), (1, 2), (2, 0)])}),
        ("a - b - c; a !- c", {"edges": [["a", "b"], ("b", "c")], "anti_edges": [("c", "a")]}),
        ('a:7 - b:"tv show"', {"edges": [("a", "b")], "labels": {"a": 7, "b": "tv show"}}),
        ("a <-> b <- c", {"arcs": [("a", "b"), ("b", "a"), ("c", "b")]}),
        ("a -[pp]- b -[pd]-> c", {"edges": [("a", "b", "pp")], "arcs": [("b", "c", "pd")]}),
        ("a -> b !-> a", {"arcs": [("a", "b")], "anti_arcs": [("b", "a")]}),
        ("b; a - b", {"edges": [("a", "b")], "vertices": ["b"]}),
        (
            "a - b; without x:red { x - a; x !- b }",
            {
                "edges": [("x", "a"), ("a", "b")],
                "anti_edges": [("b", "x")],
                "labels": {"x": "red"},
                "without": ["x"],
            },
        ),
    ],
)
def test_python_and_the_language_give_equal_patterns(text, arguments):
    assert Pattern(**arguments) == Pattern(text)
    assert hash(Pattern(**arguments)) == hash(Pattern(text))


@pytest.mark.parametrize(
    ("redundant", "plain"),
    [
        ("a - b - a", "a - b"),
        ("a - b; a -> b", "a -> b"),
        ("a - b; a !-> b", "a <- b; a !-> b"),
        ("a - b - c; a !-> c !-> a", "a - b - c; a !- c"),
        ("a - b -[x]- a -[x]-> b", "a -[x]-> b"),
        ("a - b - c; a !-[x]- c !- a", "a - b - c; a !- c"),
    ],
)
def test_redundant_demands_are_dropped(redundant, plain):
    assert Pattern(redundant) == Pattern(plain)


def test_a_pattern_is_a_value():
    pattern = Pattern("a:x -> b; without c { c - b }", induced=True, name="mine")
    copy = pickle.loads(pickle.dumps(pattern))
    assert (copy, copy.name) == (pattern, "mine")
    assert pattern.replace(name="other") == pattern != pattern.replace(induced=False)
    assert eval(repr(pattern)) == pattern
    with pytest.raises(AttributeError):
        pattern.induced = False


def test_text_reads_back_as_an_equal_pattern():
    rng = random.Random(5)
    labels = [None, None, "x", "007", "tv show", 'a"b\\', "", "-1.5", "\n", "#;}", "é", "\u2028"]
    names = ["a", "without", "pattern", "count", "7", "é_", "induced", "v"]
    tried = 0
    while tried < 300:
        vertices = rng.sample(names, rng.randint(2, 6))
        lists = {
            kind: [(*rng.sample(vertices, 2), rng.choice(labels)) for _ in range(rng.randrange(n))]
            for kind, n in (("edges", 7), ("arcs", 5), ("anti_edges", 2), ("anti_arcs", 2))
        }
        try:
            pattern = Pattern(
                **lists,
                vertices=vertices,
                labels={vertex: rng.choice(labels) for vertex in vertices},
                without=vertices[: rng.randrange(2)],
                induced=rng.random() < 0.5,
                name=rng.choice(["p", "4-clique", "induced", "a b"]),
            )
        except InputError:
            continue
        tried += 1
        again = Pattern(pattern.to_text())
        assert (again, again.name) == (pattern, pattern.name)
        assert Pattern(str(pattern), induced=pattern.induced) == pattern


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"edges": []}, "empty"),
        ({"edges": 5}, "a pattern must be"),
        ({"edges": None}, "a pattern must be"),
        ({"edges": [(0, 1), 2]}, "must be a list"),
        ({"edges": [(0,)]}, r"\(u, v\)"),
        ({"edges": [(0, 1.5)]}, "text or a whole number"),
        ({"edges": [("a b", "c")]}, "cannot name a vertex"),
        ({"edges": [(0, 0)]}, "itself"),
        ({"edges": [(0, 1), (2, 3)]}, "disconnected"),
        ({"edges": [(0, 1)], "anti_edges": [(1, 2)]}, "disconnected"),
        ({"edges": [(0, 1)], "anti_arcs": [(0, 1), (1, 0)]}, "contradicts"),
        ({"edges": [(0, 1)], "labels": {2: "x"}}, "no vertex"),
        ({"edges": [(0, 1)], "labels": ["x", "y"]}, "must map"),
        ({"edges": [(0, 1)], "without": [2]}, "needs an edge"),
        ({"edges": [(0, 1), (1, 2), (2, 3)], "without": [2, 3]}, "no vertex of the pattern"),
        ({"edges": [(0, 1)], "induced": "yes"}, "True or False"),
        ({"edges": [(0, 1)], "name": 3}, "must be text"),
        ({"edges": "a - b", "labels": {"a": "x"}}, "only a list of edges"),
        ({"edges": nx.path_graph(257)}, "256 vertices"),
        ({"edges": ((v, v + 1) for v in range(10**12))}, "too large"),
    ],
)
def test_bad_patterns_are_refused(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        Pattern(**arguments)


def test_a_pattern_may_have_256_vertices():
    assert Pattern(combinations(range(64), 2)).edges == Pattern("64-clique").edges
    assert Pattern("256-path").size == 256
    for name in ("257-cycle", "256-star", "257-clique", "0-clique", "9" * 5000 + "-path"):
        with pytest.raises(InputError, match="takes K from"):
            Pattern(name)


def test_networkx_keeps_labels_and_directions():
    graph = nx.DiGraph([("a", "b", {"label": "pd"}), ("b", "c")])
    graph.nodes["a"].update(label=1, kind="k")
    assert Pattern(graph) == Pattern("a:1 -[pd]-> b -> c")
    assert Pattern.from_networkx(graph, labels="kind", edge_labels=None) == Pattern("a:k->b->c")
    assert Pattern(nx.grid_2d_graph(1, 2)).edges == (Edge(0, 1),)


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("wedge", nx.path_graph(3)),
        ("diamond", nx.diamond_graph()),
        ("house", nx.house_graph()),
        ("bull", nx.bull_graph()),
        ("Tailed_Triangle", nx.lollipop_graph(3, 1)),
        ("butterfly", nx.windmill_graph(2, 3)),
        ("2-3-biclique", nx.complete_bipartite_graph(2, 3)),
        ("prism", nx.circular_ladder_graph(3)),
        ("6-cycle", nx.cycle_graph(6)),
        ("6-path", nx.path_graph(6)),
        ("6-star", nx.star_graph(6)),
        ("6-wheel", nx.wheel_graph(7)),
    ],
)
def test_built_in_shapes(name, graph):
    assert nx.is_isomorphic(shape(Pattern(name)), graph)


@pytest.mark.parametrize("size", [2, 3, 4, 5])
def test_each_small_motif_has_one_name(size):
    named = [shape(motif) for motif in builtin.named_motifs(size)]
    atlas = [g for g in nx.graph_atlas_g()[:53] if len(g) == size and nx.is_connected(g)]
    assert len(named) == len(atlas)
    assert all(any(nx.is_isomorphic(graph, motif) for motif in named) for graph in atlas)


def test_triads_are_named_as_in_networkx():
    triads = builtin.named_motifs(3, directed=True)
    assert len(triads) == 13
    assert [nx.triad_type(shape(triad)) for triad in triads] == [triad.name for triad in triads]
