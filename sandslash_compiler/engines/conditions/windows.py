"""The orders and windows on times that joint conditions state, and all that follow from them.

Each is a difference constraint: one edge's time, less another's, is at most a constant. Shortest
paths give the ones that are implied, so `t1 < t2 < t3 <= t1 + 60` bounds t2 before t3 is known.
A time is any number or date of an edge.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, floor
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sandslash_compiler.analysis.conditions import Joint
from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.frontend.conditions.normal import against_zero
from sandslash_compiler.frontend.conditions.tree import COMPARISONS, Expression
from sandslash_compiler.graph.values import Array

if TYPE_CHECKING:
    from fractions import Fraction

# Whole times and distances below these stay exact as reals, along any path of constraints.
_EXACT_TIMES, _EXACT_DISTANCES = 2**52, 2**43
_ROUNDING = 2.0**-46  # of the largest number involved: far more than rounding can add up to


class Windows(NamedTuple):
    """What the search of sorted rows does, and what it leaves to be evaluated."""

    times: dict[int, str]  # for some of the joint edges, the attribute to sort their rows by
    most: Array  # the time of edge j, less that of edge i, is at most most[i, j]
    left_over: list[Expression]


class _Constraint(NamedTuple):
    later: Expression  # an edge's attribute
    earlier: Expression
    distance: int | Fraction  # the most that `later - earlier` can be
    strict: bool


def windows_of(joint: Joint, columns: GraphColumns) -> Windows:
    """Whole numbers are settled exactly. For reals a window is a little wide, and is checked."""
    numbers = {edge.subject: number for number, edge in enumerate(joint.edges)}
    most = np.full((len(numbers), len(numbers)), np.inf)
    times: dict[int, str] = {}
    left_over = []
    for test in joint.tests:
        constraints = list(_constraints(test))
        sides = [(numbers[x.operands[0]], x.text) for c in constraints[:1] for x in c[:2]]
        if not sides or any(
            times.get(edge, name) != name or columns.of_edges(name).kind == "text"
            for edge, name in sides
        ):
            left_over.append(test)
            continue
        times.update(sides)
        largest = max(_largest(columns, name) for _, name in sides)
        constants = sum(abs(float(x.text)) for x in test.walk() if x.operator == "number")
        exact = all(columns.of_edges(name).is_integer for _, name in sides)
        exact &= largest < _EXACT_TIMES and constants < _EXACT_DISTANCES
        for later, earlier, distance, strict in constraints:
            whole = ceil(distance) - 1 if strict else floor(distance)
            bound = whole if exact else float(distance) + _ROUNDING * (largest + constants)
            place = numbers[earlier.operands[0]], numbers[later.operands[0]]
            most[place] = min(most[place], bound)
        left_over += [] if exact else [test]
    with np.errstate(all="ignore"):  # contradictory constraints fall without bound
        for middle in range(len(most)):
            most = np.fmin(most, most[:, middle, None] + most[middle])
    return Windows(times, most, left_over)


def _constraints(test: Expression) -> Iterator[_Constraint]:
    """Those that together say just what the test does, or none."""
    if test.operator not in COMPARISONS or test.operator == "!=":
        return
    operator, (added, subtracted, constant) = against_zero(test)
    distances: tuple[int | Fraction, ...]
    if len(added) == 1 and added[0].operator == "abs" and not subtracted and operator != "==":
        sides, distances = added[0].operands, (-constant, -constant)
    elif len(added) == len(subtracted) == 1:
        sides, distances = added + subtracted, (-constant, constant)[: 2 if operator == "==" else 1]
    else:
        return
    on_edges = all(side.operator == "." and not side.operands[0].is_vertex for side in sides)
    if on_edges and sides[0].operands != sides[1].operands:
        for (later, earlier), distance in zip((sides, sides[::-1]), distances, strict=False):
            yield _Constraint(later, earlier, distance, operator == "<")


def _largest(columns: GraphColumns, name: str) -> float:
    memo, key = columns.graph.derived, ("largest", name)
    if key not in memo:
        sizes = np.abs(columns.of_edges(name).reals)
        memo[key] = float(sizes.max(initial=0, where=np.isfinite(sizes)))
    return float(memo[key])
