"""Patterns and graphs drawn by Hypothesis, so that a failure shrinks to a small one.

Plans are forced, since graphs this small would never get formulas, the index or shared hubs. Each
test ends by showing that its examples reached what it is there for.
"""

import random
from itertools import combinations

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import sandslash_compiler as ss
from core import oracle
from core.forced import CHECKS, forcing, in_tier
from sandslash_compiler.frontend.edges import AntiVertex, Edge
from sandslash_compiler.ir.ops import Apply, For, nodes
from sandslash_compiler.options import Options

pytestmark = pytest.mark.usefixtures("quick_builds")

OF_BOTH = ["df", "mnc", "gallop", "reuse", "bits", "cone", "index", "pivot", "tail", "bound"]
UNCUT = [
    "01 02 03 12 14 24 34",
    "01 02 03 04 12 23 34 14",
    "01 02 03 12 23 13 14 24 34",
    "01 02 03 04 12 23 34 15 25 35 45",
    "01 02 03 04 12 34 15 35",
    "01 02 03 04 12 23 34 14 15 25 35 45",
]
RULES = {"derived": OF_BOTH, "searched": [*OF_BOTH, "sb", "dag", "mo"]}
JOBS = {"derived": ["count", "vertex", "edge"], "searched": list(CHECKS)}


def seldom(values):
    """None, and one time in five one of the values."""
    return st.sampled_from([None] * (4 * len(values)) + list(values))


@st.composite
def worlds(draw, sizes, density):
    """Hypothesis shrinks towards fewer vertices, fewer edges, and one label."""
    size, arcs = draw(st.integers(*sizes)), {}
    ways = st.sampled_from(["", *["<", ">", "<>"] * density])
    for u, v in combinations(range(size), 2):
        for way in draw(ways):
            arcs[(u, v) if way == ">" else (v, u)] = {draw(st.sampled_from(oracle.EDGE_LABELS))}
    labels = st.lists(st.sampled_from(oracle.VERTEX_LABELS), min_size=size, max_size=size)
    return oracle.World(size, arcs or {(0, 1): {"x"}}, draw(labels))


@st.composite
def patterns(draw, sizes, plain=False, anti_vertices=False):
    """A random tree with further edges, and unless it is plain, with any other demands."""
    size, decorated = draw(st.integers(*sizes)), not plain and draw(st.booleans())

    def edge(u, v):
        if not decorated:
            return Edge(u, v, False)
        ends, label = draw(seldom([(u, v), (v, u)])), draw(seldom(oracle.EDGE_LABELS))
        return Edge(*(ends or (u, v)), ends is not None, label)

    tree = {(draw(st.integers(0, v - 1)), v) for v in range(1, size)}
    others = [pair for pair in combinations(range(size), 2) if pair not in tree]
    states = st.sampled_from(["free"] * draw(st.integers(0, 4)) + ["edge"] + ["anti"] * decorated)
    state = {pair: draw(states) for pair in others}
    induced = not plain and draw(seldom([True])) is not None
    absent = []
    if anti_vertices and draw(seldom([True])):
        near = draw(st.sets(st.integers(0, size - 1), min_size=1))
        absent.append(AntiVertex("x", None, tuple(edge(v, size) for v in sorted(near)), ()))
    return ss.Pattern.from_parts(
        vertices=[f"p{v}" for v in range(size)],
        labels=[draw(seldom(oracle.VERTEX_LABELS)) if decorated else None for _ in range(size)],
        edges=[edge(*pair) for pair in sorted([*tree, *(p for p in others if state[p] == "edge")])],
        anti_edges=[edge(*pair) for pair in others if state[pair] == "anti" and not induced],
        anti_vertices=absent,
        induced=induced,
    )


def reached_by(way, pattern_strategy, world_strategy, tier, examples, jobs=None, rules=None):
    """Holds the examples to the oracle. Gives all that was in the plans which found a match."""
    reached = set()

    @settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=list(Phase) if tier == "interpret" else [Phase.generate],  # shrinking would build
        suppress_health_check=list(HealthCheck),
    )
    @given(
        pattern_strategy,
        world_strategy,
        st.sampled_from(jobs or JOBS[way]),
        st.sets(st.sampled_from(rules or RULES[way]), max_size=2),
        st.integers(0, 999),
    )
    def holds(pattern, world, job, off, seed):
        rng = random.Random(seed)
        options = Options(1 + seed % 2 * 2, frozenset(off), orientation=rng.choice(ORIENTATIONS))
        wide, cramped = rng.random() < 0.3, rng.random() < 0.3
        with forcing(way, seed, wide, cramped) as made, in_tier(tier, options, rng) as ex:
            if CHECKS[job]([oracle.renumbered(pattern, rng)], world, ex):
                reached.update(part for program in made for part in contents(program))
                reached.add(f"{pattern.size} vertices")

    holds()
    return reached


