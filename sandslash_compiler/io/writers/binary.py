"""Parquet and .npy, written batch by batch."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from sandslash_compiler.errors import InputError

_ROW_GROUP = 1 << 19


def import_parquet(name: str) -> tuple[Any, Any]:
    """pyarrow and its Parquet module, which are an extra."""
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            f"{name}: Parquet needs pyarrow; run `pip install 'sandslash-compiler[parquet]'`"
        ) from None
    return pyarrow, pyarrow.parquet


def for_npy(name: str, values: NDArray[Any]) -> NDArray[Any]:
    """The values as int64. Any that do not fit are an error."""
    if (integers := _as_int64(values)) is None:
        raise InputError(
            f"{name}: .npy holds only 64-bit integers, and these ids or counts are not; "
            "write .csv or .parquet"
        )
    return integers


def write_npy(file: BinaryIO, name: str, width: int, batches: Iterable[list[NDArray[Any]]]) -> None:
    """One int64 matrix. numpy pads the header, so that the number of rows can be put in last."""

    def write_header(rows: int) -> None:
        fields = {"descr": np.dtype(np.int64).str, "fortran_order": False, "shape": (rows, width)}
        np.lib.format.write_array_header_1_0(file, fields)

    if not file.seekable():
        raise InputError(f"{name}: .npy cannot be written to a pipe; name a file")
    write_header(rows := 0)
    for parts in batches:
        file.write(np.ascontiguousarray(np.hstack([for_npy(name, part) for part in parts])).data)
        rows += len(parts[0])
    file.seek(0)
    write_header(rows)


def write_parquet(
    file: BinaryIO, name: str, header: Sequence[str], batches: Iterable[list[NDArray[Any]]]
) -> None:
    """Columns are int64, float64, text, or 76-digit decimals where counts outgrow 64 bits."""
    arrow, parquet = import_parquet(name)

    kinds = [arrow.int64(), arrow.decimal256(76, 0), arrow.string()]  # each holds those before it

    def column(values: NDArray[Any]) -> Any:
        if values.dtype.kind == "f":
            return arrow.array(values, mask=np.isnan(values))
        if (integers := _as_int64(values)) is not None:
            return arrow.array(integers.copy())  # whoever made the batch may reuse its memory
        if _all_integers(values):
            return arrow.array(values.tolist(), kinds[1])
        return arrow.array(map(str, values.tolist()), kinds[2])

    tables = (
        arrow.table([column(values) for part in parts for values in part.T], list(header))
        for parts in batches
    )
    first = next(tables, None) or arrow.table([np.empty(0, np.int64)] * len(header), list(header))
    with parquet.ParquetWriter(file, first.schema) as writer:
        group: list[Any] = []
        for table in chain([first], tables):
            types = zip(first.schema.types, table.schema.types, strict=True)
            if any(new != old and kinds.index(new) > kinds.index(old) for old, new in types):
                raise InputError(
                    f"{name}: a Parquet column has one type, and these ids have several; "
                    "write .csv, or make all the ids text"
                )
            group.append(table.cast(first.schema))
            if sum(map(len, group)) >= _ROW_GROUP:
                writer.write_table(arrow.concat_tables(group))
                group = []
        if group:
            writer.write_table(arrow.concat_tables(group))


def _all_integers(values: NDArray[Any]) -> bool:
    return values.dtype.kind in "iu" or all(type(value) is int for value in values.flat)


def _as_int64(values: NDArray[Any]) -> NDArray[Any] | None:
    if np.can_cast(values.dtype, np.int64):
        return values.astype(np.int64, copy=False)
    if _all_integers(values) and -(2**63) <= int(values.min()) <= int(values.max()) < 2**63:
        return values.astype(np.int64)
    return None
