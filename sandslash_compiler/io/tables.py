"""Edges in columns: numpy arrays, and pandas and Arrow tables. No library is imported for them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.ids import id_array, number_integers
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import Labels, RawGraph, is_missing
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.readers.names import choose_ends, find_column
from sandslash_compiler.io.readers.request import Column

_EXACT_FLOATS = 2**53


def pick_columns(
    names: Sequence[Any], ends: Sequence[Column] | None, edge_label: Column | None, place: str
) -> list[int]:
    """The positions of the sources, the targets, and the edge labels if they are wanted."""
    names, texts = list(names), list(map(str, names))
    if len(names) < 2:
        raise InputError(f"{place}: a table of edges needs two columns, and this has {len(names)}")
    if ends is not None and (isinstance(ends, str) or len(ends) != 2):
        raise InputError(f"columns must be a pair of names, not {ends!r}")

    def find(column: Column) -> int:
        numbered = not isinstance(column, str) and column in names
        return names.index(column) if numbered else find_column(column, texts, len(texts), place)

    wanted = list(choose_ends(texts, place) if ends is None else map(find, ends))
    wanted += [] if edge_label is None else [find(edge_label)]
    if len(set(wanted)) < len(wanted):
        raise InputError(f"{place}: the same column is asked for twice")
    return wanted


def raw_columns(columns: Sequence[Any], place: str, work: Work) -> RawGraph:
    """From the sources, the targets, and perhaps the edge labels."""
    sources, targets = (_as_ids(column, place) for column in columns[:2])
    if sources.dtype.kind == targets.dtype.kind == "i":
        ends = np.column_stack([sources, targets]).reshape(-1)
        numbers = np.empty(len(ends), np.uint32)
        ids = number_integers(ends, numbers, work)
    else:
        ids, numbers = number_objects(zip(sources.tolist(), targets.tolist(), strict=True), place)
    edge_labels = Labels.of(as_list(columns[2])) if len(columns) > 2 else None
    return RawGraph(ids, numbers.reshape(-1, 2), "table of edges", edge_labels=edge_labels)


def number_objects(pairs: Any, place: str) -> tuple[Array, Array]:
    """The ids of pairs of any hashable objects, by first mention, and each end's number."""
    number: dict[Any, int] = {}
    try:
        ends = [number.setdefault(end, len(number)) for end in chain.from_iterable(pairs)]
    except TypeError as error:
        raise InputError(f"{place}: an id must be hashable, as text is: {error}") from None
    for vertex, index in number.items():
        if is_missing(vertex):
            raise InputError(f"{place}: edge {ends.index(index) // 2 + 1} lacks a vertex")
    return id_array(number), np.array(ends, np.uint32)


def as_list(values: Any) -> list[Any]:
    """Python's own objects, from any kind of column."""
    for method in ("to_pylist", "tolist"):
        if hasattr(values, method):
            values = getattr(values, method)()
            break
    if isinstance(values, str | bytes) or not hasattr(values, "__iter__"):
        raise InputError(f"expected a list, not {values!r}")
    return list(values)


def _as_ids(column: Any, place: str) -> Array:
    """Signed integers where the values are whole numbers that fit, else objects."""
    if getattr(column, "null_count", 0) and hasattr(column, "to_pylist"):
        return id_array(column.to_pylist())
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
