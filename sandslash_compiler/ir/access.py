"""Which structure serves a set's latest list. Lowering obeys these rules, and costs follow them."""

from collections.abc import Iterable

from sandslash_compiler.ir.nest import Adjacent, Candidates, Relation


def wants_local_row(wanted: Candidates, adjacent: Adjacent) -> bool:
    """Whether a list is worth keeping as narrowed by the root's, since inner loops reread it."""
    at_root = wanted.up_to(0)
    return adjacent.level > 1 and len(at_root.intersect) == 1 and not at_root.subtract


def wants_listed_row(wanted: Candidates, local_vertices: Candidates) -> bool:
    """Whether a loop in a bit matrix goes over a slice of one row, worth keeping as a list.

    A matrix over the root's lesser neighbours is narrow and dense, and so gains nothing by that.
    """
    is_row = len(wanted.intersect) == 2 and not wanted.subtract
    is_row = is_row and wanted.up_to(0) == local_vertices and not local_vertices.less_than
    return is_row and wants_local_row(wanted, wanted.intersect[-1])


def index_partner(wanted: Candidates, adjacent: Adjacent, joined: Iterable[int]) -> int | None:
    """A level whose list is wanted too, and is met with this one in the triangle index.

    `joined` has the earlier levels whose vertices are known to have an edge to the list's own.
    """
    if adjacent.relation != Relation():
        return None
    partners = (level for level in joined if Adjacent(level, Relation()) in wanted.intersect)
    return max(partners, default=0) or None  # the root's list is marked already
