"""Counts and listings in a collection, against brute force in each of its graphs."""

import random
from functools import cache
from math import comb

import networkx as nx
import numpy as np
import pytest
from core import oracle
from core.forced import FEATURES, forcing

import sandslash_compiler as ss
from sandslash_compiler.engines import census, sparse_orbits

NAMES = ["b", "a", "empty", "d", "lone", "f"]


@cache
def worlds():
    rng = random.Random(1)
    sizes = (7, 0.6), (8, 0.35), (0, 0), (6, 0.9), (1, 0), (7, 0.5)
    return [oracle.random_world(rng, *size) for size in sizes]


@cache
def parts(directed=False):
    return [world.graph(directed=True).with_directions(directed) for world in worlds()]


@cache
def collection():
    return ss.Graph.from_graphs(parts(directed=True), names=NAMES, directed=False)


@pytest.mark.parametrize("way", ["searched", "derived"])
@pytest.mark.parametrize("seed", range(12))
def test_any_plan_counts_each_graph_apart(seed, way):
    rng = random.Random(seed)
    allowed = [each for each in FEATURES if each != "without" or way == "searched"]
    features = rng.sample(allowed, seed % 3)
    patterns = [oracle.random_pattern(rng, rng.randint(2, 5), features) for _ in range(3)]
    options = {"threads": 1 + seed % 2 * 2, "orientation": ["degree", "core"][seed % 5 == 0]}
    with forcing(way, seed, wide=seed % 4 == 0, cramped=seed % 6 == 1):
        found = ss.count(patterns, collection(), per="graph", tier="interpret", **options)
    assert found.ids.tolist() == NAMES
    due = [[len(oracle.matches(each, world)) for each in patterns] for world in worlds()]
    assert found.counts.tolist() == due


def test_a_compiled_kernel_agrees_and_totals_are_sums():
    found = ss.count("diamond", collection(), per="graph", mappings=True, tier="compile")
    due = [len(oracle.mappings(ss.Pattern("diamond"), world)) for world in worlds()]
    assert found.counts[:, 0].tolist() == due
    assert ss.count("diamond", collection(), mappings=True) == sum(due) > 0
    assert found.to_pandas().loc["d", "diamond"] == due[3]


def test_counts_past_64_bits_and_past_the_limit():
    stars = [nx.star_graph(n) for n in (3000, 2, 2500)]
    found = ss.count("9-star", stars, per="graph")
    assert found.counts[:, 0].tolist() == [comb(3000, 9), 0, comb(2500, 9)]
    with pytest.raises(ss.LimitError, match="passes the limit"):
        ss.count("20-star", stars, per="graph")


def test_large_patterns():
    rings = [nx.cycle_graph(n) for n in (40, 14, 13, 14)]
    found = ss.count(["14-cycle", "triangle", "36-path"], rings, per="graph")
    assert found.counts.tolist() == [[0, 0, 40], [1, 0, 0], [0, 0, 0], [1, 0, 0]]


@pytest.mark.parametrize(
    "choices",
    [
        {},
        {"induced": False},
        {"labelled": True},
        {"labelled": True, "induced": False},
        {"directed": True},
        {"disable": "lc"},
        {"size": 3, "disconnected": True, "directed": True},
        {"size": 5, "directed": True},
    ],
)
def test_a_census_of_each_graph(choices):
    choices = dict(choices)
    size, directed = choices.pop("size", 4), choices.get("directed", False)
    found = ss.motifs(size, collection(), per="graph", **choices)
    assert list(found.patterns) == list(ss.motifs(size, collection(), **choices))
    for row, graph in zip(found.counts.tolist(), parts(directed), strict=True):
        due = dict(ss.motifs(size, graph, **choices)) if graph.vertex_count else {}
        assert row == [due.get(motif, 0) for motif in found.patterns]


@pytest.mark.parametrize("induced", [True, False])
def test_a_census_by_formulas(induced, monkeypatch):
    visited = ss.motifs(4, collection(), per="graph", induced=induced).counts
    monkeypatch.setattr(census, "_MIN_STARS_TO_DERIVE", 0)
    monkeypatch.setattr(census, "is_worth_deriving", lambda *_: True)
    monkeypatch.setattr(census, "note_unlabelled", None)  # which only visits call
    assert np.array_equal(ss.motifs(4, collection(), per="graph", induced=induced).counts, visited)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("per", ["vertex", "edge"])
