"""Estimates and samples of patterns with conditions, against brute force."""

import random
from collections import Counter
from itertools import permutations, product

import pytest

import sandslash_compiler as ss
from sampling.test_samplers import finished, is_even
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.engines.sampling import uniform

RNG = random.Random(5)
AGE = [RNG.randrange(6) for _ in range(9)]
ROWS = [(*RNG.sample(range(9), 2), RNG.randrange(20)) for _ in range(70)]
SQUARE = "a - b - c - d - a"


def times(u, v):
    return [t for source, target, t in ROWS if {source, target} == {u, v}]


# The pattern's keywords, and in how many ways a mapping of the square meets them.
CASES = {
    "vertex": ({"where": "a.age > 2"}, lambda a, b, c, d: AGE[a] > 2),
    "edge": ({"where": "(a - b).time > 12"}, lambda a, b, c, d: max(times(a, b)) > 12),
    "pinned": ({"where": "a == 3"}, lambda a, b, c, d: a == 3),
    "across": ({"where": "a.age == c.age"}, lambda a, b, c, d: AGE[a] == AGE[c]),
    "rows": (
        {"where": "(a - b).time + 9 < (c - d).time"},
        lambda a, b, c, d: min(times(a, b)) + 9 < max(times(c, d)),
    ),
    "through": ({"through": [2, 5]}, lambda *image: bool({2, 5} & set(image))),
    "events": (
        {"where": "(a - b).time < (b - c).time", "events": True},
        lambda a, b, c, d: (
            sum(s < t for s, t in product(times(a, b), times(b, c)))
            * len(times(c, d))
            * len(times(d, a))
        ),
    ),
}


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("conditions")
    (folder / "g.csv").write_text("from,to,time\n" + "".join(f"{u},{v},{t}\n" for u, v, t in ROWS))
    (folder / "v.csv").write_text("id,age\n" + "".join(f"{v},{x}\n" for v, x in enumerate(AGE)))
    return ss.read_graph(folder / "g.csv", attributes=folder / "v.csv")


def weighted_mappings(ways):
    squares = (m for m in permutations(range(9), 4) if all(map(times, m, (*m[1:], m[0]))))
    return {image: n for image in squares if (n := int(ways(*image)))}


@pytest.mark.parametrize("name", CASES)
def test_estimates(name, graph):
    pattern = ss.Pattern(SQUARE, **CASES[name][0])
    due = sum(weighted_mappings(CASES[name][1]).values()) / automorphism_count(pattern)
    assert finished(pattern, graph, 0.02, seed=1).estimate == pytest.approx(due, rel=0.04)


@pytest.mark.parametrize("name", ["across", "through"])
@pytest.mark.parametrize("work_per_cell", [0, 1e12])
def test_samples(name, work_per_cell, graph, monkeypatch):
    """By listing, and by rejection."""
    monkeypatch.setattr(uniform, "_WORK_PER_CELL", work_per_cell)
    pattern, due = ss.Pattern(SQUARE, **CASES[name][0]), weighted_mappings(CASES[name][1])
    matches, seen = len(due) // automorphism_count(pattern), Counter()
    for seed in range(12):
        (rows,) = ss.matches(pattern, graph, sample=matches // 3, seed=seed)
        assert set(map(tuple, rows.tolist())) <= set(due)
        diagonals = [(frozenset([a, c]), frozenset([b, d])) for a, b, c, d in rows.tolist()]
        drawn = set(diagonals if name == "across" else map(frozenset, diagonals))
        assert len(drawn) == matches // 3
        seen.update(drawn)
    assert len(seen) <= matches and is_even(seen.values(), matches)
