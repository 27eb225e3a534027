"""The sampler for any pattern, which is `runtime_c/native/sample_matches.c`."""

from __future__ import annotations

import math
from collections.abc import Hashable

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.engines.nests.relations import Relations
from sandslash_compiler.engines.sampling.draws import (
    HEADER,
    LEAST_DRAWS,
    Batch,
    Draws,
    UnitStage,
    as_number,
    row_width,
    run_draws,
)
from sandslash_compiler.engines.sampling.plan import draw_steps
from sandslash_compiler.engines.sampling.weights import PROPOSALS, TREE, UNIT, WeightBuilder
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array

_LEAST_SHARE = 0.08  # of the draws that each proposal keeps, however badly it has done
_TASKS = 256  # in a large round
_TASK_DRAWS = 128  # at least
_ROUNDING = 1.001  # the tables are single floats


class StepwiseSampler:
    """Places one vertex after another, each among all that fit with the earlier ones."""

    first_round = LEAST_DRAWS // 2

    def __init__(self, shape: Shape, graph: Graph, ex: Executor) -> None:
        self._shape, self._graph, self._ex = shape, graph, ex
        relations = Relations(graph)
        masks = _candidates(shape, relations)
        self.steps = draw_steps(shape, [int(np.count_nonzero(mask)) for mask in masks])
        self._shares = np.full(len(PROPOSALS), 1 / len(PROPOSALS))
        self._log_symmetry = math.log(group_order(shape))

        builder = WeightBuilder(relations, ex)
        tables = builder.tables(self.steps, [masks[s.vertex] for s in self.steps], shape.size)
        self._root_sums = np.cumsum(tables[0].table, axis=0, dtype=float)
        self.bound = 0.0
        if trees := self._root_sums[-1, TREE]:
            log_bound = math.log(trees * _ROUNDING) + tables[0].log_scale - self._log_symmetry
            self.bound = math.exp(log_bound) if log_bound < 700 else math.inf

        self._step_cells, self._test_cells, constraints = self._encoded()
        self._arrays: list[Array] = []
        for step, weights in zip(self.steps, tables, strict=True):
            blocks = weights.table  # unread, unless the step has one test
            if len(step.tests) == 1:
                blocks = builder.block_sums(step.parent.constraint, weights)
            self._arrays += weights.table, blocks
        for constraint in constraints:
            self._arrays += builder.adjacency(constraint)[:2]

    def draw(self, count: int, seed: int, ceiling: float = 0) -> Batch:
        """As in `Sampler`."""
        size, per_task = self._shape.size, max(_TASK_DRAWS, count // _TASKS)
        tasks = -(-count // per_task)
        plan = jit.in_slots(
            UNIT,
            STEPS=self._step_cells,
            TESTS=self._test_cells,
            SHARES=self._shares,
            ROOT_SUMS=self._root_sums,
        )
        numbers = jit.in_slots(
            HEADER,
            SEED=seed,
            SIZE=size,
            CEILING=as_number(ceiling),
            VERTEX_COUNT=self._graph.vertex_count,
            LONGEST_ROW=int(self._graph.degrees[0]),
            SCALE=as_number(math.exp(self._log_symmetry / size)),
            LEVELS=len(self.steps),
            DRAWS_PER_TASK=per_task,
        )
        arguments = Arguments(tasks, [*plan, *self._arrays], numbers, row_width=row_width(size))
        stage = UnitStage(jit.native_source("sample_matches"), "draw_matches", arguments)
        batch = run_draws(stage, tasks * per_task, size, self._graph, self._ex)
        levels = np.argsort([step.vertex for step in self.steps[:size]])
        return batch._replace(mappings=batch.mappings[:, levels])

    def max_weight(self) -> float:
        """As in `Sampler`."""
        return self.bound / float(self._shares[TREE])

    def adapt(self, draws: Draws) -> None:
        """Shifts the mixture towards the proposals that account for the heavy draws."""
        if draws.hits:
            credits = np.array(draws.credits) ** 2 / self._shares
            spare = 1 - _LEAST_SHARE * len(PROPOSALS)
            self._shares = _LEAST_SHARE + spare * credits / credits.sum()

    def minimise_max_weight(self) -> None:
        """As in `Sampler`."""
        self._shares = np.equal(PROPOSALS, TREE).astype(float)

    def exact_work(self, draws: Draws) -> float:
        """Knuth's estimate of the size of the search tree."""
        return draws.search / draws.count

    def _encoded(self) -> tuple[Array, Array, list[EdgeConstraint]]:
        """The unit's `step` and `test` structs, and the relations that they number."""
        numbers: dict[EdgeConstraint, int] = {}
        steps: list[tuple[int, ...]] = []
        cells = [(0, 0)]  # so that the array is never empty
        for step in self.steps:
            done = set() if step.base is None else set(self.steps[step.base].tests)
            tests = [test for test in step.tests if test not in done]
            required = sum(test.wanted for test in tests)
            base = -1 if step.base is None else step.base
            steps.append((base, len(cells), required, len(tests) - required))
            cells += ((t.level, numbers.setdefault(t.constraint, len(numbers))) for t in tests)
        return np.array(steps, np.int32), np.array(cells, np.int32), list(numbers)


def _candidates(shape: Shape, relations: Relations) -> list[Array]:
    """A mask for each vertex and anti-vertex. Filtering pays only where predicates differ."""
    predicates = [node.predicate for node in shape.nodes]
    filtered = []
    if len(set(predicates[: shape.size])) > 1:
        from sandslash_compiler.engines.matching.space import candidate_masks
        from sandslash_compiler.planner.matching import plan_matching

        plan = plan_matching(shape.select(range(shape.size)), symmetry=False)
        filtered = candidate_masks(plan, relations.graph)
    masks: dict[Hashable, Array] = {}
    keys = [(p, len(shape.neighbours(v))) for v, p in enumerate(predicates)][len(filtered) :]
    for predicate, degree in dict.fromkeys(keys):
        masks[predicate, degree] = relations.predicate(predicate) & (
            relations.graph.degrees >= degree
        )
    return filtered + [masks[key] for key in keys]
