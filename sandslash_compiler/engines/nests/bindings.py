"""What a plan is not told about conditions, and gets only when it runs.

The planner sees a number in the place of each condition. So a new threshold or id asks the same
query as the last one did, and nothing is planned or built again.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.predicates import Atom, AtomKind, Predicate
from sandslash_compiler.analysis.shape import Pair, Shape, shape_of
from sandslash_compiler.engines.nests.relations import PinnedStart
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.planner.query import Query

if TYPE_CHECKING:
    from sandslash_compiler.analysis.conditions import Joint, RankedTest
    from sandslash_compiler.frontend.conditions.tree import Expression

_ON_ATTRIBUTES = (AtomKind.CONDITION, AtomKind.PIN)


class Bindings(NamedTuple):
    """The conditions behind some queries' numbers."""

    tests: tuple[Expression, ...] = ()
    joint: Joint | None = None
    pinned: Shape | None = None  # the query's, if its search may start from listed vertices

    def start(self, order: Sequence[int]) -> PinnedStart | None:
        """Where a search with this matching order starts, unless that is everywhere."""
        shape = self.pinned
        if shape is None or not order or order[0] not in shape.pinned:
            return None
        distances = {order[0]: 0}
        for u in (queue := [order[0]]):
            found = [v for v in shape.neighbours(u) if v not in distances]
            distances |= dict.fromkeys(found, distances[u] + 1)
            queue += found
        # A list is read for a later vertex. The root's neighbours may all be, for a bit matrix.
        read = (
            distances[u]
            for level, u in enumerate(order)
            for v, pair in enumerate(shape.pairs[u])
            if any(pair.constraint) and v not in order[:level]
        )
        return PinnedStart(shape.nodes[order[0]].predicate, max([1, *read]))


def is_planned_alone(pattern: Pattern) -> bool:
    """Whether it has joint conditions or a pinned vertex, and so shares no sweep with others."""
    return pattern.is_conditional and bool((shape := shape_of(pattern)).joint or shape.pinned)


def bound(patterns: Sequence[Pattern], queries: Sequence[Query]) -> tuple[list[Query], Bindings]:
    """The patterns' queries with numbers for their conditions, and what the numbers stand for."""
    if not any(pattern.is_conditional for pattern in patterns):
        return list(queries), Bindings()
    from sandslash_compiler.analysis.conditions import sorted_conditions

    shapes, tests = _numbered(tuple(query.shape for query in queries))
    joint = sorted_conditions(patterns[0]).joint if shapes[0].joint else None
    assert len(queries) == 1 or not any(shape.joint or shape.pinned for shape in shapes)
    return (
        [query._replace(shape=shape) for query, shape in zip(queries, shapes, strict=True)],
        Bindings(tests, joint, shapes[0] if shapes[0].pinned else None),
    )


@lru_cache(maxsize=1 << 8)
def _numbered(shapes: tuple[Shape, ...]) -> tuple[list[Shape], tuple[Expression, ...]]:
    """Numbers sort as their conditions do, so a canonical shape stays canonical."""
    pairs = {pair for shape in shapes for row in shape.pairs for pair in row}
    predicates = {node.predicate for shape in shapes for node in shape.nodes}
    predicates.update(arc.predicate for pair in pairs for arc in pair.constraint.required)
    ranked: list[RankedTest] = sorted(
        {value for each in predicates for kind, value in each if kind in _ON_ATTRIBUTES}
    )
    numbers = {test: number for number, test in enumerate(ranked)}
    new = {
        each: Predicate(Atom(kind, numbers.get(value, value)) for kind, value in each)
        for each in predicates
    }

    def renumbered(pair: Pair) -> Pair:
        required, forbidden = pair.constraint
        arcs = tuple(arc._replace(predicate=new[arc.predicate]) for arc in required)
        return pair._replace(constraint=EdgeConstraint(arcs, forbidden))

    new_pairs = {pair: renumbered(pair) for pair in pairs}
    return [
        Shape(
            tuple(node._replace(predicate=new[node.predicate]) for node in shape.nodes),
            tuple(tuple(map(new_pairs.__getitem__, row)) for row in shape.pairs),
        )
        for shape in shapes
    ], tuple(each.test for each in ranked)
