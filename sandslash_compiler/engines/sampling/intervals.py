"""From draws to a 95% interval, and to the number of draws that a narrower one needs.

The normal interval fails under heavy tails, since the draws that would show the variance are the
ones that are missing. So the interval also allows for three more draws as heavy as the heaviest,
and it is not trusted until the weight is spread over many hits.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from sandslash_compiler.engines.sampling.draws import Draws

_STANDARD_ERRORS = 2.05  # a little over 1.96, for the skew and for stopping when it looks narrow
UNSEEN_DRAWS = 3  # what n draws all miss has a chance below 3 / n, with 95% confidence
_TRUSTED_HITS = 100  # effective ones, before a run may stop
_FEW_HITS = 10  # with fewer, the heaviest draw so far says nothing about the heaviest possible


class Interval(NamedTuple):
    """An estimate and its 95% interval. Without draws the three are one exact integer."""

    estimate: float
    low: float
    high: float
    draws: int = 0
    hits: int = 0

    @classmethod
    def exactly(cls, count: int) -> Interval:
        """The interval of an exact count."""
        return cls(count, count, count)


def interval_of(draws: Draws, bound: float, max_weight: float) -> Interval:
    """The interval after these draws. `bound` and `max_weight` are the sampler's sure limits."""
    bound *= 1 + 1e-9  # it may be the count itself, rounded down
    heaviest = max_weight if draws.effective_hits < _FEW_HITS else draws.largest
    spread = _STANDARD_ERRORS * _relative_error(draws) * draws.mean
    low = max(draws.mean - spread - UNSEEN_DRAWS * (draws.largest / draws.count), 0.0)
    high = min(draws.mean + spread + UNSEEN_DRAWS * (heaviest / draws.count), bound)
    estimate = min(draws.mean, bound)
    return Interval(estimate, min(low, estimate), high, draws.count, draws.hits)


def draws_needed(draws: Draws, error: float) -> float:
    """About how many draws in all bring the interval within `error`. There must be a hit."""
    spread = _STANDARD_ERRORS * _relative_error(draws)
    unseen = UNSEEN_DRAWS / draws.total
    # With t times the draws, the interval reaches spread / sqrt(t) + unseen / t.
    root = (spread + math.sqrt(spread**2 + 4 * error * unseen)) / (2 * error)
    return draws.count * max(root * root, _TRUSTED_HITS / draws.effective_hits)


def _relative_error(draws: Draws) -> float:
    """The standard error of the mean weight, over that mean."""
    if not draws.hits:
        return 0.0
    return math.sqrt(max(1 / draws.effective_hits - 1 / draws.count, 0))
