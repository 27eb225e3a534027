"""The progress bar. The watchdog's thread draws it, so it moves whatever the job is doing.

tqdm is imported only when the bar first shows, so a short job does not pay for it.
"""

import os
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any, Self

from sandslash_compiler import notes
from sandslash_compiler.activity import Activity, ProgressStep

QUIET_SECONDS = 0.5  # a job that ends sooner shows nothing
_WITH_SHARE = "{desc} {percentage:3.0f}% |{bar}| {elapsed} gone, {remaining} left"
_WITHOUT_SHARE = "{desc} ... {elapsed}"
_USUAL_COLUMNS, _USUAL_ROWS = 80, 24


def someone_is_watching() -> bool:
    """Whether standard error is a terminal or a notebook's cell."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or bool(sys.stderr and sys.stderr.isatty())


class ProgressBar:
    """Shows the step that a job is in, on one line of standard error, and leaves no trace."""

    def __init__(self, activity: Activity) -> None:
        self._activity = activity
        self._started = time.monotonic()
        self._drawing = threading.RLock()
        self._step: ProgressStep | None = None
        self._bar: Any = None  # tqdm's, for that step

    def __enter__(self) -> Self:
        notes.before_each.append(self._make_way)
        return self

    def __exit__(self, *_: object) -> None:
        notes.before_each.remove(self._make_way)
        self.erase()

    def draw(self) -> None:
        """Bring the line up to date."""
        if time.monotonic() - self._started < QUIET_SECONDS:
            return
        bar_class = _bar_class()  # outside the lock, as the first call takes a while
        with self._drawing, suppress(OSError, ValueError):  # the terminal may have gone
            step, share = self._activity.progress() or (None, None)
            if step is not self._step:
                self.erase()
            if step and self._bar is None:
                self._step, self._bar = step, _new_bar(bar_class, step, share)
            if step:
                self._bar.n = share or 0
                self._bar.refresh()

    def erase(self) -> None:
        """Remove the line. The next `draw` brings it back if the job is still in a step."""
        with self._drawing, suppress(OSError, ValueError):
            bar, self._bar, self._step = self._bar, None, None
            if bar is not None:
                bar.close()

    def _make_way(self) -> None:
        with self._drawing, suppress(OSError, ValueError):
            if self._bar is not None:
                self._bar.clear()


def _new_bar(bar_class: Any, step: ProgressStep, share: float | None) -> Any:
    return bar_class(
        desc=step.label,
        total=1,
        initial=share or 0,  # the rate counts from here: a checkpoint's share took no time
        bar_format=_WITHOUT_SHARE if share is None else _WITH_SHARE,
        ncols=_columns(),
        nrows=_USUAL_ROWS,
        leave=False,
        file=sys.stderr,
    )


def _columns() -> int:
    """Left to itself, tqdm draws nothing on a terminal that reports no size."""
    try:
        return (os.get_terminal_size(sys.stderr.fileno()).columns or _USUAL_COLUMNS) - 1
    except (OSError, ValueError):
        return _USUAL_COLUMNS - 1


@cache
def _bar_class() -> Any:
    """tqdm's bar, without the thread and the inter-process lock that it would start."""
    from tqdm import tqdm

    return type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": threading.RLock()})
