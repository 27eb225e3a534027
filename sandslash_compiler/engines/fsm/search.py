"""The depth-first walk of the tree of sub-patterns.

It takes the tree a batch of patterns at a time, so that memory holds one batch's domains for each
level. While a whole level fits in one batch, a child is pruned and narrowed by all its parts.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sandslash_compiler.engines.fsm.problem import Problem
from sandslash_compiler.engines.fsm.relations import load_indexer, relations_of
from sandslash_compiler.engines.fsm.shapes import (
    EDGES,
    LABELS,
    MAX_EDGES,
    MAX_VERTICES,
    VERTICES,
    shape_width,
)
from sandslash_compiler.engines.fsm.stages import WORDS, Frontier, Measure, Propose, in_order
from sandslash_compiler.errors import LimitError
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

BATCH_WORDS = 4 << 20
PARENTS_PER_STAGE = 1024
_WORDS_PER_PATTERN = 32  # beside its domains: this bounds a batch of very small ones


@dataclass(frozen=True)
class Batch:
    """Frequent patterns with one number of edges."""

    rows: Array
    supports: Array
    extend: Array  # clear a pattern's flag to skip its descendants


class Search:
    """Iterates over the batches, each before its descendants."""

    def __init__(self, problem: Problem, max_edges: int | None, graph: Graph, ex: Executor) -> None:
        self._problem, self._max_edges, self._graph, self._ex = problem, max_edges, graph, ex
        self._found = 0

    def __iter__(self) -> Iterator[Batch]:
        if self._problem.threshold > self._graph.vertex_count:
            return
        with self._ex.phase("compile"):
            self._ex.build([self._problem.source])
            load_indexer(self._problem)
        yield from self._descend(self._single_vertices(), edges=1)

    def _single_vertices(self) -> Frontier:
        sizes = relations_of(self._graph, self._problem).class_sizes
        labels = sizes.nonzero()[0]
        rows = np.zeros((len(labels), shape_width(1, 0) + 1), np.int64)
        rows[:, VERTICES], rows[:, LABELS] = 1, labels
        everything = ~np.zeros(int(sizes.max()) // 64 + 1, np.uint64)
        return Frontier(in_order(rows), np.zeros_like(labels), everything, complete=True)

    def _descend(self, parents: Frontier, edges: int) -> Iterator[Batch]:
        for children, is_whole in self._children(parents, edges):
            self._report(edges)
            stage = Measure(self._problem, parents, children, keep_domains=edges != self._max_edges)
            supports, domains = self._ex.run(stage, self._graph).sums
            frequent = supports.nonzero()[0]
            batch = Batch(children[frequent], supports[frequent], np.ones(len(frequent), bool))
            _check_size(batch.rows)
            self._found += len(frequent)
            yield batch
            if stage.keep_domains:
                kept = frequent[batch.extend]
                complete = parents.complete and is_whole
                frontier = Frontier(children[kept], stage.domain_at[kept], domains, complete)
                yield from self._descend(frontier, edges + 1)

    def _children(self, parents: Frontier, edges: int) -> Iterator[tuple[Array, bool]]:
        """Batches of them, each with whether it is the only one."""
        everyone, since = range(len(parents.rows)), 0
        held: list[Array] = []
        for first in everyone[::PARENTS_PER_STAGE]:
            self._report(edges)
            some = everyone[first : first + PARENTS_PER_STAGE]
            held.append(self._ex.run(Propose(self._problem, parents, some), self._graph).rows)
            if some.stop == everyone.stop or 2 * sum(rows.size for rows in held) > BATCH_WORDS:
                children = in_order(np.concatenate(held))
                of_all = range(since, some.stop) == everyone
                held, since = [], some.stop
                for part in _batches(children):
                    yield part, of_all and len(part) == len(children)

    def _report(self, edges: int) -> None:
        self._ex.describe(f"{edges}-edge patterns ({self._found:,} frequent so far)")


def _batches(children: Array) -> Iterator[Array]:
    ends, first = np.cumsum(children[:, WORDS] + _WORDS_PER_PATTERN), 0
    while first < len(children):
        last = int(ends.searchsorted(ends[first] + BATCH_WORDS, "right"))
        yield children[first:last]
        first = last


def _check_size(rows: Array) -> None:
    if len(rows) and (rows[0, EDGES] > MAX_EDGES or rows[:, VERTICES].max() > MAX_VERTICES):
        raise LimitError(
            f"a pattern of more than {MAX_VERTICES} vertices or {MAX_EDGES} edges is frequent, "
            f"which passes the limit; raise the minimum support, or allow at most "
            f"{MAX_VERTICES - 1} edges (--max-edges)"
        )
