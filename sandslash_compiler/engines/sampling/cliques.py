"""The sampler for cliques, which is `runtime_c/native/sample_cliques.c`."""

from __future__ import annotations

import math
from itertools import permutations

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.shape import Shape, shape_of
from sandslash_compiler.engines.nests.relations import Relations
from sandslash_compiler.engines.sampling.draws import (
    HEADER,
    MIN_DRAWS,
    Batch,
    Draws,
    UnitStage,
    as_number,
    row_width,
    run_draws,
    too_many_matches,
)
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.runtime import Arguments, Executor

_UNIT = "native/sample_cliques.c"
_MIN_SIZE = 5  # a smaller clique is drawn well enough without colouring every neighbourhood
_MAX_DRAWS = 1 << 13  # in a task
_WORK_PER_PATH = 2
_PAIRS_PER_DRAW = 1000
_SAFE_SHARE = 0.3


def is_uniform_clique(shape: Shape) -> bool:
    """Whether the shape is a large clique in which every two vertices can be swapped."""
    if shape.size < _MIN_SIZE or len(set(shape.nodes)) > 1 or not shape.joined(0, 1):
        return False
    return len({shape.pairs[u][v] for u, v in permutations(range(shape.size), 2)}) == 1


class CliqueSampler:
    """Draws paths of rising colours in each vertex's neighbourhood, and keeps them cliques."""

    def __init__(self, pattern: Pattern, graph: Graph, ex: Executor) -> None:
        shape = shape_of(pattern)
        self._size, self._graph, self._ex = shape.size, graph, ex
        predicate = shape.nodes[0].predicate
        relation = Relation(shape.constraint(0, 1), predicate, predicate)
        offsets, neighbours, lesser = Relations(graph).adjacency(relation)[:3]
        self._lists = {"OFFSETS": offsets, "NEIGHBOURS": neighbours, "LESSER": lesser}
        self._longest_row = int(lesser.max())
        # Each round builds the neighbourhoods again, so the first is as large as costs little.
        pairs = float(np.square(lesser, dtype=float).sum())
        self.first_round = int(min(max(pairs / _PAIRS_PER_DRAW, MIN_DRAWS), 16 * MIN_DRAWS))

        roots = graph.vertex_count
        sums = [(roots, np.dtype(float))] * 2
        arguments = Arguments(roots, jit.in_slots(_UNIT, **self._lists), self._numbers(0, 0), sums)
        paths, squares = ex.run(self._stage("count_colour_paths", arguments), graph).sums
        self._roots = np.flatnonzero(paths)
        self._paths = paths[self._roots]
        self.bound = float(self._paths.sum())
        if not math.isfinite(self.bound):
            raise too_many_matches()
        # Neyman's allocation, mixed with the one that keeps every weight bounded.
        self._chances = self._paths / self.bound
        promise = self._chances * np.sqrt(squares[self._roots])
        if promise.any():
            self._chances = (
                _SAFE_SHARE * self._chances + (1 - _SAFE_SHARE) * promise / promise.sum()
            )

    def draw(self, count: int, seed: int, ceiling: float = 0) -> Batch:
        """As in `Sampler`."""
        wanted = np.random.default_rng(seed).multinomial(count, self._chances)
        tasks = -(-wanted // _MAX_DRAWS)
        draws = np.full(tasks.sum(), _MAX_DRAWS)
        draws[np.cumsum(tasks)[tasks > 0] - 1] = (wanted[tasks > 0] - 1) % _MAX_DRAWS + 1
        roots, chances = np.repeat(self._roots, tasks), np.repeat(self._chances, tasks)
        arrays = jit.in_slots(
            _UNIT, **self._lists, TASK_ROOTS=roots, TASK_DRAWS=draws, TASK_CHANCES=chances
        )
        numbers = self._numbers(seed, ceiling)
        arguments = Arguments(len(roots), arrays, numbers, row_width=row_width(self._size))
        stage = self._stage("draw_cliques", arguments)
        batch = run_draws(stage, count, self._size, self._graph, self._ex)
        # The unit gives each clique in one order, and a draw should be any of its mappings.
        mappings = np.random.default_rng([seed, 1]).permuted(batch.mappings, axis=1)
        return batch._replace(mappings=mappings)

    def max_weight(self) -> float:
        """As in `Sampler`."""
        return float((self._paths / self._chances).max())

    def adapt(self, draws: Draws) -> None:
        """There is one proposal, and so nothing to learn."""

    def minimise_max_weight(self) -> None:
        """As in `Sampler`."""
        self._chances = self._paths / self.bound

    def exact_work(self, draws: Draws) -> float:
        """A search with a colouring bound visits about as many cliques as there are paths."""
        return _WORK_PER_PATH * self.bound

    def _numbers(self, seed: int, ceiling: float) -> list[int]:
        return jit.in_slots(
            HEADER,
            SEED=seed,
            SIZE=self._size,
            CEILING=as_number(ceiling),
            VERTEX_COUNT=self._graph.vertex_count,
            LONGEST_ROW=self._longest_row,
        )

    def _stage(self, function: str, arguments: Arguments) -> UnitStage:
        return UnitStage(jit.native_source("sample_cliques"), function, arguments)