ORIENTATIONS = "degree", "core"


def contents(program):
    yield from (step.function for step in program.steps)
    for function in (function for sweep in program.sweeps for function in sweep.functions):
        for node in nodes(function.body + (function.local.body if function.local else ())):
            if isinstance(node, Apply):
                yield node.operation
            elif isinstance(node, For) and node.strided:
                yield "a shared hub"


@pytest.mark.parametrize(("tier", "examples"), [("interpret", 200), ("mixed", 20)])
def test_searches(tier, examples):
    drawn = patterns((2, 6), anti_vertices=True), worlds((6, 8), 2)
    reached = reached_by("searched", *drawn, tier, examples)
    assert {"a shared hub", "intersect"} <= reached
    assert tier == "mixed" or {"emit", "found", "choose", "subtract", "local_row", "row"} <= reached


@pytest.mark.parametrize(("tier", "examples"), [("interpret", 80), ("mixed", 12)])
def test_formulas(tier, examples):
    reached = reached_by("derived", patterns((3, 5)), worlds((6, 8), 2), tier, examples)
    assert {"a shared hub", "store_narrow", "ss_mirror"} <= reached
    assert tier == "mixed" or {"accumulate_list", "noted_place", "fill_matrix"} <= reached


@pytest.mark.parametrize(("tier", "examples"), [("interpret", 40), ("mixed", 8)])
def test_formulas_that_read_the_triangle_index(tier, examples):
    dense = patterns((5, 6), plain=True).filter(lambda p: 7 <= len(p.edges) <= 2 * p.size)
    drawn = dense, worlds((6, 7), 3)
    assert "common" in reached_by("derived", *drawn, tier, examples, ["count"], ["bits", "cone"])


@pytest.mark.parametrize(("tier", "examples"), [("interpret", 60), ("mixed", 6)])
def test_formulas_of_terms_with_no_cut(tier, examples):
    """Each pattern has a vertex that is adjacent to all, or to all but one."""

    @st.composite
    def uncut(draw):
        pairs = [tuple(map(int, pair)) for pair in draw(st.sampled_from(UNCUT)).split()]
        size, directed = 1 + max(map(max, pairs)), draw(seldom([True])) is not None
        ends = [draw(st.sampled_from([pair, pair[::-1]])) for pair in pairs]
        label = draw(seldom(oracle.VERTEX_LABELS))
        return ss.Pattern.from_parts(
            vertices=[f"p{v}" for v in range(size)],
            labels=[None] * (size - 1) + [label],
            edges=[Edge(u, v, directed and size - 1 in (u, v)) for u, v in ends],
        )

    reached = reached_by("derived", uncut(), worlds((6, 7), 3), tier, examples)
    assert "find_fringe" in reached
    assert tier == "mixed" or {"keys", "accumulate"} <= reached


@pytest.mark.parametrize(("tier", "examples"), [("interpret", 15), ("mixed", 4)])
def test_patterns_too_large_for_the_cost_model(tier, examples):
    """Each is planted, with a vertex and some edges to spare, or it would seldom occur."""

    @st.composite
    def planted(draw):
        pattern = draw(shared)
        ends = st.sampled_from(list(combinations(range(pattern.size + 1), 2)))
        pairs = [(e.source, e.target) for e in pattern.edges] + draw(st.lists(ends, max_size=4))
        return oracle.World(
            pattern.size + 1, {p: {"x"} for p in pairs}, ["red"] * (pattern.size + 1)
        )

    def is_quick_by_brute_force(pattern):
        degrees = [
            sum(v in (e.source, e.target) for e in pattern.edges) for v in range(pattern.size)
        ]
        return max(degrees) <= 5

    shared = st.shared(patterns((9, 11), plain=True).filter(is_quick_by_brute_force), key="planted")
    reached = reached_by("searched", shared, planted(), tier, examples, ["count", "vertex"])
    assert reached & {"9 vertices", "10 vertices", "11 vertices"}
