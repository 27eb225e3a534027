"""The search of a collection on embeddings: the driver of `runtime_c/native/frequent_embeddings.c`.

A stage takes some seeds, which are frequent patterns. Each task reports its seed's descendants
until its budget is spent, and gives back the rest as new seeds. Budgets count work and not time,
so the stages are the same on any number of threads, and a checkpoint finds them again.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.engines.fsm.blocks import NO_PARENT, GraphSets, PatternBlock
from sandslash_compiler.engines.fsm.database import (
    KIND_INVERSE,
    KIND_SUPPORT,
    UNIT,
    database_of,
    load_builder,
)
from sandslash_compiler.engines.fsm.problem import (
    MAX_EDGES,
    MEMORY,
    MiningProblem,
    RisingThreshold,
)
from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Arguments, Array

# In embeddings. Small budgets share the work out early, and large ones need fewer stages.
MIN_BUDGET, MAX_BUDGET, _BUDGET_PER_PATTERN = 1 << 17, 1 << 18, 8
SEEDS_PER_STAGE = 1024
# With more embeddings of one pattern than this, and so many for each vertex, domains are quicker.
USUAL_EMBEDDINGS, _EMBEDDINGS_PER_VERTEX = 1 << 19, 8
MAX_EMBEDDINGS = (1 << 31) - 1

_PATH = f"native/{UNIT}.c"
_FIRST_EDGE = 1  # packed: from vertex 0 to vertex 1


class TooManyEmbeddingsError(Exception):
    """The collection does not suit this search: it has dense graphs, or hubs."""


@frozen
class Grow:
    """Emits the descendants of each seed, as far as the budget goes."""

    problem: MiningProblem
    threshold: int  # the problem's, or higher
    seeds: Array
    budget: int
    max_embeddings: int
    function = "grow"

    @property
    def source(self) -> str:
        return jit.native_source(UNIT)

    def arguments(self, graph: Graph) -> Arguments:
        problem, data = self.problem, database_of(graph, self.problem)
        numbers = jit.in_slots(
            _PATH,
            KIND_COUNT=len(data.kinds),
            THRESHOLD=self.threshold,
            SEED_WIDTH=self.seeds.shape[1],
            MAX_DEGREE=data.max_degree,
            EDGE_BOUND=min(problem.max_edges or MAX_EDGES + 1, MAX_EDGES + 1),
            BUDGET=self.budget,
            MAX_EMBEDDINGS=self.max_embeddings,
            MAX_BYTES=1 << (MEMORY // 2).bit_length() - 1,
            CLOSED=problem.closed,
            MAXIMAL=problem.maximal,
            KEEP_GRAPHS=problem.with_graphs,
        )
        return Arguments(
            len(self.seeds),
            jit.in_slots(_PATH, **data.arrays(), SEEDS=self.seeds),
            numbers,
            sums=[(1, np.dtype(np.int64))] * 2,
            row_width=jit.constants(_PATH).ROW_WIDTH,
        )


class EmbeddingSearch:
    """One search. Iterating gives at least one block, or raises `TooManyEmbeddingsError`."""

    def __init__(
        self, problem: MiningProblem, threshold: RisingThreshold, graph: Graph, ex: Executor
    ) -> None:
        self._problem, self._threshold, self._graph, self._ex = problem, threshold, graph, ex
        usual = USUAL_EMBEDDINGS + _EMBEDDINGS_PER_VERTEX * graph.vertex_count
        self.max_embeddings = min(usual, MAX_EMBEDDINGS)
        self.cut = False  # whether a pattern past the size limit is frequent
        with ex.phase("compile"):
            ex.build([jit.native_source(UNIT)])
            load_builder()
            self._names = jit.constants(_PATH)

    def __iter__(self) -> Iterator[PatternBlock]:
        kinds = database_of(self._graph, self._problem).kinds
        # The commonest kinds are the most work, and so start first.
        first_kinds = np.flatnonzero(kinds[:, KIND_INVERSE] >= np.arange(len(kinds)))[::-1]
        seeds = (first_kinds << 16 | _FIRST_EDGE)[:, None]
        if self._threshold.top:
            return self._by_levels(seeds, kinds[first_kinds, KIND_SUPPORT])
        return self._depth_first(seeds)

    def _depth_first(self, seeds: Array) -> Iterator[PatternBlock]:
        waiting, found = [seeds], 0
        while waiting:
            seeds = waiting.pop()
            if len(seeds) > SEEDS_PER_STAGE:
                waiting.append(seeds[SEEDS_PER_STAGE:])
            self._ex.describe(f"patterns ({found:,} so far)")
            budget = min(MIN_BUDGET + _BUDGET_PER_PATTERN * found, MAX_BUDGET)
            results, later = self._grow(seeds[:SEEDS_PER_STAGE], self._problem.threshold, budget)
            if len(later):
                waiting.append(later.codes())
            found += len(results)
            yield results

    def _by_levels(self, seeds: Array, supports: Array) -> Iterator[PatternBlock]:
        """One more edge in each stage, so that the threshold rises before the search goes deep."""
        while True:
            edges = seeds.shape[1]
            self._threshold.offer(supports, edges)
            self._ex.describe(f"{edges}-edge patterns")
            needed = self._threshold.at(edges)
            results, later = self._grow(seeds[supports >= needed], needed, budget=0)
            yield results
            later = later.only(later.supports >= self._threshold.at(edges + 1))
            if not len(later):
                return
            seeds, supports = later.codes(), later.supports

    def _grow(self, seeds: Array, threshold: int, budget: int) -> tuple[PatternBlock, PatternBlock]:
        """The results of one stage, and the seeds that it leaves for later."""
        stage = Grow(self._problem, threshold, seeds, budget, self.max_embeddings)
        outcome, names = self._ex.run(stage, self._graph), self._names
        if outcome.sums[names.TOO_MANY_EMBEDDINGS][0]:
            raise TooManyEmbeddingsError
        self.cut |= bool(outcome.sums[names.PASSED_THE_LIMIT][0])

        # Threads interleave their tasks' rows, but each task's are in order.
        order = outcome.rows[:, names.TASK].argsort(kind="stable")
        columns = "TASK", "ROLE", "PARENT", "EDGES", "SUPPORT", "LAST_EDGE"
        tasks, roles, parents, edges, supports, last_edges = (
            outcome.rows[:, getattr(names, column)][order] for column in columns
        )
        first_rows = tasks.searchsorted(np.arange(len(seeds)))
        parents = np.where(parents == NO_PARENT, NO_PARENT, parents + first_rows[tasks])
        kinds = database_of(self._graph, self._problem).kinds[:, :KIND_SUPPORT]
        alphabet = self._problem.alphabet(self._graph, kinds)

        def block(role: int) -> PatternBlock:
            (nodes,) = (roles == role).nonzero()
            sizes = edges[nodes].astype(np.uint8)
            return PatternBlock(alphabet, parents, last_edges, nodes, sizes, supports[nodes])

        results = block(names.RESULT)
        if self._problem.with_graphs:
            (at,) = (roles == names.GRAPHS).nonzero()
            results = replace(
                results, graph_sets=GraphSets(parents[at], supports[at], last_edges[at])
            )
        return results, block(names.SEED)
