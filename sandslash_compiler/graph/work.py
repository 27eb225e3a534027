"""Loading in small steps, which threads share and between which Ctrl-C and time-outs act."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import chain, islice
from queue import Empty, SimpleQueue
from typing import Any, Generic, NamedTuple, TypeVar

from sandslash_compiler import activity, jit
from sandslash_compiler.checks import whole_number
from sandslash_compiler.errors import LimitError

Item = TypeVar("Item")
Result = TypeVar("Result")

STEP = 1 << 17  # array elements in a step: numpy's temporaries then stay in the cache
LONG_STEP = 1 << 20  # for a step in C, which has none
_MAX_THREADS = 8  # loading is bound by memory, and more threads only queue for the GIL


@contextmanager
def working(label: str, threads: int | None = None) -> Iterator[Work]:
    """The Work for a named step of loading. Running out of memory in it is a LimitError."""
    wanted = jit.default_threads() if threads is None else whole_number("threads", threads, 1)
    try:
        with activity.step(label, total=1) as bar:
            yield Work(min(wanted, _MAX_THREADS), bar)
    except MemoryError:
        raise LimitError(f"ran out of memory while {label}") from None


class Work(NamedTuple):
    """The threads to use, and the stretch of the progress bar that some work fills."""

    threads: int
    bar: activity.ProgressStep
    start: float = 0.0
    end: float = 1.0

    def part(self, start: float, end: float) -> Work:
        """The work that fills this stretch, from 0 to 1, of our own."""
        return Work(self.threads, self.bar, self._overall(start), self._overall(end))

    def report(self, fraction: float) -> None:
        """Moves the progress bar to this fraction of the work, and heeds a time-out."""
        self.bar.advance(max(0, self._overall(fraction) - self.bar.done))

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], in_turn: bool = False
    ) -> Iterator[Result]:
        """The results in order, with only a few items in hand at once.

        `in_turn` makes the calls one after another, though still while the next item is fetched.
        """
        items = iter(items)
        first = list(islice(items, 3))
        if len(first) < 2 + in_turn or self.threads == 1:
            for item in chain(first, items):
                activity.check()
                yield function(item)
            return
        with closing(_Helpers(function, 1 if in_turn else self.threads)) as helpers:
            for item in chain(first, items):
                helpers.add(item)
                if len(helpers.pending) > 2 * self.threads:
                    yield helpers.oldest()
            while helpers.pending:
                yield helpers.oldest()

    def slices(self, length: int, size: int = STEP) -> Iterator[slice]:
        """range(length) in short slices."""
        for start in range(0, length, size):
            self.report(start / length)
            yield slice(start, min(start + size, length))

    def steps(
        self, length: int, function: Callable[[slice], Result], size: int = STEP
    ) -> Iterator[Result]:
        """`function` of each slice, in order."""
        return self.map(function, self.slices(length, size))

    def run(self, length: int, function: Callable[[slice], object], size: int = STEP) -> None:
        """Calls `function` on each slice of range(length), on all the threads."""
        deque(self.steps(length, function, size), maxlen=0)

    def _overall(self, fraction: float) -> float:
        return self.start + fraction * (self.end - self.start)


class _Helpers(Generic[Item, Result]):
    """Threads that call one function. `concurrent.futures` is too slow to import for a load."""

    def __init__(self, function: Callable[[Item], Result], count: int) -> None:
        self.pending: deque[SimpleQueue[tuple[Result] | BaseException]] = deque()
        self._function, self._count, self._is_closed = function, count, False
        self._calls: SimpleQueue[tuple[Item, SimpleQueue[Any]] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []

    def add(self, item: Item) -> None:
        if len(self._threads) < self._count:
            self._threads.append(activity.start_thread("loading", self._serve))
        self.pending.append(SimpleQueue())
        self._calls.put((item, self.pending[-1]))

    def oldest(self) -> Result:
        """Waits for the result of the earliest item that is pending, and heeds a time-out."""
        outcomes = self.pending.popleft()
        while True:
            activity.check()
            with suppress(Empty):
                outcome = outcomes.get(timeout=activity.POLL_SECONDS)
                break
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome[0]

    def close(self) -> None:
        """Drops the calls that have not begun, and waits for the others, which are short."""
        self._is_closed = True
        for _ in range(self._count):
            self._calls.put(None)
        for thread in self._threads:
            thread.join()

    def _serve(self) -> None:
        while (call := self._calls.get()) and not self._is_closed:
            item, outcomes = call
            try:
                outcomes.put((self._function(item),))
            except BaseException as error:
                outcomes.put(error)
