"""Homomorphism counts, cut at vertices and edges.

What hangs from a cut becomes a table, and the table a weight on the core that is left. Tables are
known by their canonical term, so every count in a job shares them.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import NamedTuple

from sandslash_compiler.analysis.cuts import cores
from sandslash_compiler.analysis.masks import around, components, mask_of, members
from sandslash_compiler.analysis.shape import Shape, Weight
from sandslash_compiler.analysis.symmetry import without_symmetry
from sandslash_compiler.ir.nest import (
    Action,
    AddToEdge,
    AddTotal,
    AddToVertex,
    Adjacent,
    Constant,
    Loop,
    Nest,
    Sum,
)
from sandslash_compiler.ir.printer import partial_orders, sketch
from sandslash_compiler.ir.program import Outline
from sandslash_compiler.ir.tables import Table, table_for
from sandslash_compiler.options import Options
from sandslash_compiler.planner.budget import SearchBudget
from sandslash_compiler.planner.cost.cardinality import ONE_EDGE, ONE_VERTEX, CardinalityModel
from sandslash_compiler.planner.cost.context import CostContext
from sandslash_compiler.planner.formula.basis import without_anti_edges
from sandslash_compiler.planner.formula.eliminate import (
    Elimination,
    best_elimination,
    clique_among,
    loops_of,
)
from sandslash_compiler.planner.formula.sharing import cheapest
from sandslash_compiler.planner.formula.split import Cases, splits

_ENTRY = 6.0  # making, mirroring and reading one entry of a table
_ON_THE_WAY = 0.2
_MANY_TERMS = 16
_MAX_SUMMED_BY_EDGE = 4
_MAX_UNCUT = 5
_STEPS_PER_CORE = 4  # what it takes to try one more, with the tables that it brings in


class Case(NamedTuple):
    """An ordered variant of a core, how many times it counts, and its nest."""

    shape: Shape
    times: int
    elimination: Elimination


class Method(NamedTuple):
    """How one term is computed."""

    cases: tuple[Case, ...]
    tables: frozenset[int]  # those that it reads
    cost: float  # without theirs
    core: tuple[int, ...] = ()  # the term's number for each vertex of the core that the cases order


class Decomposer:
    """Terms are added, then `choose` settles how each is computed, and the rest reads that off."""

    def __init__(self, model: CardinalityModel, options: Options, budget: SearchBudget) -> None:
        self.model, self.options, self.budget = model, options, budget
        self.tables: list[Table] = []
        self.numbers: dict[Shape, int] = {}
        self.table_methods: dict[int, list[Method]] = {}  # each after those that it may read
        self.total_methods: dict[Shape, list[Method]] = {}
        self.prices: dict[int, float] = {}  # of each table, if nothing else were computed
        self.wanted: set[int] = set()
        self.filled: dict[int, Method] = {}
        self.totals: dict[Shape, Method] = {}
        self.least_cost = 0.0  # of the terms so far, whatever is chosen

    def add(self, term: Shape) -> Weight:
        """Gives the term's table, or if it has no outputs the number of its total."""
        if term.outputs:
            weight = self._weight(term)
            self.wanted.add(weight.table)
            self.least_cost = max(self.least_cost, self.prices[weight.table] / term.size)
            return weight
        self.total_methods[term] = methods = self._methods(term)
        self.least_cost += min(method.cost for method in methods)
        return Weight(len(self.total_methods) - 1, 0)

    def choose(self) -> float:
        """Picks a method for each total and each table that is needed. Gives their whole cost."""
        totals = list(self.total_methods.values())
        chosen, self.filled = cheapest(totals, self.table_methods, frozenset(self.wanted))
        self.totals = dict(zip(self.total_methods, chosen, strict=True))
        return sum(method.cost for method in (*chosen, *self.filled.values()))

    def nests(self) -> Iterator[Nest]:
        """The nests of the chosen methods, each after those whose tables it reads."""
        nests = {
            table: [(case, loops_of(case.elimination, self.tables)) for case in method.cases]
            for table, method in self.filled.items()
        }
        sums, stored = self._sums_by_vertex()
        for table in list(nests):
            if table not in nests:
                continue
            # Sums by vertex are made on the way, if that is once for an edge or spares the table.
            is_direct = table not in stored or all(len(loops) == 2 for _, loops in nests[table])
            readers = sums.get(table, []) if is_direct else []
            for reader, _ in readers:
                nests.pop(reader, None)
            filled = dict.fromkeys([table] * (table in stored) + [r for r, _ in readers])
            target = ", ".join(f"table{each}" for each in filled)
            for case, loops in nests[table]:
                levels = [[loop.vertex for loop in loops].index(v) for v in case.shape.outputs]
                actions = [self._store(table, levels)] if table in stored else []
                actions += (AddToVertex(reader, levels[end]) for reader, end in readers)
                yield _nest(case, loops, actions, target)
        for total, method in enumerate(self.totals.values()):
            for case in method.cases:
                loops = loops_of(case.elimination, self.tables)
                yield _nest(case, loops, [AddTotal(total)], f"total{total}")

    def outline(self, shape: Shape) -> Outline:
        """The loops of a shape's own term, in the case where no two vertices are merged."""
        term, order = without_anti_edges(shape), []
        if method := self.totals.get(term.canonical()):
            case = method.cases[0]
            own = [term.labelling().order[v] for v in method.core]
            number = dict(zip(case.shape.unordered().labelling().order, own, strict=True))
            order = [number[v] for v in _bound(loops_of(case.elimination, self.tables))]
        return Outline(tuple(order), tuple(partial_orders(without_symmetry(shape, order))))

    def _weight(self, term: Shape) -> Weight:
        """The table of a rooted term, and the side from which it reads as that term."""
        own = other = term.canonical()
        if term.outputs[1:]:
            other = own.rooted(own.outputs[::-1]).canonical()
        kept = min(own, other)
        if kept not in self.numbers:
            number = self.numbers[kept] = len(self.tables)
            self.tables.append(table := table_for(kept))
            upkeep = _ENTRY * self.model.count(ONE_EDGE if table.relation else ONE_VERTEX)
            methods = [
                m._replace(cost=m.cost + upkeep) for m in self._methods(kept, table.symmetric)
            ]
            self.table_methods[number] = methods
            self.prices[number] = min(map(self._price, methods))
        return Weight(self.numbers[kept], (own < other) - (other < own))

    def _price(self, method: Method) -> float:
        return method.cost + sum(self.prices[table] for table in sorted(method.tables))

    def _methods(self, term: Shape, mirrored: bool = False) -> list[Method]:
        """The best for each core, unless it would lose even if its tables cost nothing."""
        found: list[Method] = []
        tried: set[tuple[Shape, frozenset[int]]] = set()
        best = inf
        for mask in self._cores_to_try(term):
            if found and not self.budget.allows(best, _STEPS_PER_CORE * len(tried)):
                break
            core, tables, vertices = self._peeled(term, mask)
            if (core, tables) in tried:
                continue
            tried.add((core, tables))
            half = core.ordered(pairwise(core.outputs)) if mirrored else core
            assert half
            if cases := self._best_split(half, best):
                method = Method(cases, tables, _cost(cases), vertices)
                if _summed_weight(method):  # which is mostly done as that table is filled
                    method = method._replace(cost=_ON_THE_WAY * method.cost)
                found.append(method)
                best = min(best, self._price(found[-1]))
        return found

    def _cores_to_try(self, term: Shape) -> list[int]:
        """Its proper cores, and a few more that now and then do better."""
        masks, whole = list(cores(term)), (1 << term.size) - 1
        # A term may be read off its own table by edge: a small one's is often needed anyway, and
        # an uncut one's gives the counts at both ends of the edge at once.
        uncut = term.outputs and masks == [whole]
        if 2 < term.size <= _MAX_SUMMED_BY_EDGE + bool(uncut) and not term.outputs[1:]:
            masks += [mask_of(edge) for edge in term.edges() if set(term.outputs) <= set(edge)]
        if self.budget.terms <= _MANY_TERMS and term.size <= _MAX_UNCUT:
            masks.append(whole)
        masks = list(dict.fromkeys(masks))
        # When all will be tried, the small ones go first: they are quick, and bound the rest.
        return sorted(masks, key=int.bit_count) if self.budget.thorough else masks

    def _best_split(self, core: Shape, ceiling: float) -> tuple[Case, ...]:
        """The cheapest cases that are found for a core; none if they reach the ceiling."""
        budget = self.budget.anew()
        best: tuple[Case, ...] = ()
        ways: Iterable[Cases] = splits(core)
        while True:
            tried: list[Cases] = []
            for cases in ways:
                if planned := self._planned(cases, ceiling, budget):
                    best = self._dearest_first(planned, budget) or planned
                    ceiling = _cost(best)
                    tried.insert(0, cases)
                else:
                    tried.append(cases)
                if ceiling < inf and not budget.allows(ceiling):
                    return best
            if core.size < 3 or not budget.widen(ceiling):
                return best
            ways = tried

    def _dearest_first(self, planned: tuple[Case, ...], budget: SearchBudget) -> tuple[Case, ...]:
        """The cases again, if they are cheaper when the others may use what the dearest fills."""
        dearest, cost = max(planned, key=lambda case: case.elimination.cost), _cost(planned)
        if dearest is planned[0] or not budget.allows(cost, len(planned)):
            return ()
        cases = [case[:2] for case in planned]
        again = self._planned(tuple(sorted(cases, key=lambda c: c != dearest[:2])), cost, budget)
        return tuple(sorted(again, key=lambda case: cases.index(case[:2])))

    def _planned(self, cases: Cases, ceiling: float, budget: SearchBudget) -> tuple[Case, ...]:
        """A nest for each case, or none if together they reach the ceiling."""
        paid, planned = b"", []
        for shape, times in cases:
            context = CostContext(shape, self.model, self.options)
            elimination = best_elimination(context, ceiling, paid, budget)
            if not elimination:
                return ()
            planned.append(Case(shape, times, elimination))
            paid, ceiling = paid + elimination.moves, ceiling - elimination.cost
        return tuple(planned)

    def _peeled(self, term: Shape, core: int) -> tuple[Shape, frozenset[int], tuple[int, ...]]:
        """The core, weighted by the tables of all that hangs from it; those; and its vertices."""
        weighted, tables = term, set()
        for piece in components(term.adjacent, (1 << term.size) - 1 & ~core):
            joint = members(around(term.adjacent, piece))
            weight = self._weight(term.rooted(joint).select(joint + members(piece)))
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
        vertices = members(core)
        weighted = weighted.select(vertices)
        order = tuple([vertices[v] for v in weighted.labelling().order])
        return weighted.canonical(), frozenset(tables), order

    def _sums_by_vertex(self) -> tuple[dict[int, list[tuple[int, int]]], set[int]]:
        """For each table of edges, the tables that just sum it, and at which end of the edge.

        Also the tables that are needed for anything else.
        """
        sums: dict[int, list[tuple[int, int]]] = {}
        stored = set(self.wanted).union(*(method.tables for method in self.totals.values()))
        for reader, method in self.filled.items():
            if weight := _summed_weight(method):
                ends = (0, 1) if not weight.side else (0,) if weight.side > 0 else (1,)
                sums.setdefault(weight.table, []).extend((reader, end) for end in ends)
            else:
                stored |= method.tables
        return sums, stored

    def _store(self, number: int, levels: Sequence[int]) -> Action:
        table = self.tables[number]
        if not table.relation:
            return AddToVertex(number, levels[0])
        side = 0 if table.symmetric else 1 if levels[0] < levels[1] else -1
        start = Adjacent(min(levels), table.seen_from(side))
        return AddToEdge(Weight(number, side), start, max(levels))


