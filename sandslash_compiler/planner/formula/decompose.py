"""Homomorphism counts, cut at vertices and edges.

What hangs from a cut becomes a table, and the table a weight on the core that is left. Tables are
known by their canonical term, so every count in a job shares them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import NamedTuple

from sandslash_compiler.analysis.cuts import cores
from sandslash_compiler.analysis.masks import around, components, mask_of, members
from sandslash_compiler.analysis.shape import Shape, Weight
from sandslash_compiler.analysis.symmetry import without_symmetry
from sandslash_compiler.ir.nest import (
    Accumulator,
    Action,
    AddToEdge,
    AddTotal,
    AddToVertex,
    Adjacent,
    Constant,
    Nest,
    Sum,
)
from sandslash_compiler.ir.printer import partial_orders, sketch
from sandslash_compiler.ir.program import Outline
from sandslash_compiler.ir.tables import Table, table_for
from sandslash_compiler.options import Options
from sandslash_compiler.planner.budget import SearchBudget
from sandslash_compiler.planner.cost.cardinality import CardinalityModel
from sandslash_compiler.planner.cost.context import CostContext
from sandslash_compiler.planner.formula.basis import without_anti_edges
from sandslash_compiler.planner.formula.eliminate import Chain, Eliminator, accumulators_in
from sandslash_compiler.planner.formula.sharing import cheapest
from sandslash_compiler.planner.formula.split import Cases, splits

_ENTRY = 6.0  # making, mirroring and reading one entry of a table
_MANY_TERMS = 16
_MAX_SUMMED_BY_EDGE = 4


class Case(NamedTuple):
    shape: Shape
    times: int
    chain: Chain


class Method(NamedTuple):
    """How one term is computed."""

    cases: tuple[Case, ...]
    tables: frozenset[int]  # those that it reads
    cost: float  # without theirs
    core: tuple[int, ...] = ()  # the term's number for each vertex of the core that the cases order


class Decomposer:
    """Terms are added, then `choose` settles how each is computed, and the rest reads that off."""

    def __init__(self, model: CardinalityModel, options: Options, terms: int) -> None:
        self.model, self.options = model, options
        self.crowded = terms > _MANY_TERMS  # planning must then be brief
        self.terms = terms
        self.tables: list[Table] = []
        self.numbers: dict[Shape, int] = {}
        self.table_methods: dict[int, list[Method]] = {}  # each after those that it may read
        self.total_methods: dict[Shape, list[Method]] = {}
        self.prices: dict[int, float] = {}  # of each table, if nothing else were computed
        self.wanted: set[int] = set()
        self.filled: dict[int, Method] = {}
        self.totals: dict[Shape, Method] = {}

    def add(self, term: Shape) -> Weight:
        """Gives the term's table, or if it has no outputs the number of its total."""
        if term.outputs:
            weight = self.weight(term)
            self.wanted.add(weight.table)
            return weight
        self.total_methods[term] = self.methods(term)
        return Weight(len(self.total_methods) - 1, 0)

    def choose(self) -> float:
        """Gives the cost of the whole."""
        totals = list(self.total_methods.values())
        chosen, self.filled = cheapest(totals, self.table_methods, frozenset(self.wanted))
        self.totals = dict(zip(self.total_methods, chosen, strict=True))
        return sum(method.cost for method in (*chosen, *self.filled.values()))

    def nests(self) -> Iterator[Nest]:
        for table, method in self.filled.items():
            for case in method.cases:
                yield _nest(case, self.store(table, case), f"table{table}")
        for total, method in enumerate(self.totals.values()):
            for case in method.cases:
                yield _nest(case, AddTotal(total), f"total{total}")

    def outline(self, shape: Shape) -> Outline:
        """The loops of a shape's own term, in the case where no two vertices are merged."""
        term, order = without_anti_edges(shape), []
        if method := self.totals.get(term.canonical()):
            case = method.cases[0]
            own = [term.labelling().order[v] for v in method.core]
            number = dict(zip(case.shape.unordered().labelling().order, own, strict=True))
            order = [number[v] for v in _bound(case)]
        return Outline(tuple(order), tuple(partial_orders(without_symmetry(shape, order))))

    def weight(self, term: Shape) -> Weight:
        """The table of a rooted term, and the side from which it reads as that term."""
        own, other = term.canonical(), term.rooted(term.outputs[::-1]).canonical()
        kept = min(own, other)
        if kept not in self.numbers:
            number = self.numbers[kept] = len(self.tables)
            self.tables.append(table := table_for(kept))
            entries = self.model.count(((2, 0), (1, 0))) if table.relation else self.model.vertices
            methods = self.methods(kept, table.symmetric)
            self.table_methods[number] = [
                m._replace(cost=m.cost + _ENTRY * entries) for m in methods
            ]
            self.prices[number] = min(map(self.price, self.table_methods[number]))
        return Weight(self.numbers[kept], (own < other) - (other < own))

    def price(self, method: Method) -> float:
        return method.cost + sum(self.prices[table] for table in sorted(method.tables))

    def methods(self, term: Shape, mirrored: bool = False) -> list[Method]:
        """The best for each core, unless it would lose even if its tables cost nothing."""
        masks = list(cores(term))
        # A term may be read off its own table by edge: a small one's is often needed anyway, and
        # an uncut one's gives the counts at both ends of the edge at once.
        uncut = term.outputs and masks == [(1 << term.size) - 1]
        if 2 < term.size <= _MAX_SUMMED_BY_EDGE + bool(uncut) and not term.outputs[1:]:
            edges = (mask_of(edge) for edge in term.edges() if set(term.outputs) <= set(edge))
            masks += [edge for edge in edges if edge not in masks]
        masks += [(1 << term.size) - 1] * (not self.crowded and term.size <= 5)
        options = dict(self.peeled(term, core) for core in sorted(masks, key=int.bit_count))
        found: list[Method] = []
        for (core, tables), vertices in options.items():
            half = core.ordered(pairwise(core.outputs)) if mirrored else core
            assert half
            if cases := self.best_split(half, min(map(self.price, found), default=inf)):
                found.append(
                    Method(cases, tables, sum(case.chain.cost for case in cases), vertices)
                )
        return found

    def best_split(self, core: Shape, budget: float) -> tuple[Case, ...]:
        search_budget = SearchBudget(self.terms)
        best: tuple[Case, ...] = ()
        ways: Iterable[Cases] = splits(core)
        while True:
            tried: list[Cases] = []
            for cases in ways:
                if planned := self.planned(cases, budget, search_budget):
                    best, budget = planned, sum(case.chain.cost for case in planned)
                    tried.insert(0, cases)
                else:
                    tried.append(cases)
                if not search_budget.allows(budget):
                    return best
            if core.size < 3 or not search_budget.widen(budget):
                return best
            ways = tried

    def planned(self, cases: Cases, budget: float, search_budget: SearchBudget) -> tuple[Case, ...]:
        """A nest for each case, or none if they cost more than the budget together."""
        filled: set[Accumulator] = set()
        planned = []
        for shape, times in cases:
            context = CostContext(shape, self.model, self.options)
            chain = Eliminator(context, self.tables, filled, search_budget).best(budget)
            if not chain:
                return ()
            filled |= accumulators_in(chain.loops)
            planned.append(Case(shape, times, chain))
            budget -= chain.cost
        return tuple(planned)

    def peeled(
        self, term: Shape, core: int
    ) -> tuple[tuple[Shape, frozenset[int]], tuple[int, ...]]:
        """The core, weighted by the tables of all that hangs from it; and its vertices."""
        adjacent, weighted, tables = term.adjacent, term, set()
        for piece in components(adjacent, (1 << term.size) - 1 & ~core):
            joint = members(around(adjacent, piece))
            weight = self.weight(term.rooted(joint).select(joint + members(piece)))
            tables.add(weight.table)
            if len(joint) == 1:
                node = weighted.nodes[joint[0]]
                weights = tuple(sorted((*node.weights, weight.table)))
                weighted = weighted.with_nodes({joint[0]: node._replace(weights=weights)})
            else:
                u, v = joint
                pair = weighted.pairs[u][v]
                pair = pair._replace(weights=tuple(sorted((*pair.weights, weight))))
                weighted = weighted.with_pairs({(u, v): pair})
        order = tuple(members(core)[v] for v in weighted.select(members(core)).labelling().order)
        return (weighted.select(order), frozenset(tables)), order

    def store(self, number: int, case: Case) -> Action:
        table = self.tables[number]
        levels = [case.chain.prefix.order.index(v) for v in case.shape.outputs]
        if not table.relation:
            return AddToVertex(number, levels[0])
        side = 0 if table.symmetric else 1 if levels[0] < levels[1] else -1
        start = Adjacent(min(levels), table.seen_from(side))
        return AddToEdge(Weight(number, side), start, max(levels))


def _bound(case: Case) -> list[int]:
    """The vertices of the main loops, outermost first."""
    loops = list(case.chain.loops)
    while inner := [factor.loop for factor in loops[-1].factors if isinstance(factor, Sum)]:
        loops.append(inner[0])
    return [loop.vertex for loop in loops]


def _nest(case: Case, action: Action, target: str) -> Nest:
    root, *loops = case.chain.loops
    if case.times > 1:
        root = replace(root, factors=(Constant(case.times), *root.factors))
    prefix, shape = case.chain.prefix, case.shape
    bound, letters = _bound(case), iter("xyzwutsrqp")
    names = [f"v{bound.index(v)}" if v in bound else next(letters) for v in range(shape.size)]
    clique = [prefix.order[0]]
    for v in sorted(range(shape.size), key=lambda v: -len(shape.neighbours(v))):
        clique += [v] if all(shape.joined(u, v) for u in clique) else []
    return Nest(
        (root, *loops),
        (action,),
        prefix.local_vertices,
        len(clique) - 1,
        case.chain.cost,
        f"{target}: {sketch(shape, names)}",
    )
