"""The matching order and the partial orders of a search that visits each match once.

Partial orders come from a stabiliser chain: when a vertex is bound, it is made the highest, or the
lowest, of its orbit under the automorphisms that fix all earlier ones. Of three adjacent twins it
may also be the middle one, which makes both lists of an intersection short.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from sandslash_compiler import activity
from sandslash_compiler.analysis.masks import around, members
from sandslash_compiler.analysis.symmetry import orbit_of, orbits, twins
from sandslash_compiler.ir.nest import CliqueCount, Size, Value, parts
from sandslash_compiler.planner.cost.context import CostContext
from sandslash_compiler.planner.cost.prefix import Prefix
from sandslash_compiler.planner.cost.prices import common_cost, loop_cost, matrix_cost, set_cost
from sandslash_compiler.planner.search.tail import MIN_PIVOTED, clique_tail, independent_tail

MAX_COSTED = 8  # the order of a larger pattern is chosen greedily
_VISIT = 1.5
_PIVOT = 19.0  # for each edge of a root's local graph
_TEST = 12.0  # searching a list for one vertex


class SearchMode(NamedTuple):
    job: str  # "count", "exists", or "visit" for anything that needs every match
    each_once: bool = True  # False visits every mapping
    order: Sequence[int] | None = None  # forced by the user
    min_loops: int = 0  # hooks must see so many vertices bound, before any tail is counted


class MatchingOrder(NamedTuple):
    prefix: Prefix  # its shape carries the partial orders
    tail: tuple[Value, ...]  # counts the vertices that the prefix leaves unbound
    cost: float

    @property
    def is_priced(self) -> bool:
        return self.cost < inf


def best_order(context: CostContext, mode: SearchMode) -> MatchingOrder:
    return _OrderSearch(context, mode).best()


def order_through(matching: MatchingOrder, vertices: Sequence[int]) -> MatchingOrder:
    """A count's route, continued through these vertices of its tail, in no order among twins."""
    if not vertices:
        return matching
    prefix = matching.prefix
    search = _OrderSearch(prefix.context, SearchMode("count"))
    cost = matching.cost if search.costed else 0
    for vertex in vertices:
        price, prefix = search.step(prefix, vertex)
        cost += price
    search.extend(prefix, cost)
    return search.result()


