"""Which of a graph's entries, and which of their rows, satisfy an arc of a pattern."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sandslash_compiler.analysis.conditions import SOURCE, TARGET
from sandslash_compiler.analysis.constraints import Arc
from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.engines.conditions.evaluation import Evaluator
from sandslash_compiler.frontend.conditions.tree import EVERY_EDGE, Expression
from sandslash_compiler.graph.keys import BOTH, IN, OUT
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
    index, graph = columns.row_index, columns.graph
    starts, ends = index.starts[entries], index.starts[entries + 1]
    places = spans(starts, ends)
    entries, rows = np.repeat(entries, ends - starts), index.rows[places]
    kept = index.directions[places] & _DIRECTION_BITS[arc.direction] != 0
    if (label := arc.predicate.label) is not None:
        names = graph.edge_label_names
        kept &= label in names and columns.rows.labels[rows] == names.index(label)
    entries, rows = entries[kept], rows[kept]
    if tests:
        kept = _pass(columns, arc, tests, entries, {EVERY_EDGE: rows})
        entries, rows = entries[kept], rows[kept]
    return entries, rows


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
