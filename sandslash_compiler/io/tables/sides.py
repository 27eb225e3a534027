"""The two sides of a two-mode graph."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler.graph.ids import check_vertex_count, id_array
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.tables.fields import is_integer

if TYPE_CHECKING:
    from sandslash_compiler.io.tables.table import InputTable

SIDE_ATTRIBUTES = ("bipartite", "type")  # networkx's and igraph's names for a vertex's side
_SIDE_OF = {"0": 0, "0.0": 0, "false": 0, "1": 1, "1.0": 1, "true": 1}


def from_columns(raw: RawGraph, table: InputTable, separate: bool) -> None:
    """Makes the sources the left side and the targets the right.

    With `separate`, equal ids on the two sides are two vertices. Without it, the table only seems
    to be two-mode, and numbers that occur on both sides are an error.
    """
    if separate:
        separate_sides(raw, _declared_ranges(raw, table))
        return
    right = raw.mentioned(1)
    shared = raw.ids[raw.mentioned(0) & right]
    if not len(shared):
        mark_sides(raw, right)
    elif raw.ids.dtype != object or any(is_integer(str(vertex)) for vertex in shared):
        raise table.error(
            "the two columns hold different kinds of vertex, and both use the same numbers; give "
            f"{table.how_to_read('bipartite')} to keep them apart, or "
            f"{table.how_to_read('edges')} if equal ids are one vertex"
        )
    else:
        raw.warnings.append(
            f"{shared[0]!r} is in both columns, and was read as one vertex "
            f"({table.how_to_read('bipartite')} keeps the two kinds apart)"
        )


def separate_sides(raw: RawGraph, sides: tuple[range, range] | None = None) -> None:
    """Makes the sources L1, L2, ... and the targets R1, R2, ..., each after its own id.

    `sides` are the indices into `ids` that each side declares; by default, those that it mentions.
    """
    ids: list[str] = []
    for side, prefix in enumerate("LR"):
        used = np.array(sides[side], np.int64) if sides else np.flatnonzero(raw.mentioned(side))
        number = np.zeros(len(raw.ids), np.uint32)
        number[used] = np.arange(len(ids), len(ids) + len(used))
        raw.pairs[:, side] = number[raw.pairs[:, side]]
        left_count = len(ids)
        ids += [f"{prefix}{name}" for name in raw.ids[used].tolist()]
    raw.ids = np.array(ids, object) if ids else id_array(ids)
    mark_sides(raw, np.arange(len(ids)) >= left_count)
    raw.labelled_by_side = True


def mark_sides(raw: RawGraph, is_right: Array) -> bool:
    """Records each vertex's side, provided that every edge joins the two. Says whether it did."""
    sources, targets = raw.pairs.T
    if not len(is_right) or np.any(is_right[sources] == is_right[targets]):
        return False
    raw.sides = is_right.astype(np.uint8)
    raw.description += ", two-mode"
    return True


def from_attribute(raw: RawGraph, values: Iterable[object]) -> bool:
    """Takes the sides from one of SIDE_ATTRIBUTES, if it is 0 or 1, false or true, throughout."""
    sides = []
    for value in values:
        if (side := _SIDE_OF.get(str(value).lower())) is None:
            return False
        sides.append(side)
    return len(set(sides)) == 2 and mark_sides(raw, np.array(sides, bool))


def _declared_ranges(raw: RawGraph, table: InputTable) -> tuple[range, range] | None:
    """Makes the ids 1, 2, ... if the table gives the sides' sizes, and its edges fit them."""
    sizes = table.declared_sides
    if not sizes or raw.ids.dtype == object:
        return None
    ends = raw.ids[raw.pairs]
    if np.any((ends < 1) | (ends > np.array(sizes, float))):
        raw.warnings.append("its ids do not fit the sizes that it declares, which were ignored")
        return None
    check_vertex_count(sum(sizes), table.place)
    raw.ids, raw.pairs = np.arange(1, max(sizes) + 1), (ends - 1).astype(np.uint32)
    return range(sizes[0]), range(sizes[1])
