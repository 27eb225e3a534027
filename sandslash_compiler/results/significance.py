"""Counts beside their distribution over random networks."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandslash_compiler.display.tables import Figures
from sandslash_compiler.extras import require
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.results.census import MotifCounts
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.pattern_table import PatternTable


class Score(NamedTuple):
    """How one pattern's count compares with its counts in N random networks.

    `sd` is the sample standard deviation, and None if N is 1. `z` is None if there is no variance.
    `p_over` is the share of networks with at least this count, and `p_under` with at most. The
    graph itself is one of those N + 1 networks, so neither is ever zero.
    """

    count: int  # type: ignore[assignment]  # it hides tuple.count
    mean: float
    sd: float | None
    z: float | None
    p_over: float
    p_under: float


class Randomisation(NamedTuple):
    """How the random networks were made. Switches are for each network."""

    networks: int
    seed: int
    model: str
    switches_tried: int
    switches_made: float  # on average

    def __str__(self) -> str:
        networks = f"{self.networks:,} random network{'' if self.networks == 1 else 's'}"
        return (
            f"Against {networks}, seed {self.seed}: {self.model}; in each, {self.switches_tried:,} "
            f"switches were tried and about {self.switches_made:,.0f} made"
        )


class Moments:
    """Exact running sums over the networks, so that their order and batches make no difference."""

    def __init__(self, observed: Sequence[int]) -> None:
        self._observed, self._networks = np.array(observed, object), 0
        self._sums = np.zeros((4, len(observed)), object)

    def add(self, counts: NDArray[Any]) -> None:
        """Takes a row for each pattern, with a column for each of some more networks."""
        largest = max(int(counts.max(initial=0)), self._observed.max(initial=0))
        kind = np.int64 if largest**2 * counts.shape[1] < 2**63 else object
        excess = counts.astype(kind) - self._observed.astype(kind)[:, None]
        for total, terms in zip(
            self._sums, (excess, excess**2, excess >= 0, excess <= 0), strict=True
        ):
            total += terms.sum(axis=1).astype(object)
        self._networks += counts.shape[1]

    def scores(self) -> Iterator[Score]:
        """A score for each pattern."""
        n = self._networks
        for count, excess, squares, over, under in zip(self._observed, *self._sums, strict=True):
            sd = math.sqrt((n * squares - excess**2) / (n * (n - 1))) if n > 1 else None
            z = -excess / n / sd if sd else None
            mean = (count * n + excess) / n
            yield Score(count, mean, sd, z, (over + 1) / (n + 1), (under + 1) / (n + 1))


class Significance(Mapping[Pattern, Score]):
    """Maps patterns to their scores. It takes the keys that `Counts` does.

    `counts` holds the graph's own counts, and `random` says how the networks were made.
    """

    def __init__(self, counts: Counts, scores: Sequence[Score], random: Randomisation) -> None:
        self.counts, self.scores, self.random = counts, tuple(scores), random
        self.meaning = counts.meaning

    def __getitem__(self, key: Any) -> Score:
        return self.scores[self.counts._place_of(key)]

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self.counts)

    def __len__(self) -> int:
        return len(self.counts)

    def to_pandas(self) -> Any:
        """The frame of the counts, with a column for each part of a score. Missing is NaN."""
        pandas = require("pandas", "a data frame")
        scores = pandas.DataFrame(self.scores, columns=Score._fields).drop(columns="count")
        return self.counts.to_pandas().join(scores.astype(float))

    def __str__(self) -> str:
        return self._for_people().text()

    def __repr__(self) -> str:
        return self._for_people().text(brief=True)

    def _repr_html_(self) -> str:
        return self._for_people().html()

    def _for_people(self) -> PatternTable:
        """A census leads with the motifs that stand out most."""
        table, scores = self.counts._for_people(), self.scores
        order = table.order
        if isinstance(self.counts, MotifCounts):
            seen = [place for place, score in enumerate(scores) if score.count or score.mean]
            order = sorted(seen, key=lambda place: _rank(scores[place]))
        columns: dict[str, Sequence[object]] = {
            name: [_rounded(score[field], name) for score in scores]
            for field, name in enumerate(Score._fields[1:], 1)
        }
        heading = f"{self.meaning}\n{textwrap.fill(str(self.random), 100)}"
        unseen = len(scores) - len(order)
        footnote = (
            f"Motifs in neither the graph nor any random network: {unseen:,}" if unseen else ""
        )
        return table._replace(
            heading=heading, order=order, columns=table.columns | columns, footnote=footnote
        )


def _rank(score: Score) -> tuple[bool, float]:
    """What occurs comes first, by falling z. A count that no network varied from is at zero."""
    beyond = math.copysign(math.inf, score.count - score.mean) if score.count != score.mean else 0
    return not score.count, -(beyond if score.z is None else score.z)


def _rounded(value: float | None, name: str) -> Figures:
    if value is None:
        return Figures("-")
    if name.startswith("p_"):
        return Figures(f"{value:.3f}" if value >= 0.00095 else f"{value:.1e}")
    return Figures(f"{value:,.2f}" if abs(value) < 1000 else f"{value:,.0f}")
