"""The nest for one homomorphism count.

Once some vertices are bound, the rest fall into components whose counts multiply. A component is
summed where it stands, or eliminated beforehand into a sparse accumulator that later loops read.
That is the cut at a non-adjacent pair or a triangle: a 4-cycle is the square of a count of wedges.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from sandslash_compiler.analysis.masks import around, components, mask_of, members
from sandslash_compiler.analysis.symmetry import orbits
from sandslash_compiler.ir.nest import (
    Accumulator,
    Adjacent,
    Candidates,
    EdgeValue,
    Lookup,
    Loop,
    Require,
    Size,
    Sum,
    Value,
    VertexValue,
    parts,
)
from sandslash_compiler.ir.tables import Table
from sandslash_compiler.planner.budget import SearchBudget
from sandslash_compiler.planner.cost.context import CostContext
from sandslash_compiler.planner.cost.prefix import Prefix
from sandslash_compiler.planner.cost.prices import (
    SCATTER,
    loop_cost,
    matrix_cost,
    set_cost,
    slots_cost,
)
from sandslash_compiler.planner.search.tail import clique_tail

_MAX_ELIMINATED = 3  # vertices in one accumulator
_READ = 0.35  # of a table's or an accumulator's entry
_ACCUMULATE = 0.9
_CLEAR = 10.0  # starting and clearing an accumulator
_WIDE = 0.4  # more, when its entries take 64 bits


class Chain(NamedTuple):
    """Loops that run until the outputs are bound. Whatever is left is in their factors."""

    loops: tuple[Loop, ...]
    prefix: Prefix
    cost: float


class Factor(NamedTuple):
    value: Value
    cost: float


class Eliminator:
    """A beam search: at each level, only the few most promising vertices are tried."""

    def __init__(
        self,
        context: CostContext,
        tables: Sequence[Table],
        filled: set[Accumulator],
        search_budget: SearchBudget,
    ) -> None:
        self.context, self.tables, self.search_budget = context, tables, search_budget
        self.filled = filled  # accumulators that other nests pay for
        self.accumulators: dict[tuple[object, ...], tuple[Accumulator, float] | None] = {}

    def best(self, budget: float) -> Chain | None:
        """The cheapest nest that is found, if it costs less than the budget."""
        found, shape = None, self.context.shape
        for prefix in self.starts():
            cost = matrix_cost(prefix) if prefix.local_vertices else 0
            loop = Loop(0, None, predicate=shape.nodes[prefix.order[0]].predicate)
            rest = (1 << shape.size) - 1 & ~prefix.fixed
            if chain := self.body(loop, prefix, rest, mask_of(shape.outputs), cost, budget):
                found, budget = chain, chain.cost
        return found

    def starts(self) -> Iterator[Prefix]:
        """First from the vertex that the partial orders set apart."""
        context = self.context
        roots = [orbit[0] for orbit in orbits(context.shape)]
        roots.sort(key=lambda v: -max(context.greater[v].bit_count(), context.less[v].bit_count()))
        for root in roots:
            start = Prefix.start(context, root)
            yield from filter(None, (start.in_bit_matrix(), start))

    def descend(
        self, prefix: Prefix, region: int, outputs: int, budget: float, key: int | None = None
    ) -> Chain | None:
        """Bind one vertex of a component, and go on. `key` is given when an accumulator starts."""
        self.search_budget.spend()
        found = None
        for loop, after, cost in self.steps(prefix, region, outputs, key):
            rest = region & ~after.fixed
            if chain := self.body(loop, after, rest, outputs, cost, budget, after.order[-1] != key):
                found, budget = chain, chain.cost
        return found

    def steps(
        self, prefix: Prefix, region: int, outputs: int, key: int | None
    ) -> Iterator[tuple[Loop, Prefix, float]]:
        """The loops with the fewest turns: along edges, and over an accumulator's keys."""
        level = len(prefix.order)
        # Twins would only repeat each other. In a tie, an output leaves the rest free to be summed.
        context = prefix.context
        unlike = [
            v
            for v in members(region)
            if outputs >> v & 1 or not context.earlier_twins[v] & region & ~outputs
        ]
        unlike.sort(key=lambda v: not outputs >> v & 1 or v == key)
        along = [prefix.then(v) for v in unlike if context.adjacent[v] & prefix.fixed]
        for after in sorted(along, key=Prefix.turns)[: self.search_budget.beam]:
            vertex = after.order[-1]
            yield (
                Loop(level, prefix.candidates(vertex)),
                after,
                set_cost(prefix, vertex) + loop_cost(after),
            )
        if level > 2:
            return
        paths = [(v, _path_to(prefix, v, region, outputs)) for v in unlike if v != key]
        through = [(prefix.then(v, piece), piece) for v, piece in paths if piece]
        through.sort(key=lambda step: step[0].turns())
        for after, piece in through[: self.search_budget.beam]:
            if filling := self.accumulator(prefix, piece, after.order[-1], as_source=True):
                yield Loop(level, filling[0]), after, filling[1] + loop_cost(after)

    def body(
        self,
        loop: Loop,
        prefix: Prefix,
        rest: int,
        outputs: int,
        cost: float,
        budget: float,
        may_accumulate: bool = True,
    ) -> Chain | None:
        """Finish a loop whose vertex has just been bound."""
        if cost >= budget:
            return None
        weights = list(self.weights(loop, prefix))
        factors = [weight.value for weight in weights]
        cost += sum(weight.cost for weight in weights)
        spine = 0
        for piece in components(prefix.context.tied, rest):
            if piece & outputs:
                spine = piece
                continue
            factor = self.factor(loop, prefix, piece, budget - cost, may_accumulate, factors)
            if not factor:
                return None
            factors.append(factor.value)
            cost += factor.cost
        loop = replace(
            loop,
            factors=tuple(factors),
            requires=_skip_zeros(loop, factors, spine),
            vertex=prefix.order[-1],
        )
        if not spine:
            if outputs:
                cost += self.write_cost(loop, prefix, outputs)
            return Chain((loop,), prefix, cost) if cost < budget else None
        inner = self.descend(prefix, spine, outputs, budget - cost)
        return inner and Chain((loop, *inner.loops), inner.prefix, cost + inner.cost)

    def factor(
        self,
        loop: Loop,
        prefix: Prefix,
        piece: int,
        budget: float,
        may_accumulate: bool,
        known: list[Value],
    ) -> Factor | None:
        """The count of one component, given the vertices that are bound."""
        found = None
        for option in self.shortcuts(loop, prefix, piece, may_accumulate):
            if option.value in known:
                return Factor(option.value, 0)
            if option.cost < budget:
                found, budget = option, option.cost
        if not self.is_bare(prefix, piece) and (chain := self.descend(prefix, piece, 0, budget)):
            return Factor(Sum(chain.loops[0]), chain.cost)
        return found

    def shortcuts(
        self, loop: Loop, prefix: Prefix, piece: int, may_accumulate: bool
    ) -> Iterator[Factor]:
        context, vertex = prefix.context, prefix.order[-1]
        if self.is_bare(prefix, piece):
            (only,) = members(piece)
            cost = set_cost(prefix, only, only_size=True) + _READ * prefix.turns()
            yield Factor(Size(prefix.candidates(only)), cost)
        elif (
            context.options.enabled("pivot")
            and _is_chain(context, piece)
            and (cliques := clique_tail(prefix, piece))
        ):
            yield Factor(cliques, piece.bit_count() * loop_cost(prefix.then(members(piece)[0])))
        # An accumulator pays only if it outlives the loop, or reaches past the vertex's edges.
        ends = around(context.tied, piece) & prefix.fixed & ~(1 << vertex)
        may_pay = loop.level and (
            ends & ~context.adjacent[vertex] or not ends >> prefix.order[-2] & 1
        )
        if may_accumulate and may_pay and piece.bit_count() <= _MAX_ELIMINATED:
            before = prefix.back_to(loop.level - 1, context)
            ways = [(True, True)] if isinstance(loop.source, Accumulator) else []
            ways += (
                [(False, False)]
                if context.adjacent[vertex] & before.fixed and not prefix.local_vertices
                else []
            )
            for linked, as_source in (*ways, (True, False)):
                if filling := self.accumulator(before, piece, vertex, linked, as_source):
                    accumulator, cost = filling
                    cost *= accumulator != loop.source
                    yield Factor(Lookup(accumulator, loop.level), cost + _READ * prefix.turns())

    def accumulator(
        self, prefix: Prefix, piece: int, key: int, linked: bool = True, as_source: bool = False
    ) -> tuple[Accumulator, float] | None:
        """The piece's count for every image of `key`, filled as early as its other ends allow.

        A linked one has entries only where `key` meets its edges to the levels up to that one.
        """
        context = prefix.context
        ends = around(context.tied, piece | as_source << key) & prefix.fixed
        if not around(context.adjacent, piece) & prefix.fixed or not context.adjacent[key] & piece:
            return None
        level = max(map(prefix.order.index, members(ends)))
        memo = (context, prefix.order[: level + 1], prefix.local_vertices, piece, key, linked)
        if memo not in self.accumulators:
            start = prefix.back_to(level, context.stripped(key, prefix.fixed, linked))
            chain = self.descend(start, piece | 1 << key, 1 << key, inf, key)
            usable = chain and not isinstance(chain.loops[-1].source, Accumulator)
            self.accumulators[memo] = None
            if chain and usable:
                accumulator = Accumulator(chain.loops)
                upkeep = _CLEAR * start.turns() + _WIDE * chain.prefix.turns() * (
                    not accumulator.is_narrow
                )
                self.accumulators[memo] = (
                    accumulator,
                    chain.cost + upkeep,
                )
        filling = self.accumulators[memo]
        return (filling[0], 0.0) if filling and filling[0] in self.filled else filling

    def weights(self, loop: Loop, prefix: Prefix) -> Iterator[Factor]:
        shape, vertex = prefix.context.shape, prefix.order[-1]
        for table in shape.nodes[vertex].weights:
            yield Factor(VertexValue(table, loop.level), _READ * prefix.turns())
        for level, u in enumerate(prefix.order):
            for weight in shape.pairs[u][vertex].weights:
                start = Adjacent(level, self.tables[weight.table].seen_from(weight.side))
                cost = _READ * prefix.turns() + _position_cost(loop, prefix, start.level)
                yield Factor(EdgeValue(weight, start, loop.level), cost)

    def write_cost(self, loop: Loop, prefix: Prefix, outputs: int) -> float:
        if outputs != mask_of(prefix.context.shape.outputs):
            return _ACCUMULATE * prefix.turns()
        first = min(map(prefix.order.index, members(outputs)))
        locating = _position_cost(loop, prefix, first) if first < loop.level else 0
        return SCATTER * prefix.turns() + locating

    @staticmethod
    def is_bare(prefix: Prefix, piece: int) -> bool:
        """Whether the piece is one vertex with no weights, so that its count is a set's size."""
        return piece.bit_count() == 1 and not _has_weights(prefix.context, piece)


