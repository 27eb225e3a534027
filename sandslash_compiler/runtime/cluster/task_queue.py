"""Which tasks go into the next slice.

A slice is sized by estimated work, but ends within seconds whatever the estimate said. Its
unfinished tasks go back in the queue, so a poor estimate unbalances nothing for long.
"""

import time
from collections import Counter
from functools import reduce

from sandslash_compiler.errors import SandslashError
from sandslash_compiler.runtime.cluster.worker import SliceResult
from sandslash_compiler.runtime.partial import PartialResult, without

_SLICE_SECONDS, _LONGEST_SLICE_SECONDS = 1.0, 10.0
_SHORTEST_SLICE_SECONDS = 0.1  # below this, the round trip outweighs any gain in balance
_SUM_BYTES_PER_SECOND = 10e6  # every slice sends all its sums back, so large ones need long slices
_MAX_LOSSES = 3


class TaskQueue:
    """The tasks that are neither done nor out with a worker."""

    def __init__(self, result: PartialResult) -> None:
        self._result = result
        self._waiting = list(result.remaining)
        self._min_share: float | None = None
        self._losses: Counter[int] = Counter()
        self._began = time.monotonic()

    def take(self, thread_share: float) -> range | None:
        """The next slice, for a worker that has this share of all threads. None if no task waits.

        It is half of that worker's fair share of the waiting work (guided self-scheduling).
        """
        if not self._waiting:
            return None
        fair = thread_share * sum(map(self._result.share, self._waiting))
        share = max(fair / 2, thread_share / 2 if self._min_share is None else self._min_share)
        first = self._waiting.pop(0)
        tasks = self._result.leading(first, share)
        self.put_back(first[len(tasks) :])
        return tasks

    def slice_seconds(self) -> float:
        """How long a slice may run: longer as the stage goes on, and for large sums."""
        by_age = min((time.monotonic() - self._began) / 8, _LONGEST_SLICE_SECONDS)
        by_size = sum(total.nbytes for total in self._result.sums) / _SUM_BYTES_PER_SECOND
        return max(_SLICE_SECONDS, by_age, by_size)

    def complete(self, assigned: range, outcome: SliceResult) -> None:
        """Strike off the tasks that a slice finished, and queue its others again."""
        self._result.strike(*outcome.done)
        if outcome.satisfied:
            self._result.cancel_remaining()
        for unfinished in reduce(without, outcome.done, [assigned]):
            self.put_back(unfinished)
        pace = sum(map(self._result.share, outcome.done)) / max(outcome.seconds, 1e-6)
        self._min_share = pace * _SHORTEST_SLICE_SECONDS

    def lose(self, tasks: range) -> None:
        """Queue a dead worker's tasks again, unless they have killed several before."""
        self._losses[tasks.start] += 1
        if self._losses[tasks.start] > _MAX_LOSSES:
            raise SandslashError(
                "one worker after another died on the same tasks; see their logs, and give them "
                "more memory if it ran out"
            )
        self.put_back(tasks)

    def put_back(self, tasks: range) -> None:
        """Queue tasks again. Neighbouring ranges are joined, or slices would keep shrinking."""
        joined: list[range] = []
        for later in sorted(filter(None, [*self._waiting, tasks]), key=lambda tasks: tasks.start):
            if joined and joined[-1].stop == later.start:
                later = range(joined.pop().start, later.stop)
            joined.append(later)
        self._waiting = joined
