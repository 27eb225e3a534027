"""The basic examples run, and agree with networkx."""

import re
import runpy
import shlex
from pathlib import Path

import networkx as nx
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture(scope="module")
def friends():
    return nx.read_edgelist(EXAMPLES / "graphs" / "friends.txt", nodetype=int)


def run_as_its_comment_says(sandslash, name):
    command = re.search(r"#\s+sandslash (.*)", (EXAMPLES / "patterns" / name).read_text())[1]
    assert sandslash(*shlex.split(command)).status == 0
    return sandslash(*shlex.split(command), "--json").json["jobs"]


def counts(job):
    return {row["name"]: row["count"] for row in job["results"]}


def printed_by(script, capsys):
    runpy.run_path(str(EXAMPLES / "python" / script), run_name="__main__")
    return capsys.readouterr().out


def cliques(graph, size):
    found = [(vertex,) for vertex in graph]
    for _ in range(size - 1):
        found = [(*c, v) for c in found for v in common(graph, c) if v > c[-1]]
    return found


def common(graph, vertices):
    return set.intersection(*(set(graph[vertex]) for vertex in vertices))


def test_the_graphs_are_those_that_the_generator_makes():
    for name, text in runpy.run_path(str(EXAMPLES / "graphs" / "generate.py"))["texts"]().items():
        assert (EXAMPLES / "graphs" / name).read_text() == text


def test_tour(sandslash, friends):
    totals, listing, existence, census = run_as_its_comment_says(sandslash, "tour.pat")
    lone = [set(each) for each in cliques(friends, 3) if not common(friends, each)]
    shared = [len(common(friends, edge)) for edge in friends.edges]
    assert counts(totals)["diamond"] == sum(n * (n - 1) // 2 for n in shared)
    assert counts(totals)["lone_triangle"] == len(lone)
    assert len(listing["rows"]) == 3 and all(set(row) in lone for row in listing["rows"])
    assert existence["exists"] == (max(map(len, nx.find_cliques(friends))) >= 12)
    assert counts(census)["4-clique"] == len(cliques(friends, 4))


def test_teams(sandslash, friends):
    rows = (EXAMPLES / "graphs" / "teams.csv").read_text().split()[1:]
    members = {
        team: [int(row.split(",")[0]) for row in rows if row.endswith(team)]
        for team in ("design", "sales", "research")
    }
    (totals,) = run_as_its_comment_says(sandslash, "teams.pat")
    pairs = [(d, s) for d in members["design"] for s in members["sales"] if s not in friends[d]]
    assert counts(totals) == {
        "go_between": sum(len(common(friends, pair)) == 1 for pair in pairs),
        "research_trio": len(cliques(friends.subgraph(members["research"]), 3)),
    }


def test_regulation(sandslash):
    rows = (EXAMPLES / "graphs" / "genes.csv").read_text().split()[1:]
    genes = nx.parse_edgelist(rows, delimiter=",", create_using=nx.DiGraph, data=[("effect", str)])
    loops = [
        tuple(genes.edges[arc]["effect"][0] for arc in ((x, y), (y, z), (x, z)))
        for x, y in genes.edges
        for z in set(genes[x]) & set(genes[y])
    ]
    totals, census = run_as_its_comment_says(sandslash, "regulation.pat")
    assert counts(totals) == {
        "coherent": loops.count(tuple("aaa")),
        "incoherent": loops.count(tuple("ara")),
        "one_way": sum(not genes.has_edge(y, x) for x, y in genes.edges),
    }
    assert counts(census).items() <= nx.triadic_census(genes).items() and len(counts(census)) == 13


def test_frequent(sandslash):
    (found,) = run_as_its_comment_says(sandslash, "frequent.pat")
    assert found["results"] and all(row["support"] >= 25 for row in found["results"])


def test_clustering(friends, capsys):
    printed = printed_by("clustering.py", capsys)
    assert f"transitivity {nx.transitivity(friends):.6f}" in printed
    assert f"mean clustering {nx.average_clustering(friends):.6f}" in printed


def test_significance(capsys):
    assert float(re.search(r"4-clique .* z = (.*)", printed_by("significance.py", capsys))[1]) > 3


def test_callbacks(friends, capsys):
    assert f"{len(cliques(friends, 5)):,} cliques" in printed_by("callbacks.py", capsys)


def test_features_find_what_makes_a_molecule_active(capsys):
    printed = printed_by("features.py", capsys)
    assert "right on 16 of the 20" in printed
    assert "activity: v0:N -[double]- v1:O; v0 -[single]- v2:O" in printed
