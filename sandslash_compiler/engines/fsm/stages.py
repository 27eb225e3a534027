"""The kernel's three stages. `runtime_c/fsm/stages.c` names their arguments in this order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sandslash_compiler.engines.fsm.problem import Problem
from sandslash_compiler.engines.fsm.relations import relations_of
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime.stage import Arguments, Array

WORDS = -1  # the column after a row's shape: the words that its domains take

_INT64, _UINT64 = np.dtype(np.int64), np.dtype(np.uint64)


@dataclass(frozen=True)
class Frontier:
    """Frequent patterns with one number of edges."""

    rows: Array  # as `in_order` leaves them
    domain_at: Array
    domains: Array
    complete: bool  # no other pattern with this many edges is frequent


def byte_keys(rows: Array) -> Array:
    return rows.view(f"V{8 * rows.shape[1]}").ravel()


def in_order(rows: Array) -> Array:
    """Sorts the rows by their bytes, so that the kernel can search them, and drops repeats."""
    keys = np.sort(byte_keys(rows))
    keys = np.concatenate([keys[:1], keys[1:][keys[1:] != keys[:-1]]])
    return keys.view(np.int64).reshape(-1, rows.shape[1])


@dataclass(frozen=True)
class _OnFrontier:
    problem: Problem
    parents: Frontier

    @property
    def source(self) -> str:
        return self.problem.source

    def _arrays(self, graph: Graph, *own: Array) -> Sequence[Array]:
        index, parents = relations_of(graph, self.problem), self.parents
        return *index.arrays, parents.rows, parents.domain_at, parents.domains, *own

    def _numbers(self, graph: Graph, *own: int) -> Sequence[int]:
        whole = self.problem.threshold, relations_of(graph, self.problem).count, graph.vertex_count
        return *whole, *self.parents.rows.shape, self.parents.complete, *own


@dataclass(frozen=True)
class Propose(_OnFrontier):
    """Emits the children of some of the parents. It may repeat a child."""

    chosen: range
    function = "propose"

    def arguments(self, graph: Graph) -> Arguments:
        numbers, width = self._numbers(graph, self.chosen.start), self.parents.rows.shape[1] + 2
        return Arguments(len(self.chosen), self._arrays(graph), numbers, row_width=width)


@dataclass(frozen=True)
class Measure(_OnFrontier):
    """Gives each child's support, or 0 if it is infrequent, and the domains of the frequent."""

    children: Array
    keep_domains: bool
    function = "measure"

    @property
    def domain_at(self) -> Array:
        return np.concatenate([[0], self.children[:-1, WORDS].cumsum()])

    def arguments(self, graph: Graph) -> Arguments:
        count, words = len(self.children), self.children[:, WORDS]
        return Arguments(
            count,
            self._arrays(graph, self.children, self.domain_at),
            self._numbers(graph, int(words.max()), self.keep_domains),
            sums=[(count, _INT64), (int(words.sum()) if self.keep_domains else 0, _UINT64)],
            work=words,
            repeatable=not self.keep_domains,  # how far a domain is narrowed depends on timing
        )


@dataclass(frozen=True)
class Cover(_OnFrontier):
    """Gives, for each parent, a number that is 0 only if no child holds it."""

    children: Array
    function = "cover"

    def arguments(self, graph: Graph) -> Arguments:
        return Arguments(
            len(self.children),
            self._arrays(graph, self.children),
            self._numbers(graph),
            sums=[(len(self.parents.rows), _INT64)],
        )
