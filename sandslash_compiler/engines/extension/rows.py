"""What an extension kernel is given, and the tagged rows in which it reports."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime.stage import Array

SUPPORT, KEY = slice(1, 3), slice(3, None)  # the cells after a row's tag
MIN_KEY_WORDS = 2  # a motif code and a step each take two
MAX_VERTICES = 32  # a connectivity code is one 32-bit word

_C = jit.constants("hooks/support_map.h")
_NOTHING = np.zeros(1, np.int64)


class Tag(IntEnum):
    """What a row holds."""

    SUPPORT = _C.SS_ROW_SUPPORT  # of the one pattern that the stage looks for
    MOTIF = _C.SS_ROW_MOTIF  # the key is a canonical motif code
    KEY = _C.SS_ROW_KEY  # the key is the user's
    TOTAL = _C.SS_ROW_TOTAL  # the key is the number of a total
    STEP = _C.SS_ROW_STEP  # the key is an edge by which a bin can grow
    MEMBER = _C.SS_ROW_MEMBER  # the key is a domain's number and one of its vertices
    EMBEDDING = _C.SS_ROW_EMBEDDING  # a size and then vertices, as are the next two
    WITNESS = _C.SS_ROW_WITNESS
    MAPPING = _C.SS_ROW_MAPPING


def miner_arrays(graph: Graph, parameters: Sequence[int] = ()) -> list[Array]:
    """The arrays that `ss_miner_start` reads, before any of the user's."""
    labels, directions = graph.labels, graph.directions
    facts = [graph.vertex_count, labels is not None, directions is not None, *parameters]
    lists = [graph.offsets, graph.neighbours, graph.higher]
    return [*lists, or_nothing(labels), or_nothing(directions), np.array(facts, np.int64)]


def or_nothing(array: Array | None) -> Array:
    """The array, or a stand-in for one that the kernel will not read."""
    return _NOTHING if array is None else array


def row_width(key_words: int, vertices: int = 0) -> int:
    """The cells in a row that can hold a key of so many words, or so many vertices."""
    return max(KEY.start + key_words, 2 + (vertices + 1) // 2)


def tagged(rows: Array, tag: Tag) -> Array:
    """The rows that have this tag."""
    selected: Array = rows[rows[:, 0] == tag]
    return selected


def supports_in(rows: Array, real: bool = False) -> list[int] | list[float]:
    """The support in each row: a double, or a signed 128-bit integer."""
    cells = rows[:, SUPPORT]
    if real:
        return list(cells[:, 0].view(np.float64).tolist())
    return [high << 64 | low % 2**64 for low, high in cells.tolist()]


def vertices_in(rows: Array) -> Array:
    """One line of vertices for each row. There must be a row, and all must be of one size."""
    return np.ascontiguousarray(rows[:, 2:]).view(np.uint32)[:, : rows[0, 1]]
