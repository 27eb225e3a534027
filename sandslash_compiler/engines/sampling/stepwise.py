"""The sampler for any pattern, which is `runtime_c/native/sample_matches.c`."""

from __future__ import annotations

import math

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.analysis.constraints import EdgeConstraint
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
)
from sandslash_compiler.engines.sampling.joint import joint_tests
from sandslash_compiler.engines.sampling.plan import draw_steps
from sandslash_compiler.engines.sampling.weights import PROPOSALS, TREE, UNIT, WeightBuilder
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array

_MIN_SHARE = 0.08  # of the draws that each proposal keeps, however badly it has done
_SWITCHES = 1.5  # times that an average draw picks its proposal anew
_TASKS = 256  # in a large round
_TASK_DRAWS = 128  # about the fewest in a task
_ROUNDING = 1.001  # the tables are single floats


class StepwiseSampler:
    """Places one vertex after another, each among all that fit with the earlier ones."""

    first_round = MIN_DRAWS // 2

    def __init__(self, pattern: Pattern, graph: Graph, ex: Executor) -> None:
        shape = shape_of(pattern)
        self._shape = shape = shape.unordered() if shape.joint else shape
        self._graph, self._ex = graph, ex
        relations = Relations(graph)
        masks = _candidates(shape, relations)
        self.steps = draw_steps(shape, [int(np.count_nonzero(mask)) for mask in masks])
        self._shares = np.full(len(PROPOSALS), 1 / len(PROPOSALS))
        self._switching = _SWITCHES / shape.size  # the chance, at each step, of picking anew
        self._log_symmetry = math.log(automorphism_count(pattern))
        order = [step.vertex for step in self.steps]
        self._joint = joint_tests(pattern, shape, order, relations)

        builder = WeightBuilder(relations, ex)
        tables = builder.tables(self.steps, [masks[v] for v in order], shape.size)
        self._root_sums = np.cumsum(tables[0].table, axis=0, dtype=float)
        self.bound = 0.0
        if trees := self._root_sums[-1, TREE]:
            log_bound = math.log(trees * _ROUNDING) + tables[0].log_scale - self._log_symmetry
            log_bound += self._joint.log_most_ways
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
        size, tasks = self._shape.size, min(_TASKS, 1 + count // _TASK_DRAWS)
        plan = jit.in_slots(
            UNIT,
            STEPS=self._step_cells,
            TESTS=self._test_cells,
            SHARES=self._shares,
            ROOT_SUMS=self._root_sums,
            JOINT_DATA=self._joint.data,
            JOINT_TESTS=self._joint.tests,
        )
        numbers = jit.in_slots(
            HEADER,
            SEED=seed,
            SIZE=size,
            CEILING=as_number(ceiling),
            VERTEX_COUNT=self._graph.vertex_count,
            LONGEST_ROW=int(self._graph.degrees[0]),
            SCALE=as_number(math.exp(self._log_symmetry / size)),
            SWITCHING=as_number(self._switching),
            LEVELS=len(self.steps),
            DRAWS=count,
            TASKS=tasks,
        )
        arguments = Arguments(tasks, [*plan, *self._arrays], numbers, row_width=row_width(size))
        stage = UnitStage(jit.native_source("sample_matches"), "draw_matches", arguments)
        batch = run_draws(stage, count, size, self._graph, self._ex)
        levels = np.argsort([step.vertex for step in self.steps[:size]])
        return batch._replace(mappings=batch.mappings[:, levels])

    def max_weight(self) -> float:
        """As in `Sampler`."""
        staying = (1 - self._switching) ** (self._shape.size - 1)
        return self.bound / float(self._shares[TREE] * staying)

    def adapt(self, draws: Draws) -> None:
        """Shifts the mixture towards the proposals that account for the heavy draws."""
        if draws.hits:
            credits = np.array(draws.credits) ** 2 / self._shares
            spare = 1 - _MIN_SHARE * len(PROPOSALS)
            self._shares = _MIN_SHARE + spare * credits / credits.sum()

    def minimise_max_weight(self) -> None:
        """As in `Sampler`."""
        self._shares, self._switching = np.equal(PROPOSALS, TREE).astype(float), 0.0

    def exact_work(self, draws: Draws) -> float:
        """Knuth's estimate of the size of the search tree."""
        return draws.search / draws.count

    def _encoded(self) -> tuple[Array, Array, list[EdgeConstraint]]:
        """The unit's `step` and `test` structs, and the relations that they number."""
        numbers: dict[EdgeConstraint, int] = {}
        steps: list[tuple[int, ...]] = []
        cells = [(0, 0)]  # so that the array is never empty
        for step, joint in zip(self.steps, self._joint.starts, strict=True):
            done = set() if step.base is None else set(self.steps[step.base].tests)
            tests = [test for test in step.tests if test not in done]
            required = sum(test.wanted for test in tests)
            base = -1 if step.base is None else step.base
            steps.append((base, len(cells), required, len(tests) - required, joint))
            cells += ((t.level, numbers.setdefault(t.constraint, len(numbers))) for t in tests)
        return np.array(steps, np.int32), np.array(cells, np.int32), list(numbers)


def _candidates(shape: Shape, relations: Relations) -> list[Array]:
    """A mask for each vertex and anti-vertex. Equal masks are one object."""
    graph, predicates = relations.graph, [node.predicate for node in shape.nodes]
    masks: list[Array] = []
    if len(set(predicates[: shape.size])) > 1:  # else filtering removes too little to pay
        from sandslash_compiler.engines.matching.space import candidate_masks
        from sandslash_compiler.planner.matching import plan_matching

        plan = plan_matching(shape.select(range(shape.size)), symmetry=False)
        masks += candidate_masks(plan, graph)
    for v in range(len(masks), len(predicates)):
        masks.append(
            relations.predicate(predicates[v]) & (graph.degrees >= len(shape.neighbours(v)))
        )
    distinct: dict[bytes, Array] = {}
    return [distinct.setdefault(np.packbits(mask).tobytes(), mask) for mask in masks]
