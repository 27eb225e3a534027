"""Each rule is taken where it should be, gives the right answer, and can be switched off."""

import random
import re
from collections import Counter
from functools import cache
from itertools import combinations
from math import comb, factorial, perm

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss
from core import graphs
from core.whims import IN_BITS, free_of_charge
from sandslash_compiler.engines.nests import sweep_arguments
from sandslash_compiler.engines.nests.compiling import kernels_for
from sandslash_compiler.graph import huge_pages
from sandslash_compiler.options import checked_options
from sandslash_compiler.planner import context
from sandslash_compiler.planner.query import query_of
from sandslash_compiler.runtime import Executor

pytestmark = pytest.mark.usefixtures("quick_builds", "full_planning")

MATRIX = graphs.lumpy()
GRAPH, KNOWN = graphs.graph_of(MATRIX), graphs.known_counts(MATRIX)
OCTAHEDRON = "a - b - c - d - a; a - e - c; b - e - d; a - f - c; b - f - d"
IN_LISTED_ROWS = {*IN_BITS, "LOCAL_BULK", "KEPT_ROW", "STEP", "READ", "CLEAR", "KEY"} - {"WORD"}


def applied(pattern, graph=GRAPH, **keywords):
    return set(re.findall(r"^  (\w+) +applied", ss.explain(pattern, graph, **keywords), re.M))


def kernel_text(pattern, graph=GRAPH, **keywords):
    """The settings and the kernel that a run on the graph builds, without the runtime."""
    with Executor(checked_options({"tier": "compile", **keywords})) as ex:
        query = query_of(ss.Pattern(pattern), ex.options.order)
        (source,) = kernels_for("count", [query], graph, ex)[0].c_files()
    return source.partition("The kernel. ----")[2].partition("#include")[0]


@pytest.mark.parametrize(
    ("rule", "pattern", "also_off", "sign"),
    [
        ("sb", "triangle", "", r"ss_(lesser|greater)_neighbours"),
        ("dag", "4-clique", "", r"ss_lesser_neighbours"),
        ("df", "diamond", "cut", r"\.size < 3\) return"),
        ("mnc", "triangle", "", r"SS_USE_MARKS 1"),
        ("gallop", "triangle", "", r"SS_USE_GALLOP 1"),
        ("simd", "triangle", "", r"SS_USE_SIMD 1"),
        ("reuse", "4-cycle", "lc,lg", r"ss_mark\(.*\n +for \(uint32_t j2 "),
        ("bits", "4-clique", "", r"SS_EACH_BIT"),
        ("cone", "4-wheel", "bits,cut", r"ss_local_row"),
        ("pivot", "6-clique", "", r"ss_count_cliques"),
        ("tail", "diamond", "cut", r"ss_choose"),
        ("cut", "4-cycle", "", r"ss_accumulate"),
        ("cut", "house", "", r"table0\["),
    ],
)
def test_a_rule_is_in_the_kernel_until_it_is_switched_off(rule, pattern, also_off, sign):
    for off in (also_off, f"{also_off},{rule}"):
        is_on = off == also_off
        assert bool(re.search(sign, kernel_text(pattern, disable=off))) == is_on
        assert (rule in applied(pattern, disable=off)) == is_on
        assert ss.count(pattern, GRAPH, disable=off) == KNOWN[pattern]


def test_a_quick_search_of_a_tiny_graph_is_taken_at_once(monkeypatch):
    monkeypatch.setattr(context, "TINY_EDGES", GRAPH.edge_count + 1)
    assert "a search ends sooner than planning" in ss.explain("house", GRAPH)
    assert ss.count("house", GRAPH) == KNOWN["house"]
    assert "cut" in applied("7-path")


def test_induced_counts_change_basis():
    due = KNOWN["4-cycle"] - KNOWN["diamond"] + 3 * KNOWN["4-clique"]
    assert "basis" in applied("4-cycle", induced=True)
    assert ss.count("4-cycle", GRAPH, induced=True) == due
    assert ss.count("4-cycle", GRAPH, induced=True, disable="basis") == due


