"""Patterns that many graphs hold, against a brute-force search of each graph."""

import json
from collections import defaultdict
from functools import cache

import networkx as nx
import pytest
from fsm.oracle import (
    Sample,
    classify,
    connected_edge_sets,
    impatient_source,
    key_of,
    keyed,
    random_sample,
    supports,
)

import sandslash_compiler as ss
from sandslash_compiler.analysis import canonical_key
from sandslash_compiler.cli import main
from sandslash_compiler.engines.fsm import embedding_search, mining, stages
from sandslash_compiler.results.records import pattern_record

KINDS = {
    "plain": {},
    "labels": {"labels": "aab"},
    "arcs": {"directed": True},
    "everything": {"labels": "aaab", "edge_labels": "xxy", "directed": True},
    "bonds": {"labels": "aab", "edge_labels": "xxy"},
}
METHODS = [None, "embeddings"]  # what to disable
EDGES = 5


@cache
def samples(kind):
    """Sparse graphs, dense ones and an empty one."""
    sizes = [(8, 8), (5, 7), (9, 9), (4, 5), (7, 6), (6, 8), (9, 7)]
    found = [random_sample(seed, *size, **KINDS[kind]) for seed, size in enumerate(sizes)]
    return [*found[:3], Sample([], [], found[0].directed), *found[3:]]


@cache
def collection(kind):
    return ss.Graph.from_graphs([sample.graph() for sample in samples(kind)])


@cache
def holders(kind):
    found = defaultdict(set)
    for number, sample in enumerate(samples(kind)):
        for edges in connected_edge_sets(sample, EDGES):
            found[classify(sample, edges)[0]].add(number)
    return found


def frequent(kind, threshold):
    return {key: len(held) for key, held in holders(kind).items() if len(held) >= threshold}


def uncovered(found, directed, closed):
    covered = set()
    for (labels, edges), support in found.items():
        whole = Sample(list(labels), list(edges), directed)
        for part in connected_edge_sets(whole, len(edges) - 1):
            if not closed or found[classify(whole, part)[0]] == support:
                covered.add(classify(whole, part)[0])
    return {key: support for key, support in found.items() if key not in covered}


def mined(kind, threshold, **choices):
    return ss.frequent(collection(kind), threshold, EDGES, edge_labels=True, **choices)


