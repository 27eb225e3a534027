"""Derived censuses and orbits, against the oblivious search and against other programs."""

import json
import random

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss
from core import graphs, oracle
from sandslash_compiler.engines import census
from sandslash_compiler.planner import context

pytestmark = pytest.mark.usefixtures("quick_builds")

DIGRAPH = nx.gnp_random_graph(40, 0.2, seed=3, directed=True)


@pytest.fixture
def derived(monkeypatch, full_planning):
    monkeypatch.setattr(census, "is_worth_deriving", lambda *_: True)
    monkeypatch.setattr(context, "TRIVIAL_WALKS", 0)


@pytest.mark.parametrize(
    ("size", "induced"), [(3, True), (4, False), (5, True), (5, False), (6, True)]
)
def test_formulas_equal_the_oblivious_search(size, induced, derived):
    graph = graphs.graph_of(graphs.dense(26, 0.5))
    counts = dict(ss.motifs(size, graph, induced=induced))
    assert counts == dict(ss.motifs(size, graph, induced=induced, disable="lc"))
    assert all(counts.values())


def test_triads_equal_those_of_networkx(derived):
    due = {
        name: n
        for name, n in nx.triadic_census(DIGRAPH).items()
        if name not in ("003", "012", "102")
    }
    assert {motif.name: n for motif, n in ss.motifs(3, DIGRAPH).items()} == due


def test_directed_4_motifs_equal_those_of_igraph(derived):
    igraph = pytest.importorskip("igraph")
    due = igraph.Graph.from_networkx(DIGRAPH).motifs_randesu(4)
    counts = ss.motifs(4, DIGRAPH)
    classes = [
        igraph.Graph([(e.source, e.target) for e in m.edges], directed=True).isoclass()
        for m in counts
    ]
    assert len(set(classes)) == 199
    assert list(counts.values()) == [due[number] for number in classes]


@pytest.mark.parametrize(("induced", "directed"), [(True, False), (False, False), (False, True)])
def test_a_labelled_census_has_a_row_for_each_motif_that_occurs(induced, directed):
    world = oracle.random_world(random.Random(4), 8, 0.5)
    graph = world.graph(directed)
    counts = ss.motifs(3, graph, labelled=True, induced=induced)
    assert all(n == len(oracle.matches(motif, world)) > 0 for motif, n in counts.items())
    assert sum(counts.values()) == sum(ss.motifs(3, graph, induced=induced).values())


def test_limits_are_stated():
    with pytest.raises(ss.SandslashError, match="2 to 6 vertices"):
        ss.motifs(7, DIGRAPH)
    with pytest.raises(ss.SandslashError, match="no vertex labels"):
        ss.motifs(3, DIGRAPH, labelled=True)


@pytest.mark.parametrize(("per", "columns", "in_each"), [("vertex", 15, 4), ("edge", 12, None)])
def test_derived_orbits_equal_searched_ones(per, columns, in_each, derived):
    graph = graphs.graph_of(graphs.lumpy(120))
    counts = ss.orbits(4, graph, per=per).counts
    assert counts.shape[1] == columns
    assert np.array_equal(counts, ss.orbits(4, graph, per=per, disable="lc").counts)
    due = sum(n * (in_each or len(motif.edges)) for motif, n in ss.motifs(4, graph).items())
    assert counts[:, 4 if in_each else 2 :].sum() == due


@pytest.mark.parametrize(("per", "name"), [("vertex", "node"), ("edge", "edge")])
def test_orbits_are_numbered_as_orca_numbers_them(per, name, shared_data):
    edges = np.loadtxt(shared_data / "formats/counted/graph.in", dtype=int)[1:]
    due = np.loadtxt(shared_data / f"expected/orca/{name}-5.out", dtype=int)
    if per == "edge":
        due = due[np.lexsort(np.sort(edges).T[::-1])]
    assert np.array_equal(ss.orbits(5, ss.Graph.from_edges(edges), per=per).counts, due)


def test_5_motifs_of_citeseer_equal_those_of_peregrine(shared_data):
    rows = json.loads((shared_data / "expected/citeseer-motifs.json").read_text())
    counts = ss.motifs(5, shared_data / "graphs/citeseer.lg")
    due = [(ss.Pattern(map(tuple, row["edges"])), row["induced"]) for row in rows]
    assert [counts[p] for p, _ in due if p.size == 5] == [n for p, n in due if p.size == 5]
