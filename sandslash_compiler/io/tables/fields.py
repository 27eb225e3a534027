"""What kind of value a field of text holds."""

from __future__ import annotations

import re
from collections.abc import Iterable

MISSING_MARKS = frozenset({"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "-", "?"})
INTEGER, FRACTION, TIME, TEXT = "integers", "fractions", "times", "text"

_NUMBER = r"[+-]?(\d[\d.,]*|\.\d+)([eE][+-]?\d+)?"
_TIME = r"(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d)([ T:.][\d:.+ ZAPM-]*)?"
_TRUTH = {"true": 1.0, "false": 0.0}


def is_integer(field: str) -> bool:
    """Whether it is digits, perhaps after a minus sign."""
    return field.isascii() and field.removeprefix("-").isdigit()


def is_number(field: str) -> bool:
    """Whether it is a number, in any country's spelling."""
    return is_integer(field) or bool(re.fullmatch(_NUMBER, field))


def kind_of(fields: Iterable[str]) -> str:
    """INTEGER, FRACTION or TIME if all the fields that are not missing are such; else TEXT."""
    present = set(fields) - MISSING_MARKS - {""}
    if not present:
        return TEXT
    if all(map(is_integer, present)):
        return INTEGER
    if all(re.fullmatch(_TIME, field) for field in present):
        return TIME
    return FRACTION if all(map(is_number, present)) else TEXT


def entry_value(field: str) -> float | None:
    """What a field of a matrix is worth: 0 if it is missing, and None if it is no number."""
    if not field or field in MISSING_MARKS:
        return 0.0
    if not is_number(field):
        return _TRUTH.get(field.lower())
    try:
        return float(field.replace(",", "."))
    except ValueError:  # with separators of thousands
        return 1.0