class _OrderSearch:
    def __init__(self, context: CostContext, mode: SearchMode) -> None:
        self.context, self.shape, self.options = context, context.shape, context.options
        self.mode = mode
        self.everything = (1 << self.shape.size) - 1
        self.costed = self.shape.size <= MAX_COSTED
        # A tail can be counted only when slices, not tests in the loops, break the symmetry.
        sliced = self.options.enabled("dag") and self.options.enabled("sb")
        self.may_skip = (
            mode.job != "visit"
            and self.shape.size == len(self.shape.nodes)
            and (sliced or not mode.each_once)
        )
        self.sliced = sliced
        self.found: MatchingOrder | None = None

    def best(self) -> MatchingOrder:
        for root in self.choices((), [orbit[0] for orbit in orbits(self.shape)]):
            for context in self.broken(self.context, (), root):
                prefix = Prefix.start(context, root)
                local = prefix.in_bit_matrix() if self.sliced or not self.mode.each_once else None
                if local:
                    self.extend(local, matrix_cost(local) if self.costed else 0)
                if self.costed or not local:
                    self.extend(prefix, 0)
        return self.result()

    def result(self) -> MatchingOrder:
        assert self.found
        if self.costed:
            return self.found
        prefix = self.found.prefix
        levels = range(len(prefix.order))
        priced = self.shape.size <= self.context.model.most_vertices
        return self.found._replace(cost=_TEST * sum(map(prefix.turns, levels)) if priced else inf)

    def extend(self, prefix: Prefix, cost: float) -> None:
        activity.check()
        if self.found and cost >= self.found.cost:
            return
        rest = self.everything & ~prefix.fixed
        if finish := self.finish(prefix, rest):
            matching = MatchingOrder(prefix, finish[0], cost + finish[1])
            self.found = min(self.found or matching, matching, key=lambda found: found.cost)
            if not finish[1] or not any(isinstance(value, CliqueCount) for value in matching.tail):
                return
        frontier = around(prefix.context.adjacent, prefix.fixed) & rest
        heads = [o[0] for o in orbits(prefix.context.shape, prefix.order) if frontier >> o[0] & 1]
        steps = [
            self.step(prefix._replace(context=context), vertex)
            for vertex in self.choices(prefix.order, heads)
            for context in self.broken(prefix.context, prefix.order, vertex)
        ]
        steps.sort(key=lambda step: step[0])
        for price, after in steps[: 4 if self.shape.size < 7 else 2]:
            self.extend(after, cost + price)

    def step(self, prefix: Prefix, vertex: int) -> tuple[float, Prefix]:
        after = prefix.then(vertex)
        return set_cost(prefix, vertex) + loop_cost(after) if self.costed else 0, after

    def finish(self, prefix: Prefix, rest: int) -> tuple[tuple[Value, ...], float] | None:
        if not rest:
            return (), _VISIT * prefix.turns() if self.costed else 0
        if not self.may_skip or len(prefix.order) < self.mode.min_loops:
            return None
        whether = self.mode.job == "exists"
        at_once = self.options.enabled("bound" if whether else "pivot") and self.mode.each_once
        if at_once and (cliques := clique_tail(prefix, rest, whether)):
            # Pivoting wins on any graph, except for the smallest size, where it needs dense ones.
            if whether or cliques.size > MIN_PIVOTED or not self.costed:
                return (cliques,), 0
            first, second, *_ = members(rest)
            return (cliques,), _PIVOT * prefix.then(first).then(second).turns() / 2
        if not self.options.enabled("tail") or not (tail := independent_tail(prefix, rest)):
            return None
        classes = [each for group, _ in tail for each in group]
        if not self.mode.each_once and any(len(each) > 1 for each in classes):
            return None
        values = tuple(value for _, value in tail)
        if not self.costed:
            return values, 0
        prices = [
            [set_cost(prefix, each[0], only_size=True) for each in group] for group, _ in tail
        ]
        meeting = sum(
            common_cost(prefix, group[0][0], group[1][0]) for group, _ in tail if group[1:]
        )
        sizes = [part for value in values for part in parts(value) if isinstance(part, Size)]
        tests = [
            (max(level, test.level), test) for size in sizes for level, test in size.maybe_taken
        ]
        testing = sum(
            _TEST * prefix.turns(level) * len(test.intersect + test.subtract)
            for level, test in tests
        )
        return values, sum(map(sum, prices)) + meeting + testing + prefix.turns() * len(sizes)

    def choices(self, order: tuple[int, ...], heads: list[int]) -> list[int]:
        """The vertices worth trying next, one from each orbit."""
        if self.mode.order:
            return [self.mode.order[len(order)]]
        if not self.options.enabled("mo"):
            return heads[:1]
        ranked = sorted(heads, key=lambda v: self.merit(order, v), reverse=True)
        return ranked if self.costed else ranked[:1]

    def merit(self, order: tuple[int, ...], vertex: int) -> tuple[float, ...]:
        """The paper's greedy rule, density and then partial orders; and rare labels early."""
        shape = self.shape
        edges = sum(shape.joined(u, vertex) for u in order)
        degree = len(shape.neighbours(vertex))
        rarity = degree / self.context.model.predicate_share(shape.nodes[vertex].predicate)
        if not order:
            return (rarity,)
        orders = sum(vertex in orbit_of(shape, u, order[:i]) for i, u in enumerate(order))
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
            if len(others) == 2 and all(twins(shape, vertex, v) for v in others):
                ways.append([(others[0], vertex), (vertex, others[1])])
        for pairs in ways if self.costed and self.options.enabled("mo") else ways[:1]:
            ordered = shape.ordered(pairs)
            assert ordered
            yield context.with_shape(ordered)
