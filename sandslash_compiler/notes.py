"""Remarks for the user that are no errors.

In Python they go to the logger `sandslash_compiler`. The command prints them on standard error,
and so does not have to import `logging`.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_INFO, _WARNING = 20, 30  # logging's levels

before_each: list[Callable[[], None]] = []  # for a progress bar to get out of the way
_printing: list[bool] = []
_silenced = ContextVar("silenced", default=False)


def note(text: str) -> None:
    """Tell the user something that bears on the answer, such as a label that the graph lacks."""
    _tell(_WARNING, text)


def remark(text: str) -> None:
    """Tell the user what was detected or chosen. In Python it shows at logging level INFO."""
    _tell(_INFO, text)


@contextmanager
def on_standard_error() -> Iterator[None]:
    """Print every thread's notes and remarks in the block, instead of logging them."""
    _printing.append(True)
    try:
        yield
    finally:
        _printing.pop()


@contextmanager
def silenced() -> Iterator[None]:
    """Drop this thread's notes and remarks in the block."""
    token = _silenced.set(True)
    try:
        yield
    finally:
        _silenced.reset(token)


def _tell(level: int, text: str) -> None:
    if _silenced.get():
        return
    for make_way in before_each[:]:
        make_way()
    if not _printing:
        import logging

        logging.getLogger("sandslash_compiler").log(level, text)
    elif sys.stderr:
        with suppress(OSError):  # a closed standard error must not cost the answer
            print(text, file=sys.stderr, flush=True)
