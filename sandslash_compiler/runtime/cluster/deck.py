"""Which tasks go into the next slice.

A slice is sized by estimated work, but ends within seconds whatever the estimate said. Its
unfinished tasks are dealt again, so a poor estimate unbalances nothing for long.
"""

import time
from collections import Counter

from sandslash_compiler.errors import SandslashError
from sandslash_compiler.runtime.cluster.worker import Outcome
from sandslash_compiler.runtime.partial import PartialResult

_SLICE_SECONDS, _LONGEST_SLICE_SECONDS = 1.0, 10.0
_SHORTEST_SLICE_SECONDS = 0.1  # below this, the round trip outweighs any gain in balance
_SUM_BYTES_PER_SECOND = 10e6  # every slice sends all its sums back, so large ones need long slices
_MAX_LOSSES = 3


class Deck:
    """The tasks that are neither done nor out with a worker."""

    def __init__(self, result: PartialResult) -> None:
        self._tally = result
        self._undealt = list(result.remaining)
        self._least_share: float | None = None
        self._losses: Counter[int] = Counter()
        self._began = time.monotonic()

    def deal(self, strength: float) -> range | None:
        """Tasks for a worker that has this share of all threads: half its part of what is left."""
        if not self._undealt:
            return None
        fair = strength * sum(map(self._tally.share, self._undealt))
        share = max(fair / 2, strength / 2 if self._least_share is None else self._least_share)
        first = self._undealt.pop(0)
        tasks = self._tally.leading(first, share)
        self._put_back(first[len(tasks) :])
        return tasks

    def slice_seconds(self) -> float:
        by_age = min((time.monotonic() - self._began) / 8, _LONGEST_SLICE_SECONDS)
        by_size = sum(total.nbytes for total in self._tally.sums) / _SUM_BYTES_PER_SECOND
        return max(_SLICE_SECONDS, by_age, by_size)

    def settle(self, dealt: range, outcome: Outcome) -> None:
        self._tally.strike(outcome.done)
        if outcome.satisfied:
            self._tally.cancel_remaining()
        self._put_back(range(outcome.done.stop, dealt.stop))
        pace = self._tally.share(outcome.done) / max(outcome.seconds, 1e-6)
        self._least_share = pace * _SHORTEST_SLICE_SECONDS

    def lose(self, tasks: range) -> None:
        self._losses[tasks.start] += 1
        if self._losses[tasks.start] > _MAX_LOSSES:
            raise SandslashError(
                "one worker after another died on the same tasks; see their logs, and give them "
                "more memory if it ran out"
            )
        self._put_back(tasks)

    def _put_back(self, tasks: range) -> None:
        """Neighbouring ranges are joined, so that slices do not keep getting smaller."""
        joined: list[range] = []
        for later in sorted(filter(None, [*self._undealt, tasks]), key=lambda tasks: tasks.start):
            if joined and joined[-1].stop == later.start:
                later = range(joined.pop().start, later.stop)
            joined.append(later)
        self._undealt = joined
