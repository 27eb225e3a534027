"""The tagged rows in which these searches report. `runtime_c/extension/ledger.h` writes them."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from sandslash_compiler.runtime.stage import Array

SUPPORT, KEY = slice(1, 3), slice(3, None)  # the cells after a row's tag


class Tag(IntEnum):
    SUPPORT = 0  # of the one pattern that the stage looks for
    MOTIF = 1  # the key is a canonical motif code
    KEY = 2  # the key is the user's
    TOTAL = 3  # the key is the number of a total
    STEP = 4  # the key is an edge by which a bin can grow
    EMBEDDING = 5  # a size and then vertices, as are the next two
    WITNESS = 6
    MAPPING = 7


def row_width(key_words: int, vertices: int = 0) -> int:
    return max(KEY.start + key_words, 2 + (vertices + 1) // 2)


def tagged(rows: Array, tag: Tag) -> Array:
    selected: Array = rows[rows[:, 0] == tag]
    return selected


def supports_in(rows: Array, real: bool = False) -> list[int] | list[float]:
    cells = rows[:, SUPPORT]
    if real:
        return list(cells[:, 0].view(np.float64).tolist())
    return [high << 64 | low % 2**64 for low, high in cells.tolist()]


def vertices_in(rows: Array) -> Array:
    """One line of vertices for each row. There must be a row, and all must be of one size."""
    return np.ascontiguousarray(rows[:, 2:]).view(np.uint32)[:, : rows[0, 1]]
