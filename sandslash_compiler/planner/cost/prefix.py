"""A matching order in the making, and the sets that it needs."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.masks import mask_of
from sandslash_compiler.ir.nest import Adjacent, Candidates, Relation
from sandslash_compiler.planner.cost.context import CostContext, Reach


class Prefix(NamedTuple):
    context: CostContext
    order: tuple[int, ...]
    reach: tuple[Reach, ...]  # of the loops down to each level
    fixed: int
    local_vertices: Candidates | None = None  # set when the search is in the root's bit matrix

    @staticmethod
    def start(context: CostContext, root: int) -> Prefix:
        return Prefix(context, (root,), (Reach(1 << root),), 1 << root)

    def then(self, vertex: int, witnesses: int = 0) -> Prefix:
        """Bind a vertex. One that is reached through `witnesses` is visited once, not per path."""
        fixed, last = self.fixed | 1 << vertex, self.reach[-1]
        hidden = (last.witnesses | witnesses) & ~fixed
        reach = Reach(fixed, hidden, (fixed if witnesses else last.seen) * bool(hidden))
        return Prefix(
            self.context, (*self.order, vertex), (*self.reach, reach), fixed, self.local_vertices
        )

    def back_to(self, level: int, context: CostContext) -> Prefix:
        order = self.order[: level + 1]
        return Prefix(context, order, self.reach[: level + 1], mask_of(order), self.local_vertices)

    def turns(self, level: int = -1) -> float:
        return self.context.count(self.reach[level])

    def candidates(self, vertex: int) -> Candidates:
        known, key = self.context.sets, (self.order, vertex)
        if key not in known:
            known[key] = self._candidates(vertex)
        return known[key]

    def _candidates(self, vertex: int) -> Candidates:
        context = self.context
        intersect, subtract, less_than, greater_than = [], [], [], []
        for level, u in enumerate(self.order):
            constraint, order, _ = context.shape.pairs[u][vertex]
            if constraint.required:
                intersect.append(Adjacent(level, context.relation(u, vertex)))
            else:
                subtract += [
                    Adjacent(level, Relation(EdgeConstraint((arc,))))
                    for arc in constraint.forbidden
                ]
            if order > 0:
                less_than.append(level)
            elif order < 0:
                greater_than.append(level)
        return Candidates(tuple(intersect), tuple(subtract), tuple(less_than), tuple(greater_than))

    def in_bit_matrix(self) -> Prefix | None:
        """This one-vertex prefix, if all the others lie in one set of the root's neighbours."""
        shape, root = self.context.shape, self.order[0]
        others = [v for v in range(len(shape.nodes)) if v != root]
        if not self.context.options.enabled("bits") or not 4 <= shape.size == len(shape.nodes):
            return None
        sets = [self.candidates(v) for v in others]
        if not sets[0].intersect or any(s.intersect != sets[0].intersect for s in sets):
            return None
        if not any(any(shape.constraint(u, v)) for u, v in combinations(others, 2)):
            return None
        less_than, greater_than = min(s.less_than for s in sets), min(s.greater_than for s in sets)
        return self._replace(
            local_vertices=Candidates(sets[0].intersect, (), less_than, greater_than)
        )
