"""The search of a candidate space gives the same answers whichever techniques are on."""

import pytest

from matching.trials import TECHNIQUES, sparse_trial, trial


def test_every_feature_of_a_pattern():
    assert sum(map(trial, range(60))) > 30


@pytest.mark.parametrize("technique", TECHNIQUES)
def test_each_technique_off_and_alone(technique):
    first = 1000 + 10 * TECHNIQUES.index(technique)
    others = set(TECHNIQUES) - {technique}
    found = [trial(seed, off) for seed in range(first, first + 5) for off in ([technique], others)]
    assert any(found)


def test_sparse_patterns_against_plain_backtracking():
    assert sum(sparse_trial(seed) > 0 for seed in range(30)) > 15
