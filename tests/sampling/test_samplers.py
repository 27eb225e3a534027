"""The samplers themselves, against brute force. Nothing here falls back on an exact engine."""

import random
from collections import Counter
from itertools import combinations, product
from math import comb, factorial, perm, sqrt

import numpy as np
import pytest
from core import oracle

import sandslash_compiler as ss
from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.engines.sampling.cliques import CliqueSampler
from sandslash_compiler.engines.sampling.estimation import Estimation
from sandslash_compiler.engines.sampling.match_keys import match_keys
from sandslash_compiler.engines.sampling.stepwise import StepwiseSampler
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor

FEATURES = ("induced", "anti", "labels", "arcs", "edge_labels", "without")


def is_even(counts, cells):
    """Pearson's test, at four and a half standard deviations."""
    mean = sum(counts) / cells
    chi_square = sum((n - mean) ** 2 for n in counts) / mean + (cells - len(counts)) * mean
    return chi_square < cells + 4.5 * sqrt(2 * cells) + 5


def check_sampler(kind, pattern, world):
    """The mean weight is the count, no weight passes its limit, and accepted draws are even."""
    due, group = oracle.matches(pattern, world), oracle.automorphisms(pattern)
    with Executor(Options(threads=2)) as ex:
        sampler = kind(pattern, world.graph(), ex)
        assert len(due) <= sampler.bound, str(pattern)
        if not sampler.bound:
            return 0
        sampler.adapt(sampler.draw(500, 1).draws)
        draws = sampler.draw(20_000, 2).draws
        assert draws.largest <= sampler.max_weight()
        error = draws.largest * sqrt(draws.squares) / draws.count
        assert abs(draws.mean - len(due)) <= 4.5 * error, str(pattern)
        sampler.minimise_max_weight()
        rows = sampler.draw(3000, 3, sampler.bound).mappings
    rows = world.graph().ids[rows]
    classes = [oracle.least_of_class(row, group) for row in rows.tolist()]
    assert set(classes) <= set(due), str(pattern)
    keys = match_keys(shape_of(pattern), rows, seed=5).tolist()
    assert len(set(keys)) == len(set(classes)) == len(set(zip(keys, classes, strict=True)))
    if len(rows) > 3 * len(due):
        assert is_even(Counter(classes).values(), len(due)), str(pattern)
    return len(due)


def check_random_patterns(seeds):
    found = 0
    for seed in seeds:
        rng = random.Random(seed)
        features = [feature for feature in FEATURES if rng.random() < 0.3]
        pattern = oracle.renumbered(oracle.random_pattern(rng, rng.randint(2, 5), features), rng)
        world = oracle.random_world(rng, 9, rng.choice([0.5, 0.85]))
        found += bool(check_sampler(StepwiseSampler, pattern, world))
    return found


def check_cliques():
    world = oracle.random_world(random.Random(4), 11, 1.6)
    assert check_sampler(CliqueSampler, ss.Pattern("5-clique"), world) > 10


def finished(pattern, graph, error, seed, threads=2):
    with Executor(Options(threads=threads)) as ex:
        run = Estimation(ss.Pattern(pattern), graph, ex, error, seed)
        while not run.is_finished:
            run.advance()
    return run.interval


def multipartite(*sizes):
    parts = [[(part, v) for v in range(size)] for part, size in enumerate(sizes)]
    number = {v: i for i, v in enumerate(v for part in parts for v in part)}
    return [(number[u], number[v]) for a, b in combinations(parts, 2) for u, v in product(a, b)]


def check_long_rows_and_wide_matrices():
    book = ss.Graph.from_edges(multipartite(3, 700))
    for pattern, graph, count in [
        ("5-path", book, (perm(3, 3) * perm(700, 2) + perm(3, 2) * perm(700, 3)) // 2),
        ("6-cycle", book, factorial(3) * perm(700, 3) // 6),
        ("100-star", book, 3 * comb(700, 100)),
        ("7-clique", ss.Graph.from_edges(multipartite(*[15] * 10)), comb(10, 7) * 15**7),
    ]:
        assert finished(pattern, graph, 0.02, 1).estimate == pytest.approx(count, rel=0.04)


def test_random_patterns():
    assert check_random_patterns(range(40)) > 20


def test_cliques():
    check_cliques()


def test_long_rows_and_wide_matrices():
    check_long_rows_and_wide_matrices()


def test_under_sanitizers(sanitized):
    sanitized(
        "from sampling.test_samplers import *\n"
        "check_random_patterns(range(8)); check_cliques(); check_long_rows_and_wide_matrices()",
        flags="-O0",
    )


def test_intervals_hold_the_count_beside_a_misleading_hub():
    """The trees are at the hub, which has a few light 5-cycles. The clique has nearly all."""
    fans = [(leaf + i, leaf + i + 1) for leaf in range(1, 200, 4) for i in range(3)]
    edges = [*((0, leaf) for leaf in range(1, 2000)), *fans, *combinations(range(2000, 2012), 2)]
    graph, count = ss.Graph.from_edges(edges), 50 + perm(12, 5) // 10
    intervals = [finished("5-cycle", graph, 0.1, seed) for seed in range(60)]
    assert sum(each.low <= count <= each.high for each in intervals) >= 54
    assert all(each.high - each.low <= 0.2 * each.estimate for each in intervals)
    assert np.mean([each.estimate for each in intervals]) == pytest.approx(count, rel=0.02)


@pytest.mark.parametrize("pattern", ["house", "6-clique"])
def test_the_threads_change_nothing(pattern):
    graph = oracle.random_world(random.Random(2), 40, 0.9).graph()
    first = finished(pattern, graph, 0.02, 7, threads=1)
    assert (
        first == finished(pattern, graph, 0.02, 7, threads=5) != finished(pattern, graph, 0.02, 8)
    )
