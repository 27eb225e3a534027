"""The two arrays through which a search tests joint conditions: see `runtime_c/conditions.h`."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.conditions import Joint
from sandslash_compiler.analysis.constraints import Arc
from sandslash_compiler.engines.conditions.arcs import AcceptedRows
from sandslash_compiler.engines.conditions.code import ConditionAssembler, Instruction
from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.engines.conditions.evaluation import Evaluator
from sandslash_compiler.engines.conditions.timelines import Timeline
from sandslash_compiler.engines.conditions.windows import windows_of
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.conditions.tree import Expression
from sandslash_compiler.graph.values import Array

_HEAD_CELLS, _STEP_CELLS = 3, 10  # of an ss_joint_test before its steps, and of an ss_row_step
_GUIDE_CELLS = 16  # of an ss_time_guide


class _Check(NamedTuple):
    vertices: set[Expression]
    edges: set[int]
    code: list[Instruction]


class JointData:
    """One pattern's joint conditions on one graph. `rows_of` gives the rows that an arc accepts."""

    def __init__(
        self, joint: Joint, columns: GraphColumns, rows_of: Callable[[Arc], AcceptedRows]
    ) -> None:
        if len(joint.edges) > (most := jit.constants("conditions.h").SS_MAX_ROW_STEPS):
            raise InputError(f"rows can be chosen for at most {most} of a pattern's edges")
        self.joint = joint
        self._pieces: list[Array] = []
        self._size = 0
        self._numbers = {edge.subject: number for number, edge in enumerate(joint.edges)}
        times, self._most, left_over = windows_of(joint, columns)
        keys = [(edge.arc, times.get(number)) for number, edge in enumerate(joint.edges)]
        shared = {
            (arc, time): Timeline(rows_of(arc), time, columns, self._store)
            for arc, time in dict.fromkeys(keys)
        }
        self._timelines = [shared[key] for key in keys]
        images = {subject: self.rows(number) for subject, number in self._numbers.items()}
        assembler = ConditionAssembler(Evaluator(columns, images), self._store)
        self._checks = [
            _Check(
                test.vertices(),
                {self._numbers[each] for each in test.subjects() if not each.is_vertex},
                assembler.required(test),
            )
            for test in left_over
        ]
        self.data = np.concatenate([*self._pieces, np.zeros(1, np.int64)])
        self._pieces.clear()

    def rows(self, edge: int) -> Array:
        """The graph's row at each place of an edge's timeline."""
        return self._timelines[edge].rows

    def test(self, numbers: Sequence[int], counts: bool) -> Array:
        """What there is to check once the last of some levels is bound.

        `numbers` has each level's `Node.joint`. A test that counts takes in every edge; the others
        leave out what the earlier levels have settled.
        """
        levels = {self.joint.vertices[n - 1]: level for level, n in enumerate(numbers) if n}
        newest = self.joint.vertices[numbers[-1] - 1]
        checks = [check for check in self._checks if check.vertices <= levels.keys()]
        bound = [e for subject, e in self._numbers.items() if subject.vertices() <= levels.keys()]
        fresh = {e for e in bound if newest in self.joint.edges[e].subject.vertices()}
        fresh.update(e for check in checks if newest in check.vertices for e in check.edges)
        groups = [
            group
            for group in self._groups(sorted(bound, key=lambda e: e not in fresh), checks)
            if counts or (group[0] in fresh and (group[1:] or _on_edges(checks, group[0])))
        ]
        plain = [check for check in checks if newest in check.vertices and not check.edges]
        return self._written(levels, groups, checks, plain, counts)

    def guide(self, numbers: Sequence[int]) -> Array:
        """How the last of some levels finds its candidates: by the narrowest window that it has."""
        levels = {self.joint.vertices[n - 1]: level for level, n in enumerate(numbers) if n}
        last = len(numbers) - 1
        ends = {
            edge: [levels[end] for end in subject.operands[:2]]
            for subject, edge in self._numbers.items()
            if subject.vertices() <= levels.keys()
        }
        widths = {
            (new, known): width
            for new, known in product(ends, reversed(ends))
            if last in ends[new] and last not in ends[known]
            if (width := float(self._most[known, new]) + float(self._most[new, known])) < np.inf
        }
        if not widths:
            return np.full(_GUIDE_CELLS, -1, np.int64)
        new, known = min(widths, key=widths.__getitem__)
        parts = self._timelines[new].by_vertex(of_source=ends[new][1] == last)
        step = [*ends[known], *self._timelines[known].places]
        window = np.array([-self._most[new, known], self._most[known, new]]).view(np.int64)
        starts = np.cumsum([_GUIDE_CELLS, *map(len, parts[:-1])])
        head = [min(ends[new]), *step, *[0] * (_STEP_CELLS - len(step)), *window, *starts]
        return np.concatenate([head, *parts])

    def listing(self, names: Sequence[Expression]) -> tuple[Array, list[int]]:
        """The test that lists the rows of matches with these columns, and each step's edge."""
        edges = [e for group in self._groups(self._numbers.values(), self._checks) for e in group]
        levels = {vertex: column for column, vertex in enumerate(names)}
        return self._written(levels, [edges], self._checks, [], self.joint.events), edges

    def _groups(self, edges: Iterable[int], checks: list[_Check]) -> list[list[int]]:
        """Edges that conditions connect, each after one that it is connected to."""
        tied = np.isfinite(self._most) | np.isneginf(self._most)
        for check in checks:
            tied[np.ix_(list(check.edges), list(check.edges))] = True
        groups, left = [], list(edges)
        while left:
            group = [left.pop(0)]
            for edge in group:
                near = [other for other in left if tied[edge, other] or tied[other, edge]]
                group += near
                left = [other for other in left if other not in near]
            groups.append(group)
        return groups

    def _written(
        self,
        levels: dict[Expression, int],
        groups: list[list[int]],
        checks: list[_Check],
        plain: list[_Check],
        counts: bool,
    ) -> Array:
        order = [edge for group in groups for edge in group]
        places = levels | {self.joint.edges[edge].subject: step for step, edge in enumerate(order)}
        tail: list[int] = []

        def appended(cells: list[int]) -> int:
            tail.extend(cells)
            return _HEAD_CELLS + _STEP_CELLS * len(order) + len(tail) - len(cells)

        def code(some: list[_Check]) -> int:
            instructions = [*(each for check in some for each in check.code), Instruction(0)]
            cells = [
                cell
                for operation, a, b in instructions
                for cell in (operation, a if isinstance(a, int) else places[a], b)
            ]
            return appended(cells) if some else 0

        cells = [code(plain), int(counts), len(order)]
        for step, edge in enumerate(order):
            chosen = set(order[: step + 1])
            windows = [
                [earlier, *np.array(bounds).view(np.int64).tolist()]
                for earlier, other in enumerate(order[:step])
                if (bounds := [-self._most[edge, other], self._most[other, edge]])
                != [-np.inf, np.inf]
            ]
            cells += (levels[end] for end in self.joint.edges[edge].subject.operands[:2])
            cells += self._timelines[edge].places
            cells += appended([cell for window in windows for cell in window]), len(windows)
            cells.append(code([c for c in _on_edges(checks, edge) if c.edges <= chosen]))
            cells.append(any(edge == group[-1] for group in groups))
        return np.array(cells + tail, np.int64)

    def _store(self, cells: Array) -> int:
        self._pieces.append(cells)
        self._size += len(cells)
        return self._size - len(cells)


def _on_edges(checks: list[_Check], edge: int) -> list[_Check]:
    return [check for check in checks if edge in check.edges]
