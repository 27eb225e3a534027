"""How long work outside a kernel shows its progress and lets itself be stopped.

Code at any depth may call these functions. They cost next to nothing, and do nothing outside a job.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from sandslash_compiler.errors import LimitError, TimeLimitError

Result = TypeVar("Result")

POLL_SECONDS = 0.1  # the longest that any wait goes without a look at the clock
_LONG_SECONDS = 180
_SECONDS_TO_PROJECT = 10  # the first tasks are the heaviest, so an earlier projection is too long
_GRACE_SECONDS = 0.3  # for an overdue job to notice by itself


@dataclass(eq=False)
class ProgressStep:
    """A piece of work with a name. `total` is in any unit, or None when it is not known."""

    label: str
    total: float | None = None
    done: float = 0
    gauge: Callable[[], float] | None = None  # gives `done` while the working thread is busy in C
    under_way: float = 0  # the amount that the step inside this one stands for
    started: float = field(default_factory=time.monotonic)

    def advance(self, amount: float = 1) -> None:
        """Count so much more as done, and stop here if the job is out of time."""
        self.done += amount
        check()

    @contextmanager
    def part(self, amount: float) -> Iterator[None]:
        """Advance by the amount over the block, in time with the step that runs inside it."""
        self.under_way = amount
        try:
            yield
        finally:
            self.under_way = 0
        self.advance(amount)


class Activity:
    """One job's deadline, and the steps that it is in, outermost first."""

    def __init__(self, timeout: float | None = None) -> None:
        self.steps: list[ProgressStep] = []
        self._timeout = timeout
        self.thread: int | None = None  # the one that is working on the job just now
        self._deadline = math.inf if timeout is None else time.monotonic() + timeout
        self._told = False
        self.advice: str | None = None  # for a job that will take long; it is given once

    @property
    def overdue(self) -> bool:
        """Whether the time-out has passed."""
        return time.monotonic() > self._deadline

    @contextmanager
    def step(self, label: str, total: float | None = None) -> Iterator[ProgressStep]:
        """Be in a new step for the block."""
        self.check()
        entered = ProgressStep(label, total)
        self.steps.append(entered)
        try:
            yield entered
        finally:
            self.steps.remove(entered)

    def progress(self) -> tuple[ProgressStep, float | None] | None:
        """The step to show, and the share of it that is done. Any thread may ask."""
        shown: tuple[ProgressStep, float | None] | None = None
        for outer in self.steps[::-1]:
            if shown and not outer.under_way:
                break
            done = outer.gauge() if outer.gauge else outer.done
            done += outer.under_way * (shown[1] or 0) if shown else 0
            shown = outer, min(done / outer.total, 1) if outer.total else None
        return shown

    def due_advice(self) -> str | None:
        """The advice, the first time that the current step is projected to take minutes."""
        step, share = (self.advice and self.progress()) or (None, None)
        if step is None or share is None:
            return None
        seconds = time.monotonic() - step.started
        if seconds < _SECONDS_TO_PROJECT or seconds < share * _LONG_SECONDS:
            return None
        advice, self.advice = self.advice, None
        return advice

    def check(self) -> None:
        """Raise `TimeLimitError` if the time-out has passed."""
        if self.overdue:
            self._told = True
            raise TimeLimitError(self._message())

    def reset_time_limit(self, running: bool) -> None:
        """Start the time-out anew, or leave the job without one until it is started again."""
        limit = self._timeout if running and self._timeout is not None else math.inf
        self._deadline, self._told = time.monotonic() + limit, False

    def expire(self) -> None:
        """From any thread: have the work end at its next check."""
        self._timeout, self._deadline = 0, -math.inf

    def enforce(self) -> None:
        """From another thread: break into Python code that never checks, as Ctrl-C would."""
        if self._told or time.monotonic() < self._deadline + _GRACE_SECONDS:
            return
        import ctypes

        message = self._message()

        class OverdueError(TimeLimitError):  # only a class can be sent
            def __init__(self) -> None:
                super().__init__(message)

        if thread := self.thread:
            self._told = True
            send = ctypes.pythonapi.PyThreadState_SetAsyncExc
            send(ctypes.c_ulong(thread), ctypes.py_object(OverdueError))

    def _message(self) -> str:
        return f"stopped by the time-out of {self._timeout:g} s before there was an answer"


CURRENT: ContextVar[Activity | None] = ContextVar("activity", default=None)


def check() -> None:
    """Raise `TimeLimitError` if the current job is out of time."""
    if activity := CURRENT.get():
        activity.check()


def step(label: str, total: float | None = None) -> AbstractContextManager[ProgressStep]:
    """Name the work in the block, for the progress bar."""
    return (CURRENT.get() or Activity()).step(label, total)


def reset_time_limit(running: bool) -> None:
    """Start the current job's time-out anew, as for each query of many, or suspend it."""
    if activity := CURRENT.get():
        activity.reset_time_limit(running)


def start_thread(purpose: str, work: Callable[[], object]) -> threading.Thread:
    """Start a daemon thread, or raise `LimitError` if the system gives none."""
    thread = threading.Thread(target=work, name=f"sandslash-{purpose}", daemon=True)
    try:
        thread.start()
    except RuntimeError:
        raise LimitError("out of memory or threads: the system starts no more") from None
    return thread


def interruptible(work: Callable[[], Result]) -> Result:
    """Do work that cannot poll, such as one huge sort, so that the wait for it can be cut short.

    Abandoned work runs to its end on a thread of its own, so it must change nothing shared.
    """
    results: list[Result] = []
    errors: list[BaseException] = []
    finished = threading.Event()

    def attempt() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    start_thread("work", partial(copy_context().run, attempt))
    while not finished.wait(POLL_SECONDS):
        check()
    if errors:
        raise errors.pop()
    return results.pop()
