"""The search on domains: a depth-first walk of the tree of sub-patterns, with no embeddings.

It takes the tree a batch of patterns at a time, so that memory holds one batch's domains for each
level. While a whole level fits in one batch, a child is pruned and narrowed by all its parts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sandslash_compiler.engines.fsm.blocks import PatternBlock
from sandslash_compiler.engines.fsm.problem import (
    MAX_EDGES,
    MAX_VERTICES,
    MEMORY,
    MiningProblem,
    RisingThreshold,
)
from sandslash_compiler.engines.fsm.relations import load_indexer, relation_index
from sandslash_compiler.engines.fsm.shapes import EDGES, LABELS, VERTICES, block_of, shape_width
from sandslash_compiler.engines.fsm.stages import (
    WORDS,
    Cover,
    Frontier,
    Measure,
    Propose,
    byte_keys,
    in_order,
    kernel_source,
)
from sandslash_compiler.errors import LimitError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

Keep = Callable[[Pattern, int], object]

BATCH_WORDS = 4 << 20
PARENTS_PER_STAGE = 1024
MAX_RESULTS = MEMORY // 2048  # room for each as a row, as a Pattern, and printed
_WORDS_PER_PATTERN = 32  # beside its domains: this bounds a batch of very small ones


class _FrequentLevel(NamedTuple):
    """Some patterns with one number of edges."""

    rows: Array
    supports: Array
    graphs: Array  # a row of bits for each, which is empty unless they were asked for

    def only(self, chosen: Array) -> _FrequentLevel:
        return _FrequentLevel(*(column[chosen] for column in self))


class DomainSearch:
    """One search. A pattern that `keep` rejects is neither reported nor extended."""

    def __init__(
        self,
        problem: MiningProblem,
        threshold: RisingThreshold,
        graph: Graph,
        ex: Executor,
        keep: Keep | None = None,
    ) -> None:
        self._problem, self._threshold, self._graph, self._ex = problem, threshold, graph, ex
        self._keep, self._found = keep, 0
        self.cut = False  # whether a pattern past the size limit is frequent

    def as_found(self) -> Iterator[PatternBlock]:
        """Every frequent pattern, each after its parent."""
        return map(self._block, self._batches())

    def whole(self) -> PatternBlock:
        """The problem's patterns, in an order that does not depend on the batches."""
        by_edges: dict[int, list[_FrequentLevel]] = {}
        for batch in self._batches():
            by_edges.setdefault(int(batch.rows[0, EDGES]), []).append(batch)
            if self._found > MAX_RESULTS:  # a run with no end must not be killed for its size
                raise LimitError(
                    f"more than {MAX_RESULTS:,} patterns are frequent, and would not fit in "
                    "memory; raise the minimum support, or allow fewer edges (--max-edges)"
                )
        levels = list(map(_in_one, by_edges.values()))
        if self._problem.closed or self._problem.maximal:
            levels = [self._uncovered(*pair) for pair in pairwise(levels)] + levels[-1:]
        nothing = np.empty((0, shape_width(2, 1)), np.int64)
        levels = levels or [_FrequentLevel(nothing, nothing[:, 0], nothing.view(np.uint64))]
        return PatternBlock.joined(list(map(self._block, levels)))

    def _batches(self) -> Iterator[_FrequentLevel]:
        with self._ex.phase("compile"):
            self._ex.build([kernel_source()])
            load_indexer()
        sizes = relation_index(self._graph, self._problem).class_sizes
        if len(labels := sizes.nonzero()[0]):
            rows = np.zeros((len(labels), shape_width(1, 0) + 1), np.int64)
            rows[:, VERTICES], rows[:, LABELS] = 1, labels
            everything = ~np.zeros(int(sizes.max()) // 64 + 1, np.uint64)
            vertices = Frontier(in_order(rows), np.zeros_like(labels), everything, complete=True)
            yield from self._descend(vertices, edges=1)

    def _descend(self, parents: Frontier, edges: int) -> Iterator[_FrequentLevel]:
        problem, threshold = self._problem, self._threshold
        for children, is_whole in self._children(parents, edges):
            self._report(edges)
            go_on = edges != problem.max_edges
            stage = Measure(problem, threshold.at(edges), parents, children, keep_domains=go_on)
            supports, domains, graphs = self._ex.run(stage, self._graph).sums
            measured = _FrequentLevel(children, supports, graphs.reshape(len(children), -1))
            kept = self._kept(measured)
            if not len(kept):
                continue
            self._found += len(kept)
            threshold.offer(supports[kept], edges)
            yield measured.only(kept)
            if go_on:
                kept = kept[supports[kept] >= threshold.at(edges + 1)]
                complete = parents.complete and is_whole
                frontier = Frontier(children[kept], stage.domain_at[kept], domains, complete)
                yield from self._descend(frontier, edges + 1)

    def _kept(self, measured: _FrequentLevel) -> Array:
        """The positions of the frequent patterns that are within the limit and pass `keep`."""
        (frequent,) = measured.supports.nonzero()
        kept: Array = frequent[_fits(measured.rows[frequent])]
        self.cut |= len(kept) < len(frequent)
        if self._keep is not None:
            rows = self._block(measured.only(kept)).rows()
            kept = kept[np.array([bool(self._keep(*row)) for row in rows], bool)]
        return kept

    def _children(self, parents: Frontier, edges: int) -> Iterator[tuple[Array, bool]]:
        """Batches of them, each with whether it is the only one."""
        everyone, since = range(len(parents.rows)), 0
        held: list[Array] = []
        for first in everyone[::PARENTS_PER_STAGE]:
            self._report(edges)
            some = everyone[first : first + PARENTS_PER_STAGE]
            stage = Propose(self._problem, self._threshold.at(edges), parents, some)
            rows = self._ex.run(stage, self._graph).rows
            held.append(rows[_fits(rows)] if self.cut else rows)
            if some.stop == everyone.stop or 2 * sum(rows.size for rows in held) > BATCH_WORDS:
                children = in_order(np.concatenate(held))
                of_all = range(since, some.stop) == everyone
                held, since = [], some.stop
                for part in _split(children):
                    yield part, of_all and len(part) == len(children)

    def _uncovered(self, level: _FrequentLevel, above: _FrequentLevel) -> _FrequentLevel:
        """Those that are closed, or maximal."""
        problem, no_domains = self._problem, np.empty(0, np.int64)
        parts = Frontier(level.rows, no_domains, no_domains, complete=True)
        needs = np.zeros_like(level.supports) if problem.maximal else level.supports
        stage = Cover(problem, problem.threshold, parts, needs, above.rows, above.supports)
        return level.only(self._ex.run(stage, self._graph).sums[0] == 0)

    def _block(self, found: _FrequentLevel) -> PatternBlock:
        kinds = relation_index(self._graph, self._problem).kinds
        graphs = found.graphs if self._problem.with_graphs else None
        alphabet = self._problem.alphabet(self._graph, kinds)
        return block_of(found.rows, found.supports, graphs, alphabet)

    def _report(self, edges: int) -> None:
        self._ex.describe(f"{edges}-edge patterns ({self._found:,} frequent so far)")


def _fits(rows: Array) -> Array:
    return np.asarray((rows[:, EDGES] <= MAX_EDGES) & (rows[:, VERTICES] <= MAX_VERTICES))


def _split(children: Array) -> Iterator[Array]:
    ends, first = np.cumsum(children[:, WORDS] + _WORDS_PER_PATTERN), 0
    while first < len(children):
        last = int(ends.searchsorted(ends[first] + BATCH_WORDS, "right"))
        yield children[first:last]
        first = last


def _in_one(batches: list[_FrequentLevel]) -> _FrequentLevel:
    if len(batches) == 1:
        return batches[0]
    level = _FrequentLevel(*map(np.concatenate, zip(*batches, strict=True)))
    return level.only(byte_keys(level.rows).argsort(kind="stable"))
