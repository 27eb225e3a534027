"""The weights by which a draw chooses each vertex: a guess at the matches that it leads to.

There is a column for each of four proposals, which guess in different ways:

0. The exact number of ways to map the rest of a spanning tree, repeats allowed. This is never too
   low, and so it bounds every weight.
1. The same for every candidate.
2. As 0, times the degree for the edges that close cycles, as in a random graph.
3. As 0, but a vertex has no more inner neighbours than its h-index. This favours dense parts.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.engines.nests.relations import Adjacency, Relations
from sandslash_compiler.engines.sampling.draws import UnitStage
from sandslash_compiler.engines.sampling.plan import DrawStep
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array

UNIT = "native/sample_matches.c"
PROPOSALS = TREE, FLAT, CLOSING, DENSE = range(4)
_KEPT_SUMS = 4  # for reuse; each is as large as a table

# Of the largest weight in a column. Raising a weight to this keeps it a bound, and above zero.
_MIN_WEIGHT = np.float32(1e-18)


class Weights(NamedTuple):
    """A row for each graph vertex: zeros, or a positive number for each proposal."""

    table: Array  # float32; each column's largest is 1
    log_scale: float  # of what the TREE column was divided by


class WeightBuilder:
    """Fills the tables from the last level up. Levels that would have equal tables share one."""

    def __init__(self, relations: Relations, ex: Executor) -> None:
        self._relations, self._graph, self._ex = relations, relations.graph, ex
        self._tables: dict[Hashable, Weights] = {}
        self._sums: dict[Hashable, Array] = {}

    def adjacency(self, constraint: EdgeConstraint) -> Adjacency:
        """The pairs of the graph that meet the constraint."""
        return self._relations.adjacency(Relation(constraint))

    def tables(self, steps: Sequence[DrawStep], masks: Sequence[Array], size: int) -> list[Weights]:
        """The weights of each level. `masks` has its candidates, and equal ones are one object."""
        children: list[list[int]] = [[] for _ in steps]
        closing: list[list[tuple[EdgeConstraint, Array]]] = [[] for _ in steps]
        for level, step in enumerate(steps[1:size], 1):
            parent = step.parent
            children[parent.level].append(level)
            for test in step.tests:
                if test.wanted and test != parent:
                    closing[test.level].append((test.constraint, masks[level]))
        found: dict[int, Weights] = {}
        for level in reversed(range(len(steps))):
            below = [
                (steps[c].parent.constraint, found[c], len(steps[c].tests) > 1 or bool(children[c]))
                for c in children[level]
            ]
            found[level] = self._weights(masks[level], below, closing[level])
        return [found[level] for level in range(len(steps))]

    def block_sums(self, constraint: EdgeConstraint, weights: Weights) -> Array:
        """The weights in each block of a relation's entries, as far as its long rows reach."""
        at, adjacency = jit.constants(UNIT), self.adjacency(constraint)
        long_rows = np.count_nonzero(self._graph.degrees > at.LONG_ROW)  # they are the first
        offsets = np.arange(0, adjacency.offsets[long_rows] + 1, at.BLOCK)
        return self._sum_rows(offsets, adjacency.neighbours, weights.table)

    def _weights(
        self,
        mask: Array,
        children: Sequence[tuple[EdgeConstraint, Weights, bool]] = (),
        closing: Sequence[tuple[EdgeConstraint, Array]] = (),
    ) -> Weights:
        key = (
            id(mask),
            tuple((constraint, id(child), inner) for constraint, child, inner in children),
            tuple((constraint, id(other)) for constraint, other in closing),
        )
        if key in self._tables:
            return self._tables[key]
        table = np.repeat(mask.astype(np.float32), len(PROPOSALS)).reshape(-1, len(PROPOSALS))
        log_scale = 0.0
        for constraint, other in closing:
            degrees = self._neighbour_sums(constraint, self._weights(other))[:, TREE]
            table[degrees == 0] = 0
            table[:, CLOSING] *= degrees ** np.float32(len(closing) ** -0.5)
            table[:, DENSE] *= np.sqrt(np.minimum(degrees, self._h_indices))
            _normalise(table)
        for constraint, child, inner in children:
            table *= self._neighbour_sums(constraint, child)
            if inner:
                table[:, DENSE] *= self._inner_shares
            table[:, FLAT] = table[:, TREE] > 0
            log_scale += child.log_scale + _normalise(table)
        return self._tables.setdefault(key, Weights(table, log_scale))

    def _neighbour_sums(self, constraint: EdgeConstraint, weights: Weights) -> Array:
        if (key := (constraint, id(weights))) not in self._sums:
            if len(self._sums) == _KEPT_SUMS:
                del self._sums[next(iter(self._sums))]
            self._sums[key] = self._sum_rows(*self.adjacency(constraint)[:2], weights.table)
        return self._sums[key]

    def _sum_rows(self, offsets: Array, entries: Array, table: Array) -> Array:
        arrays = jit.in_slots(UNIT, ROW_OFFSETS=offsets, ROW_ENTRIES=entries, ENTRY_WEIGHTS=table)
        return self._by_row("sum_rows", arrays, np.float32, len(PROPOSALS))

    def _by_row(self, function: str, arrays: list[Array], kind: type, width: int) -> Array:
        rows = len(arrays[0]) - 1
        if not rows:
            return np.zeros((1, width), kind)
        arguments = Arguments(rows, arrays, sums=[(rows * width, np.dtype(kind))])
        stage = UnitStage(jit.native_source("sample_matches"), function, arguments)
        return self._ex.run(stage, self._graph).sums[0].reshape(rows, width)

    @cached_property
    def _h_indices(self) -> Array:
        graph = self._graph
        arrays = jit.in_slots(UNIT, ROW_OFFSETS=graph.offsets, ROW_ENTRIES=graph.neighbours)
        return self._by_row("h_indices", arrays, np.uint32, 1)[:, 0].astype(np.float32)

    @cached_property
    def _inner_shares(self) -> Array:
        shares: Array = self._h_indices / np.maximum(self._graph.degrees, 1).astype(np.float32)
        return shares


def _normalise(table: Array) -> float:
    """Divides each column by its largest weight, and gives the logarithm of TREE's."""
    largest = [column.max() or np.float32(1) for column in table.T]
    floor = (table[:, TREE] > 0) * _MIN_WEIGHT
    for column, divisor in zip(table.T, largest, strict=True):
        np.maximum(column / divisor, floor, out=column)
    return math.log(largest[TREE])