def test_hubs_fall_back_from_the_bit_matrix(monkeypatch):
    monkeypatch.setattr(context, "MAX_IN_MATRIX", 100)
    monkeypatch.setattr(sweep_arguments, "MAX_IN_POOL", 50)
    order = ["a", "b", "c", "d", "e"]
    assert "bits" in applied("4-wheel", order=order)
    assert "cone" in applied("4-wheel", order=order, disable="bits")
    for off in ("", "bits", "lg"):
        assert ss.count("4-wheel", GRAPH, order=order, threads=3, disable=off) == KNOWN["4-wheel"]


def test_memory_caps_change_no_answer(monkeypatch):
    triangles = (MATRIX @ MATRIX * MATRIX).sum(axis=1) // 2
    for cap in ("COPIES_BYTES", "SCRATCH_BYTES"):
        monkeypatch.setattr(sweep_arguments, cap, 0)
        assert np.array_equal(
            ss.count("triangle", GRAPH, per="vertex", threads=64).counts[:, 0], triangles
        )


def test_cliques_of_every_size_and_the_bounds():
    due = Counter(map(len, nx.enumerate_all_cliques(nx.from_numpy_array(MATRIX))))
    largest = max(due)
    assert ss.cliques(GRAPH) == due
    assert ss.count("8-clique", GRAPH, orientation="core") == due[8]
    assert "bound" in applied(f"{largest}-clique", job="exists")
    assert ss.exists(f"{largest}-clique", GRAPH)
    assert not ss.exists(f"{largest + 1}-clique", GRAPH)
    rows = np.concatenate(list(ss.matches(f"{largest - 1}-clique", GRAPH)))
    assert len({frozenset(row) for row in rows.tolist()}) == len(rows) == due[largest - 1]


def test_pivoting_on_wide_matrices():
    parts = [3] * 100
    graph = nx.complete_multipartite_graph(*parts)
    assert ss.count("5-clique", graph) == comb(100, 5) * 3**5
    assert ss.exists("100-clique", graph)
    assert not ss.exists("101-clique", graph)


def cliques_by_size(graph):
    """Coefficients from the recurrence on a first vertex, with nothing but a memo for speed."""

    @cache
    def among(vertices):
        if not vertices:
            return Counter([0])
        first = min(vertices)
        grown = among(vertices.intersection(graph[first]))
        return among(vertices - {first}) + Counter({k + 1: n for k, n in grown.items()})

    return {k: n for k, n in among(frozenset(graph)).items() if k}


@pytest.mark.parametrize(
    ("size", "reach", "lacking"),
    [(30, 30, 0.3), (36, 36, 0.1), (65, 3, 0.3), (66, 6, 0.05), (85, 4, 0.15), (140, 2, 0.04)],
)
def test_cliques_of_dense_graphs(size, reach, lacking):
    rng = random.Random(size)
    graph = nx.complete_graph(size)
    near = [(u, v) for u, v in graph.edges if v - u <= reach]
    graph.remove_edges_from(edge for edge in near if rng.random() < lacking)
    due = cliques_by_size(graph)
    assert ss.cliques(graph) == due
    for k in {5, 6, 7, 9, min(max(due), 30), max(due) - 3, max(due), max(due) + 1}:
        assert ss.count(f"{k}-clique", graph) == due.get(k, 0)
    assert ss.count("9-clique", graph, tier="compile") == due[9]


def test_dense_cliques_under_the_sanitizers(sanitized):
    sanitized(
        "import networkx as nx, sandslash_compiler as ss\n"
        "graph = nx.complete_graph(70)\n"
        "graph.remove_edges_from([(0, 1), (1, 2), (3, 4), (68, 69)])\n"
        "sizes = ss.cliques(graph)\n"
        "assert all(ss.count(f'{k}-clique', graph) == sizes[k] for k in (5, 33, 66, 67))",
        flags="-O0",
    )


def test_a_64_clique():
    graph = nx.complete_graph(128)
    assert ss.count("64-clique", graph) == comb(128, 64) > 2**124
    assert ss.count("64-clique", graph, mappings=True) == perm(128, 64)
    assert ss.cliques(graph) == {size: comb(128, size) for size in range(1, 129)}


