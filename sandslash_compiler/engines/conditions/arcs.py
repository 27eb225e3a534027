"""Which of a graph's entries, and which of their rows, satisfy an arc of a pattern."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sandslash_compiler.analysis.conditions import SOURCE, TARGET
from sandslash_compiler.analysis.constraints import Arc
from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.engines.conditions.evaluation import Evaluator
from sandslash_compiler.frontend.conditions.tree import EVERY_EDGE, Expression
from sandslash_compiler.graph.keys import BOTH, IN, OUT, pack
from sandslash_compiler.graph.spans import spans
from sandslash_compiler.graph.values import Array

_DIRECTION_BITS = {"any": BOTH, "out": OUT, "in": IN}


class AcceptedRows(NamedTuple):
    """Rows, each with the vertex that it is seen from and the other.

    For an arc without a direction, a row comes once from each end.
    """

    near: Array
    far: Array
    rows: Array


def accepted_entries(
    columns: GraphColumns, arc: Arc, tests: Sequence[Expression], entries: Array
) -> Array:
    """Those of some ascending entries, known to have such an arc, on which it passes the tests."""
    if any(EVERY_EDGE in test.subjects() for test in tests):
        found, _ = _accepted(columns, arc, tests, entries)
        distinct: Array = found[np.diff(found, prepend=-1) > 0]
        return distinct
    passing: Array = entries[_pass(columns, arc, tests, entries, {})]
    return passing


def accepted_everywhere(
    columns: GraphColumns, arc: Arc, tests: Sequence[Expression], entries: Array
) -> Array:
    """The same, by a pass over all rows. Only those that pass are sorted and placed."""
    if not any(EVERY_EDGE in test.subjects() for test in tests):
        return accepted_entries(columns, arc, tests, entries)
    graph, rows = columns.graph, columns.rows
    near, far = (rows.targets, rows.sources)[:: 1 if arc.direction == "in" else -1]
    labelled = _labelled(columns, arc, slice(None))

    def passing(sources: Array, targets: Array) -> Array:
        evaluator = Evaluator(columns, {SOURCE: sources, TARGET: targets})
        passes: Array = np.logical_and.reduce([labelled, *map(evaluator.truth, tests)])
        return passes

    forwards = backwards = passing(rows.sources, rows.targets)
    if arc.direction != "any":  # whose tests are symmetric
        either_way = rows.two_way.any()
        backwards = (
            rows.two_way & passing(rows.targets, rows.sources) if either_way else rows.two_way
        )
    keys = [pack(near[forwards], far[forwards]), pack(far[backwards], near[backwards])]
    found = np.zeros(len(graph.neighbours) + 1, bool)
    found[pack(graph.rows(), graph.neighbours).searchsorted(np.sort(np.concatenate(keys)))] = True
    accepted: Array = entries[found[entries]]
    return accepted


def accepted_rows(
    columns: GraphColumns, arc: Arc, tests: Sequence[Expression], entries: Array
) -> AcceptedRows:
    """The rows of some entries that have the arc's direction and label, and pass the tests."""
    entries, rows = _accepted(columns, arc, tests, entries)
    graph = columns.graph
    return AcceptedRows(_owners(graph.offsets, entries), graph.neighbours[entries], rows)


def _accepted(
    columns: GraphColumns, arc: Arc, tests: Sequence[Expression], entries: Array
) -> tuple[Array, Array]:
    index = columns.row_index
    starts, ends = index.starts[entries], index.starts[entries + 1]
    places = spans(starts, ends)
    entries, rows = np.repeat(entries, ends - starts), index.rows[places]
    kept = index.directions[places] & _DIRECTION_BITS[arc.direction] != 0
    kept &= _labelled(columns, arc, rows)
    entries, rows = entries[kept], rows[kept]
    if tests:
        kept = _pass(columns, arc, tests, entries, {EVERY_EDGE: rows})
        entries, rows = entries[kept], rows[kept]
    return entries, rows


def _labelled(columns: GraphColumns, arc: Arc, rows: Array | slice) -> Array:
    """Whether each of some rows has the arc's label."""
    label, names, codes = arc.predicate.label, columns.graph.edge_label_names, columns.rows.labels
    if label is None or label not in names:
        return np.full(len(codes[rows] if isinstance(rows, slice) else rows), label is None)
    return np.equal(codes[rows], names.index(label))


def _owners(offsets: Array, entries: Array) -> Array:
    """The vertex in whose list each entry is."""
    return np.searchsorted(offsets, entries, side="right") - 1


def _pass(
    columns: GraphColumns,
    arc: Arc,
    tests: Sequence[Expression],
    entries: Array,
    images: dict[Expression, Array],
) -> Array:
    graph = columns.graph
    if any(test.subjects() - {EVERY_EDGE} for test in tests):
        near, far = (TARGET, SOURCE) if arc.direction == "in" else (SOURCE, TARGET)
        images = images | {near: _owners(graph.offsets, entries), far: graph.neighbours[entries]}
    passes: Array = np.logical_and.reduce([Evaluator(columns, images).truth(t) for t in tests])
    return passes
