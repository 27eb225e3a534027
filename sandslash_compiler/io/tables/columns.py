"""Ids and labels from columns in memory: lists, and numpy, pandas, polars and Arrow arrays."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, count
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.ids import id_array, number_integers
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import EdgeColumn, Labels, RawGraph, is_missing
from sandslash_compiler.graph.values import Attribute, Place, from_objects
from sandslash_compiler.graph.work import Work

_EXACT_FLOATS = 2**53
# Arrow calls 32 bits `float`.
_SHORT_FLOAT = r"(torch\.|sparse\[)?((?P<half>float16|halffloat)|float32|float)([\[,].*)?"


class ObjectColumn:
    """A further column of a table in memory, in its library's own type."""

    def __init__(self, values: Any) -> None:
        self.values = values

    def at(self, rows: Array) -> ObjectColumn:
        """The values of these rows."""
        values = as_list(self.values)
        return ObjectColumn(np.fromiter(values, object, len(values))[rows])

    def labels(self, work: Work) -> Labels:
        """The values as text."""
        return Labels.of(as_labels(self.values))

    def attribute(self, place: Place) -> Attribute:
        """The values as numbers, dates or text."""
        # numpy would turn long integers into reals to make room for a missing value.
        in_numpy = isinstance(getattr(self.values, "dtype", None), np.dtype)
        return from_objects(np.asanyarray(self.values) if in_numpy else as_list(self.values), place)


class RecordColumn(ObjectColumn):
    """One key's values in a list of dicts. They are gathered when they are first asked for."""

    def __init__(self, records: Sequence[Mapping[Any, Any]], key: Any) -> None:
        self._records, self._key = records, key

    @cached_property
    def values(self) -> list[Any]:
        """None stands for a record that lacks the key."""
        return [record.get(self._key) for record in self._records]


def record_columns(records: Sequence[Mapping[Any, Any]]) -> dict[str, EdgeColumn | None]:
    """A column for each key that any of the records has."""
    keys = dict.fromkeys(chain.from_iterable(records))
    records = list(map(dict, records)) if keys else ()  # their owner may change them later
    return {str(key): RecordColumn(records, key) for key in keys}


def edges_between(sources: Any, targets: Any, place: str, work: Work) -> RawGraph:
    """An edge for each row of two columns."""
    sources, targets = _as_ids(sources, place), _as_ids(targets, place)
    if sources.dtype.kind == targets.dtype.kind == "i":
        ends = np.empty((len(sources), 2), np.result_type(sources, targets))
        ends[:, 0], ends[:, 1] = sources, targets
        numbers = np.empty(ends.size, np.uint32)
        ids = number_integers(ends.reshape(-1), numbers, work)
    else:
        ids, numbers = number_objects(zip(sources.tolist(), targets.tolist(), strict=True), place)
    return RawGraph(ids, numbers.reshape(-1, 2), "table of edges")


def number_objects(pairs: Iterable[Any], place: str) -> tuple[Array, Array]:
    """The ids of pairs of any hashable objects, by first mention, and each end's number."""
    # A new id gets the next number. No line of Python runs for each end.
    number: dict[Any, int] = defaultdict(count().__next__)
    try:
        ends = list(map(number.__getitem__, chain.from_iterable(pairs)))
    except TypeError as error:
        raise InputError(f"{place}: an id must be hashable, as text is: {error}") from None
    ids = id_array(number)
    for index, vertex in enumerate(number if ids.dtype == object else ()):
        if is_missing(vertex):
            raise InputError(f"{place}: edge {ends.index(index) // 2 + 1} lacks a vertex")
    return ids, np.array(ends, np.uint32)


def twin_ids(ids: Array) -> list[tuple[int, int]]:
    """The indices of each whole number and of the text that spells it, such as 2 and "2"."""
    if ids.dtype != object or len(set(map(type, ids))) < 2:
        return []
    texts = {vertex: index for index, vertex in enumerate(ids) if isinstance(vertex, str)}
    spelt = ((index, _whole(vertex)) for index, vertex in enumerate(ids))
    return [(index, texts[str(n)]) for index, n in spelt if type(n) is int and str(n) in texts]


def as_list(values: Any) -> list[Any]:
    """Python's own objects, from any kind of column. A masked value is None."""
    kind = _type_name(values)
    if hasattr(values, "to_pylist"):
        values = _from_arrow(values)
    elif hasattr(values, "tolist"):
        values = values.tolist()
    elif hasattr(values, "to_list"):
        values = values.to_list()
    if isinstance(values, str | bytes) or not hasattr(values, "__iter__"):
        raise InputError(f"expected a list, not {values!r}")
    if short := re.fullmatch(_SHORT_FLOAT, kind):  # by way of its digits, or 0.1 would not be 0.1
        real = np.float16 if short["half"] else np.float32
        return [float(str(real(v))) if isinstance(v, float) and v % 1 else v for v in values]
    return list(values)


def _type_name(values: Any) -> str:
    """What a column's library calls the type of its values, in lower case."""
    return str(getattr(values, "dtype", getattr(values, "type", ""))).lower()


def _from_arrow(column: Any) -> Any:
    """Python's dates hold neither nanoseconds nor years past 9999."""
    try:
        return column.to_pylist()
    except (OverflowError, ValueError) as error:
        kind, _, unit = str(column.type).partition("[")
        if unit.startswith("ns"):
            return column.cast(f"{kind}[us]", safe=False).to_pylist()
        if kind.startswith(("timestamp", "date")):
            return column.cast("string").to_pylist()
        raise InputError(f"a column of {column.type} cannot be read ({error}); drop it") from None


def as_labels(values: Any) -> list[Any]:
    """`as_list`, with integers again where a missing value has turned them all into floats."""
    listed = as_list(values)
    if not any(issubclass(kind, float | np.floating) for kind in set(map(type, listed))):
        return listed
    whole = list(map(_whole, listed))
    return whole if all(type(value) is int or is_missing(value) for value in whole) else listed


def _whole(value: Any) -> Any:
    """The integer that a number equals, or else the value itself."""
    is_float = isinstance(value, float | np.floating)
    if isinstance(value, np.integer) or (is_float and abs(value) < _EXACT_FLOATS and not value % 1):
        return int(value)
    return value


def _as_ids(column: Any, place: str) -> Array:
    """Signed integers where the values are whole numbers that fit, else objects."""
    nulls = getattr(column, "null_count", 0)
    masked = hasattr(column, "recordmask") and column.mask.any()
    # numpy has no 128-bit integers, and makes integers of some dates and not of others.
    unfit = not isinstance(column, np.ndarray) and re.match(
        "u?int128|date|time", _type_name(column)
    )
    if isinstance(column, list) or masked or unfit or (nulls() if callable(nulls) else nulls):
        listed = as_labels(column)
        return np.fromiter(listed, object, len(listed))
    values = np.asarray(column)
    if values.dtype.kind == "f":
        # One missing value turns a column of integers into floats, even after it is dropped.
        if np.any(inexact := ~(np.abs(values) < _EXACT_FLOATS) | (values != np.trunc(values))):
            row = int(np.argmax(inexact))
            raise InputError(
                f"{place}: edge {row + 1} has {values[row]} for a vertex, which is no id"
            )
        return values.astype(np.int64)
    if values.dtype.kind == "u" and values.max(initial=0) <= np.iinfo(np.int64).max:
        return values.astype(np.int64)
    return values if values.dtype.kind == "i" else values.astype(object)
