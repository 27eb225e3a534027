"""Whether the first two columns of a wider table really are the ends of its edges.

Nothing in the header said so, and almost any two columns give some graph. The signs against them
are a column of times or of row numbers, ends that never meet while two other columns do, an id
beside its own name, and rows that are nearly all loops.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from sandslash_compiler.graph.ids import ABSENT, id_array, locate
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
        is_plain = self.kind == INTEGER and max(map(len, self.values)) < 19
        self.numbers = [int(f) for f in self.fields if is_plain and f[-1:].isdigit()]

    @property
    def median(self) -> int:
        return sorted(self.numbers or [0])[len(self.numbers) // 2]

    @property
    def rises(self) -> bool:
        return len(self.values) > 2 and all(a <= b for a, b in pairwise(self.numbers))

    @property
    def is_serial(self) -> bool:
        """Whether it counts 0, 1, 2, ... or 1, 2, 3, ..., perhaps after a word."""
        numbers = [field[len(field.rstrip("0123456789")) :].lstrip("0") for field in self.fields]
        first = 0 if not numbers[0] else 1
        return numbers == [str(first + row).lstrip("0") for row in range(len(numbers))]

    @property
    def holds_times(self) -> bool:
        """Dates, or seconds or milliseconds since 1970 that only rise."""
        if self.kind == TIME:
            return True
        numbers = self.numbers or [0]
        in_range = (all(n // unit in _EPOCH_SECONDS for n in numbers) for unit in (1, 1000))
        is_brief = numbers[-1] - numbers[0] < numbers[0] // 20  # unlike sorted ids of ten digits
        return any(in_range) and is_brief and all(a <= b for a, b in pairwise(numbers))

    def may_join(self, other: _ColumnHead) -> bool:
        """Whether the two could be the ends of edges: alike, varied, and hardly ever equal."""
        if self.kind != other.kind or self.kind not in (INTEGER, TEXT):
            return False
        fewer, more = sorted([len(self.values), len(other.values)])
        return fewer >= 2 and 4 * fewer >= more and not self.equals(other)

    def equals(self, other: _ColumnHead) -> bool:
        """Whether the two are equal in more rows than a graph has loops."""
        loops = sum(a == b for a, b in zip(self.fields, other.fields, strict=True))
        return 50 * loops > len(self.fields)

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
        if column.kind == TIME and not column.overlap(other):
            return f"column {column.index + 1} holds times, not vertices"
        is_measure = column.kind == FRACTION and any(
            v.partition(".")[2].strip("0") for v in column.values
        )
        if is_measure and other.kind != FRACTION:
            return f"column {column.index + 1} holds fractions, not vertices"
    return None


class _End:
    """The vertices that one of the two chosen columns holds, in all the rows."""

    def __init__(self, sample: _ColumnHead, raw: RawGraph, end: int) -> None:
        self.sample = sample
        self.mentioned = raw.mentioned(end)
        self.ids = raw.ids[self.mentioned]
        self.count = len(self.ids)

    def recurs_in(self, column: _ColumnHead, is_likely: bool = False) -> bool:
        """Whether the column holds these vertices too, and not ratings or counts like them.

        Less will do if that `is_likely` for another reason.
        """
        sample = self.sample
        if (
            column.kind != sample.kind
            or column.kind not in (INTEGER, TEXT)
            or column.equals(sample)
        ):
            return False
        if column.kind == INTEGER:
            is_varied = len(column.values) >= min(6, self.count) > 2 and len(column.fields) >= 6
            is_as_large = is_likely or 8 * column.median + 8 >= sample.median
            if not (is_varied and is_as_large and column.numbers):
                return False
        if self.ids.dtype == object:
            met = len(column.values.intersection(map(str, self.ids.tolist())))
        else:
            met = sum(locate(self.ids, id_array(set(column.numbers))) != ABSENT)
        return bool(met >= (0.15 if is_likely or column.kind == TEXT else 0.4) * len(column.values))


def _wrong_graph(
    source: _ColumnHead, target: _ColumnHead, others: list[_ColumnHead], raw: RawGraph
) -> str | None:
    rows, third = len(raw.pairs), others[0]
    if rows > _MIN_ROWS and np.count_nonzero(raw.pairs[:, 0] == raw.pairs[:, 1]) >= 0.9 * rows:
        return "the first two columns are nearly always equal"
    is_timed = source.holds_times and target.median < _EPOCH_SECONDS.start // 100
    if is_timed and third.kind == target.kind and len(third.values) > 5:
        return "the first column holds times, not vertices"
    sources, targets = _End(source, raw, 0), _End(target, raw, 1)
    shared = np.count_nonzero(sources.mentioned & targets.mentioned)
    ends_meet = bool(10 * shared > min(sources.count, targets.count))
    counts_up = _counts_up(sources, targets, raw, ends_meet)
    if counts_up and targets.recurs_in(third):
        return "the first column only rises, as times and row numbers do, and the next two meet"
    is_serial = source.is_serial and sources.count == rows
    are_parents = shared >= 0.8 * targets.count  # as in a tree with a row for each child
    if is_serial and (counts_up or not are_parents) and targets.recurs_in(third, True):
        return "the first column numbers the rows, and the next two meet"
    if ends_meet:
        return None
    if source.kind == TEXT and sources.count <= 3 < rows / 3 and targets.recurs_in(third, True):
        return "the first column holds only a few words, and the next two meet"

    if sources.count == targets.count > 1 and _is_renaming(source, target, others, raw):
        return "each id in the first column has one partner in the second, as its own name would be"
    if target.kind == TEXT and _is_relation(sources, targets, third):
        return "the second column looks like a relation (an edge label), not a vertex"
    # Among nothing but integers, a weight may well have the range of the ids.
    candidates = others if TEXT in (source.kind, target.kind) else []
    pairs = [(end.sample, c) for end in (targets, sources) for c in candidates if end.recurs_in(c)]
    pairs += [
        pair for pair in combinations(others, 2) if _meet(*pair, sources.count + targets.count)
    ]
    for one, other in pairs:
        return (
            "no vertex is in both of the first two columns, while columns "
            f"{one.index + 1} and {other.index + 1} share their values"
        )
    return None


def _counts_up(sources: _End, targets: _End, raw: RawGraph, ends_meet: bool) -> bool:
    """Whether the sources only rise, and do so apart from the targets or far past them."""
    if raw.ids.dtype == object or not sources.sample.rises:
        return False
    if ends_meet and int(sources.ids.max()) <= 1.3 * int(targets.ids.max()):
        return False
    in_turn = raw.ids[raw.pairs[:, 0]]
    is_past = sources.ids.max() > targets.ids.max()
    return bool(
        np.all(in_turn[1:] >= in_turn[:-1]) and (is_past or 4 * sources.count >= len(in_turn))
    )


def _is_relation(sources: _End, targets: _End, last: _ColumnHead) -> bool:
    if last.kind != sources.sample.kind or last.overlap(targets.sample):
        return False
    is_few = 2 * targets.count <= min(sources.count, len(last.values)) and len(last.values) > 5
    return sources.recurs_in(last, targets.count < 6) or (is_few and last.kind == TEXT)


def _meet(one: _ColumnHead, other: _ColumnHead, vertices: int) -> bool:
    """Whether two further columns look like the ends of a graph with more vertices than this."""
    is_larger = len(one.values | other.values) > max(vertices, 5 if one.kind == TEXT else 32)
    return is_larger and one.may_join(other) and one.overlap(other) >= 0.3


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
