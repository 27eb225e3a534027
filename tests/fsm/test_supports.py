"""Frequent patterns and their supports, against brute force."""

import pytest

from fsm.oracle import (
    Sample,
    assert_agrees,
    canonical,
    classify,
    connected_edge_sets,
    impatient_source,
    keyed,
    mine,
    random_sample,
    supports,
)
from sandslash_compiler.engines.fsm import domain_search, stages

EVERYTHING = {"labels": "aaab", "edge_labels": "xxy", "directed": True}
KINDS = [
    pytest.param({}, id="plain"),
    pytest.param({"labels": "aab"}, id="labels"),
    pytest.param({"directed": True}, id="arcs"),
    pytest.param({"edge_labels": "xxy"}, id="edge-labels"),
    pytest.param(EVERYTHING, id="everything"),
]
SOME_KINDS = [KINDS[0], KINDS[1], KINDS[4]]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(1, 3))
def test_patterns_of_up_to_seven_vertices(seed, kind):
    assert_agrees(random_sample(seed, 11, 13, **kind), max_edges=6, thresholds=(1, 2, 4))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(2))
def test_every_subgraph_of_a_dense_graph(seed, kind):
    assert_agrees(random_sample(seed, 5 + seed, 10, **kind), max_edges=10, thresholds=(1, 2, 3))


@pytest.mark.parametrize("kind", KINDS)
def test_domains_of_several_words(kind):
    assert_agrees(random_sample(0, 260, 170, **kind), max_edges=3, thresholds=(1, 10, 40))


@pytest.mark.parametrize("kind", SOME_KINDS)
@pytest.mark.parametrize("seed", range(3, 5))
def test_the_search_by_cases(seed, kind, monkeypatch):
    monkeypatch.setattr(stages, "kernel_source", impatient_source)
    assert_agrees(random_sample(seed, 9, 13, **kind), max_edges=6, thresholds=(1, 3))


@pytest.mark.parametrize("kind", SOME_KINDS)
@pytest.mark.parametrize("words", [100, 1000])
def test_small_batches_change_nothing(words, kind, monkeypatch):
    graph = random_sample(5, 12, 18, **kind).graph()
    whole = [mine(graph, 2, 5, edge_labels=True, maximal=each) for each in (False, True)]
    monkeypatch.setattr(domain_search, "BATCH_WORDS", words)
    monkeypatch.setattr(domain_search, "PARENTS_PER_STAGE", 2)
    assert [mine(graph, 2, 5, edge_labels=True, maximal=each) for each in (False, True)] == whole
    assert whole[1]


@pytest.mark.parametrize("kind", SOME_KINDS)
def test_renumbering_changes_nothing(kind):
    sample = random_sample(6, 150, 300, **kind)
    first = mine(sample.graph(), 12, 5, edge_labels=True)
    assert len(first) > 20
    assert mine(sample.renumbered(1).graph(), 12, 5, threads=4, edge_labels=True) == first


@pytest.mark.parametrize("kind", SOME_KINDS)
def test_maximal_patterns_lie_in_no_other(kind):
    sample = random_sample(7, 14, 16, **kind)
    frequent = supports(sample, 5, threshold=2)
    parts = set()
    for labels, edges in frequent:
        whole = Sample(list(labels), list(edges), sample.directed)
        if len(edges) > 1:
            parts |= {classify(whole, s)[0] for s in connected_edge_sets(whole, len(edges) - 1)}
    found = keyed(mine(sample.graph(), 2, 5, edge_labels=True, maximal=True))
    assert found == {key: support for key, support in frequent.items() if key not in parts}
    assert 0 < len(found) < len(frequent)


def test_edge_labels_count_only_on_request():
    sample = random_sample(8, 10, 16, edge_labels="xy")
    plain = sample._replace(edges=sorted({(u, v, "") for u, v, _ in sample.edges}))
    assert keyed(mine(sample.graph(), 1, 3)) == supports(plain, 3)


def test_what_has_no_label_is_left_out(caplog):
    edges = [(0, 1, "x"), (1, 2, "x"), (2, 3, ""), (3, 0, "")]
    graph = Sample(["a", "a", "", "a"], edges, directed=False).graph()
    only = canonical(("a", "a"), ((0, 1, "x"),), False)[0]
    assert keyed(mine(graph, 1, edge_labels=True)) == {only: 2}
    assert "vertices with no label" in caplog.text
    assert "edges with no label are in no labelled pattern, and the graph has 2" in caplog.text


def test_under_the_sanitizers(sanitized):
    sanitized(f"""
from fsm.oracle import *
from sandslash_compiler.engines.fsm import stages
stages.kernel_source = impatient_source
sample = random_sample(0, 9, 12, **{EVERYTHING})
assert_agrees(sample, 6, (1, 2))
assert mine(sample.graph(), 1, edge_labels=True, maximal=True)
assert_agrees(random_sample(0, 200, 120, **{EVERYTHING}), 3, (1, 200))
""")