def _cost(cases: Iterable[Case]) -> float:
    return sum(case.elimination.cost for case in cases)


def _summed_weight(method: Method) -> Weight | None:
    """The table that a method sums over each vertex's edges, if it does nothing else."""
    (shape, times, _), *others = method.cases
    if others or times > 1 or shape.size != 2 or len(shape.outputs) != 1:
        return None
    (own,) = shape.outputs
    pair = shape.pairs[own][1 - own]
    weights = len(pair.weights) + sum(len(node.weights) for node in shape.nodes)
    return pair.weights[0] if weights == len(pair.weights) == 1 and not pair.order else None


def _bound(outer: Sequence[Loop]) -> list[int]:
    """The vertices of the main loops, outermost first."""
    loops = list(outer)
    while inner := [factor.loop for factor in loops[-1].factors if isinstance(factor, Sum)]:
        loops.append(inner[0])
    return [loop.vertex for loop in loops]


def _nest(case: Case, loops: Sequence[Loop], actions: Sequence[Action], target: str) -> Nest:
    root, shape = loops[0], case.shape
    if case.times > 1:
        root = replace(root, factors=(Constant(case.times), *root.factors))
    bound, letters = _bound(loops), iter("xyzwutsrqp")
    names = [f"v{bound.index(v)}" if v in bound else next(letters) for v in range(shape.size)]
    return Nest(
        (root, *loops[1:]),
        tuple(actions),
        case.elimination.start.local_vertices,
        clique_among(shape, shape.adjacent[root.vertex]),
        case.elimination.cost,
        f"{target}: {sketch(shape, names)}",
    )
