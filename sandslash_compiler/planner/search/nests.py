"""The nest that searches for one pattern's matches directly."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from sandslash_compiler.analysis.masks import mask_of
from sandslash_compiler.analysis.predicates import ANY
from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.ir.nest import Action, Candidates, Loop, Nest, Require, RowChoices, Size
from sandslash_compiler.ir.printer import partial_orders, sketch
from sandslash_compiler.ir.program import Outline
from sandslash_compiler.options import Options
from sandslash_compiler.planner.budget import SearchBudget
from sandslash_compiler.planner.cost.cardinality import CardinalityModel
from sandslash_compiler.planner.cost.context import CostContext
from sandslash_compiler.planner.cost.prefix import Prefix
from sandslash_compiler.planner.search.order import MatchingOrder, SearchMode, best_order
from sandslash_compiler.planner.search.tail import clique_tail, free_size, may_coincide

# Asking whether a clique can still be finished pays only while much of it is missing.
_MIN_BOUNDED = 7


class SearchPlan(NamedTuple):
    """A shape, and the order in which its matches are searched for."""

    pattern: Shape
    matching: MatchingOrder

    @property
    def order(self) -> tuple[int, ...]:
        """The vertex that each loop binds. A tail's vertices have no loop."""
        return self.matching.prefix.order

    @property
    def outline(self) -> Outline:
        """The order and the partial orders, for people."""
        ascending = tuple(partial_orders(self.matching.prefix.context.shape))
        return Outline(self.order, ascending, self.matching.is_priced)

    def by_events(self) -> "SearchPlan":
        """The search in which a match counts once for each choice of rows. It has no other tail."""
        rows = RowChoices(_joint_numbers(self.matching.prefix), counts=True)
        return self._replace(matching=self.matching._replace(tail=(rows,)))

    def taking(self, *actions: Action) -> Nest:
        """The nest that takes these actions for each match."""
        return replace(nest_of(self.matching), actions=actions)


def search_plan(
    shape: Shape,
    mode: SearchMode,
    model: CardinalityModel,
    options: Options,
    budget: SearchBudget | None = None,
) -> SearchPlan:
    """The best search that is found within the budget, which by default is a thorough one."""
    context = CostContext(shape, model, options)
    return SearchPlan(shape, best_order(context, mode, budget or SearchBudget()))


def nest_of(matching: MatchingOrder) -> Nest:
    """The loops of a matching order with all their tests, but with no action yet."""
    prefix, shape = matching.prefix, matching.prefix.context.shape
    every = [*prefix.order, *(v for v in range(shape.size) if v not in prefix.order)]
    return Nest(
        tuple(map(_Loops(matching).at, range(len(prefix.order)))),
        (),
        prefix.local_vertices,
        shape.size - 1,
        matching.cost,
        sketch(shape.select(every), [f"v{level}" for level in range(shape.size)]),
    )


def _joint_numbers(prefix: Prefix) -> tuple[int, ...]:
    return tuple(prefix.context.shape.nodes[v].joint for v in prefix.order)


class _Loops:
    def __init__(self, matching: MatchingOrder) -> None:
        self.matching = matching
        self.options = options = matching.prefix.context.options
        self.ordered = matching.prefix.context.shape
        self.context = matching.prefix.context
        if not (options.enabled("dag") and options.enabled("sb")):
            self.context = self.context.with_shape(self.ordered.unordered())
        self.last = len(matching.prefix.order) - 1

    def at(self, level: int) -> Loop:
        prefix = self.matching.prefix.back_to(level, self.context)
        vertex = prefix.order[-1]
        later = [v for v in range(self.ordered.size) if v not in prefix.order]
        degree = len(self.ordered.neighbours(vertex))
        known = sum(self.ordered.joined(u, vertex) for u in prefix.order)
        filtered = self.options.enabled("df") and degree > known + 1 and not prefix.local_vertices
        return Loop(
            level,
            prefix.back_to(level - 1, self.context).candidates(vertex) if level else None,
            self.matching.tail if level == self.last else (),
            ANY if level else self.context.predicates[vertex],
            tuple(i for i, u in enumerate(prefix.order[:-1]) if may_coincide(prefix, u, vertex)),
            tuple(self.unsliced_orders(level)),
            degree * filtered,
            (*self.room_for(prefix, later), *self.absences(prefix, later), *self.joint(prefix)),
            joint=bool(self.ordered.nodes[vertex].joint),
            timely=self.timely(prefix),
        )

    def timely(self, prefix: Prefix) -> tuple[int, ...]:
        """A window needs two edges, and so three vertices. A bit matrix has its own narrow sets."""
        if not self.ordered.joint or prefix.local_vertices or not self.options.enabled("window"):
            return ()
        numbers = _joint_numbers(prefix)
        return numbers if numbers[-1] and len(numbers) - numbers.count(0) > 2 else ()

    def joint(self, prefix: Prefix) -> Iterator[Require]:
        """Joint conditions are tested at each of their vertices but the first."""
        numbers = _joint_numbers(prefix)
        is_counted = RowChoices(numbers, counts=True) in self.matching.tail
        if numbers[-1] and any(numbers[:-1]) and not is_counted:
            yield Require(RowChoices(numbers))

    def unsliced_orders(self, level: int) -> Iterator[tuple[int, int]]:
        """Without orientation each is tested when known; without symmetry breaking, at the end."""
        if self.context.shape is self.ordered:
            return
        order = self.matching.prefix.order
        when: Callable[[int, int], int] = (
            max if self.options.enabled("sb") else lambda *_: self.last
        )
        for a, u in enumerate(order):
            for b, v in enumerate(order):
                unsliced = self.ordered.pairs[u][v].order < self.context.shape.pairs[u][v].order
                if unsliced and self.ordered.pairs[u][v].order < 0 and when(a, b) == level:
                    yield a, b

    def room_for(self, prefix: Prefix, later: list[int]) -> Iterator[Require]:
        """A set that this level narrows must still hold all the vertices that will come from it."""
        level = len(prefix.order) - 1
        if level == self.last:
            return
        if self.options.enabled("df"):
            needed: Counter[Candidates] = Counter()
            for alike in prefix.classes(later):
                needed[prefix.candidates(alike[0])] += len(alike)
            upcoming = prefix.candidates(self.matching.prefix.order[level + 1])
            for candidates, count in needed.items():
                narrowed = candidates.intersect and candidates.intersect[-1].level == level
                if narrowed and (
                    count > 1 or (candidates != upcoming and candidates.intersect[1:])
                ):
                    yield Require(Size(candidates), count)
        bounded = self.options.enabled("bound") and len(later) >= _MIN_BOUNDED
        if bounded and (cliques := clique_tail(prefix, mask_of(later), only_whether=True)):
            yield Require(cliques)

    def absences(self, prefix: Prefix, later: list[int]) -> Iterator[Require]:
        """An anti-vertex's candidates must all end up inside the match."""
        shape, level = self.context.shape, len(prefix.order) - 1
        for absent in range(shape.size, len(shape.nodes)):
            if any(any(shape.constraint(v, absent)) for v in later):
                continue
            could_take = sum(may_coincide(prefix, v, absent) for v in later)
            vertex = prefix.order[-1]
            changed = any(shape.constraint(vertex, absent)) or may_coincide(prefix, vertex, absent)
            if changed or level == self.last:
                yield Require(free_size(prefix, [absent]), 0, could_take)
