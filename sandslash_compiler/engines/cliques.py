"""Maximal cliques, and a clique of the greatest size. Directions and labels play no part."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array

_MAXIMAL, _MAXIMUM = "native/maximal_cliques.c", "native/maximum_clique.c"
_NO_LIMIT = 2**62
_GREEDY_ROOTS = 16  # neighbourhoods that are peeled for a first clique


class CliqueBatch(NamedTuple):
    """Some cliques, one after another."""

    vertices: Array  # in the graph's own numbers
    starts: Array  # where each clique begins


def maximal_counts(graph: Graph, ex: Executor, min_size: int = 1) -> dict[int, int]:
    """The number of maximal cliques of each size that occurs."""
    counts = ex.run(MaximalStage(min_size, listing=False), graph).sums[0]
    return {size: count for size, count in enumerate(counts.tolist()) if count}


def maximal_cliques(
    graph: Graph, ex: Executor, min_size: int = 1, limit: int | None = None
) -> Generator[CliqueBatch, None, None]:
    """The maximal cliques as they are found, in no fixed order. Closing it stops the search."""
    if limit == 0:
        return
    with closing(ex.stream(MaximalStage(min_size, True, limit), graph)) as batches:
        for batch in batches:
            with ex.phase("mine"):
                cells = batch[batch != 0]
                starts = np.flatnonzero(cells < 0)
                if limit is not None:
                    cells = cells[: starts[limit]] if limit < len(starts) else cells
                    starts, limit = starts[:limit], limit - len(starts)
            yield CliqueBatch(np.abs(cells) - 1, starts)
            if limit is not None and limit <= 0:
                return


def maximum_clique(graph: Graph, ex: Executor) -> Array:
    """The vertices of a largest clique: the same one in every run, whatever the threads."""
    with ex.phase("mine"):
        lesser, bounds = graph.higher, ex.options.enabled("bound")

        def search(roots: Array, least: int, most: int, greedy: bool = False) -> Array:
            """The rows of the largest clique found; of equals, that of the first root."""
            rows = ex.run(MaximumStage(roots, least, most, greedy, bounds), graph).rows
            largest = rows[rows[:, 1] == rows[:, 1].max(initial=0)]
            best: Array = largest[largest[:, 0] == largest[:, 0].min(initial=len(lesser))]
            return best

        most = int(lesser.max(initial=0)) + 1
        promising = np.flatnonzero(lesser >= most // 2)
        promising = promising[np.argsort(lesser[promising], kind="stable")[::-1][:_GREEDY_ROOTS]]
        best = search(promising, 1, most, greedy=True)
        if len(larger := search(np.flatnonzero(lesser >= len(best)), len(best) + 1, most)):
            # Which of this root's cliques was found depends on timing, so find one again, alone.
            best = search(larger[:1, 0], len(larger), len(larger))
        return best[:, 2]


@dataclass(frozen=True)
class MaximalStage:
    """Counts the maximal cliques by size, and with `listing` emits them."""

    min_size: int
    listing: bool
    limit: int | None = None  # the reader stops after so many, and so wants them soon
    function = "maximal_cliques"

    @property
    def source(self) -> str:
        return jit.native_source("maximal_cliques")

    def arguments(self, graph: Graph) -> Arguments:
        most = int(graph.higher.max(initial=0)) + 1
        return Arguments(
            tasks=graph.vertex_count,
            arrays=jit.in_slots(
                _MAXIMAL, OFFSETS=graph.offsets, NEIGHBOURS=graph.neighbours, LESSER=graph.higher
            ),
            numbers=jit.in_slots(
                _MAXIMAL,
                VERTEX_COUNT=graph.vertex_count,
                MIN_SIZE=min(self.min_size, most + 1),
                MAX_SIZE=most,
                LISTING=self.listing,
                LIMIT=min(self.limit or _NO_LIMIT, _NO_LIMIT),
            ),
            sums=[(most + 1, np.dtype(np.uint64))],
            row_width=jit.constants(_MAXIMAL).CLIQUE_ROW_WIDTH if self.listing else 0,
            work=lambda: 1 + np.square(graph.higher, dtype=float),
        )


@dataclass(frozen=True)
class MaximumStage:
    """Emits ever larger cliques within these sizes. A greedy search tries one for each root."""

    roots: Array
    min_size: int
    max_size: int
    greedy: bool
    use_bounds: bool
    function = "maximum_clique"

    @property
    def source(self) -> str:
        return jit.native_source("maximum_clique")

    def arguments(self, graph: Graph) -> Arguments:
        return Arguments(
            tasks=len(self.roots),
            arrays=jit.in_slots(
                _MAXIMUM,
                OFFSETS=graph.offsets,
                NEIGHBOURS=graph.neighbours,
                LESSER=graph.higher,
                ROOTS=self.roots.astype(np.uint32),
            ),
            numbers=jit.in_slots(
                _MAXIMUM,
                VERTEX_COUNT=graph.vertex_count,
                MIN_SIZE=self.min_size,
                MAX_SIZE=self.max_size,
                GREEDY=self.greedy,
                USE_BOUNDS=self.use_bounds,
            ),
            row_width=jit.constants(_MAXIMUM).WITNESS_ROW_WIDTH,
        )
