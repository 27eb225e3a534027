"""One pattern's draws, round by round, until its interval is narrow enough.

Every decision rests on counted work and never on the clock, so one seed gives one answer.
"""

from __future__ import annotations

from functools import cached_property

from sandslash_compiler.engines.sampling.draws import (
    MIN_DRAWS,
    Draws,
    Sampler,
    derived_seed,
    merged,
)
from sandslash_compiler.engines.sampling.intervals import (
    UNSEEN_DRAWS,
    Interval,
    draws_needed,
    interval_of,
)
from sandslash_compiler.engines.sampling.samplers import sampler_for
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor

ROUND_WORK = 2e8  # a time-out loses at most a round of this size, or a quarter of all the work

_GROWTH = 8  # of the draws, in one round
_WORK_FOR_CAUTION = 2e7  # spent on looking for heavy draws, even when the interval is narrow
_WORK_WITHOUT_HITS = 1e9  # after which the answer is an upper bound


class Estimation:
    """The draws so far for one pattern. `advance` makes more, until `is_finished`."""

    def __init__(self, pattern: Pattern, graph: Graph, ex: Executor, error: float, seed: int):
        self.pattern, self.error = pattern, error
        self._graph, self._ex, self._seed = graph, ex, seed
        self.draws = Draws()
        self.interval: Interval | None = None  # None until the first round ends
        self.search_work = 0.0  # what counting by a plain search would take
        self._unlearnt: Draws | None = None
        self._max_weight = 0.0

    @cached_property
    def sampler(self) -> Sampler:
        """The pattern's sampler, made when it is first needed."""
        return sampler_for(self.pattern, self._graph, self._ex)

    def release(self) -> None:
        """Frees the sampler's tables after the first round. They are made again when needed."""
        vars(self).pop("sampler", None)

    @property
    def is_finished(self) -> bool:
        """Whether the answer is exact, narrow enough, or a bound that more draws hardly help."""
        if self.interval is None or not self.interval.draws:
            return self.interval is not None
        if not self.draws.hits:
            return self.draws.work >= _WORK_WITHOUT_HITS
        return self.draws.count >= self.draws_wanted

    @property
    def draws_wanted(self) -> float:
        """How many draws the run is expected to have made at its end."""
        if not self.draws.hits:
            return max(_GROWTH * self.draws.count, MIN_DRAWS)
        draws = self.draws
        # With so many, the interval would hold even if the heaviest possible draw were unseen.
        certain = UNSEEN_DRAWS * self._max_weight / (self.error * draws.mean)
        cautious = min(certain, _WORK_FOR_CAUTION * draws.count / draws.work)
        return max(draws_needed(draws, self.error), cautious, MIN_DRAWS)

    @property
    def work_left(self) -> float:
        """The work of the draws that are expected still to come."""
        draws = self.draws
        return max(self.draws_wanted - draws.count, 0) * draws.work / max(draws.count, 1)

    @property
    def next_round(self) -> int:
        """About the number of draws that `advance` will make."""
        made = self.draws.count
        if not made:
            return MIN_DRAWS
        affordable = max(ROUND_WORK * made / self.draws.work, made / 4)
        wanted = max(1.05 * self.draws_wanted - made, made / 16)
        return int(min(wanted, _GROWTH * made, affordable)) + 1

    def advance(self) -> None:
        """Makes one round of draws."""
        if self._graph.vertex_count < self.pattern.size or self.sampler.bound < 1:
            self.interval = Interval.exactly(0)
            return
        sampler = self.sampler
        if self._unlearnt:
            sampler.adapt(self._unlearnt)
        count = self.next_round if self.draws.count else sampler.first_round
        latest = sampler.draw(count, derived_seed(self._seed, self.draws.count)).draws
        self.draws, self._unlearnt = merged([self.draws, latest]), latest
        self._max_weight = max(self._max_weight, sampler.max_weight())
        self.search_work = sampler.exact_work(self.draws)
        self.interval = interval_of(self.draws, sampler.bound, self._max_weight)
