"""Planning in proportion: what is planned, for how long, and what is shared between graphs."""

import random
from itertools import combinations, permutations
from math import comb, inf

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss
from core import graphs, oracle
from core.forced import CHECKS, forcing
from core.whims import Whims
from sandslash_compiler.analysis.labelling import ColouredGraph
from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.ir.access import index_partner, wants_local_row
from sandslash_compiler.ir.nest import IndependentSets, nest_parts
from sandslash_compiler.options import Options
from sandslash_compiler.planner import budget, census, planner
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.cost.cardinality import ORDERED_TRIANGLE, SampledGraph
from sandslash_compiler.planner.cost.context import CostContext
from sandslash_compiler.planner.cost.prefix import Prefix
from sandslash_compiler.planner.cost.prices import narrowed_by, turns
from sandslash_compiler.planner.query import query_of
from sandslash_compiler.planner.screening import reason_for_none
from sandslash_compiler.runtime import Executor


def skewed(vertices, seed=1):
    return ss.Graph.from_networkx(nx.powerlaw_cluster_graph(vertices, 6, 0.4, seed=seed))


SMALL, LARGE = skewed(150), skewed(4000)


def planned(pattern, graph, job="count", **options):
    pattern = ss.Pattern(pattern)
    context = PlanContext.of(Options(**options), graph, pattern.size)
    (program,) = planner.plan(job, [query_of(pattern)], context).programs
    return program


@pytest.fixture
def effort(monkeypatch):
    """The steps that plans have taken."""
    steps, spend = [], budget.SearchBudget.spend

    def counting(self, **amounts):
        steps.append(amounts["steps"])
        spend(self, **amounts)

    monkeypatch.setattr(budget.SearchBudget, "spend", counting)
    return steps


def test_effort_follows_the_stake_and_the_tier(effort):
    def steps(graph, tier):
        effort.clear()
        return planned("6-cycle", graph, tier=tier), len(effort)

    (search, least), (formula, more) = steps(SMALL, "auto"), steps(LARGE, "auto")
    tuned, most = steps(LARGE, "compile")
    assert 3 * least < more < most / 3
    assert search.searches and formula.totals
    assert tuned.cost < 2 * formula.cost < 8 * tuned.cost


def test_a_formula_that_cannot_repay_itself_is_not_expanded(monkeypatch):
    monkeypatch.setattr(planner, "Decomposer", None)
    assert planned(
        ss.Pattern("9-path", induced=True), ss.Graph.from_networkx(nx.complete_graph(40))
    )


def test_like_graphs_share_a_plan_and_others_do_not():
    def context(graph, **options):
        return PlanContext.of(Options(**options), graph, 5)

    alike = skewed(4100, seed=2)
    assert context(LARGE) == context(alike) == context(alike, tier="interpret")
    assert repr(context(LARGE)) == repr(context(alike))
    even = ss.Graph.from_networkx(nx.gnm_random_graph(4000, LARGE.edge_count, seed=1))
    assert context(LARGE) not in (context(even), context(skewed(400)))
    # A checkpoint's plan must not depend on which graph filled the cache.
    assert context(LARGE, checkpoint="x") != context(alike, checkpoint="x")
    assert context(LARGE, checkpoint="x") == context(LARGE, checkpoint="x", tier="compile")


def test_a_census_is_visited_unless_formulas_repay_their_planning():
    assert not census.is_worth_deriving(4, 6, SMALL, Options())
    assert census.is_worth_deriving(5, 21, SMALL, Options(tier="compile"))
    assert census.is_worth_deriving(6, 112, LARGE, Options())
    grid = ss.Graph.from_networkx(nx.grid_2d_graph(100, 100))
    assert not census.is_worth_deriving(7, 853, grid, Options(tier="compile"))


def test_sampled_counts_are_near_the_true_ones():
    matrix = graphs.lumpy()
    model, square = SampledGraph(graphs.graph_of(matrix), 1024), matrix @ matrix
    triangles = (square * matrix).sum() / 6
    assert model.count(ORDERED_TRIANGLE) == pytest.approx(triangles, rel=0.25)
    open_wedge = shape_of(ss.Pattern("a - b - c", induced=True))
    prefix = Prefix.start(CostContext(open_wedge, model, Options()), 0).then(1).then(2)
    due = square.sum() - square.trace() - 6 * triangles
    assert turns(prefix) == pytest.approx(due, rel=0.25)


