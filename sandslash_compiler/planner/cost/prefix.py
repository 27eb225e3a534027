"""A matching order in the making, and the sets that it needs."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from operator import itemgetter
from typing import NamedTuple

from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.masks import mask_of, members
from sandslash_compiler.ir.nest import Adjacent, Candidates, Relation
from sandslash_compiler.planner.cost.context import CostContext


class Prefix(NamedTuple):
    """The vertices that are bound so far, outermost loop first."""

    context: CostContext
    order: tuple[int, ...]
    fixed: int  # the same vertices, as a mask
    local_vertices: Candidates | None = None  # set when the search is in the root's bit matrix

    @staticmethod
    def start(context: CostContext, root: int) -> Prefix:
        """The prefix that binds only the root."""
        return Prefix(context, (root,), 1 << root)

    def then(self, vertex: int) -> Prefix:
        """With one more vertex bound."""
        context, order, fixed, local_vertices = self
        return Prefix(context, (*order, vertex), fixed | 1 << vertex, local_vertices)

    def back_to(self, level: int, context: CostContext) -> Prefix:
        """Just the loops down to a level, over a variant of the shape."""
        order = self.order[: level + 1]
        return Prefix(context, order, mask_of(order), self.local_vertices)

    def candidates(self, vertex: int) -> Candidates:
        """All that the bound vertices demand of one that is not bound."""
        context = self.context
        intersect, subtract, less_than, greater_than = [], [], [], []
        for level, u in enumerate(self.order):
            constraint, order, _ = context.shape.pairs[u][vertex]
            if constraint.required:
                intersect.append(Adjacent(level, context.relation(u, vertex)))
            else:
                for arc in constraint.forbidden:
                    subtract.append(Adjacent(level, Relation(EdgeConstraint((arc,)))))
            if order > 0:
                less_than.append(level)
            elif order < 0:
                greater_than.append(level)
        return Candidates(tuple(intersect), tuple(subtract), tuple(less_than), tuple(greater_than))

    def classes(self, vertices: Iterable[int]) -> list[list[int]]:
        """Unbound vertices, in groups of which the bound ones demand the very same."""
        groups: dict[object, list[int]] = {}
        context, to_bound = self.context, itemgetter(*self.order)
        for v in vertices:
            demands = context.predicates[v], to_bound(context.shape.pairs[v])
            groups.setdefault(demands, []).append(v)
        return list(groups.values())

    def in_bit_matrix(self) -> Prefix | None:
        """This one-vertex prefix, if all the others lie in one set of the root's neighbours."""
        shape, root = self.context.shape, self.order[0]
        if not 4 <= len(shape.nodes) == shape.size == 1 + shape.adjacent[root].bit_count():
            return None
        return self._over_neighbours()

    def with_fringe(self) -> Prefix | None:
        """The same if just one vertex lies outside that set, and sees all its members alike."""
        context, root = self.context, self.order[0]
        shape = context.shape
        strangers = members((1 << shape.size) - 1 & ~shape.adjacent[root] & ~self.fixed)
        if len(strangers) != 1 or shape.size < 5 or not context.options.enabled("fringe"):
            return None
        (far,) = strangers
        between = shape.neighbours(far)
        if (
            any(shape.constraint(root, far))
            or len({context.relation(u, far) for u in between}) != 1
            or any(shape.pairs[u][far].order for u in shape.neighbours(root))
        ):
            return None
        return self._over_neighbours()

    def _over_neighbours(self) -> Prefix | None:
        shape, root = self.context.shape, self.order[0]
        others = shape.neighbours(root)
        sets = [self.candidates(v) for v in others]
        if (
            not self.context.options.enabled("bits")
            or any(each.intersect != sets[0].intersect for each in sets)
            or not any(any(shape.constraint(u, v)) for u, v in combinations(others, 2))
        ):
            return None
        less_than, greater_than = min(s.less_than for s in sets), min(s.greater_than for s in sets)
        return self._replace(
            local_vertices=Candidates(sets[0].intersect, (), less_than, greater_than)
        )
