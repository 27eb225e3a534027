"""Counts a pattern that is two classes of twins, fully joined, with `native/bicliques.c`.

The planner's formula for the 4-cycle walks fewer wedges, so the rule takes that pattern only in a
two-mode graph whose wedges are walked sooner than a plan is made.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import comb
from typing import NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.constraints import EDGE, FREE, EdgeConstraint, reverse
from sandslash_compiler.analysis.predicates import ANY, Predicate
from sandslash_compiler.analysis.shape import broken_symmetries, shape_of
from sandslash_compiler.analysis.symmetry import group_order, twin_classes
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.two_mode import sides_of
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.text import name_text
from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.keys import Passes
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.call import overflow
from sandslash_compiler.runtime.stage import Array

_UNIT = "native/bicliques.c"
_DECLARATIONS = """
    void peel_to_core(int64_t, void *, void *, void *, void *, int, int, void *, void *, void *);
    void keep_living(int64_t, void *, void *, void *, void *, void *);
"""
_FEW_WEDGES = 5e7


class Biclique(NamedTuple):
    """The two classes of a pattern, and what joins each of the first to each of the second."""

    sizes: tuple[int, int]
    predicates: tuple[Predicate, Predicate]
    constraint: EdgeConstraint

    @property
    def symmetric(self) -> bool:
        """Whether swapping the classes is an automorphism."""
        return self == (self.sizes[::-1], self.predicates[::-1], reverse(self.constraint))


class Side(NamedTuple):
    """The vertices that can be in one class, each with its neighbours that can be in the other."""

    size: int  # of the class
    degrees: Array
    neighbours: Array


def as_biclique(pattern: Pattern, graph: Graph | None) -> Biclique | None:
    """The pattern as a biclique, or None if the rule is not for it.

    Within a class nothing may be asked, except that in a two-mode graph no edge need be forbidden.
    """
    sparse = len(pattern.edges) < 2 * (pattern.size - 2)
    if sparse or pattern.anti_vertices or pattern.events:
        return None
    if pattern.size == 4 and graph and graph.degrees @ graph.degrees.astype(float) > _FEW_WEDGES:
        return None
    shape = shape_of(pattern)
    if shape.joint or broken_symmetries(pattern) > 1:
        return None
    classes = twin_classes(shape, range(shape.size))
    if len(classes) != 2 or min(map(len, classes)) < 2:
        return None
    first, second = classes
    within = [shape.constraint(*members[:2]) for members in classes]
    if any(constraint.required for constraint in within):
        return None
    if within != [FREE, FREE] and (graph is None or sides_of(graph) is None):
        return None
    predicates = shape.nodes[first[0]].predicate, shape.nodes[second[0]].predicate
    return Biclique((len(first), len(second)), predicates, shape.constraint(first[0], second[0]))


def count(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
) -> list[int]:
    """The total of each pattern."""
    graph, totals = prepared(patterns, graph, ex, any_size=True), []
    ex.build([jit.native_source("bicliques")])
    with ex.phase("mine"):
        for pattern in patterns:
            stages = _stages(pattern, graph)
            total = sum(stage.total(ex.run(stage, graph).sums[0]) for stage in stages)
            if total >= 2**128:
                raise overflow()
            totals.append(total * group_order(shape_of(pattern)) if mappings else total)
    return totals


def explain(patterns: Sequence[Pattern], mode: str, graph: Graph | None, ex: Executor) -> str:
    """What `count` would do, for people."""
    graph = graph and prepared(patterns, graph, ex, any_size=True)
    return "\n".join(line for pattern in patterns for line in _explained(pattern, graph))


def _explained(pattern: Pattern, graph: Graph | None) -> Iterator[str]:
    shape = shape_of(pattern)
    first, second = (
        ", ".join(name_text(pattern.vertices[v]) for v in members)
        for members in twin_classes(shape, range(shape.size))
    )
    yield f"pattern {pattern.name or pattern}"
    yield f"  automorphisms:  {group_order(shape):,}"
    yield f"  twins:          {first}, each joined to each of {second}"
    yield "  rule:           biclique; with --disable biclique, loops are planned instead"
    yield "  peel away each vertex with fewer neighbours than the other class has members"
    if graph is None:
        yield "  choose the vertices of the cheaper class, and count the other's by a binomial"
    for stage in _stages(pattern, graph) if graph else ():
        left, right = (np.count_nonzero(side.degrees) for side in (stage.left, stage.right))
        yield (
            f"  choose {stage.left.size} of the {left:,} vertices that remain, and count "
            f"{stage.right.size} of their common neighbours, among {right:,}, by a binomial"
        )


@frozen
class BicliqueStage:
    """Sums the choices of left vertices, by their number of common neighbours."""

    left: Side
    right: Side
    root_is_last: bool
    function = "count_bicliques"

    @property
    def source(self) -> str:
        return jit.native_source("bicliques")

    def arguments(self, graph: Graph) -> Arguments:
        left, right = self.left, self.right
        most = int(left.degrees.max(initial=0))
        return Arguments(
            tasks=graph.vertex_count if most else 0,
            arrays=jit.in_slots(
                _UNIT,
                LEFT_OFFSETS=_offsets(left.degrees),
                LEFT_NEIGHBOURS=left.neighbours,
                RIGHT_OFFSETS=_offsets(right.degrees),
                RIGHT_NEIGHBOURS=right.neighbours,
            ),
            numbers=jit.in_slots(
                _UNIT,
                VERTEX_COUNT=graph.vertex_count,
                LEFT_SIZE=left.size,
                RIGHT_SIZE=right.size,
                MAX_DEGREE=most,
                ROOT_IS_LAST=self.root_is_last,
            ),
            sums=[(4 * (most + 1), np.dtype(np.uint64))],
        )

    def total(self, digits: Array) -> int:
        """The bicliques that the sums stand for. Each sum is four digits of 32 bits."""
        return sum(
            (int(digits[place]) << 32 * (place % 4)) * comb(place // 4, self.right.size)
            for place in np.flatnonzero(digits).tolist()
        )


def _stages(pattern: Pattern, graph: Graph) -> list[BicliqueStage]:
    """In a two-mode graph each way to put the classes on the sides is a search of its own."""
    biclique = as_biclique(pattern, graph)
    assert biclique
    lists = [(graph.offsets, graph.neighbours)] * 2
    allowed = np.ones((2, graph.vertex_count), bool)
    if biclique.constraint != EDGE or biclique.predicates != (ANY, ANY):
        from sandslash_compiler.engines.nests.relations import Relations
        from sandslash_compiler.ir.nest import Relation

        relations, constraint = Relations(graph), biclique.constraint
        allowed = np.array(list(map(relations.predicate, biclique.predicates)))
        lists = [
            relations.adjacency(Relation(constraint=way))[:2]
            for way in (constraint, reverse(constraint))
        ]
    if (right := sides_of(graph)) is None:
        placements = [allowed]
    else:
        placements = [allowed & [~right, right], allowed & [right, ~right]]
    stages = []
    for alive in placements[: 1 if biclique.symmetric else 2]:
        first, second = _core(biclique.sizes, lists, alive)
        if _cost(second, first) < _cost(first, second):
            first, second = second, first
        if first.degrees.any():
            stages.append(BicliqueStage(first, second, biclique.symmetric and right is None))
    return stages


def _core(sizes: tuple[int, int], lists: list[tuple[Array, Array]], alive: Array) -> list[Side]:
    call, vertices = Passes(jit.native_source("bicliques"), _DECLARATIONS), alive.shape[1]
    degrees, queue = np.empty((2, *alive.shape), np.uint32)
    call("peel_to_core", vertices, *lists[0], *lists[1], *sizes, alive, degrees, queue)
    sides = []
    for own, other in (0, 1), (1, 0):
        kept = np.zeros(int(degrees[own].sum()) + 1, np.uint32)
        call("keep_living", vertices, *lists[own], alive[own], alive[other], kept)
        sides.append(Side(sizes[own], degrees[own], kept))
    return sides


def _cost(chosen: Side, counted: Side) -> float:
    """The wedges between chosen vertices, and a bound on the choices with enough in common."""
    frequencies = np.bincount(counted.degrees)
    degrees = np.flatnonzero(frequencies)
    choices = np.ones(len(degrees))
    for taken in range(chosen.size):
        choices = np.minimum(choices * np.maximum(degrees - taken, 0) / (taken + 1), 1e100)
    every_choice = comb(int(np.count_nonzero(chosen.degrees)), chosen.size)
    wedges = float(frequencies[degrees] @ np.square(degrees, dtype=float))
    return wedges + min(float(frequencies[degrees] @ choices) / counted.size, every_choice)


def _offsets(degrees: Array) -> Array:
    offsets = np.zeros(len(degrees) + 1, np.int64)
    np.cumsum(degrees, out=offsets[1:])
    return offsets
