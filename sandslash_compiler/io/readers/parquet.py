"""Parquet, through pyarrow. Only the columns that are wanted are read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.source import Source
from sandslash_compiler.io.tables.edges import read_table
from sandslash_compiler.io.tables.frames import SAMPLE_ROWS, Frame
from sandslash_compiler.io.tables.names import end_pairs
from sandslash_compiler.io.tables.table import InFile
from sandslash_compiler.io.writers.binary import import_parquet

_UNNAMED = "__index_level_0__"


def read(source: Source, request: Request) -> RawGraph:
    """The graph in a Parquet table."""
    raw = read_table(ParquetTable(source), request)
    raw.description = f"Parquet {raw.description}"
    return raw


class ParquetTable(InFile, Frame):
    """A Parquet file, whose columns are read one at a time."""

    def __init__(self, source: Source, of_vertices: bool = False) -> None:
        self.place = source.name
        self._arrow, parquet = import_parquet(source.name)
        with self._reporting_damage():
            self._file = parquet.ParquetFile(source.seekable(), page_checksum_verification=True)
            keys = self._file.schema_arrow.names
            described = self._file.schema_arrow.pandas_metadata or {}
            in_index = [key for key in described.get("index_columns", ()) if key in keys]
            self._stored, height = keys, self._file.metadata.num_rows
            self._ranges = _named_ranges(described, keys, height)
            has_row_numbers = _UNNAMED in keys and self._arrow.types.is_integer(
                self._file.schema_arrow.field(_UNNAMED).type
            )
        # pandas stores its index last. One with no name holds row numbers, or the rows' vertices.
        with_range = [*keys, *self._ranges]
        if self._ranges and (of_vertices or len(keys) == 1 or _last_is_an_end(with_range)):
            self._stored, in_index = with_range, [*self._ranges]
        elif keys[-1:] == in_index and len(keys) - 1 == height and self._heads_columns(keys):
            self._stored, in_index = [keys[-1], *keys[:-1]], []
        elif keys[-1:] == in_index == [_UNNAMED] and (has_row_numbers or not of_vertices):
            self._stored, in_index = keys[:-1], []
        super().__init__(self._stored, height, self._column, source.name, len(in_index))
        if self.names == list(map(str, range(self.width))):
            self.names = []

    def head(self, index: int) -> Any:
        if (name := self._stored[index]) in self._ranges:
            return list(self._ranges[name][:SAMPLE_ROWS])
        return self._plain(self._first_rows.column(name)) if self.height else []

    @cached_property
    def _first_rows(self) -> Any:
        with self._reporting_damage():
            pieces, rows = [], 0
            for batch in self._file.iter_batches(SAMPLE_ROWS, use_threads=False):
                batch.validate(full=True)
                pieces.append(batch)
                if (rows := rows + len(batch)) >= SAMPLE_ROWS:
                    break
            return self._arrow.Table.from_batches(pieces).slice(0, SAMPLE_ROWS)

    def _heads_columns(self, keys: list[str]) -> bool:
        return set(map(str, self._read(keys[-1]).to_pylist())) == set(keys[:-1])

    def _column(self, index: int) -> Any:
        return self._read(self._stored[index])

    def _read(self, name: str) -> Any:
        if (numbers := self._ranges.get(name)) is not None:
            return np.arange(numbers.start, numbers.stop, numbers.step)
        with self._reporting_damage():
            table = self._file.read([name], use_threads=False)
            table.validate(full=True)
            return self._plain(table.column(name))

    def _plain(self, column: Any) -> Any:
        """Databases write integers as decimals, and some write text as bytes."""
        types, kind = self._arrow.types, column.type
        with suppress(self._arrow.ArrowInvalid):
            if types.is_decimal(kind) and not kind.scale:
                return column.cast("int64")
            if types.is_binary(kind) or types.is_large_binary(kind):
                return column.cast("large_string")
        return column

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except (self._arrow.ArrowException, OSError, KeyError, TypeError, ValueError) as error:
            raise InputError(
                f"{self.place}: not readable as Parquet; it may be damaged or cut short: {error}"
            ) from None


def _named_ranges(described: dict[str, Any], keys: list[str], height: int) -> dict[str, range]:
    """An index of evenly spaced numbers, of which pandas stores only a description."""
    for index in described.get("index_columns", ()):
        if isinstance(index, dict) and index.get("name") not in (None, *keys):
            numbers = range(index["start"], index["stop"], index["step"])
            if len(numbers) == height:
                return {str(index["name"]): numbers}
    return {}


def _last_is_an_end(names: list[str]) -> bool:
    return any(len(names) - 1 in pair for pair in end_pairs(names))
