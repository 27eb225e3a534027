"""A shape, as masks, and how often its parts occur in the graph."""

from __future__ import annotations

from functools import cached_property
from math import prod
from typing import NamedTuple

from sandslash_compiler.analysis.constraints import EDGE, FREE, NO_EDGE
from sandslash_compiler.analysis.masks import mask_of, members
from sandslash_compiler.analysis.predicates import Predicate
from sandslash_compiler.analysis.shape import Node, Pair, Shape
from sandslash_compiler.analysis.symmetry import twins
from sandslash_compiler.ir.nest import Candidates, Relation
from sandslash_compiler.options import Options
from sandslash_compiler.planner.cost.cardinality import CardinalityModel, Skeleton, restricted

_PLAIN = {FREE, EDGE, NO_EDGE}


class Reach(NamedTuple):
    """What some loops run over. All three are masks."""

    bound: int
    witnesses: int = 0  # unbound vertices that are known to exist
    seen: int = 0  # the bound vertices that the witnesses were checked against


class CostContext:
    def __init__(
        self,
        shape: Shape,
        model: CardinalityModel,
        options: Options,
        predicates: tuple[Predicate, ...] = (),
    ) -> None:
        self.shape, self.model, self.options = shape, model, options
        self.predicates = predicates or tuple(node.predicate for node in shape.nodes)
        self.adjacent = shape.adjacent
        self.less = [mask_of([u for u, p in enumerate(row) if p.order > 0]) for row in shape.pairs]
        self.greater = [
            mask_of([u for u, p in enumerate(row) if p.order < 0]) for row in shape.pairs
        ]
        self.tied = tuple(
            a | b | c for a, b, c in zip(self.adjacent, self.less, self.greater, strict=True)
        )
        self._skeleton = tuple(zip(self.adjacent, self.less, strict=True))
        self._counts: dict[tuple[int, ...], float] = {}
        self._parts: dict[Reach, tuple[Skeleton, float]] = {}
        self._stripped: dict[tuple[int, int, bool], CostContext] = {}
        self._plain = not any(self.predicates) and all(
            pair.constraint in _PLAIN for row in shape.pairs for pair in row
        )
        # For the prefixes over this context, many of which begin alike.
        self.sets: dict[tuple[tuple[int, ...], int], Candidates] = {}
        self.set_costs: dict[tuple[object, ...], float] = {}

    def with_shape(self, shape: Shape) -> CostContext:
        return CostContext(shape, self.model, self.options, self.predicates)

    def stripped(self, vertex: int, bound: int, linked: bool) -> CostContext:
        """Without a vertex's role and weights, and unless `linked` without its edges to `bound`."""
        if (vertex, bound, linked) not in self._stripped:
            shape, column = self.shape, ((u, self.shape.pairs[u][vertex]) for u in members(bound))
            pairs = {
                (u, vertex): Pair(p.constraint if linked else FREE, p.order) for u, p in column
            }
            shape = shape.with_pairs(pairs).with_nodes(
                {vertex: Node(predicate=shape.nodes[vertex].predicate)}
            )
            self._stripped[vertex, bound, linked] = (
                self if shape == self.shape else self.with_shape(shape)
            )
        return self._stripped[vertex, bound, linked]

    @cached_property
    def earlier_twins(self) -> list[int]:
        every = range(self.shape.size)
        return [mask_of([u for u in every[:v] if twins(self.shape, u, v)]) for v in every]

    def relation(self, u: int, v: int) -> Relation:
        return Relation(self.shape.constraint(u, v), self.predicates[u], self.predicates[v])

    def count(self, reach: Reach) -> float:
        """The ways to map these vertices."""
        if reach not in self._counts:
            skeleton, share = self._part(reach)
            self._counts[reach] = share * self.model.count(skeleton)
        return self._counts[reach]

    def extended(self, reach: Reach, vertex: int, parents: int, bounds: int) -> float:
        """The same, with a further vertex that has only some of `vertex`'s edges and bounds."""
        less, greater = self.less[vertex] & bounds, self.greater[vertex] & bounds
        key = (*reach, parents, less, greater, vertex)
        if key not in self._counts:
            skeleton, share = self._part(reach)
            inside = members(reach.bound | reach.witnesses)
            new = 1 << len(inside)
            grown = [
                (joined | new * (parents >> v & 1), below | new * (greater >> v & 1))
                for v, (joined, below) in zip(inside, skeleton, strict=True)
            ]
            grown.append((_packed(parents, inside), _packed(less, inside)))
            share *= self._share(vertex, parents)
            self._counts[key] = share * self.model.count(tuple(grown))
        return self._counts[key]

    def _part(self, reach: Reach) -> tuple[Skeleton, float]:
        if reach not in self._parts:
            bound, witnesses, seen = reach
            mask, rows = bound | witnesses, list(self._skeleton)
            for v in members(mask) if witnesses else ():
                kept = seen | witnesses if witnesses >> v & 1 else mask if seen >> v & 1 else bound
                rows[v] = rows[v][0] & kept | witnesses & 1 << v, rows[v][1] & kept
            share = prod(self._share(v, rows[v][0] & mask & (1 << v) - 1) for v in members(mask))
            self._parts[reach] = restricted(tuple(rows), mask), share
        return self._parts[reach]

    def _share(self, vertex: int, parents: int) -> float:
        if self._plain:
            return 1.0
        constraints = (
            self.model.constraint_share(self.shape.constraint(u, vertex)) for u in members(parents)
        )
        return self.model.predicate_share(self.shape.nodes[vertex].predicate) * prod(constraints)


def _packed(mask: int, inside: tuple[int, ...]) -> int:
    return sum([1 << i for i, v in enumerate(inside) if mask >> v & 1])
