"""The three stages of `runtime_c/native/frequent_domains.c`."""

from __future__ import annotations

from typing import Any

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.engines.fsm.problem import MiningProblem
from sandslash_compiler.engines.fsm.relations import UNIT, relation_index
from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime.stage import Arguments, Array

WORDS = -1  # the column after a row's shape: the words that its domains take

_INT64, _UINT64 = np.dtype(np.int64), np.dtype(np.uint64)
_UNUSED = np.empty(0, np.int64)


def kernel_source() -> str:
    """The C of the search on domains. One kernel serves every graph, threshold and size bound."""
    return jit.native_source(UNIT)


@frozen
class Frontier:
    """Frequent patterns with one number of edges."""

    rows: Array  # as `in_order` leaves them
    domain_at: Array
    domains: Array
    complete: bool  # no other pattern with this many edges is frequent


def byte_keys(rows: Array) -> Array:
    """Each row as one value, which compares as its bytes do."""
    return rows.view(f"V{8 * rows.shape[1]}").ravel()


def in_order(rows: Array) -> Array:
    """Sorts the rows by their bytes, so that the kernel can search them, and drops repeats."""
    keys = np.sort(byte_keys(rows))
    keys = np.concatenate([keys[:1], keys[1:][keys[1:] != keys[:-1]]])
    return keys.view(np.int64).reshape(-1, rows.shape[1])


@frozen
class _OnFrontier:
    problem: MiningProblem
    threshold: int  # the problem's, or higher
    parents: Frontier

    @property
    def source(self) -> str:
        return kernel_source()

    def _inputs(
        self, graph: Graph, arrays: dict[str, Array], numbers: dict[str, int]
    ) -> tuple[list[Any], list[Any]]:
        """`call->arrays` and `call->numbers`, given those that are the stage's own."""
        index, parents = relation_index(graph, self.problem), self.parents
        arrays = {
            **index.arrays,
            "PARENT_ROWS": parents.rows,
            "PARENT_DOMAIN_AT": parents.domain_at,
            "PARENT_DOMAINS": parents.domains,
            **dict.fromkeys(("CHILD_ROWS", "CHILD_DOMAIN_AT"), _UNUSED),
            **arrays,
        }
        numbers = {
            "THRESHOLD": self.threshold,
            "DIRECTED": graph.directed,
            "RELATION_COUNT": len(index.kinds),
            "VERTEX_COUNT": graph.vertex_count,
            "GRAPH_COUNT": index.graph_count,
            "PARENT_COUNT": len(parents.rows),
            "PARENT_WIDTH": parents.rows.shape[1],
            "COMPLETE": parents.complete,
            "FIRST_PARENT": 0,
            **numbers,
        }
        path = f"native/{UNIT}.c"
        return jit.in_slots(path, **arrays), jit.in_slots(path, **numbers)


@frozen
class Propose(_OnFrontier):
    """Emits the children of some of the parents. It may repeat a child."""

    chosen: range
    function = "propose"

    def arguments(self, graph: Graph) -> Arguments:
        inputs = self._inputs(graph, {}, {"FIRST_PARENT": self.chosen.start})
        return Arguments(len(self.chosen), *inputs, row_width=self.parents.rows.shape[1] + 2)


@frozen
class Measure(_OnFrontier):
    """Gives each child's support, or 0 if it is infrequent, and on request more about it."""

    children: Array
    keep_domains: bool
    function = "measure"

    @property
    def domain_at(self) -> Array:
        """Where each child's domains start."""
        return np.concatenate([[0], self.children[:-1, WORDS].cumsum()])

    def arguments(self, graph: Graph) -> Arguments:
        count, words = len(self.children), self.children[:, WORDS]
        graph_words = -(-relation_index(graph, self.problem).graph_count // 64)
        numbers = {
            "MAX_WORDS": int(words.max()),
            "KEEP_DOMAINS": self.keep_domains,
            "KEEP_GRAPHS": self.problem.with_graphs,
        }
        arrays = {"CHILD_ROWS": self.children, "CHILD_DOMAIN_AT": self.domain_at}
        return Arguments(
            count,
            *self._inputs(graph, arrays, numbers),
            sums=[
                (count, _INT64),
                (int(words.sum()) if self.keep_domains else 0, _UINT64),
                (count * graph_words if self.problem.with_graphs else 0, _UINT64),
            ],
            work=words,
            repeatable=not self.keep_domains,  # how far a domain is narrowed depends on timing
        )


@frozen
class Cover(_OnFrontier):
    """Gives, for each parent, 0 only if no child holds it and has the support that it `needs`."""

    needs: Array
    children: Array
    supports: Array  # the children's
    function = "cover"

    def arguments(self, graph: Graph) -> Arguments:
        arrays = {
            "CHILD_ROWS": self.children,
            "CHILD_SUPPORTS": self.supports,
            "PARENT_SUPPORTS": self.needs,
        }
        sums = [(len(self.parents.rows), _INT64)]
        return Arguments(len(self.children), *self._inputs(graph, arrays, {}), sums=sums)
