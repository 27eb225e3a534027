"""The nest for one homomorphism count, by variable elimination.

Once some vertices are bound, the rest fall into components whose counts multiply. A component is
summed where it stands, or eliminated beforehand into a sparse accumulator that later loops read.
That is the cut at a non-adjacent pair or a triangle: a 4-cycle is the square of a count of wedges.

The search for the cheapest way is in `runtime_c/planner/eliminate.h`. It gives its decisions as a
list of moves, whose grammar is in `moves.h`. Loops are built only for the few lists that win.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sandslash_compiler import jit
from sandslash_compiler.analysis.masks import components, mask_of, members
from sandslash_compiler.analysis.predicates import ANY
from sandslash_compiler.analysis.shape import Shape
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
)
from sandslash_compiler.ir.tables import Table
from sandslash_compiler.planner.budget import SearchBudget
from sandslash_compiler.planner.cost.context import CostContext
from sandslash_compiler.planner.cost.native import MOVE, native
from sandslash_compiler.planner.cost.prefix import Prefix
from sandslash_compiler.planner.cost.prices import place_of
from sandslash_compiler.planner.search.tail import clique_tail

_MOVES = jit.constants("planner/moves.h")


class Elimination(NamedTuple):
    """The decisions that make one nest."""

    start: Prefix
    moves: bytes
    cost: float


def best_elimination(
    context: CostContext, ceiling: float, paid: bytes, budget: SearchBudget
) -> Elimination | None:
    """The cheapest that is found, if it costs less than the ceiling.

    `paid` holds the moves of other nests. What those compute already costs nothing more.
    """
    ffi, library, _ = native()
    moves, cost = ffi.new("char[]", _MOVES.MAX_MOVES * MOVE.size), ffi.new("double *", ceiling)
    others = ffi.from_buffer(paid)
    search = ffi.new(
        "ss_search *", (budget.beam, 0, budget.most_tries, others, len(paid) // MOVE.size)
    )
    found = None
    for start in _starts(context):
        root, place = start.order[0], place_of(start)
        if length := library.ss_eliminate(search, context.packed, place, root, cost, moves):
            found = Elimination(start, ffi.unpack(moves, length * MOVE.size), cost[0])
    budget.spend(steps=1, tries=search.tries)
    return found


def loops_of(elimination: Elimination, tables: Sequence[Table]) -> tuple[Loop, ...]:
    """Loops that run until the outputs are bound. Whatever is left is in their factors."""
    builder, start = _Builder(elimination.moves, tables), elimination.start
    next(builder.moves)  # which names the root
    shape = start.context.shape
    return builder.body(None, start, (1 << shape.size) - 1, mask_of(shape.outputs))


def _starts(context: CostContext) -> Iterator[Prefix]:
    """One root from each orbit; first the one that the partial orders set furthest apart."""
    shape = context.shape

    def orders_at(v: int) -> int:
        return max(shape.greater[v].bit_count(), sum([mask >> v & 1 for mask in shape.greater]))

    for root in sorted([orbit[0] for orbit in orbits(shape)], key=orders_at, reverse=True):
        start = Prefix.start(context, root)
        yield from filter(None, (start.in_bit_matrix(), start.with_fringe(), start))


class _Builder:
    """A recursive-descent reader of moves, with a method for each rule of their grammar."""

    def __init__(self, moves: bytes, tables: Sequence[Table]) -> None:
        self.moves, self.tables = MOVE.iter_unpack(moves), tables

    def loop(self, prefix: Prefix, region: int, outputs: int) -> tuple[Loop, ...]:
        kind, vertex, *_ = next(self.moves)
        if kind == _MOVES.FRINGE:
            first, *inner = self.body(_wedges(prefix, vertex), prefix.then(vertex), region, outputs)
            shape = prefix.context.shape
            return replace(first, fringe=clique_among(shape, shape.adjacent[vertex])), *inner
        along = kind == _MOVES.ALONG
        source = prefix.candidates(vertex) if along else self.accumulator(prefix, vertex)
        return self.body(source, prefix.then(vertex), region, outputs)

    def body(
        self, source: Candidates | Accumulator | None, prefix: Prefix, region: int, outputs: int
    ) -> tuple[Loop, ...]:
        shape, vertex, level = prefix.context.shape, prefix.order[-1], len(prefix.order) - 1
        pieces = components(_ties(shape), region & ~prefix.fixed)
        spine = sum(piece for piece in pieces if piece & outputs)
        counted = (self.factor(prefix, piece) for piece in pieces if not piece & outputs)
        factors = (*self.weights(prefix), *counted)
        has_inner = spine or any(isinstance(factor, Sum) for factor in factors)
        loop = Loop(
            level,
            source,
            factors,
            predicate=ANY if level else shape.nodes[vertex].predicate,
            requires=_nonzero(factors, source) if level >= 2 and has_inner else (),
            vertex=vertex,
        )
        return (loop, *self.loop(prefix, spine, outputs)) if spine else (loop,)

    def factor(self, prefix: Prefix, piece: int) -> Value:
        kind, *_ = next(self.moves)
        if kind == _MOVES.SIZE:
            (only,) = members(piece)
            return Size(prefix.candidates(only))
        if kind == _MOVES.SUM:
            (loop,) = self.loop(prefix, piece, 0)
            return Sum(loop)
        if kind == _MOVES.LOOKUP:
            level = len(prefix.order) - 1
            before = prefix.back_to(level - 1, prefix.context)
            return Lookup(self.accumulator(before, prefix.order[-1]), level)
        cliques = clique_tail(prefix, piece)
        assert cliques
        return cliques

    def accumulator(self, prefix: Prefix, key: int) -> Accumulator:
        kind, level, piece, _ = next(self.moves)
        context = prefix.context.stripped(key, prefix.fixed, kind == _MOVES.FILL_LINKED)
        return Accumulator(self.loop(prefix.back_to(level, context), piece | 1 << key, 1 << key))

    def weights(self, prefix: Prefix) -> Iterator[Value]:
        """The tables that are read once the innermost vertex is bound."""
        shape, vertex, level = prefix.context.shape, prefix.order[-1], len(prefix.order) - 1
        for table in shape.nodes[vertex].weights:
            yield VertexValue(table, level)
        for earlier, u in enumerate(prefix.order):
            for weight in shape.pairs[u][vertex].weights:
                start = Adjacent(earlier, self.tables[weight.table].seen_from(weight.side))
                yield EdgeValue(weight, start, level)


def clique_among(shape: Shape, vertices: int) -> int:
    """The size of a clique that is found greedily among them. Its images are sure to differ."""
    clique = 0
    for v in sorted(members(vertices), key=lambda v: -(shape.adjacent[v] & vertices).bit_count()):
        if not clique & ~shape.adjacent[v]:
            clique |= 1 << v
    return clique.bit_count()


def _wedges(root: Prefix, far: int) -> Accumulator:
    """Its keys are all that the root's local vertices lead to, as images of a further vertex."""
    context = root.context
    between = Adjacent(1, context.relation(context.shape.neighbours(far)[0], far))
    keys = root.candidates(far)._replace(intersect=(between,))
    return Accumulator((Loop(1, root.local_vertices), Loop(2, keys)))


def _ties(shape: Shape) -> tuple[int, ...]:
    """For each vertex, those that an edge or an order ties it to."""
    return tuple(
        mask_of([v for v, pair in enumerate(row) if pair.order or pair.constraint.required])
        for row in shape.pairs
    )


def _nonzero(factors: Sequence[Value], source: object) -> tuple[Require, ...]:
    """Tests of the cheap factors that are often zero, which spare the inner loops."""
    cheap = (
        factor
        for factor in factors
        if isinstance(factor, Size) or (isinstance(factor, Lookup) and factor.accumulator != source)
    )
    return tuple(map(Require, dict.fromkeys(cheap)))
