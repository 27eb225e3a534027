"""From a pattern to the steps in which a draw places its vertices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.shape import Shape


class NeighbourTest(NamedTuple):
    """A candidate is, or is not, joined in this way to the vertex of an earlier level."""

    level: int
    constraint: EdgeConstraint  # seen from that vertex
    wanted: bool


class DrawStep(NamedTuple):
    """Finds the candidates for one vertex, or for an anti-vertex."""

    vertex: int
    tests: tuple[NeighbourTest, ...]  # all of them, the wanted ones first
    base: int | None  # an earlier level whose tests are among these, so its list can be narrowed

    @property
    def parent(self) -> NeighbourTest:
        """Its edge in the spanning tree: the one to the latest level."""
        return max(test for test in self.tests if test.wanted)


def draw_steps(shape: Shape, candidates: Sequence[int]) -> list[DrawStep]:
    """The steps of a draw. `candidates` says how many graph vertices each vertex may be."""
    order = [*_order(shape, candidates), *range(shape.size, len(shape.nodes))]
    steps: list[DrawStep] = []
    sets: list[frozenset[NeighbourTest]] = []
    for level, vertex in enumerate(order):
        tests = []
        for earlier, u in enumerate(order[: min(level, shape.size)]):
            constraint = shape.constraint(u, vertex)
            if constraint.required:
                tests.append(NeighbourTest(earlier, constraint, True))
            else:
                absent = (EdgeConstraint((arc,)) for arc in constraint.forbidden)
                tests += (NeighbourTest(earlier, each, False) for each in absent)
        own = frozenset(tests)
        bases = [at for at, its in enumerate(sets) if len(its) > 1 and its <= own]
        base = max(bases, key=lambda at: len(sets[at]), default=None)
        steps.append(DrawStep(vertex, tuple(sorted(tests, key=lambda t: not t.wanted)), base))
        sets.append(own)
    return steps


def _order(shape: Shape, candidates: Sequence[int]) -> list[int]:
    """A draw should fail early if at all, so cycles are closed first and leaves come last."""
    around = [shape.neighbours(v) for v in range(shape.size)]
    in_cycles = _two_core(around) or range(shape.size)
    order = [min(in_cycles, key=lambda v: candidates[v] / max(len(around[v]), 1) ** 2)]
    placed, joined = set(order), dict.fromkeys(around[order[0]], 1)
    while joined:
        frontier = sorted(joined, key=lambda v: (-joined[v], len(around[v]) == 1, candidates[v]))
        vertex = frontier[0] if joined[frontier[0]] > 1 else _ear_start(around, placed, frontier)
        order.append(vertex)
        placed.add(vertex)
        del joined[vertex]
        joined |= {v: joined.get(v, 0) + 1 for v in around[vertex] if v not in placed}
    return order


def _two_core(around: list[list[int]]) -> list[int]:
    """What is left once leaves are removed, again and again."""
    left = set(range(len(around)))
    while leaves := {v for v in left if len(left.intersection(around[v])) < 2}:
        left -= leaves
    return sorted(left)


def _ear_start(around: list[list[int]], placed: set[int], frontier: list[int]) -> int:
    """The start of a shortest path that leaves the placed vertices and comes back, if any."""
    source = {v: v for v in frontier}
    queue = list(frontier)
    for v in queue:
        for u in around[v]:
            if u in source and source[u] != source[v]:
                return source[v]
            if u not in source and u not in placed:
                source[u] = source[v]
                queue.append(u)
    return frontier[0]
