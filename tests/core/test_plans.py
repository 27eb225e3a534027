"""Every kind of plan, against brute force."""

import random
from itertools import combinations

import pytest

import sandslash_compiler as ss
from core import oracle
from core.forced import check_local, forcing, in_tier, trial
from sandslash_compiler.options import OPTIMISATIONS, Options
from sandslash_compiler.rules import RULES

pytestmark = pytest.mark.usefixtures("quick_builds")

OF_NESTS = [rule.name for rule in RULES if rule.otherwise]
OF_SEARCHES = ["lg", "lc", *(name for name in OF_NESTS if name not in ("basis", "index", "fringe"))]
OF_FORMULAS = ["mnc", "gallop", "reuse", "bits", "cone", "index", "pivot", "fringe"]


@pytest.mark.parametrize("seed", range(6))
def test_searched_counts(seed):
    assert trial(seed, "searched", "count", sizes=(2, 7), patterns=8)


@pytest.mark.parametrize("seed", range(8))
def test_derived_counts(seed):
    assert trial(seed, "derived", "count", sizes=(2, 5), patterns=4)


@pytest.mark.parametrize(("seed", "size"), [(0, 6), (2, 6), (4, 6), (7, 7)])
def test_derived_counts_of_larger_patterns(seed, size):
    assert trial(seed, "derived", "count", sizes=(size, size), features=())


@pytest.mark.parametrize("job", ["list", "mappings", "exists", "vertex", "edge"])
def test_other_searches(job):
    assert sum(trial(seed, "searched", job, sizes=(2, 7)) for seed in range(len(job), len(job) + 7))


@pytest.mark.parametrize("per", ["vertex", "edge"])
@pytest.mark.parametrize(
    "body",
    [
        "a - b; a - c; a - d; a - e",
        "a - b; a - c; a - d; b - e; b - f",
        "a - c; a - d; a - e; b - c; b - d; b - e; a !- b",
        "a -> b; a -> c; d -> a; e -> a; a - f",
        "a - b - c - a; a - d - b; a - e - b; c - f",
        "; ".join(f"{u} - {v}" for u, v in combinations("abcdef", 2)),
    ],
)
def test_local_counts_of_twins_in_a_tail(body, per):
    for seed in range(2):
        world = oracle.random_world(random.Random(seed), 9, 1.1)
        tier = in_tier("mixed" if seed else "interpret", Options(3), random.Random(seed))
        with forcing("searched", seed, wide=bool(seed)), tier as ex:
            assert check_local(per)([ss.Pattern(body)], world, ex)


@pytest.mark.parametrize("per", ["vertex", "edge"])
def test_derived_local_counts(per):
    assert sum(trial(seed, "derived", per, sizes=(2, 5)) for seed in range(8))


@pytest.mark.parametrize("off", OF_SEARCHES)
def test_searches_without_each_optimisation(off):
    seed = 100 + OF_SEARCHES.index(off)
    assert trial(seed, "searched", "count", patterns=6, disable=[off])
    trial(seed, "searched", "list", sizes=(4, 5), disable=[off], features=["induced"])


@pytest.mark.parametrize("off", OF_FORMULAS)
def test_formulas_without_each_optimisation(off):
    seed = 200 + OF_FORMULAS.index(off)
    assert trial(
        seed, "derived", "count", sizes=(4, 5), patterns=2, disable=[off], features=["induced"]
    )


def test_with_nothing_switched_on():
    assert trial(300, "searched", "count", patterns=6, disable=OPTIMISATIONS)


def test_under_the_sanitizers(sanitized):
    snippet = """
from core.forced import trial
print(trial(1, "searched", "count", patterns=5))
print(trial(2, "derived", "count", sizes=(4, 5), patterns=2))
print(trial(3, "derived", "edge", sizes=(4, 4), features=()))
print(trial(4, "searched", "list", features=()))
"""
    assert all(map(int, sanitized(snippet, flags="-O0").split()))
