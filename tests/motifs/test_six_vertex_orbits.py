"""The orbits of graphlets of six vertices: their numbering, and both ways to count them."""

import csv
import hashlib
import io
from functools import cache
from itertools import combinations, permutations
from math import comb

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss
from sandslash_compiler.cli import main
from sandslash_compiler.engines import sparse_orbits

COLUMNS = {"vertex": (73, 480), "edge": (68, 545)}


@cache
def numberings(size):
    """Each way to number the vertices, and each pair's digit in the upper triangle, row by row."""
    digits = np.zeros((size, size), int)
    for place, (u, v) in enumerate(reversed(list(combinations(range(size), 2)))):
        digits[u, v] = digits[v, u] = 1 << place
    return np.array(list(permutations(range(size)))), digits


def roles(size, edges, members):
    """For each vertex or edge: the graph's least code, and its own first place there."""
    orders, digits = numberings(size)
    codes = sum(digits[orders[:, u], orders[:, v]] for u, v in edges)
    best = orders[codes == codes.min()]
    return [(int(codes.min()), *min(np.sort(best[:, each]).tolist())) for each in members]


@cache
def legend(per):
    return [
        (shape.size, *roles(shape.size, [e.pair for e in shape.edges], [places])[0])
        for shape, names in ss.graphlets(6, per=per).values()
        if (places := [shape.vertices.index(name) for name in names])
    ]


def brute_force(graph, per, ids):
    column = {role: number for number, role in enumerate(legend(per))}
    row = {frozenset(np.atleast_1d(each).tolist()): number for number, each in enumerate(ids)}
    counts = np.zeros((len(row), len(column)), int)
    for size in range(2 + (per == "edge"), 7):
        for chosen in combinations(graph, size):
            if nx.is_connected(part := graph.subgraph(chosen)):
                edges = [(chosen.index(u), chosen.index(v)) for u, v in part.edges]
                members = edges if per == "edge" else [(v,) for v in range(size)]
                for member, role in zip(members, roles(size, edges, members), strict=True):
                    counts[row[frozenset(chosen[v] for v in member)], column[size, *role]] += 1
    return counts


@cache
def every_graphlet():
    """With some larger parts, in which graphlets overlap."""
    parts = [g for g in nx.graph_atlas_g() if len(g) == 6 and nx.is_connected(g)]
    return [*parts, nx.gnm_random_graph(9, 20, 1), nx.gnm_random_graph(9, 12, 2), nx.star_graph(7)]


@cache
def expected(per):
    ids = (part.edges if per == "edge" else part for part in every_graphlet())
    return [brute_force(g, per, list(each)) for g, each in zip(every_graphlet(), ids, strict=True)]


def check(per, threads):
    graph = nx.disjoint_union_all(every_graphlet())
    found = ss.orbits(6, graph, per=per, threads=threads)
    keys = graph.edges if per == "edge" else ([v] for v in graph)
    due = dict(zip(map(frozenset, keys), np.vstack(expected(per)).tolist(), strict=True))
    rows = map(frozenset, found.ids.reshape(len(found), -1).tolist())
    assert dict(zip(rows, found.counts.tolist(), strict=True)) == due
    assert found.counts.any(axis=0).all()
    return graph, found


@pytest.mark.parametrize("per", COLUMNS)
def test_the_numbering_follows_the_documented_rule(per):
    first, total = COLUMNS[per]
    assert list(ss.graphlets(6, per=per)) == [f"orbit{number}" for number in range(total)]
    assert [role[0] == 6 for role in legend(per)] == [n >= first for n in range(total)]
    assert legend(per)[first:] == sorted(set(legend(per)[first:]))


def test_the_numbering_of_vertices_is_jesses():
    """The digest is of lines 74 to 480 of Jesse's Przulj.txt, each as its code and its place."""
    text = repr([role[1:] for role in legend("vertex")[73:]])
    assert hashlib.sha256(text.encode()).hexdigest().startswith("75e2790c36bb3da07080d890ba2d3f94")


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("per", COLUMNS)
def test_visits_equal_brute_force_and_begin_with_the_orbits_of_five(per, threads, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("sandslash_compiler.engines.nests.local_counts.kernels_for", None)
        graph, found = check(per, threads)
    if threads == 1:
        five = ss.orbits(5, graph, per=per)
        assert found.to_pandas()[list(five.columns)].equals(five.to_pandas())


@pytest.mark.parametrize("per", COLUMNS)
def test_formulas_equal_brute_force(per, monkeypatch):
    monkeypatch.setattr(sparse_orbits, "MAX_SUBGRAPHS", 0)
    monkeypatch.setattr("sandslash_compiler.planner.context.TRIVIAL_WALKS", 0)
    check(per, 3)


def test_visits_under_the_sanitizers(sanitized):
    sanitized(
        "import sandslash_compiler as ss\n"
        "clique = [(u, v) for u in range(8) for v in range(u)]\n"
        "assert ss.orbits(6, clique, threads=3).counts[:, -1].tolist() == [21] * 8\n"
        "assert ss.orbits(6, clique, per='edge', threads=3).counts[:, -1].tolist() == [15] * 28"
    )


def test_counts_past_64_bits_are_exact():
    leaves = 20_000
    counts = ss.orbits(6, [(0, leaf) for leaf in range(1, leaves + 1)]).counts
    assert counts[0, 74] == comb(leaves, 5) > 2**64
    assert counts[1, 73] == comb(leaves - 1, 4)
    assert not counts[:2, 75:].any()


def test_a_collection_splits_by_graph():
    graphs = ss.Graph.from_graphs(every_graphlet()[-3:])
    found = ss.orbits(6, graphs).split()
    assert [each.tolist() for each in found] == [each.tolist() for each in expected("vertex")[-3:]]


def test_the_command_says_what_each_column_is(capsys):
    assert main(["graphlets", "6", "--per", "edge"]) == 0
    header, *rows = csv.reader(io.StringIO(capsys.readouterr().out))
    assert header == ["column", "graphlet", "source", "target"]
    for (column, (graphlet, ends)), row in zip(
        ss.graphlets(6, per="edge").items(), rows, strict=True
    ):
        assert [row[0], *row[2:]] == [column, *ends]
        assert {frozenset(edge.split("-")) for edge in row[1].split("; ")} == {
            frozenset(graphlet.vertices[v] for v in edge.pair) for edge in graphlet.edges
        }
    with pytest.raises(ss.InputError, match="at least 3"):
        ss.graphlets(2, per="edge")
