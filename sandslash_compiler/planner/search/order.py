"""The matching order and the partial orders of a search that visits each match once.

Partial orders come from a stabiliser chain: when a vertex is bound, it is made the highest, or the
lowest, of its orbit under the automorphisms that fix all earlier ones. Of three adjacent twins it
may also be the middle one, which makes both lists of an intersection short.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from sandslash_compiler.analysis.masks import around, mask_of, members
from sandslash_compiler.analysis.symmetry import most_apart, orbit_of, orbits, twin_classes, twins
from sandslash_compiler.ir.nest import CliqueCount, Value
from sandslash_compiler.planner.budget import SearchBudget
from sandslash_compiler.planner.cost.context import CostContext
from sandslash_compiler.planner.cost.prefix import Prefix
from sandslash_compiler.planner.cost.prices import (
    matrix_cost,
    step_cost,
)
from sandslash_compiler.planner.cost.tails import apart_cost, pivot_cost, tail_cost, visit_cost
from sandslash_compiler.planner.search.tail import (
    MIN_APART,
    MIN_PIVOTED,
    apart_tail,
    clique_tail,
    independent_tail,
)


class SearchMode(NamedTuple):
    """What a search is for, and what is imposed on it."""

    job: str  # "count", "exists", or "visit" for anything that needs every match
    each_once: bool = True  # False visits every mapping
    order: Sequence[int] | None = None  # forced by the user
    min_loops: int = 0  # hooks must see so many vertices bound, before any tail is counted


class MatchingOrder(NamedTuple):
    """The vertices that loops bind, and the factors that count the rest."""

    prefix: Prefix  # its shape carries the partial orders
    tail: tuple[Value, ...]
    cost: float

    @property
    def is_priced(self) -> bool:
        """False for a pattern too large for the cost model."""
        return self.cost < inf


def best_order(context: CostContext, mode: SearchMode, budget: SearchBudget) -> MatchingOrder:
    """The cheapest order that is found within the budget."""
    return _OrderSearch(context, mode, budget).best()


def order_through(matching: MatchingOrder, vertices: Sequence[int]) -> MatchingOrder:
    """A count's order, continued through these vertices of its tail, in no order among twins."""
    if not vertices:
        return matching
    prefix = matching.prefix
    search = _OrderSearch(prefix.context, SearchMode("count"), SearchBudget())
    cost = matching.cost if search.costed else 0
    for vertex in vertices:
        price, prefix = search.step(prefix, vertex)
        cost += price
    search.extend(prefix, cost)
    return search.result()


