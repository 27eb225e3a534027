"""Whether the first two columns of a wider table really are the ends of its edges.

Nothing in the header said so, and almost any two columns give some graph. The signs against them
are a column of times or of row numbers, ends that never meet while two other columns do, an id
beside its own name, and rows that are nearly all loops.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.tables.fields import FRACTION, INTEGER, TEXT, TIME, kind_of
from sandslash_compiler.io.tables.table import InputTable

Ends = tuple[int, int]

_MIN_ROWS = 3
_MAX_COLUMNS = 12  # that are compared with one another
_ARROWS = {"-", "--", "->", "-->", "=>", "<->", "\u2192"}
_EPOCH_SECONDS = range(600_000_000, 2_200_000_000)  # from 1989 to 2039


class _ColumnHead:
    """A column of the first rows."""

    def __init__(self, table: InputTable, index: int) -> None:
        self.index = index
        self.fields = table.fields(index)
        self.values = set(self.fields) - {""}
        self.kind = kind_of(self.values)
        is_plain = self.kind == INTEGER and max(map(len, self.values)) < 20
        self.numbers = [int(f) for f in self.fields if is_plain and f[-1:].isdigit()]

    @property
    def rises(self) -> bool:
        return len(self.values) > 2 and all(a <= b for a, b in pairwise(self.numbers))

    @property
    def holds_times(self) -> bool:
        """Dates, or seconds or milliseconds since 1970 that only rise."""
        if self.kind == TIME:
            return True
        numbers = self.numbers or [0]
        in_range = (all(n // unit in _EPOCH_SECONDS for n in numbers) for unit in (1, 1000))
        return any(in_range) and all(a <= b for a, b in pairwise(numbers))

    def may_join(self, other: _ColumnHead) -> bool:
        """Whether the two could be the ends of edges: alike, varied, and hardly ever equal."""
        if self.kind != other.kind or self.kind not in (INTEGER, TEXT):
            return False
        fewer, more = sorted([len(self.values), len(other.values)])
        loops = sum(a == b for a, b in zip(self.fields, other.fields, strict=True))
        return fewer >= 2 and 4 * fewer >= more and 50 * loops <= len(self.fields)

    def overlap(self, other: _ColumnHead) -> float:
        """The share of the larger set of values that the other has too."""
        return len(self.values & other.values) / max(len(self.values), len(other.values), 1)


def evident_ends(table: InputTable) -> tuple[Ends | None, str]:
    """The ends and the reason, where the first rows prove that they are not the first two."""
    first, second, third = (_ColumnHead(table, index) for index in range(3))
    if second.values and second.values <= _ARROWS and all(third.fields):
        return (0, 2), "the second column was read as an arrow"
    if len(table.rows) < _MIN_ROWS or not first.holds_times or second.holds_times:
        return None, ""
    if second.may_join(third) and second.overlap(third) >= 0.3:
        return (1, 2), "the first column was read as a time"
    return None, ""


def objection(table: InputTable, ends: Ends, raw: RawGraph) -> str | None:
    """Why `raw`, read from these two columns, is unlikely to be the graph; and a remedy."""
    if len(table.rows) < _MIN_ROWS or ends[1] >= _MAX_COLUMNS:
        return None
    columns = [_ColumnHead(table, index) for index in range(min(table.width, _MAX_COLUMNS))]
    source, target = (columns[end] for end in ends)
    others = [column for column in columns if column.index not in ends and column.values]
    if not others:
        return None
    if _are_neighbour_lists(source, [target, *others], raw):
        return (
            "each row may list the neighbours of a vertex, as an adjacency list does; give "
            f"{table.how_to_read('adjlist')} if so, or else {table.how_to_name(ends)}"
        )
    cause = _wrong_kind(source, target) or _wrong_graph(source, target, others, raw)
    if not cause:
        return None
    return (
        f"{cause}; name the two columns of vertices, as in "
        f"{table.how_to_name(_likeliest(columns, ends))}, or insist on {table.how_to_name(ends)}"
    )


def _wrong_kind(source: _ColumnHead, target: _ColumnHead) -> str | None:
    for column, other in (source, target), (target, source):
        if column.kind == TIME and other.kind != TIME:
            return f"column {column.index + 1} holds times, not vertices"
        is_measure = column.kind == FRACTION and any(
            v.partition(".")[2].strip("0") for v in column.values
        )
        if is_measure and other.kind != FRACTION:
            return f"column {column.index + 1} holds fractions, not vertices"
    return None


def _wrong_graph(
    source: _ColumnHead, target: _ColumnHead, others: list[_ColumnHead], raw: RawGraph
) -> str | None:
    rows, third = len(raw.pairs), others[0]
    if rows > _MIN_ROWS and np.count_nonzero(raw.pairs[:, 0] == raw.pairs[:, 1]) >= 0.9 * rows:
        return "the first two columns are nearly always equal"
    is_source, is_target = raw.mentioned(0), raw.mentioned(1)
    sources, targets = np.count_nonzero(is_source), np.count_nonzero(is_target)
    shared = np.count_nonzero(is_source & is_target)
    if _counts_rows_or_time(source, target, third, raw, is_target):
        return "the first column only rises, as times and row numbers do, and the next two meet"
    if 10 * shared > min(sources, targets):
        return None

    if _is_relation(source, target, third):
        return "the second column looks like a relation (an edge label), not a vertex"
    if sources == targets > 1 and _is_renaming(source, target, others, raw):
        return "each id in the first column has one partner in the second, as its own name would be"
    for one, other in combinations([source, target, *others], 2):
        if (one, other) != (source, target) and _meet_better(one, other, source, target):
            return (
                "no vertex is in both of the first two columns, while columns "
                f"{one.index + 1} and {other.index + 1} share their values"
            )
    return None


def _counts_rows_or_time(
    first: _ColumnHead, second: _ColumnHead, third: _ColumnHead, raw: RawGraph, is_target: Array
) -> bool:
    """Whether the first column rises past all the ids that the second and the third share."""
    if not (first.numbers and second.numbers and third.numbers) or raw.ids.dtype == object:
        return False
    if first.holds_times and not second.holds_times and not third.holds_times:
        return second.may_join(third)
    targets, sources = raw.ids[is_target], raw.ids[raw.pairs[:, 0]]
    if not first.rises or np.any(sources[1:] < sources[:-1]) or not second.may_join(third):
        return False
    known = set(targets[: 1 << 20].tolist())
    met = sum(int(value) in known for value in set(third.numbers)) / len(third.values)
    low, high = sorted(sorted(each.numbers)[len(each.numbers) // 2] for each in (second, third))
    is_past = int(sources[-1]) > 1.3 * int(targets.max())
    return len(first.fields) >= 6 and is_past and met >= 0.6 and high <= 4 * max(low, 1)


def _is_relation(first: _ColumnHead, middle: _ColumnHead, last: _ColumnHead) -> bool:
    if last.kind != first.kind or last.kind not in (INTEGER, TEXT):
        return False
    if middle.values & last.values or (last.kind == INTEGER and middle.kind != TEXT):
        return False
    is_few = 2 * len(middle.values) <= min(len(first.values), len(last.values))
    if last.kind == INTEGER:
        return is_few and first.may_join(last) and first.overlap(last) > 0
    return first.overlap(last) > 0 or is_few


def _is_renaming(
    first: _ColumnHead, second: _ColumnHead, others: list[_ColumnHead], raw: RawGraph
) -> bool:
    """Whether the graph is a perfect matching, and other columns hold the likes of its vertices."""
    partner = np.zeros(len(raw.ids), np.uint32)
    partner[raw.pairs[:, 0]] = raw.pairs[:, 1]
    if np.any(partner[raw.pairs[:, 0]] != raw.pairs[:, 1]):
        return False
    for end in first, second:
        if any(end.kind == TEXT and end.overlap(other) > 0 for other in others):
            return True
    kinds = [other.kind for other in others]
    repeated = any(kinds[i : i + 2] == [first.kind, second.kind] for i in range(len(kinds)))
    return repeated and (first.kind != second.kind or len(first.values) < len(first.fields))


def _meet_better(
    one: _ColumnHead, other: _ColumnHead, source: _ColumnHead, target: _ColumnHead
) -> bool:
    """Small numbers such as ratings meet ids by chance, so they need more rows and more values."""
    if not one.may_join(other) or one.overlap(other) < 0.3:
        return False
    values = len(one.values | other.values)
    if one is source or one is target:
        return values >= 3 if one.kind == TEXT else values > 10 and one.overlap(other) >= 0.5
    return values > max(len(source.values) + len(target.values), 5)


def _are_neighbour_lists(first: _ColumnHead, rest: Sequence[_ColumnHead], raw: RawGraph) -> bool:
    """Whether each vertex has one row, whose further fields are all other vertices."""
    if len(rest) < 2 or len(first.fields) < 8 or any(c.kind != first.kind for c in rest):
        return False
    rows = zip(first.fields, *(column.fields for column in rest), strict=True)
    if any(len(set(row)) < len(row) for row in rows):
        return False
    is_source = raw.mentioned(0)
    if np.count_nonzero(is_source) < len(raw.pairs) or not is_source.all():
        return False
    vertices = set(map(str, raw.ids.tolist()))
    return all(c.values <= vertices and 3 * len(c.values) >= len(c.fields) for c in rest)


def _likeliest(columns: list[_ColumnHead], tried: Ends) -> Ends:
    """The other pair of columns that looks most like the ends of edges."""
    pairs = [(a, b) for a, b in combinations(columns, 2) if (a.index, b.index) != tried]
    one, other = max(
        pairs, key=lambda pair: (pair[0].may_join(pair[1]), round(pair[0].overlap(pair[1]), 1))
    )
    return one.index, other.index
