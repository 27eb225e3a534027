"""Arcs packed in 64 bits as (row, column, directions), so that sorting makes adjacency lists.

`runtime_c/native/edge_keys.c` has the same layout, and the passes that must be quick.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandslash_compiler import jit

Array = NDArray[Any]

MAX_VERTICES = 2**31 - 1
OUT, IN, BOTH = 1, 2, 3  # an arc from row to column, the reverse, and the two together
ROW_SHIFT = 33

_DECLARATIONS = """
    void ss_count_digits(void *, int64_t, int, int, void *);
    void ss_deal(void *, int64_t, int, int, void *, void *);
    void ss_sort(void *, void *, void *, int64_t, uint64_t);
    int64_t ss_pack_edges(void *, int64_t, int);
    int64_t ss_merge(void *, int64_t, int64_t, int64_t);
    int64_t ss_add_degrees(void *, int64_t, void *);
    void ss_renumber(void *, int64_t, void *);
    void ss_append(void *, int64_t, void *, void *, void *);
"""


class Passes:
    """The functions of a C file, taking arrays for pointers. Any thread may call them."""

    def __init__(self, source: str, declarations: str) -> None:
        self._ffi, self._lib, _ = jit.load(source, declarations)

    def __call__(self, name: str, *arguments: Array | int | None) -> Any:
        pointer, null = self._ffi.from_buffer, self._ffi.NULL
        converted = [
            pointer(each) if isinstance(each, np.ndarray) else null if each is None else each
            for each in arguments
        ]
        return getattr(self._lib, name)(*converted)


@cache
def load_passes(unit: str, declarations: str) -> Passes:
    """The functions of `runtime_c/native/UNIT.c`, loaded once."""
    return Passes(jit.native_source(unit), declarations)


def passes() -> Passes:
    """The passes over keys."""
    return load_passes("edge_keys", _DECLARATIONS)


def pack(rows: Array, columns: Array, directions: Array | int = 0) -> Array:
    """A key for each row, column and set of directions."""
    keys: Array = rows.astype(np.uint64)
    keys <<= 31
    keys |= columns.astype(np.uint32, copy=False)
    keys <<= 2
    keys |= directions
    return keys


def rows_of(keys: Array) -> Array:
    """Each key's row."""
    return (keys >> ROW_SHIFT).view(np.int64)


def columns_of(keys: Array) -> Array:
    """Each key's column."""
    return (keys >> 2 & MAX_VERTICES).view(np.int64)


def reversed_directions(directions: Array) -> Array:
    """The directions as the other end sees them: OUT and IN change places."""
    return (directions >> 1 | directions << 1) & BOTH