class _OrderSearch:
    """Depth first with branch and bound: greedily from each root, and then with a wider beam."""

    def __init__(self, context: CostContext, mode: SearchMode, budget: SearchBudget) -> None:
        self.context, self.shape, self.options = context, context.shape, context.options
        self.mode, self.budget = mode, budget
        self.everything = (1 << self.shape.size) - 1
        self.costed = self.shape.size <= context.model.most_vertices
        # A tail can be counted only when slices, not tests in the loops, break the symmetry.
        sliced = self.options.enabled("dag") and self.options.enabled("sb")
        self.may_use_sets = sliced or not mode.each_once
        self.may_skip = (
            mode.job != "visit" and self.shape.size == len(self.shape.nodes) and self.may_use_sets
        )
        self.may_keep_apart = self.may_skip and mode.each_once and self.options.enabled("apart")
        self.beam = 4 if self.shape.size < 7 else 2
        self.found: MatchingOrder | None = None

    def best(self) -> MatchingOrder:
        starts = []
        widest, self.beam = self.beam, 1
        for start in self.starts():
            starts.append(start)
            self.extend(*start)
            if self.is_exhausted():
                return self.result()
        self.beam = widest
        for start in starts if self.costed else ():
            self.extend(*start)
        return self.result()

    def starts(self) -> Iterator[tuple[Prefix, float]]:
        heads = [orbit[0] for orbit in orbits(self.shape)]
        for root in self.choices((), [v for v in heads if v in self.shape.pinned] or heads):
            for context in self.broken(self.context, (), root):
                prefix = Prefix.start(context, root)
                local = prefix.in_bit_matrix() if self.may_use_sets else None
                if not self.costed and self.may_keep_apart and most_apart(self.shape) >= MIN_APART:
                    local = None  # independent sets are counted in lists
                if local:
                    yield local, matrix_cost(local) if self.costed else 0
                if self.costed or not local:
                    yield prefix, 0

    def is_exhausted(self) -> bool:
        return self.found is not None and not self.budget.allows(self.found.cost)

    def result(self) -> MatchingOrder:
        assert self.found
        return self.found if self.costed else self.found._replace(cost=inf)

    def is_hopeless(self, cost: float) -> bool:
        """The first of two orders that differ only by rounding wins, on every CPU."""
        return self.found is not None and cost >= self.found.cost * (1 - 1e-9)

    def extend(self, prefix: Prefix, cost: float) -> None:
        if self.is_hopeless(cost) or self.is_exhausted():
            return
        self.budget.spend(steps=1)
        rest = self.everything & ~prefix.fixed
        if finish := self.finish(prefix, rest):
            tail, price = finish
            if not self.is_hopeless(cost + price):
                self.found = MatchingOrder(prefix, tail, cost + price)
            if not price or not any(isinstance(value, CliqueCount) for value in tail):
                return
        shape = prefix.context.shape
        frontier = around(self.shape.adjacent, prefix.fixed) & rest
        heads = [orbit[0] for orbit in orbits(shape, prefix.order) if frontier >> orbit[0] & 1]
        steps = [
            self.step(prefix._replace(context=context), vertex)
            for vertex in self.choices(prefix.order, heads)
            for context in self.broken(prefix.context, prefix.order, vertex)
        ]
        steps.sort(key=lambda step: step[0])
        for price, after in steps[: self.beam]:
            self.extend(after, cost + price)

    def step(self, prefix: Prefix, vertex: int) -> tuple[float, Prefix]:
        return step_cost(prefix, vertex) if self.costed else 0, prefix.then(vertex)

    def finish(self, prefix: Prefix, rest: int) -> tuple[tuple[Value, ...], float] | None:
        """The factors that count the rest without a further loop, and their cost."""
        if not rest:
            return (), visit_cost(prefix) if self.costed else 0
        if not self.may_skip or len(prefix.order) < self.mode.min_loops or rest & self.shape.joint:
            return None
        whether = self.mode.job == "exists"
        at_once = self.options.enabled("bound" if whether else "pivot") and self.mode.each_once
        if at_once and (cliques := clique_tail(prefix, rest, whether)):
            # Pivoting wins on any graph, except for the smallest size, where it needs dense ones.
            if whether or cliques.size > MIN_PIVOTED or not self.costed:
                return (cliques,), 0
            return (cliques,), pivot_cost(prefix, members(rest))
        if self.may_keep_apart and (sets := apart_tail(prefix, rest)):
            return (sets,), apart_cost(prefix, members(rest)) if self.costed else 0
        if not self.options.enabled("tail") or not (tail := independent_tail(prefix, rest)):
            return None
        groups, values = zip(*tail, strict=True)
        if not self.mode.each_once and any(len(each) > 1 for group in groups for each in group):
            return None
        return values, tail_cost(prefix, groups, values) if self.costed else 0

    def choices(self, order: tuple[int, ...], heads: list[int]) -> list[int]:
        """The vertices worth trying next, one from each orbit."""
        if self.mode.order:
            return [self.mode.order[len(order)]]
        if not self.costed:
            heads = [each[0] for each in twin_classes(self.shape, heads)]
        if not self.options.enabled("mo") or len(heads) == 1:
            return heads[:1]
        ranked = sorted(heads, key=lambda v: self.merit(order, v), reverse=True)
        return ranked if self.costed else ranked[:1]

    def merit(self, order: tuple[int, ...], vertex: int) -> tuple[float, ...]:
        """The paper's greedy rule, density and then partial orders; and rare labels early."""
        shape = self.shape
        adjacent = shape.adjacent[vertex]
        degree, edges = adjacent.bit_count(), (adjacent & mask_of(order)).bit_count()
        rarity = degree / self.context.model.predicate_share(shape.nodes[vertex].predicate)
        if not order:
            return (rarity,)
        least = shape.labelling().orbits
        orders = sum(
            vertex in orbit_of(shape, u, order[:i])
            for i, u in enumerate(order)
            if least[u] == least[vertex]
        )
        return degree > edges or edges > 1, edges, orders, rarity

    def broken(
        self, context: CostContext, order: tuple[int, ...], vertex: int
    ) -> Iterator[CostContext]:
        """The ways to break the symmetry that binding this vertex leaves."""
        shape = context.shape
        others = [v for v in orbit_of(shape, vertex, order) if v != vertex]
        if not self.mode.each_once or not others:
            yield context
            return
        ways = [[(vertex, v) for v in others], [(v, vertex) for v in others]]
        # The vertex of lowest degree in a clique has few neighbours in it; in a cycle, the highest.
        if shape.is_clique([vertex, *others]):
            ways.reverse()
            are_twins = all(twins(shape, vertex, v) for v in others)
            if are_twins and len(others) == 2:
                ways.append([(others[0], vertex), (vertex, others[1])])
            elif are_twins and not self.costed and (order or not self.may_skip):
                # With no costs to go by, each would be ordered this way in turn: do it at once.
                ways = [[(v, u) for u, v in pairwise([vertex, *others])]]
        for pairs in ways if self.costed and self.options.enabled("mo") else ways[:1]:
            ordered = shape.ordered(pairs)
            assert ordered
            yield context.with_shape(ordered)