@pytest.mark.parametrize("off", ["", "cone", "index"])
def test_prices_follow_the_rules_of_the_lowering(off):
    rng, options, seen = random.Random(off), Options(disable=frozenset([off])), set()
    for _ in range(150):
        features = [each for each in ("labels", "arcs") if rng.random() < 0.2]
        shape = shape_of(oracle.random_pattern(rng, 6, features))
        prefix = Prefix.start(CostContext(shape, Whims(0), options), 0)
        for level in range(1, 5):
            joined = [adjacent.level for adjacent in prefix.candidates(level).intersect]
            prefix = prefix.then(level)
            wanted = prefix.candidates(5)
            if not wanted.intersect[1:] or (last := wanted.intersect[-1]).level != level:
                continue
            due = index_partner(wanted, last, joined) if off != "index" else None
            if off != "cone" and wants_local_row(wanted, last):
                due = 0
            assert narrowed_by(prefix, 5) == due
            seen.add(due)
    assert None in seen and len(seen) > 1


def test_labelling_agrees_with_brute_force():
    rng = random.Random(3)
    for _ in range(60):
        size = rng.randint(1, 6)
        colours, pairs = [rng.random() < 0.2 for _ in range(size)], np.zeros((size, size), int)
        for u, v in combinations(range(size), 2):
            pairs[u, v], pairs[v, u] = rng.choices([(0, 0), (1, 1), (2, 3)], [5, 5, 1])[0]
        group = [
            p
            for p in permutations(range(size))
            if [colours[v] for v in p] == colours and (pairs[np.ix_(p, p)] == pairs).all()
        ]
        graph, base = (
            ColouredGraph.of(colours, pairs.ravel().tolist()),
            rng.sample(range(size), size),
        )
        chain, left = [], group
        for v in base:
            chain.append((v, tuple(sorted({p[v] for p in left}))))
            left = [p for p in left if p[v] == v]
        assert graph.stabiliser_chain(base) == [(v, orbit) for v, orbit in chain if orbit[1:]]
        assert list(graph.labelling().orbits) == [min(p[v] for p in group) for v in range(size)]


def independent_sets(graph, size):
    cliques = nx.enumerate_all_cliques(nx.complement(graph))
    return sum(len(each) == size for each in cliques)


@pytest.mark.usefixtures("quick_builds")
@pytest.mark.parametrize("seed", range(8))
def test_leaves_that_must_be_apart_are_counted_as_independent_sets(seed):
    rng = random.Random(seed)
    hubs, leaves = 1 + seed % 2, rng.randint(3, 6)
    around = nx.gnp_random_graph(15, rng.choice([0.1, 0.2, 0.35]), seed=seed)
    graph = nx.compose(
        around, nx.Graph((hub, v) for hub in range(15, 15 + hubs) for v in range(hub))
    )
    pattern = nx.Graph((hub, v) for hub in range(hubs) for v in range(hub + 1, hubs + leaves))
    pattern = ss.Pattern(pattern, induced=True)
    due = sum(
        independent_sets(graph.subgraph(set.intersection(*(set(graph[v]) for v in core))), leaves)
        for core in (graph.edges if hubs == 2 else zip(graph))
    )
    order = [str(v) for v in range(hubs + leaves)]
    options = {"order": order, "disable": "bits,biclique"}
    assert "independent" in ss.explain(pattern, graph, **options).partition("Loops:")[2]
    tier = "interpret" if seed else "compile"
    assert ss.count(pattern, graph, tier=tier, **options) == due > 0
    assert ss.count(pattern, graph, disable="apart") == ss.count(pattern, graph) == due


