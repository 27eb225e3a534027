"""Estimates and samples, as users ask for them."""

import json
import logging
import random
from collections import Counter
from itertools import combinations
from math import comb, perm
from pathlib import Path

import numpy as np
import pytest

import sandslash_compiler as ss
from sampling.test_samplers import is_even, multipartite
from sandslash_compiler import activity
from sandslash_compiler.cli import main
from sandslash_compiler.engines.sampling import estimation, uniform
from sandslash_compiler.errors import TimeLimitError

FRIENDS = str(Path(__file__).parents[2] / "examples" / "graphs" / "friends.txt")
COMPLETE = ss.Graph.from_edges(list(combinations(range(60), 2)))
KITE = ss.Graph.from_edges([*combinations("abcde", 2), ("e", "f"), ("f", "g"), ("g", "e")])


def drawn(pattern, graph, size, **keywords):
    batches = ss.matches(pattern, graph, sample=size, **keywords)
    return [tuple(row) for batch in batches for row in batch.tolist()]


def test_an_estimate_is_no_count(capsys):
    found = ss.estimate("9-cycle", COMPLETE, 0.02, seed=1)
    assert found.low < perm(60, 9) / 18 < found.high and found.converged and not found.exact
    assert str(found).startswith("about ")
    with pytest.raises(TypeError):
        int(found)
    mappings = ss.estimate("9-cycle", COMPLETE, 0.02, seed=1, mappings=True)
    assert mappings.estimate == 18 * found.estimate

    assert main(["count", "9-cycle", FRIENDS, "--estimate", "5%", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    (result,) = report["results"]
    assert (
        "count" not in result and result["high"] - result["estimate"] <= 0.05 * result["estimate"]
    )
    (again,) = ss.run(f"count 9-cycle estimate 0.05 seed {report['seed']}", FRIENDS)
    assert again["9-cycle"].estimate == result["estimate"]


def test_a_quick_count_is_exact():
    found = ss.estimate(["triangle", "6-clique"], KITE)
    assert [(e.low, e.estimate, e.high, e.exact) for e in found.values()] == [
        (11, 11, 11, True),
        (0, 0, 0, True),
    ]
    assert ss.estimate("9-path", KITE).high == 0
    assert {p: e.estimate for p, e in ss.estimate(4, KITE).items()} == dict(ss.motifs(4, KITE))


def test_a_census_has_an_interval_for_each_motif():
    found = ss.estimate(5, ss.Graph.from_edges(multipartite(*[40] * 6)), 0.1, seed=1, induced=False)
    assert len(found) == 21 and all(each.converged for each in found.values())
    assert found["4-star"].estimate == pytest.approx(240 * comb(200, 4), rel=0.1)
    assert found["5-clique"].estimate == pytest.approx(6 * 40**5, rel=0.1)


def test_no_hit_gives_a_bound(monkeypatch, caplog):
    monkeypatch.setattr(estimation, "_WORK_WITHOUT_HITS", 1e7)
    found = ss.estimate("9-cycle", ss.Graph.from_edges(multipartite(40, 40)), seed=1)
    assert (found.estimate, found.low, found.exact, found.converged) == (0, 0, False, False)
    assert found.high > 0 and "none found" in str(found) and "wider" in caplog.text


def test_a_time_out_gives_the_interval_so_far(monkeypatch):
    advance, rounds = estimation.Estimation.advance, []

    def until_time_is_up(run):
        if len(rounds) == allowed:
            raise TimeLimitError("time is up")
        rounds.append(advance(run))

    monkeypatch.setattr(estimation.Estimation, "advance", until_time_is_up)
    allowed = 2
    found = ss.estimate("9-cycle", FRIENDS, 0.001, seed=1)
    assert found.low < found.high and not found.converged and "wider than asked" in str(found)
    with pytest.raises(TimeLimitError):  # before any interval
        ss.estimate("9-cycle", FRIENDS, 0.001, seed=1)


def test_a_long_exact_count_mentions_estimates_once(monkeypatch, caplog):
    monkeypatch.setattr(activity, "_SECONDS_TO_PROJECT", 0)
    monkeypatch.setattr(activity, "_LONG_SECONDS", 0.2)
    rng = random.Random(1)
    graph = ss.Graph.from_edges([e for e in combinations(range(400), 2) if rng.random() < 0.8])
    ss.count("triangle", graph)
    caplog.clear()
    with pytest.raises(TimeLimitError):
        ss.count("15-clique", graph, timeout=0.5, threads=1, tier="interpret")
    assert caplog.text.count("--estimate") == 1


def test_explain_shows_the_sampler(capsys):
    assert main(["explain", "a - b - c - d - a; a !- c", FRIENDS, "--estimate", "0.1"]) == 0
    shown = capsys.readouterr().out
    assert "c: next to d, b, and not to a" in shown and "10% should take about" in shown


@pytest.mark.parametrize("way", ["listing", "rejection", "guessed ceiling"])
def test_samples_are_uniform_and_distinct(way, monkeypatch, caplog):
    """The hub's diamonds are far easier to reach than the clique's."""
    fans = [(leaf, leaf + 1) for leaf in range(1, 21)]
    edges = [*((0, leaf) for leaf in range(1, 150)), *fans, *combinations(range(200, 205), 2)]
    graph = ss.Graph.from_edges(edges)
    monkeypatch.setattr(uniform, "_WORK_PER_CELL", 0 if way == "listing" else 1e12)
    if way == "guessed ceiling":
        monkeypatch.setattr(uniform, "_WORTH_CERTAINTY", 0)
        monkeypatch.setattr(uniform, "_HEADROOM", 1.5)
    seen = Counter()
    for seed in range(40):
        rows = drawn("a - b - c - a; a - d - b", graph, 12, seed=seed)
        matches = {(frozenset(row[:2]), frozenset(row[2:])) for row in rows}
        assert len(matches) == 12
        seen.update(matches)
    assert len(seen) <= 19 + 30 and is_even(seen.values(), 19 + 30)
    assert ("provably" in caplog.text) == (way == "guessed ceiling")


def test_a_sample_of_too_many_is_all_of_them():
    assert len({frozenset(row) for row in drawn("triangle", KITE, 100)}) == 11
    assert len(set(drawn("triangle", KITE, 100, mappings=True))) == 66
    assert drawn("triangle", KITE, 0) == drawn("6-clique", KITE, 3) == []


def test_a_sample_of_mappings_has_every_order():
    rows = np.array(drawn("8-clique", COMPLETE, 2000, mappings=True, seed=1))
    assert is_even(Counter(rows[:, 0].tolist()).values(), 60)


@pytest.mark.parametrize("pattern", ["triangle", "house", "8-path", "6-clique"])
def test_one_seed_gives_one_sample(pattern, caplog):
    with caplog.at_level(logging.WARNING):
        first = drawn(pattern, FRIENDS, 30, seed=3, threads=1)
    assert first == drawn(pattern, FRIENDS, 30, seed=3, threads=4)
    assert first != drawn(pattern, FRIENDS, 30, seed=4)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("count triangle --estimate 0", "relative error"),
        ("count triangle --estimate 5", "0.05 for 5%"),
        ("count triangle --estimate nan", "relative error"),
        ("count triangle --estimate close", "a share"),
        ("count triangle --estimate 0.1 --per vertex", "does not go with --per"),
        ("count triangle --estimate 0.1 --random 5", "leave out --estimate"),
        ("count triangle --estimate 0.1 --seed -1", "at least 0"),
        ("count triangle --estimate 0.1 --plot a.png", "--plot"),
        ("count triangle --estimate 0.1 -o a.pat", ".pat"),
        ("count triangle --seed 1", "--estimate E"),
        ("list triangle --seed 1", "--sample N"),
        ("list triangle --sample 3 --limit 2", "leave out --limit"),
        ("list triangle --sample -3", "at least 0"),
        ("list triangle --sample 3 -o ./", "name of a file"),
    ],
)
def test_bad_requests(words, said, capsys):
    command, pattern, *flags = words.split()
    assert main([command, pattern, "no-such-graph.txt", *flags]) == 2
    assert said in capsys.readouterr().err
