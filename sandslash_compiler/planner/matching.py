"""Plans the search of a candidate space. `large_queries` says which patterns get one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from math import prod
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sandslash_compiler.analysis.constraints import FREE, EdgeConstraint
from sandslash_compiler.analysis.labelling import ColouredGraph
from sandslash_compiler.analysis.predicates import Predicate
from sandslash_compiler.analysis.shape import Shape

if TYPE_CHECKING:
    from numpy.typing import NDArray


class MatchingPlan(NamedTuple):
    """A shape as square matrices over its vertices, which stay quick at 256 of them."""

    predicates: tuple[Predicate, ...]
    constraints: tuple[EdgeConstraint, ...]  # FREE, those that need an edge, and the rest
    relation: NDArray[np.uint32]  # for each ordered pair, its place in `constraints`
    joined: NDArray[np.bool_]
    order: tuple[int, ...]  # the fixed order; an adaptive one uses it only to break ties
    less: NDArray[np.bool_]  # the partial orders: whether u's image is numbered below v's
    twins: NDArray[np.bool_]
    automorphisms: int | None  # None if the search has no need to know

    @property
    def size(self) -> int:
        """The number of vertices in a match."""
        return len(self.predicates)

    @property
    def required(self) -> int:
        """How many of the constraints need an edge."""
        return sum(bool(constraint.required) for constraint in self.constraints)

    def unordered(self) -> MatchingPlan:
        """The plan that finds every mapping."""
        return self._replace(less=np.zeros_like(self.less))


def plan_matching(
    shape: Shape, symmetry: bool = True, order: Sequence[int] | None = None
) -> MatchingPlan:
    """With `symmetry`, the plan has partial orders that leave one mapping of each match."""
    constraints, relation = _relations(shape)
    joined = np.array([bool(constraint.required) for constraint in constraints])[relation]
    predicates = tuple(node.predicate for node in shape.nodes)
    order = tuple(order or _densest_first(joined))
    less, twins = np.zeros((2, *joined.shape), bool)
    if not symmetry:
        return MatchingPlan(predicates, constraints, relation, joined, order, less, twins, None)
    # Vertices of high degree lead their orbits, so no order falls on leaves unless they are twins.
    colours = list(zip((-joined.sum(axis=1)).tolist(), predicates, strict=True))
    coloured = ColouredGraph.of(colours, ())._replace(pairs=relation.tobytes())
    labelling, orbits = coloured.labelling_and_chain()
    for v, orbit in orbits:
        less[v, orbit] = True
    if orbits:
        leaders = np.array(labelling.twins)
        twins = leaders == leaders[:, None]
        np.fill_diagonal(twins, False)
        np.fill_diagonal(less, False)
    group = prod(len(orbit) for _, orbit in orbits)
    return MatchingPlan(predicates, constraints, relation, joined, order, less, twins, group)


def _relations(shape: Shape) -> tuple[tuple[EdgeConstraint, ...], NDArray[np.uint32]]:
    """The distinct constraints, and each pair's. Most pairs are one object, so it is read once."""
    pairs, size = list(chain.from_iterable(shape.pairs)), len(shape.nodes)
    identities = np.fromiter(map(id, pairs), np.uint64, len(pairs))
    _, firsts, inverse = np.unique(identities, return_index=True, return_inverse=True)
    found = [pairs[place].constraint for place in firsts.tolist()]
    constraints = (FREE, *sorted(set(found) - {FREE}, key=lambda each: (not each.required, each)))
    number = {constraint: place for place, constraint in enumerate(constraints)}
    return constraints, np.array([number[c] for c in found], np.uint32)[inverse].reshape(size, size)


def _densest_first(joined: NDArray[np.bool_]) -> list[int]:
    """Each next vertex has the most edges to those before it, and then the most edges."""
    size, order = len(joined), []
    score, gains = joined.sum(axis=1), joined * size
    for _ in range(size):
        order.append(v := int(score.argmax()))
        score += gains[v]
        score[v] = -2 * size * size
    return order
