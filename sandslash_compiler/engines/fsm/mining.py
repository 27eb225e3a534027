"""From a request to its frequent patterns."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sandslash_compiler.checks import whole_number
from sandslash_compiler.engines.fsm.links import note_unlabelled
from sandslash_compiler.engines.fsm.problem import Problem
from sandslash_compiler.engines.fsm.search import Search
from sandslash_compiler.engines.fsm.shapes import EDGES, patterns_of
from sandslash_compiler.engines.fsm.stages import Cover, Frontier, byte_keys
from sandslash_compiler.errors import LimitError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

Rule = Callable[[Pattern, int], object]

_BYTES_PER_RESULT = 2048  # as a row, as a Pattern, and printed
MAX_RESULTS = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // _BYTES_PER_RESULT


class _Found(NamedTuple):
    """Some patterns with one number of edges."""

    rows: Array
    supports: Array

    def only(self, chosen: Array) -> _Found:
        return _Found(self.rows[chosen], self.supports[chosen])


def mine(
    graph: Graph,
    ex: Executor,
    min_support: int,
    max_edges: int | None = None,
    edge_labels: bool = False,
    maximal: bool = False,
) -> list[tuple[Pattern, int]]:
    """Every connected pattern that reaches the support, by size and then by falling support.

    With `maximal`, only those that lie in no other of them.
    """
    with ex.phase("mine"):
        return Miner(graph, ex, min_support, max_edges, edge_labels).results(maximal)


class Miner:
    """One search. A pattern that `keep` rejects is neither reported nor extended."""

    def __init__(
        self,
        graph: Graph,
        ex: Executor,
        min_support: int,
        max_edges: int | None,
        edge_labels: bool,
        labelled: bool = True,
        keep: Rule | None = None,
    ) -> None:
        threshold = whole_number("the minimum support", min_support, least=1)
        if max_edges is not None:
            whole_number("the bound on a pattern's edges", max_edges, least=1)
        note_unlabelled(graph, labelled, edge_labels)
        edge_labels = bool(edge_labels) and graph.edge_labels is not None
        self._problem = Problem(threshold, graph.directed, labelled, edge_labels)
        self._search = Search(self._problem, max_edges, graph, ex)
        self._graph, self._ex, self._keep = graph, ex, keep

    def __iter__(self) -> Iterator[tuple[Pattern, int]]:
        """The patterns as they are found, each after its parent."""
        for found in self._kept():
            yield from self._pairs(found)

    def results(self, maximal: bool) -> list[tuple[Pattern, int]]:
        """They stay rows until the end, so that a run with no end fills memory slowly."""
        levels = _levels(_within_memory(self._kept()))
        if maximal:
            levels = [self._uncovered(*pair) for pair in pairwise(levels)] + levels[-1:]
        ranked = (level.only(np.argsort(-level.supports, kind="stable")) for level in levels)
        return [pair for level in ranked for pair in self._pairs(level)]

    def _kept(self) -> Iterator[_Found]:
        for batch in self._search:
            found = _Found(batch.rows, batch.supports)
            if self._keep is not None:
                batch.extend[:] = [bool(self._keep(*pair)) for pair in self._pairs(found)]
                found = found.only(batch.extend)
            if len(found.rows):
                yield found

    def _pairs(self, found: _Found) -> Iterator[tuple[Pattern, int]]:
        problem, graph = self._problem, self._graph
        labels = graph.label_names if problem.labelled else ()
        edge_labels = graph.edge_label_names if problem.edge_labels else ()
        patterns = patterns_of(found.rows, labels, edge_labels, problem.directed)
        return zip(patterns, found.supports.tolist(), strict=True)

    def _uncovered(self, level: _Found, above: _Found) -> _Found:
        no_domains = np.empty(0, np.int64)
        parts = Frontier(level.rows, no_domains, no_domains, complete=True)
        (covers,) = self._ex.run(Cover(self._problem, parts, above.rows), self._graph).sums
        return level.only(covers == 0)


def _within_memory(batches: Iterable[_Found]) -> Iterator[_Found]:
    """A run with no end must meet an error, and not be killed for its size."""
    count = 0
    for batch in batches:
        count += len(batch.rows)
        if count > MAX_RESULTS:
            raise LimitError(
                f"more than {MAX_RESULTS:,} patterns are frequent, and would not fit in memory; "
                "raise the minimum support, or allow fewer edges (--max-edges)"
            )
        yield batch


def _levels(batches: Iterable[_Found]) -> list[_Found]:
    """One for each number of edges, in an order that does not depend on the batches."""
    by_edges: dict[int, list[_Found]] = {}
    for batch in batches:
        by_edges.setdefault(int(batch.rows[0, EDGES]), []).append(batch)
    joined = (_Found(*map(np.concatenate, zip(*parts, strict=True))) for parts in by_edges.values())
    return [level.only(byte_keys(level.rows).argsort(kind="stable")) for level in joined]