@pytest.mark.parametrize("leaves", [8, 20])
def test_large_induced_stars_are_never_visited(leaves):
    pattern = ss.Pattern(f"{leaves}-star", induced=True)
    assert ss.count(pattern, nx.star_graph(300)) == comb(300, leaves)
    # The independent sets of a cycle (Kaplansky, 1943).
    due = comb(200 - leaves, leaves) * 200 // (200 - leaves)
    assert ss.count(pattern, nx.wheel_graph(201)) == due
    (nest,) = planned(pattern, ss.Graph.from_networkx(nx.star_graph(300))).nests
    assert any(isinstance(part, IndependentSets) for part in nest_parts(nest))


def test_a_large_clique_is_ordered_in_one_go(monkeypatch):
    shapes, ordered = [], type(shape_of(ss.Pattern("edge"))).ordered

    def counting(shape, pairs):
        shapes.append(shape)
        return ordered(shape, pairs)

    monkeypatch.setattr("sandslash_compiler.analysis.shape.Shape.ordered", counting)
    assert planned("20-clique", LARGE, "list").cost == inf and len(shapes) == 1
    rows = np.concatenate(list(ss.matches("20-clique", nx.complete_graph(22))))
    assert len({frozenset(row) for row in rows.tolist()}) == len(rows) == comb(22, 20)


@pytest.mark.parametrize("job", ["count", "list", "exists", "vertex", "edge"])
def test_orders_that_are_chosen_without_costs(job, monkeypatch):
    """As for patterns too large to price, whose cliques of twins are ordered in one go."""
    monkeypatch.setattr(Whims, "most_vertices", 1)
    world = oracle.random_world(random.Random(1), 8, 1.6)
    for parts in ([1] * 6, [2, 1, 1, 1, 1], [3, 1, 1, 1]):
        pattern = ss.Pattern(list(nx.complete_multipartite_graph(*parts).edges))
        with forcing("searched", 0), Executor(Options(tier="interpret")) as ex:
            assert CHECKS[job]([pattern], world, ex)


def test_screening_rules_out_only_what_has_no_match():
    rng, reasons = random.Random(7), set()
    for seed in range(400):
        makers = (
            nx.bipartite.random_graph,
            lambda a, b, p, seed: nx.gnp_random_graph(a + b, p / 2, seed),
        )
        network = rng.choice(makers)(rng.randint(1, 4), 6, rng.uniform(0.4, 1), seed=seed)
        network = nx.Graph([(0, 4), *network.edges])
        pattern = oracle.random_pattern(rng, rng.randint(3, 7))
        if reason := reason_for_none(pattern, ss.Graph.from_networkx(network)):
            reasons.add(reason.split()[-1])
            small = nx.Graph((edge.source, edge.target) for edge in pattern.edges)
            assert not nx.isomorphism.GraphMatcher(network, small).subgraph_is_monomorphic(), reason
    assert reasons == {"neighbours", "edges", "none"}


@pytest.mark.parametrize("pattern", ["9-cycle", "10-path", "13-cycle"])
def test_a_pattern_that_is_ruled_out_is_not_searched_for(pattern):
    sides = 4 if pattern == "10-path" else 20
    graph = ss.Graph.from_edges([(u, v) for u in range(sides) for v in range(sides, 300)])
    assert "There is no match" in ss.explain(pattern, graph)
    assert "There is no match" not in ss.explain(pattern, graph, job="exists", disable="screen")
    assert ss.count(pattern, graph) == 0 and not ss.exists(pattern, graph)
    assert not any(map(len, ss.matches(pattern, graph)))
    with pytest.raises(ss.SandslashError, match="has none"):
        ss.count("a:x - b - c - d - e - a", graph)


def test_the_planner_under_the_sanitizers(sanitized):
    snippet = """
import networkx as nx, sandslash_compiler as ss
graph = nx.powerlaw_cluster_graph(300, 5, 0.5, seed=1)
print("formula" in ss.explain("prism", graph, tier="compile"), "a" in ss.explain("4-wheel"))
print("Loops" in ss.explain("11-path", graph, induced=True, disable="space"))
print(ss.count("6-star", nx.wheel_graph(30), induced=True, order="a b c d e f g", disable="bits"))
print(ss.count("7-cycle", nx.grid_2d_graph(20, 20)))
"""
    assert sanitized(snippet, flags="-O0").split() == [
        *["True"] * 3,
        str(comb(23, 6) * 29 // 23),
        "0",
    ]