def test_counts_past_64_bits_are_exact_and_past_128_an_error():
    star = nx.star_graph(3000)
    assert ss.count("12-star", star) == comb(3000, 12) > 2**100
    for pattern, graph in (("31-star", star), ("70-clique", nx.complete_graph(140))):
        with pytest.raises(ss.SandslashError, match="limit"):
            ss.count(pattern, graph)


def test_two_classes_of_twins_share_their_candidates():
    broom = ss.Pattern([(0, 1), *((0, v) for v in range(2, 9)), *((1, v) for v in range(9, 15))])
    assert "tail" in applied(broom, disable="space")
    due = perm(150, 15) // (factorial(7) * factorial(6))
    assert ss.count(broom, nx.complete_graph(150), disable="space") == due


def test_local_counts_leave_a_tail_unvisited():
    star = nx.star_graph(300)
    assert ss.count("12-star", star, per="vertex").counts[:, 0].tolist() == [
        comb(300, 12),
        *[comb(299, 11)] * 300,
    ]
    assert set(ss.count("12-star", star, per="edge").counts[:, 0]) == {comb(299, 11)}
    with pytest.raises(ss.SandslashError, match="limit"):
        ss.count("31-star", nx.star_graph(3000), per="vertex")


@pytest.mark.parametrize(("size", "parts"), [(6, 12), (13, 15)])
def test_local_counts_of_cliques_pivot(size, parts):
    graph = nx.complete_multipartite_graph(*[2] * parts)
    for per, ends in (("vertex", 1), ("edge", 2)):
        counts = ss.count(f"{size}-clique", graph, per=per, threads=3).counts
        assert set(counts[:, 0]) == {comb(parts - ends, size - ends) * 2 ** (size - ends)}


def test_a_formula_shows_partial_orders_that_lose_no_match():
    assert "partial orders: c < d (for a search" in ss.explain("house")


