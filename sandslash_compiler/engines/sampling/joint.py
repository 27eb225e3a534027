"""Conditions across several vertices or edges, as a draw tests them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sandslash_compiler.analysis.constraints import Arc
from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.engines.nests.relations import Relations
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.runtime.stage import Array


class LevelTests(NamedTuple):
    """The arrays of `runtime_c/conditions.h`, with the tests of all levels in one."""

    data: Array
    tests: Array
    starts: list[int]  # of each level's test; -1 for none
    log_most_ways: float = 0  # with events, no mapping has more choices of rows


def joint_tests(
    pattern: Pattern, shape: Shape, order: Sequence[int], relations: Relations
) -> LevelTests:
    """What to test at each level, when the vertices are placed in this order."""
    if not shape.joint:
        return LevelTests(np.zeros(1, np.int64), np.zeros(1, np.int64), [-1] * len(order))
    from sandslash_compiler.analysis.conditions import sorted_conditions
    from sandslash_compiler.engines.conditions.joint import JointData

    joint = sorted_conditions(pattern).joint
    data = JointData(joint, relations.columns, relations.rows)
    numbers = [shape.nodes[v].joint for v in order]
    levels = [level for level, number in enumerate(numbers) if number]
    tests = [data.test(numbers[: at + 1], joint.events and at == levels[-1]) for at in levels]
    starts = dict(zip(levels, np.cumsum([0, *map(len, tests)]).tolist(), strict=False))
    arcs = [edge.arc for edge in joint.edges] if joint.events else []
    most_rows = {arc: _most_rows(relations, arc) for arc in set(arcs)}
    return LevelTests(
        data.data,
        np.concatenate(tests),
        [starts.get(level, -1) for level in range(len(order))],
        math.fsum(math.log(most_rows[arc]) for arc in arcs),
    )


def _most_rows(relations: Relations, arc: Arc) -> int:
    """The most rows that any pair of vertices has for this arc."""
    rows = relations.rows(arc)
    pairs = rows.near.astype(np.int64) * relations.graph.vertex_count + rows.far
    return int(np.unique(pairs, return_counts=True)[1].max(initial=1))