def test_local_counts_split_by_graph(per, directed):
    pattern = ss.Pattern("tailed-triangle")
    found = ss.count(pattern, collection(), per=per, directed=directed)
    due = {
        (name, element): n
        for name, world in zip(NAMES, worlds(), strict=True)
        for element, n in oracle.local_counts(pattern, world, per, directed).items()
    }
    elements = found.ids.tolist() if per == "vertex" else map(tuple, found.ids.tolist())
    rows = zip(found.graphs, elements, found.counts[:, 0], strict=True)
    assert {(name, element): n for name, element, n in rows if n} == due
    orbits = ss.orbits(3, collection(), per=per, directed=directed)
    assert [rows.tolist() for rows in orbits.split()] == [
        ss.orbits(3, graph, per=per, directed=directed).counts.tolist() for graph in parts(directed)
    ]
    assert orbits.to_pandas().index.names[0] == "graph"


@pytest.mark.parametrize("threads", [1, 3])
def test_visits_and_formulas_give_the_same_orbits(threads, monkeypatch):
    graphs = ss.Graph.from_graphs([*nx.graph_atlas_g()[:53], nx.gnm_random_graph(9, 18, seed=1)])
    found = []
    for most in 0, 10**6:
        monkeypatch.setattr(sparse_orbits, "MAX_TREES_PER_VERTEX", most)
        found.append(ss.orbits(5, graphs, threads=threads))
    assert found[0].to_pandas().equals(found[1].to_pandas())
    assert found[0].counts.any(axis=0).all()


def test_a_listing_names_the_graph_first(tmp_path):
    due = sorted(
        [name, *match]
        for name, world in zip(NAMES, worlds(), strict=True)
        for match in oracle.matches(ss.Pattern("triangle"), world)
    )

    def ordered(rows):
        return sorted([name, *sorted(map(int, ids))] for name, *ids in rows)

    for choices in {}, {"sample": 1000, "seed": 1}:
        assert ordered(np.concatenate([*ss.matches("triangle", collection(), **choices)])) == due
    (part,) = ss.write_matches("triangle", collection(), f"{tmp_path}/parts/")
    header, *rows = (line.split(",") for line in part.read_text().splitlines())
    assert (header, ordered(rows)) == (["graph", "a", "b", "c"], due)


@pytest.mark.parametrize(
    "body",
    [
        "a - b - c; where a.mass > 2",
        "a - b - c - a; where edge.length < 3",
        "a - b - c; where b == 1",
        "a - b - c; where a.mass < c.mass",
    ],
)
def test_conditions_hold_in_each_graph(body):
    rng, graphs = random.Random(2), [nx.gnm_random_graph(7, 12, seed=n) for n in range(4)]
    for graph in graphs:
        nx.set_node_attributes(graph, {v: rng.randrange(5) for v in graph}, "mass")
        nx.set_edge_attributes(graph, {e: rng.randrange(4) for e in graph.edges}, "length")
    due = [ss.count(body, graph) for graph in graphs]
    assert ss.count(body, graphs, per="graph").counts[:, 0].tolist() == due
    listed = np.concatenate([*ss.matches(body, graphs)])
    assert np.bincount(listed[:, 0], minlength=4).tolist() == due


@pytest.mark.parametrize(
    "choices", [{"through": 1}, {"through": [1, 2]}, {"where": "vertex.degree > 2"}]
)
def test_conditions_of_the_job_hold_in_each_graph(choices):
    graphs = [nx.gnm_random_graph(7, 11, seed=n) for n in range(4)]
    found = ss.count("4-path", graphs, per="graph", **choices).counts[:, 0]
    assert found.tolist() == [ss.count("4-path", graph, **choices) for graph in graphs]
    census = ss.motifs(3, graphs, per="graph", **choices).counts
    assert census.tolist() == [list(ss.motifs(3, graph, **choices).values()) for graph in graphs]


def test_one_graph_is_a_collection_of_one():
    found = ss.count("triangle", nx.complete_graph(5), per="graph")
    assert (found.ids.tolist(), found.counts.tolist()) == ([0], [[10]])
