"""CSV and TSV in UTF-8."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from numbers import Number
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from sandslash_compiler import jit
from sandslash_compiler.io.writers.formulas import protected

_CELLS_AT_ONCE = 1 << 17
_WORTH_COMPILING = 1 << 14  # cells; fewer are formatted sooner than the C is loaded
_CELL_BYTES = 21  # a sign, 19 digits and a separator
_DECLARATIONS = "int64_t ss_format_rows(void *, int64_t, int64_t, char, void *);"

# Besides the usual: what a reader might trim, skip as a comment or take for another delimiter.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|\A[\s#%]|\s\Z|\A\Z')


class _Cells(dict[Any, str]):
    """Each value's CSV text. Ids recur, so each is escaped once."""

    def __missing__(self, value: object) -> str:
        if value is None or (isinstance(value, float) and math.isnan(value)):  # it is missing
            return ""
        text = protected(str(value))
        if _NEEDS_QUOTES.search(text):
            text = '"' + text.replace('"', '""') + '"'
        if not isinstance(value, Number):  # 2 and 2.0 would be one key
            self[value] = text
        return text


def write_delimited(
    file: BinaryIO, header: Sequence[str], batches: Iterable[list[NDArray[Any]]], delimiter: str
) -> None:
    """Writes the header, and then each batch of columns as rows of CSV or TSV."""
    cells = _Cells()
    row = delimiter.join(["%s"] * len(header)) + "\n"
    rows_at_once = max(1, _CELLS_AT_ONCE // len(header))
    buffer = np.empty(rows_at_once * len(header) * _CELL_BYTES + 8, np.uint8)

    def as_text(values: list[Any]) -> bytes:
        text = row * (len(values) // len(header)) % tuple(map(cells.__getitem__, values))
        return text.encode(errors="backslashreplace")

    file.write(as_text(list(header)))
    for parts in batches:
        integers = all(np.can_cast(part.dtype, np.int64) for part in parts)
        for start in range(0, len(parts[0]), rows_at_once):
            pieces = [part[start : start + rows_at_once] for part in parts]
            table = np.concatenate(pieces, axis=1, dtype=np.int64 if integers else object)
            if integers and table.size >= _WORTH_COMPILING:
                file.write(_format_integers(np.ascontiguousarray(table), delimiter, buffer))
            elif integers:
                file.write((row * len(table) % tuple(table.ravel().tolist())).encode())
            else:
                file.write(as_text(table.ravel().tolist()))


def _format_integers(table: NDArray[Any], delimiter: str, buffer: NDArray[Any]) -> memoryview:
    library = jit.load(jit.native_source("format_rows"), _DECLARATIONS)
    pointer = library.ffi.from_buffer
    length = library.lib.ss_format_rows(
        pointer(table), *table.shape, delimiter.encode(), pointer(buffer)
    )
    return buffer[:length].data