@pytest.mark.parametrize("disable", METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_supports_and_the_graphs_behind_them(kind, disable):
    for threshold, threads in (1, 1), (2, 3), (4, 1):
        found = mined(kind, threshold, with_graphs=True, threads=threads, disable=disable)
        assert keyed(found.rows) == frequent(kind, threshold) != {}
        matrix = found.to_matrix()
        for column, (pattern, _) in enumerate(found.rows):
            assert set(matrix[:, column].nonzero()[0]) == holders(kind)[key_of(pattern)]
    assert set(found.graphs(pattern)) == set(found.graphs(-1)) == holders(kind)[key_of(pattern)]


@pytest.mark.parametrize("disable", METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_closed_and_maximal(kind, disable):
    directed, every = samples(kind)[0].directed, frequent(kind, 2)
    closed, maximal = uncovered(every, directed, True), uncovered(every, directed, False)
    assert keyed(mined(kind, 2, closed=True, disable=disable).rows) == closed
    assert keyed(mined(kind, 2, maximal=True, disable=disable).rows) == maximal
    assert len(maximal) < len(closed) < len(every)


@pytest.mark.parametrize("disable", METHODS)
@pytest.mark.parametrize("kind", ["plain", "everything", "bonds"])
def test_the_top_patterns_prefer_fewer_edges_in_a_tie(kind, disable):
    every = frequent(kind, 1)
    for closed, due in (False, every), (True, uncovered(every, samples(kind)[0].directed, True)):
        ranks = sorted((-support, len(key[1])) for key, support in due.items())
        for top in 1, 7, 40, 10**6:
            found = mined(kind, None, top=top, closed=closed, disable=disable)
            assert [(-s, len(p.edges)) for p, s in found.rows] == ranks[:top]
            assert keyed(found.rows).items() <= due.items()


def test_the_top_of_countless_ties():
    grid = nx.grid_2d_graph(3, 40)
    nx.set_node_attributes(grid, {v: str(v) for v in grid}, "label")
    found = ss.frequent([grid] * 2, top=300, timeout=60)
    assert found.edge_counts.tolist() == [1] * 197 + [2] * 103
    assert not found.cut


def test_top_and_closed_patterns_of_one_graph():
    sample = random_sample(3, 14, 17, labels="aab")
    every = supports(sample, 4)
    closed = uncovered(every, False, closed=True)
    assert keyed(ss.frequent(sample.graph(), 1, 4, closed=True).rows) == closed != every
    ranks = sorted((-support, len(key[1])) for key, support in every.items())
    for top in 1, 5, 30:
        found = ss.frequent(sample.graph(), top=top, max_edges=4)
        assert [(-s, len(p.edges)) for p, s in found.rows] == ranks[:top]


@pytest.mark.parametrize("kind", ["labels", "everything"])
def test_tiny_budgets_and_threads_change_nothing(kind, monkeypatch):
    whole = [mined(kind, 2, closed=closed) for closed in (False, True)]
    for name, value in ("MIN_BUDGET", 1), ("MAX_BUDGET", 1), ("SEEDS_PER_STAGE", 3):
        monkeypatch.setattr(embedding_search, name, value)
    for closed, due in zip((False, True), whole, strict=True):
        alone, together = (mined(kind, 2, closed=closed, threads=n).rows for n in (1, 4))
        assert alone == together
        assert dict(alone) == dict(due)


def test_hard_searches_by_domains(monkeypatch):
    monkeypatch.setattr(stages, "kernel_source", impatient_source)
    assert keyed(mined("labels", 2, disable="embeddings").rows) == frequent("labels", 2)


def test_graphs_too_large_for_one_word_of_vertices():
    large = [random_sample(seed, 200, 150, labels="aab") for seed in range(3)]
    graphs = ss.Graph.from_graphs([sample.graph() for sample in large])
    for closed in False, True:
        found = [ss.frequent(graphs, 2, 6, closed=closed, disable=each) for each in METHODS]
        keys = [{canonical_key(pattern): n for pattern, n in each.rows} for each in found]
        assert keys[0] == keys[1]
        assert len(keys[0]) == len(found[0]) > 100


def test_hubs_and_dense_graphs_are_left_to_domains():
    stars = ss.frequent([nx.star_graph(n) for n in (300, 20, 400)], 2, max_edges=25)
    assert stars.supports.tolist() == [3] * 20 + [2] * 5
    assert len(ss.frequent([nx.complete_graph(30)] * 3, 3, max_edges=6)) == 1 + 1 + 3 + 5 + 12 + 30


def test_twin_leaves_are_embedded_in_one_order(monkeypatch):
    monkeypatch.setattr(mining, "DomainSearch", None)
    assert len(ss.frequent([nx.star_graph(16)] * 2, 2)) == 16


@pytest.mark.parametrize("disable", METHODS)
def test_a_search_is_cut_at_the_size_limit_and_says_so(disable, caplog):
    assert not ss.frequent([nx.cycle_graph(32)] * 2, 2, disable=disable).cut
    found = ss.frequent([nx.path_graph(40)] * 2, "100%", closed=True, disable=disable)
    assert (found.cut, found.edge_counts.tolist()) == (True, [31])
    assert "the search is cut" in caplog.text


def test_a_share_rounds_up_exactly():
    graphs = [nx.path_graph(2)] * 7 + [nx.empty_graph(1)] * 93
    assert [len(ss.frequent(graphs, share)) for share in ("7%", "6.01%", "7.01%")] == [1, 1, 0]


@pytest.mark.parametrize("disable", METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_command_writes_what_the_objects_say(kind, disable, tmp_path, capsys, monkeypatch):
    collection(kind).save(path := tmp_path / "many.ssg")
    found = mined(kind, 2, with_graphs=True, disable=disable)
    command = ["fsm", str(path), "--min-support=2", f"--max-edges={EDGES}", "--edge-labels"]
    command += ["--directed"] * collection(kind).directed + [f"--disable={disable}"] * bool(disable)

    def printed(*flags):
        assert main([*command, *map(str, flags)]) == 0
        return capsys.readouterr().out

    assert json.loads(printed("--json", "--with-graphs"))["results"] == [
        pattern_record(pattern, True) | {"support": support, "graphs": found.graphs(at).tolist()}
        for at, (pattern, support) in enumerate(found.rows)
    ]
    assert printed() == f"{found}\n"
    monkeypatch.setattr(mining, "SORTED_AT_ONCE", 1)
    monkeypatch.setattr(embedding_search, "SEEDS_PER_STAGE", 1)
    printed("-o", tmp_path / "found.pat")
    lines = (tmp_path / "found.pat").read_text().splitlines()
    assert sorted(line.partition("{ ")[2] for line in lines) == sorted(
        f"{pattern} }}  # support {support}" for pattern, support in found.rows
    )


@pytest.mark.parametrize(
    ("choices", "complaint"),
    [
        ({"top": 3, "maximal": True}, "give --min-support too"),
        ({"top": 0}, "at least 1"),
        ({"min_support": 1, "with_graphs": True}, "needs a collection"),
    ],
)
def test_what_has_no_meaning_is_refused(choices, complaint):
    with pytest.raises(ss.InputError, match=complaint):
        ss.frequent(nx.path_graph(3), **choices)


@pytest.mark.parametrize(
    ("name", "threshold", "due"),
    [("Compound_422", 42, (15_966, 941_438)), ("Chemical_340", "10%", (844, 52_309))],
)
def test_the_samples_of_gspan(shared_data, name, threshold, due):
    found = ss.frequent(shared_data / "jobs" / name, threshold, edge_labels=True)
    assert (len(found), found.supports.sum()) == due


def test_under_the_sanitizers(sanitized):
    sanitized("""
from many_graphs.test_frequent_in_graphs import *
embedding_search.MIN_BUDGET = 1
found = mined("everything", 1, with_graphs=True, threads=2)
assert len(found) > len(mined("everything", 1, closed=True)) > 0
assert ss.frequent([nx.cycle_graph(70)] * 2, 2, maximal=True).cut
assert len(ss.frequent([nx.star_graph(300)] * 2, 2, 2)) == 2
""")
