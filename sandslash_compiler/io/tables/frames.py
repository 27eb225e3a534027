"""Tables in memory: pandas, polars, Arrow and lists of records. No library is imported for them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.ids import id_array
from sandslash_compiler.graph.raw import RawGraph, is_missing
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.request import Column, Request
from sandslash_compiler.io.tables import matrix, names
from sandslash_compiler.io.tables.columns import (
    ObjectColumn,
    as_labels,
    as_list,
    edges_between,
    twin_ids,
)
from sandslash_compiler.io.tables.fields import FRACTION, entry_value, kind_of
from sandslash_compiler.io.tables.table import Entries, InputTable

SAMPLE_ROWS = 100
_CALLS = {
    "bipartite": "bipartite=True to Graph.from_edges",
    "edges": "bipartite=False",
    "matrix": "it to Graph.from_scipy",
    "adjlist": "it as a dict of lists to networkx.Graph",
}


class Frame(InputTable):
    """Columns that are fetched when they are wanted. The levels of a pandas index come last."""

    first_number = 0

    def __init__(
        self,
        keys: Sequence[Any],
        height: int,
        fetch: Callable[[int], Any],
        place: str,
        index_levels: int = 0,
    ) -> None:
        self.place, self.is_whole = place, height <= SAMPLE_ROWS
        self.keys, self.height, self.fetch = list(keys), height, fetch
        self._index_levels = index_levels
        own = self.keys[: len(self.keys) - index_levels]
        unnamed = not index_levels and own == list(range(len(own)))
        self.names = [] if unnamed else ["" if key is None else str(key) for key in self.keys]

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.keys)

    @property
    def has_index(self) -> bool:
        """Whether its last columns are the levels of a pandas index."""
        return self._index_levels > 0

    @cached_property
    def rows(self) -> list[list[str]]:
        """The first rows, as they would be in CSV."""
        columns = (as_labels(self.head(index)) for index in range(self.width))
        texts = (["" if is_missing(value) else str(value) for value in each] for each in columns)
        return list(map(list, zip(*texts, strict=True)))

    def head(self, index: int) -> Any:
        """The first values of a column."""
        column = self.fetch(index)
        return getattr(column, "iloc", column)[:SAMPLE_ROWS]

    def find(self, column: Column) -> int:
        """The index of a column. A name that is a number wins over a position."""
        if not isinstance(column, str) and column in self.keys:
            return self.keys.index(column)
        return super().find(column)

    def named_ends(self) -> tuple[int, int] | None:
        """The ends, if pandas' index holds one or both."""
        own = self.width - self._index_levels
        pairs = names.end_pairs(self.names) if self._index_levels else []
        if not self._index_levels or any(max(pair) < own for pair in pairs):
            return None
        if len(pairs) == 1:
            return pairs[0]
        if self._index_levels == 1:
            return (own, 0) if own == 1 else None
        could_be_ends = own > 1 and FRACTION not in (kind_of(self.fields(i)) for i in (0, 1))
        could_be_ends &= not any(map(names.is_about_an_edge, self.names[:2]))
        if could_be_ends or self._index_levels > 2:
            raise self.error(
                "it is unclear whether the index or the first columns hold the vertices; give "
                f"{self.how_to_name((own, own + 1))} for the index, or name two columns"
            )
        return own, own + 1

    def read_edges(self, ends: Sequence[int], further: Sequence[int], work: Work) -> RawGraph:
        """An edge for each row."""
        if self.width < 2:
            raise self.error(f"a table of edges needs two columns, and this has {self.width}")
        raw = edges_between(self.fetch(ends[0]), self.fetch(ends[1]), self.place, work)
        raw.further = {index: ObjectColumn(self.fetch(index)) for index in further}
        raw.description += ", columns " + " and ".join(repr(self.keys[end]) for end in ends)
        _merge_twins(raw)
        if raw.ids.dtype == object and "" in raw.ids.tolist():
            raw.warnings.append("the empty text was read as a vertex; drop the rows that lack one")
        return raw

    def read_entries(self, named_rows: bool, header_in_rows: bool, work: Work) -> Entries:
        """The entries that are neither zero nor missing."""
        own = range(named_rows, self.width - self._index_levels)
        pairs, values = [np.empty((0, 2), np.uint32)], [np.empty(0, np.uint8)]
        for at, index in enumerate(own):
            work.report(at / len(own))
            column = self._numbers(index)[header_in_rows:]
            rows = np.flatnonzero((column != 0) & (column == column))
            pairs.append(np.column_stack([rows, np.full(len(rows), at)]).astype(np.uint32))
            values.append(column[rows])
        row_ids = as_labels(self.fetch(0))[header_in_rows:] if named_rows else None
        column_ids = [self.keys[index] for index in own] if self.names else None
        if header_in_rows:
            column_ids = as_labels([as_list(self.head(index))[0] for index in own])
        elif row_ids and column_ids:  # a header is text even where the rows' names are numbers
            spelt = {str(name): name for name in row_ids}
            column_ids = [spelt.get(str(name), name) for name in column_ids]
        shape, held = (self.height - header_in_rows, len(own)), ObjectColumn(np.concatenate(values))
        return Entries(shape, row_ids, column_ids, np.concatenate(pairs), held)

    def how_to_name(self, ends: Sequence[int]) -> str:
        """The keyword that names these columns."""
        keys = (end + 1 if self.keys[end] is None else self.keys[end] for end in ends)
        return f"columns={tuple(keys)!r}"

    def how_to_read(self, format: str) -> str:
        """The call that reads a table in this format."""
        return _CALLS[format]

    def _numbers(self, index: int) -> np.ndarray[Any, Any]:
        column = np.asarray(self.fetch(index))
        if column.dtype.kind in "biuf":
            return column
        texts = ["" if is_missing(value) else str(value) for value in column.tolist()]
        numbers = list(map(entry_value, texts))
        if None in numbers:
            field = shown(texts[numbers.index(None)])
            raise self.error(f"the matrix has {field} in column {self.keys[index]!r}: no number")
        return np.array(numbers, float)


