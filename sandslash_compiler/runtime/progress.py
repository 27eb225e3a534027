"""The progress bar. The watchdog's thread draws it, so it moves whatever the job is doing.

It is one line of our own, because importing tqdm would slow a one-second job by several per cent.
"""

import os
import sys
import threading
import time
from contextlib import suppress
from typing import Self

from sandslash_compiler.activity import Activity
from sandslash_compiler.notes import LOGGER

QUIET_SECONDS = 0.5  # a job that ends sooner shows nothing
_BAR_WIDTH = 30
_USUAL_COLUMNS = 80


def someone_is_watching() -> bool:
    """Whether standard error is a terminal or a notebook's cell."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or bool(sys.stderr and sys.stderr.isatty())


class ProgressBar:
    def __init__(self, activity: Activity) -> None:
        self._activity = activity
        self._started = time.monotonic()
        self._line = ""
        self._drawing = threading.RLock()
        self._baseline: tuple[object, float, float] = None, 0, 0  # step, share, seconds

    def __enter__(self) -> Self:
        LOGGER.addFilter(self._make_way)
        return self

    def __exit__(self, *_: object) -> None:
        LOGGER.removeFilter(self._make_way)
        self.erase()

    def draw(self) -> None:
        if time.monotonic() - self._started < QUIET_SECONDS:
            return
        line = self._compose()
        with self._drawing:
            self._show(line if self._activity.steps else "")

    def erase(self) -> None:
        with self._drawing:
            self._show("")

    def _make_way(self, _record: object) -> bool:
        self.erase()
        return True

    def _compose(self) -> str:
        shown = self._activity.progress()
        if shown is None:
            return self._line
        step, share = shown
        seconds = time.monotonic() - step.started
        # The rate is counted from the step's first sighting: a checkpoint's share took no time.
        if self._baseline[0] is not step:
            self._baseline = step, share or 0, seconds
        if share is None:
            return f"{step.label} ... {_minutes(seconds)}"[: _columns()]
        times = f"{_minutes(seconds)} gone"
        if (gained := share - self._baseline[1]) > 0:
            times += f", {_minutes((1 - share) * (seconds - self._baseline[2]) / gained)} left"
        bar = ("#" * int(share * _BAR_WIDTH)).ljust(_BAR_WIDTH)
        line = f"{step.label} {share:4.0%} |{bar}| {times}"
        return (line if len(line) <= _columns() else line.replace(f"|{bar}| ", ""))[: _columns()]

    def _show(self, line: str) -> None:
        if line != self._line:
            with suppress(OSError, ValueError):  # the terminal has gone
                sys.stderr.write("\r" + line.ljust(len(self._line)) + ("" if line else "\r"))
                sys.stderr.flush()
            self._line = line


def _minutes(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}".removeprefix("0:")


def _columns() -> int:
    """A line that wrapped could not be overwritten."""
    try:
        return (os.get_terminal_size(sys.stderr.fileno()).columns or _USUAL_COLUMNS) - 1
    except (OSError, ValueError):
        return _USUAL_COLUMNS - 1
