"""A typed column: one value, or none, for each vertex or for each row of an edge list."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Place = Callable[[int], str]  # names the place of a value, given its index

NO_VALUE = -(2**63)  # in a column of integers; a column of reals has NaN
KINDS = ("number", "date", "time", "text")  # a date may have a time; a time has no date

# These mean "no value" among numbers or dates. Among other text they are text: NA is Namibia.
_BLANKS = {"", "na", "n/a", "#n/a", "nan", "nat", "<na>", "null", "none", "\\n", "-", "?"}
_INTEGER = re.compile(r"[+-]?[0-9]+")
_NUMBER = re.compile(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|inf|infinity)", re.I)
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ].*)?")
_TIME = re.compile(r"[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?")
_FORMS = ("number", _NUMBER), ("date", _DATE), ("time", _TIME)
_PLAIN_DATES = r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2})?+)?+\n)*+"
_LOCAL_DATE = r"(?:\d{1,4}[./ -]+\w{1,9}|\w{3,9}\.? \d\d?)[./ ,-]+\d{2,4}\b.*"
_OTHER_SPELLINGS = {
    "dates are written as 2024-03-01": _LOCAL_DATE,
    "numbers are written as 1200.5, and fit 64 bits": r"[$€£]?[+-]?\d[\d,.'\s]*[%$€£]?",
    "times are written as 09:30": r"\d\d?:\d\d.{0,9}",
}
_SAMPLE = 100  # values, in which those are looked for
_EXACT = 2**53  # a real holds every integer up to here


class Attribute(NamedTuple):
    """Dates and times are held as seconds, and text as an index into the sorted `texts`."""

    kind: str
    values: Array  # int64 or float64
    texts: tuple[str, ...] = ()
    stray: str = ""  # why a column of text seems to be meant as numbers or dates

    @property
    def is_integer(self) -> bool:
        return bool(self.values.dtype == np.int64)

    @property
    def present(self) -> Array:
        """Whether each has a value."""
        return np.not_equal(self.values, NO_VALUE) if self.is_integer else ~np.isnan(self.values)

    @property
    def reals(self) -> Array:
        """The values as float64."""
        return np.where(self.present, self.values, np.nan) if self.is_integer else self.values

    def at(self, indices: Array) -> Attribute:
        """The values at these indices."""
        return self._replace(values=self.values[indices])

    def spread(self, places: Array, length: int) -> Attribute:
        """A column of this length, with these values at `places` and no value elsewhere."""
        values = np.full(length, NO_VALUE if self.is_integer else np.nan)
        values[places] = self.values
        return self._replace(values=values)

    def objects(self) -> Array:
        """The values as users write them, with None for a missing one."""
        present, shown = self.present, np.full(len(self.values), None, object)
        values = self.values[present]
        if self.kind == "text":
            shown[present] = [self.texts[code] for code in values.tolist()]
        elif self.kind == "number":
            shown[present] = values
        else:
            ticks = values if self.is_integer else np.rint(values * 1e6).astype(np.int64)
            moments = np.datetime_as_string(ticks.astype("M8[s]" if self.is_integer else "M8[us]"))
            start = len("1970-01-01T") if self.kind == "time" else 0
            shown[present] = [moment[start:] for moment in moments.tolist()]
        return shown


def from_texts(distinct: Sequence[str], codes: Array, place: Place) -> Attribute:
    """The column whose i-th value is `distinct[codes[i]]`, typed by what all its values are."""
    words = list(map(str.strip, distinct))
    blank = np.array([len(word) < 5 and word.lower() in _BLANKS for word in words], bool)
    filled = np.flatnonzero(~blank)
    given = list(compress(words, (~blank).tolist()))
    for kind, form in _FORMS if given or not any(words) else ():
        if all(map(form.fullmatch, given)) and (values := _parsed(kind, given)) is not None:
            return Attribute(kind, values).spread(filled, len(words)).at(codes)
    stray = _stray(words, blank, codes, place)
    texts = sorted(set(distinct) - {""})
    rank = {"": NO_VALUE} | {text: code for code, text in enumerate(texts)}
    return Attribute(
        "text", np.array([rank[t] for t in distinct], np.int64)[codes], (*texts,), stray
    )


def from_objects(values: Iterable[Any], place: Place) -> Attribute:
    """The column of a numpy array, or of Python's values. They are typed as their text would be."""
    if isinstance(values, np.ndarray) and not np.ma.isMaskedArray(values):
        if values.dtype.kind == "f" or (
            values.dtype.kind in "iu" and values.max(initial=0) < 2**63
        ):
            return Attribute("number", narrowed(values))
        if values.dtype.kind in "Mm":
            start = np.datetime64(0, "s") if values.dtype.kind == "M" else np.timedelta64(0, "s")
            seconds = narrowed((values - start) / np.timedelta64(1, "s"))
            return Attribute("date" if values.dtype.kind == "M" else "number", seconds)
    seen: dict[str, int] = {}
    codes = [seen.setdefault(_text_of(value), len(seen)) for value in values]
    return from_texts(list(seen), np.array(codes, np.int64), place)