def frame_of(source: Any, request: Request, place: str) -> Frame | None:
    """The table in a data frame, an Arrow table or a list of records; None for anything else."""
    kind = type(source)
    if hasattr(kind, "collect_schema") or hasattr(kind, "lazy"):
        return _polars_frame(source, place)
    if hasattr(kind, "column_names"):
        return Frame(source.column_names, source.num_rows, source.column, place)
    if hasattr(kind, "iloc"):
        if source.ndim == 2 or source.index.nlevels > 1:
            return _pandas_frame(source if source.ndim == 2 else source.to_frame(), request, place)
    elif isinstance(source, list | tuple) and source and isinstance(source[0], Mapping):
        return _records(source, place)
    elif getattr(getattr(source, "dtype", None), "names", None) and source.ndim == 1:
        keys = source.dtype.names
        return Frame(keys, len(source), lambda index: source[keys[index]].copy(), place)
    elif isinstance(source, list | tuple) and source and len(getattr(source[0], "_fields", ())) > 2:
        return _records([getattr(row, "_asdict", lambda r=row: r)() for row in source], place)
    elif not isinstance(source, list) and hasattr(source, "columns"):
        keys = list(source.columns)
        return Frame(keys, len(source), lambda index: source[keys[index]], place)
    return None


def _polars_frame(source: Any, place: str) -> Frame:
    if not hasattr(type(source), "collect"):
        return Frame(source.columns, source.height, source.to_series, place)
    return _polars_frame(source.collect(), place)


def _pandas_frame(source: Any, request: Request, place: str) -> Frame:
    index, keys, own = source.index, list(source.columns), source.shape[1]
    is_plain = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"

    def column(at: int) -> Any:
        return source.iloc[:, at] if at < own else index.get_level_values(at - own)

    same_names = len(index) == own and set(index) == set(keys)
    if same_names and (own > 3 or keys != list(range(own))):
        is_plain = False  # an adjacency frame, though its vertices are numbers
    if is_plain or (request.format == "matrix" and index.nlevels > 1):
        return Frame(keys, len(source), column, place)
    if index.nlevels == 1 and not request.columns:
        by_row = Frame([None, *keys], len(source), lambda at: column((at - 1) % (own + 1)), place)
        if keys == list(range(own)) and request.format != "matrix":
            bare = Frame(keys, len(source), column, place)
            return by_row if matrix.find_shape(bare, request) else bare
        names_ends = bool(names.end_pairs([str(index.name), *by_row.names]))
        if (same_names or (own > 1 and not names_ends)) and matrix.find_shape(by_row, request):
            return by_row
    if request.format == "matrix":
        return by_row
    return Frame([*keys, *index.names], len(source), column, place, index.nlevels)


def _records(records: Sequence[Any], place: str) -> Frame:
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"{place}: edge {number} is {shown(str(record))}, not a dict")
    keys = list({key: None for record in records for key in record})
    return Frame(keys, len(records), lambda at: [row.get(keys[at]) for row in records], place)


def _merge_twins(raw: RawGraph) -> None:
    """In a table, 2 and "2" are one vertex, as they would be in CSV."""
    if twins := twin_ids(raw.ids):
        numbers, texts = np.array(twins).T
        same = np.arange(len(raw.ids))
        same[numbers] = texts
        kept, renumbered = np.unique(same, return_inverse=True)
        example = raw.ids[texts[0]]
        raw.ids, raw.pairs = id_array(raw.ids[kept]), renumbered.astype(np.uint32)[raw.pairs]
        raw.warnings.append(
            f"the number {example} and the text {example!r} were read as one vertex"
        )
