"""Overlapping conditions, missing values, repeated rows and tied times, against brute force."""

import random
from collections import Counter
from itertools import pairwise

import pytest

import sandslash_compiler as ss
from conditions.trials import trial

RULES = ("sb", "dag", "mo", "df", "mnc", "lg", "lc", "tail", "bits", "cone", "reuse", "window")


@pytest.mark.parametrize("first", range(0, 18, 6))
def test_searches(first):
    assert sum(trial(seed, sizes=(2, 4)) for seed in range(first, first + 6))


@pytest.mark.parametrize("rule", RULES)
def test_searches_without_a_rule(rule):
    seeds = range(100 + 4 * RULES.index(rule), 104 + 4 * RULES.index(rule))
    assert sum(
        trial(seed, disable=[rule], jobs=("count", "vertex"), sizes=(3, 4)) for seed in seeds
    )


def test_formulas():
    assert sum(trial(seed, "derived", sizes=(3, 4)) for seed in range(8))


@pytest.mark.parametrize("tier", ["compile", "mixed"])
def test_compiled_searches(tier, monkeypatch):
    monkeypatch.setenv("SANDSLASH_CFLAGS", "-O0 -Wall -Wextra -Werror -DSS_PORTABLE=")
    assert sum(trial(seed, tier=tier, jobs=["count"], sizes=(3, 4)) for seed in range(40, 46))


def messages(rng, unit, epoch):
    """Vertex 0 is a hub, so that its candidates are found by time."""
    ends = (rng.sample([0] * 6 + list(range(24)), 2) for _ in range(420))
    return [(u, v, epoch + unit * rng.randrange(120)) for u, v in ends if u != v]


def sequences(rows, arcs, window):
    """The vertices of each run of rows, in rising time within a window, that has these arcs."""
    found = [((), {})]
    for source, target in arcs:
        found = [
            ((*times, time), image)
            for times, earlier in found
            for u, v, time in rows
            if not times or (times[-1] < time and time - times[0] <= window)
            if (earlier.get(source, u), earlier.get(target, v)) == (u, v)
            if len(image := earlier | {source: u, target: v}) == len(set(image.values()))
        ]
    return Counter(tuple(image.values()) for _, image in found)


def check_sequences(arcs, unit, epoch, **options):
    rows = messages(random.Random(len(arcs)), unit, epoch)
    graph = ss.Graph.from_edges(
        [row[:2] for row in rows], edge_attributes={"t": [row[2] for row in rows]}, directed=True
    )
    times = [f"({u} -> {v}).t" for u, v in arcs]
    where = [f"{a} < {b}" for a, b in pairwise(times)] + [f"{times[-1]} - {times[0]} <= {9 * unit}"]
    pattern = ss.Pattern("; ".join(f"{u} -> {v}" for u, v in arcs), where=where)
    due = sequences(rows, arcs, 9 * unit)
    assert due
    assert ss.count(pattern, graph, events=True, **options) == due.total()
    assert ss.count(pattern, graph, **options) == len(due)
    through = sum(n for image, n in due.items() if 3 in image)
    assert ss.count(pattern, graph, events=True, through=3, **options) == through
    listed = (row for batch in ss.matches(pattern, graph, events=True, **options) for row in batch)
    assert Counter(tuple(row[: pattern.size]) for row in listed) == due


@pytest.mark.parametrize(
    ("arcs", "unit", "epoch"),
    [
        (["ax", "bx", "cx"], 1, 0),
        (["ab", "bc", "ca"], 0.1, 0),  # reals, whose rounding decides some ties
        (["ab", "bc", "cd"], 1, 2**60),  # nanoseconds, which reals cannot tell apart
        (["ab", "ba", "ac"], 1, 0),
    ],
)
def test_orders_and_windows_on_times(arcs, unit, epoch):
    check_sequences(arcs, unit, epoch, tier="interpret")
    check_sequences(arcs, unit, epoch, tier="interpret", disable="window", threads=3)


def test_a_listing_of_events_goes_on_where_a_batch_ends():
    graph = ss.Graph.from_edges([(0, 1)] * 150 + [(1, 2)] * 150, directed=True)
    rows = [tuple(row) for batch in ss.matches("a -> b -> c", graph, events=True) for row in batch]
    assert sorted(rows) == [(0, 1, 2, i, j) for i in range(1, 151) for j in range(151, 301)]


def test_more_events_than_64_bits_hold():
    graph = ss.Graph.from_edges([(0, leaf) for leaf in range(1, 8)] * 1000)
    assert ss.count("7-star", graph, events=True) == 1000**7


def test_under_the_sanitizers(sanitized):
    sanitized(
        "from conditions.test_against_brute_force import *\n"
        "check_sequences(['ax', 'bx', 'cx'], 1, 0, tier='interpret', threads=2)\n"
        "assert sum(trial(seed, jobs=('count', 'list'), sizes=(3, 4)) for seed in range(6))"
    )