def narrowed(numbers: Array) -> Array:
    """As int64 if all are whole, so that 9.0 is 9 and arithmetic is exact; else as float64."""
    if numbers.dtype.kind != "f":
        return numbers.astype(np.int64)
    if numbers.dtype.itemsize < 8:  # by way of its digits, or 0.1 would not equal 0.1
        numbers = numbers.astype(str)
    reals = numbers.astype(np.float64)
    absent = np.isnan(reals)
    if np.all(absent | ((reals == np.rint(reals)) & (np.abs(reals) <= _EXACT))):
        return np.where(absent, NO_VALUE, reals).astype(np.int64)
    return reals


def seconds_of(kind: str, text: str) -> float | None:
    """An ISO date since 1970, in UTC unless it names a zone; or an ISO time since midnight."""
    if not (_DATE if kind == "date" else _TIME).fullmatch(text):
        return None
    try:
        if kind == "date":
            moment = datetime.fromisoformat(text.removesuffix(" UTC"))
        else:
            moment = datetime.combine(date(1970, 1, 1), time.fromisoformat(text))
    except ValueError:
        return None
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def code_of(texts: Sequence[str], text: str) -> int | None:
    """Where a text stands among sorted ones."""
    place = bisect_left(texts, text)
    return place if place < len(texts) and texts[place] == text else None


def _stray(words: list[str], blank: Array, codes: Array, place: Place) -> str:
    """Why a column of text is likely to be meant as numbers or dates; nothing if it is not."""

    def example(rows: Array) -> str:
        return f"{place(int(rows[0]))} has {words[codes[rows[0]]][:40]!r}"

    for kind, form in _FORMS:
        fits = np.array([form.fullmatch(word) is not None for word in words], bool)
        if fits[~blank].all():
            fits &= [
                fit and _parsed(kind, [w]) is not None for fit, w in zip(fits, words, strict=True)
            ]
        others = np.flatnonzero((~fits & ~blank)[codes])
        if 0 < len(others) <= np.count_nonzero(fits[codes]):
            return f"it is mostly {kind}s, but {example(others)}"
    rows = np.flatnonzero(~blank[codes])[:_SAMPLE]
    for expected, spelling in _OTHER_SPELLINGS.items():
        alike = [row for row in rows.tolist() if re.fullmatch(spelling, words[codes[row]])]
        if 2 * len(alike) > len(rows):
            return f"{expected}, but {example(np.array(alike))}"
    return ""


def _parsed(kind: str, words: list[str]) -> Array | None:
    """None if one is no such value after all, as 30 February is not."""
    if kind == "date" and re.fullmatch(_PLAIN_DATES, "\n".join([*words, ""])):
        with suppress(ValueError):  # numpy is much the quicker, but knows no time zones
            return np.array(words, "M8[s]").astype(np.int64)
    if kind != "number":
        seconds = [seconds_of(kind, word) for word in words]
        return None if None in seconds else narrowed(np.array(seconds, float))
    if not all(map(_INTEGER.fullmatch, words)):
        return narrowed(np.array(words, float))
    # Longer integers are account numbers or hashes, and as reals they would run together.
    long = (word for word in words if len(word) > 18)
    fit = all(len(word) < 99 and abs(int(word)) < 2**63 for word in long)
    return np.array(list(map(int, words)), np.int64) if fit else None


def _text_of(value: Any) -> str:
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float | np.floating) and value != value:
        return ""
    if isinstance(value, date | time):
        return value.isoformat()
    return str(value.total_seconds() if hasattr(value, "total_seconds") else value)