def accumulators_in(loops: Sequence[Loop]) -> set[Accumulator]:
    return {part for loop in loops for part in parts(loop) if isinstance(part, Accumulator)}


def _path_to(prefix: Prefix, vertex: int, region: int, outputs: int) -> int:
    """What leads to a vertex from a bound one that it has no edge to, if anything short does.

    That is a component which the vertex cuts off, else one neighbour, which is then bound later.
    """
    adjacent, others = prefix.context.adjacent, region & ~(1 << vertex)
    strangers = prefix.fixed & ~adjacent[vertex]
    if not strangers:
        return 0
    between = sorted(members(others & adjacent[vertex]), key=lambda v: adjacent[v].bit_count())
    for piece in (*components(prefix.context.tied, others), *(1 << v for v in between)):
        if piece.bit_count() <= 2 and not piece & outputs and around(adjacent, piece) & strangers:
            return piece
    return 0


def _has_weights(context: CostContext, piece: int) -> bool:
    shape = context.shape
    return any(
        shape.nodes[v].weights or any(pair.weights for pair in shape.pairs[v])
        for v in members(piece)
    )


def _is_chain(context: CostContext, piece: int) -> bool:
    """Whether the piece is totally ordered and unweighted, so that it counts sets of vertices."""
    ordered = all(
        (context.less[v] | context.greater[v] | 1 << v) & piece == piece for v in members(piece)
    )
    return ordered and not _has_weights(context, piece)


def _position_cost(loop: Loop, prefix: Prefix, start: int) -> float:
    """An edge's place is known to a loop over its start's own list; any other must look it up."""
    source = loop.source
    along = isinstance(source, Candidates) and [a.level for a in source.intersect] == [start]
    if along or (prefix.local_vertices and not start):
        return 0
    return slots_cost(prefix, start, prefix.order[-1]) + _READ * prefix.turns()


def _skip_zeros(loop: Loop, factors: list[Value], spine: int) -> tuple[Require, ...]:
    """Where inner loops follow, test the cheap factors that are often zero."""
    if loop.level < 2 or not (spine or any(isinstance(factor, Sum) for factor in factors)):
        return ()
    cheap = (
        f
        for f in factors
        if isinstance(f, Size | Lookup) and getattr(f, "accumulator", 0) != loop.source
    )
    return tuple(map(Require, dict.fromkeys(cheap)))
