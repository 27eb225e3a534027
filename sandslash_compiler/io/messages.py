"""Pieces of the notes and errors that loading gives."""

from __future__ import annotations


def shown(text: str) -> str:
    """The user's text, fit for a message: short, and with no control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def counted(number: int, one: str, many: str | None = None) -> str:
    """A number with its noun, as in `1 edge` and `2,000 edges`."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"
