"""A stage's result so far, and the tasks that it still lacks."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sandslash_compiler.runtime.stage import WIDE, Arguments, Array, StageResult


class TaskAccountingError(RuntimeError):
    """A task was lost or done twice, so the result is wrong. It is never the user's doing."""


def without(ranges: Sequence[range], removed: range) -> list[range]:
    """What is left of some ranges of tasks when one range is taken out."""
    return [
        rest
        for tasks in ranges
        for rest in (
            range(tasks.start, min(tasks.stop, removed.start)),
            range(max(tasks.start, removed.stop), tasks.stop),
        )
        if rest
    ]


class PartialResult:
    """Between calls, `sums` and `batches` hold exactly the tasks that are not in `remaining`."""

    def __init__(self, arguments: Arguments) -> None:
        self.arguments = arguments
        self.remaining = [range(arguments.tasks)] if arguments.tasks else []
        self.sums = [np.zeros(length, dtype) for length, dtype in arguments.sums]
        self.batches: list[Array] = []

    def add(self, sums: Sequence[Array]) -> None:
        """Merge in the sums of tasks that ran elsewhere."""
        for total, part in zip(self.sums, sums, strict=True):
            if total.dtype == WIDE:
                total["low"] += part["low"]
                total["high"] += part["high"] + (total["low"] < part["low"])
            else:
                total += part

    def strike(self, *finished: range) -> None:
        """Take finished tasks off the list, where each must still be."""
        if list(finished) == self.remaining:
            self.remaining = []
            return
        for done in filter(None, finished):
            if not any(done[0] in tasks and done[-1] in tasks for tasks in self.remaining):
                raise TaskAccountingError(f"some of the tasks in {done} were done twice")
            self.remaining = without(self.remaining, done)

    def cancel_remaining(self) -> None:
        """The stage has found all that it wanted, so no other task need run."""
        self.remaining = []

    def rows(self) -> Array:
        """The rows so far, as one array."""
        if not self.batches:
            return np.empty((0, self.arguments.row_width), np.int64)
        return np.concatenate(self.batches)

    def finished(self) -> StageResult:
        """The stage's result. There is none until every task is accounted for."""
        if self.remaining:
            raise TaskAccountingError(f"the tasks in {self.remaining} were never done")
        return StageResult(self.sums, self.rows())

    def share(self, tasks: range) -> float:
        """These tasks' estimated share of the whole stage's time."""
        before = self._share_before
        if before is None:
            return len(tasks) / self.arguments.tasks
        return float(before[tasks.stop] - before[tasks.start])

    def share_done(self, position: int = 0) -> float:
        """The share that is struck off, or lies below the position of a running call."""
        unbegun = (tasks[max(0, position - tasks.start) :] for tasks in self.remaining)
        return 1 - sum(map(self.share, unbegun))

    def leading(self, tasks: range, share: float) -> range:
        """The first of these tasks, at least one, that make up about so much of the stage."""
        before = self._share_before
        if before is None:
            length = round(share * self.arguments.tasks)
        else:
            length = int(before.searchsorted(before[tasks.start] + share, "right")) - tasks.start
        return tasks[: max(1, length)]

    @cached_property
    def _share_before(self) -> Array | None:
        work = self.arguments.work
        if work is None:
            return None
        before = np.zeros(self.arguments.tasks + 1)
        np.cumsum(work() if callable(work) else work, dtype=float, out=before[1:])
        return before / before[-1] if 0 < before[-1] < np.inf else None