def test_sums_that_pass_64_bits_on_the_way():
    sides = 3, 40_000
    graph = ss.Graph.from_edges([(u, v) for u in range(3) for v in range(3, sum(sides))])
    spider = ss.Pattern([(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (5, 6)])
    due = 3 * 2 * 40_000 * comb(39_999, 4)
    assert "cut" in applied(spider, graph, disable="tail")
    assert ss.count(spider, graph, disable="tail") == due > 2**64
    counts = ss.count(spider, graph, per="vertex", threads=3).counts
    assert counts.sum() == 7 * due


def test_a_large_labelled_query_is_filtered_and_found():
    rng = random.Random(5)
    graph = nx.gnm_random_graph(150, 420, seed=5)
    nx.set_node_attributes(graph, {v: rng.choice("abcdef") for v in graph}, "label")
    query = graph.subgraph(list(nx.bfs_tree(graph, 0))[:32])
    matcher = nx.isomorphism.GraphMatcher(graph, query, node_match=lambda a, b: a == b)
    due = sum(1 for _ in matcher.subgraph_monomorphisms_iter())
    assert "filter" in applied(query, graph)
    assert (
        ss.count(query, graph, mappings=True)
        == ss.count(query, graph, mappings=True, disable="filter")
        == due
    )


def test_every_connected_order_can_be_forced():
    for first, second in list(combinations("abcd", 2))[:5]:
        order = [first, second, *(v for v in "abcd" if v not in (first, second))]
        assert f"matching order: {first}, {second}" in ss.explain("diamond", order=order)
        assert ss.count("diamond", GRAPH, order=order) == KNOWN["diamond"]
    for order, complaint in (
        ("c d a b", "no edge"),
        ("a b c", "each vertex once"),
        ("a b c z", "no vertex"),
    ):
        with pytest.raises(ss.SandslashError, match=complaint):
            ss.count("diamond", GRAPH, order=order)


def test_the_same_input_gives_the_same_plan(python):
    snippet = """
import sandslash_compiler as ss
from core import graphs
from sandslash_compiler.engines.nests.compiling import kernels_for
from sandslash_compiler.options import checked_options
from sandslash_compiler.planner import context
from sandslash_compiler.planner.query import query_of
from sandslash_compiler.runtime import Executor
context.TINY_EDGES = 0
print(ss.explain("house", graphs.graph_of(graphs.lumpy()), induced=True, tier="compile"))
print(ss.compile(ss.Spec(patterns=["a->b->c->d; a-c"])).source)
"""
    assert python(snippet, PYTHONHASHSEED=1) == python(snippet, PYTHONHASHSEED=2)


@pytest.mark.parametrize("pool", [1 << 30, 100])
@pytest.mark.parametrize("tier", ["interpret", "compile"])
def test_the_fringe_of_roots_of_every_width(tier, pool, monkeypatch):
    monkeypatch.setattr(sweep_arguments, "MAX_IN_POOL", pool)
    due = {
        "subdivided-4-clique": graphs.subdivided_cliques(MATRIX),
        OCTAHEDRON: graphs.octahedra(MATRIX),
    }
    with free_of_charge(*IN_BITS):
        for pattern, count in due.items():
            assert "fringe" in applied(pattern, tier=tier)
            assert "fringe" not in applied(pattern, tier=tier, disable="fringe")
            assert ss.count(pattern, GRAPH, threads=3, tier=tier) == count


@pytest.mark.parametrize("pool", [1 << 30, 600])
@pytest.mark.parametrize("tier", ["interpret", "compile"])
def test_rows_of_a_matrix_as_lists(tier, pool, monkeypatch):
    monkeypatch.setattr(sweep_arguments, "MAX_IN_POOL", pool)
    asked = {"tier": tier, "disable": "index,fringe"}
    with free_of_charge(*IN_LISTED_ROWS):
        assert "listed_row(" in ss.explain("4-wheel", GRAPH, **asked)
        assert ss.count("4-wheel", GRAPH, threads=3, **asked) == KNOWN["4-wheel"]


def test_a_table_of_edges_is_mirrored_only_if_it_is_read_from_both_ends():
    def steps(*patterns):
        with Executor(checked_options({"tier": "compile"})) as ex:
            (kernel,) = kernels_for("count", [query_of(ss.Pattern(p)) for p in patterns], GRAPH, ex)
        assert any(table.edges for step in kernel.steps for table in step.outputs)
        assert ss.count(patterns, GRAPH, tier="compile")["diamond"] == KNOWN["diamond"]
        return [step.function for step in kernel.steps]

    assert "ss_mirror" not in steps("diamond", "tailed-triangle", "4-cycle")
    assert "ss_mirror" in steps("diamond", "house")


def test_a_mapped_graph_is_copied_only_for_a_whole_count(tmp_path, monkeypatch):
    GRAPH.save(tmp_path / "lumpy.ssg")
    mapped, copies = ss.read_graph(tmp_path / "lumpy.ssg"), []

    def copied(array, threads, usual=huge_pages.copied):
        copies.append(usual(array, threads))
        assert np.array_equal(copies[-1], array) and not np.shares_memory(copies[-1], array)
        return copies[-1]

    monkeypatch.setattr(huge_pages, "copied", copied)
    monkeypatch.setattr(huge_pages, "has_huge_pages", lambda: True)
    monkeypatch.setattr(huge_pages, "_STEP", 100)
    assert ss.count("house", mapped) == KNOWN["house"] and not copies
    monkeypatch.setattr(huge_pages, "LEAST_BYTES", 0)
    assert ss.exists("house", mapped) and ss.count("house", GRAPH) and not copies
    assert ss.count("house", mapped, threads=3) == KNOWN["house"] and len(copies) == 3
    monkeypatch.setattr(huge_pages, "usable_memory", lambda: mapped.neighbours.nbytes)
    assert ss.count("house", mapped) == KNOWN["house"] and len(copies) == 3


@pytest.fixture
def cheap_index():
    with free_of_charge("INDEXED"):
        yield


def test_the_triangle_index(cheap_index):
    pattern, matrix = "subdivided-4-clique", graphs.dense(200, 0.2)
    graph, due = graphs.graph_of(matrix), graphs.subdivided_cliques(matrix)
    assert "index" in applied(pattern, graph)
    assert "ss_common" in kernel_text(pattern, graph)
    assert "ss_common" not in kernel_text(pattern, graph, disable="index")
    assert ss.count(pattern, graph, threads=3) == ss.count(pattern, graph, disable="index") == due
