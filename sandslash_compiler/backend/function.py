"""One C function: some nests that start from the same root, with all that they share made once."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.actions import Actions
from sandslash_compiler.backend.bits import Bits
from sandslash_compiler.backend.context import FunctionContext, SweepContext
from sandslash_compiler.backend.lists import Lists
from sandslash_compiler.backend.scope import Scope
from sandslash_compiler.ir.nest import (
    Accumulator,
    AddTotal,
    Candidates,
    Choose,
    ChooseApart,
    CliqueCount,
    Constant,
    EdgeValue,
    Lookup,
    Loop,
    Nest,
    Relation,
    Size,
    Sum,
    Value,
    VertexValue,
    nest_parts,
    parts,
)


class Body(NamedTuple):
    lines: list[str]
    divisible: bool  # whether threads can share one root's work
    has_cliques: bool


def write_body(nests: Sequence[Nest], sweep: SweepContext, universe: Candidates | None) -> Body:
    """The nests have one root header. With a universe, their sets are bits."""
    return FunctionWriter(nests, sweep, universe).body()


class FunctionWriter:
    def __init__(self, nests: Sequence[Nest], sweep: SweepContext, universe: Candidates | None):
        self.nests, self.sweep = nests, sweep
        self.context = context = FunctionContext(sweep, nests)
        self.c = context.c
        self.sets = Bits(context, universe) if universe else Lists(context)
        self.root = Scope(nests[0].loops[0].header, context.head)
        self.actions = Actions(context, self.sets, self.root)
        self.divisible = any(_is_linear(nest) and _is_worth_dividing(nest) for nest in nests)

    def body(self) -> Body:
        self.add_tests(self.root)
        for nest in self.nests:
            self.add_nest(nest)
        self.add_polls(self.root)
        return Body(
            [*self.context.head.lines(), *self.root.lines()],
            self.divisible,
            self.context.has_cliques,
        )

    def add_nest(self, nest: Nest) -> None:
        *outer, last = nest.loops
        strided = self.divisible and _is_linear(nest)
        loops = nest.loops
        if outer[1:] and all(isinstance(action, AddTotal) for action in nest.actions):
            # The last loop only feeds a sum, which may have a quicker form.
            loops = (*outer[:-1], replace(outer[-1], factors=(*outer[-1].factors, Sum(last))))
        at_root = [
            self.value(factor, self.root, strided and not loops[1:]) for factor in loops[0].factors
        ]
        scope, factors = self.chain(loops[1:], self.root, loops[0].factors, strided)
        values = [factor for loop in loops for factor in loop.factors]
        once = self.divisible and not strided
        self.actions.add(nest.actions, scope, at_root + factors, values, once)

    def chain(
        self,
        loops: Sequence[Loop],
        scope: Scope,
        carried: Sequence[Value] = (),
        strided: bool = False,
    ) -> tuple[Scope, list[str]]:
        """Enter the loops, one inside another. Gives the last scope, and all their factors."""
        factors = []
        for depth, loop in enumerate(loops):
            rank = _rank(loops[depth:], carried)
            scope = self.enter(loop, scope, rank, strided and not depth)
            factors += [self.value(factor, scope) for factor in loop.factors]
            carried = loop.factors
        return scope, factors

    def enter(
        self, loop: Loop, scope: Scope, rank: int, strided: bool, pointwise: bool = False
    ) -> Scope:
        key = rank, loop.header, strided, pointwise
        if key not in scope.inner:
            inner = Scope(loop.header, scope)
            if isinstance(loop.source, Accumulator):
                tally, variable = self.tally(loop.source, scope), self.sets.key(loop.level)
                if pointwise:
                    inner.opening = lambda: self.c.key_loop(loop.level, variable, tally)
                else:
                    keys = self.context.fresh("keys")
                    self.sets.open_list(inner, keys, strided, self.c.list(keys, self.c.keys(tally)))
            else:
                assert loop.source
                self.sets.open(inner, loop.source, strided)
            scope.inner[key] = inner
            self.add_tests(inner)
        return scope.inner[key]

    def add_tests(self, scope: Scope) -> None:
        loop, c, context = scope.loop, self.c, self.context

        def skip_if(condition: str) -> None:
            scope.setup.append(c.skip_if(condition, loop.level))

        def vertex(level: int) -> str:
            return self.sets.vertex(scope, level)

        if loop.predicate:
            skip_if(c.lacks_kind(self.sweep.input(loop.predicate)))
        if loop.distinct:
            skip_if(c.repeats(self.sets.key(loop.level), map(self.sets.key, loop.distinct)))
        for low, high in loop.ascending:
            skip_if(c.descends(vertex(low), vertex(high)))
        if loop.min_degree:
            skip_if(
                c.degree_below(context.relation(Relation()), vertex(loop.level), loop.min_degree)
            )
        for value, least, most in loop.requires:
            skip_if(c.out_of_range(self.value(value, scope), least, most))
        if loop.visited and self.sweep.guest:
            skip_if(self.sweep.guest.visit(loop.level, vertex))
        if self.sweep.options.stats:
            self.sweep.levels = max(self.sweep.levels, loop.level + 1)
            scope.setup.append(c.count_turn(loop.level))

    def add_polls(self, scope: Scope) -> None:
        """Look for a request to stop in every loop whose body can run for long."""
        least = 2 if isinstance(self.sets, Bits) and scope.level > 1 else 1
        if scope.level and scope.depth >= least:
            scope.setup.insert(0, self.c.poll())
        for inner in scope.inner.values():
            self.add_polls(inner)

    def value(self, value: Value, scope: Scope, strided: bool = False) -> str:
        """A C expression for the value, with all that it needs computed before."""
        c, named = self.c, self.context.named
        match value:
            case Constant(number):
                return str(number)
            case Size(candidates, taken, maybe_taken):
                tests = [self.sets.holds(level, test, scope) for level, test in maybe_taken]
                return str(c.less(self.sets.size(candidates, scope), [taken] * bool(taken) + tests))
            case Choose(size, count):
                return str(c.choose(self.value(size, scope), count))
            case ChooseApart(first, second, common):
                sizes = [self.value(size, scope) for size in (first.size, second.size, common)]
                return str(c.choose_apart(*sizes, first.count, second.count))
            case CliqueCount():
                return self.cliques(value, scope)
            case Sum():
                return self.sum(value, scope, strided)
            case VertexValue(table, level):
                entry = c.entry(self.table(Weight(table, 0)), self.sets.vertex(scope, level))
            case EdgeValue(weight, start, level):
                entry = c.entry(self.table(weight), self.sets.place(start, level, scope))
            case Lookup(tally, level):
                entry = c.lookup(self.tally(tally, scope), self.sets.key(level))
        return named(scope.at(value.level), value, "weight", lambda name: c.constant(name, entry))

    def cliques(self, value: CliqueCount, scope: Scope) -> str:
        assert isinstance(self.sets, Bits)
        rows, members = (
            self.sets.matrix(value.relation, scope),
            self.sets.members(value.candidates, scope),
        )
        if not value.only_whether:
            self.sweep.largest_clique = max(self.sweep.largest_clique, value.size)
        return str(self.c.cliques(rows, members, value.size, value.only_whether))

    def sum(self, value: Sum, scope: Scope, strided: bool) -> str:
        if not self.sweep.options.stats and (quick := self.sets.pair_sum(value, scope)):
            return quick
        if (value, strided) not in scope.names:
            name = self.context.named(
                scope, (value, strided), "sum", self.actions.sum_declaration(value)
            )
            loop = value.loop
            # Going through a dense tally's whole range pays only when the loop is vectorised.
            pointwise = self.sweep.level == 3 and not strided and _is_pointwise(loop)
            inner = self.enter(loop, scope, _rank([loop]), strided, pointwise)
            factors = [self.value(factor, inner) for factor in loop.factors]
            inner.after.append(self.actions.addition(name, factors, value.loop.factors))
        return scope.names[value, strided]

    def tally(self, tally: Accumulator, scope: Scope) -> str:
        home = scope.at(tally.level)
        if tally not in home.names:
            kind = "narrow_accumulators" if tally.is_narrow else "accumulators"
            keys = tally.loops[-1].source
            assert isinstance(keys, Candidates)
            bounds = self.sets.key_range(*home.tightest(keys.up_to(tally.level)))
            number = self.context.take(kind, home)
            name = self.context.named(
                home, tally, "tally", lambda name: self.c.tally(name, kind, number, *bounds)
            )
            inner, factors = self.chain(tally.loops, home)
            inner.after.append(self.c.add_to_tally(name, self.sets.key(inner.level), factors))
            if tally.loops[1:] and inner.parent:
                inner.parent.after.append(self.c.check_density(name))
            home.cleanup.append(self.c.clear(name))
        return home.names[tally]

    def table(self, weight: Weight) -> str:
        narrow = self.sweep.program.tables[weight.table].narrow
        stem = f"table{weight.table}{'_reversed' * (weight.side < 0)}"
        return self.context.named(
            self.context.head,
            weight,
            stem,
            lambda name: self.c.table(name, narrow, self.sweep.input(weight)),
        )


def _rank(loops: Sequence[Loop], carried: Sequence[Value] = ()) -> int:
    """Loops run in order of rank: after the tallies and the sums, of their scope, that they use."""
    level = loops[0].level - 1
    tallies = {
        p for loop in loops for p in parts(loop) if isinstance(p, Accumulator) and p.level == level
    }
    before = [tally.loops for tally in tallies] + [(v.loop,) for v in carried if isinstance(v, Sum)]
    return 1 + max(map(_rank, before), default=0)


def _is_pointwise(loop: Loop) -> bool:
    """Whether a sum over a tally's keys only multiplies entries, so that zeros do no harm."""
    own = isinstance(loop.source, Accumulator) and Lookup(loop.source, loop.level) in loop.factors
    return own and all(isinstance(factor, Lookup | VertexValue) for factor in loop.factors)


def _is_linear(nest: Nest) -> bool:
    """Whether the nest's result is a sum over one outermost loop."""
    return len(nest.loops) > 1 or sum(isinstance(f, Sum) for f in nest.loops[0].factors) == 1


def _is_worth_dividing(nest: Nest) -> bool:
    """Each part fills the root's tallies anew, so the rest must be the greater work."""
    every_part = list(nest_parts(nest))
    deep = any(isinstance(part, Loop) and part.level > 2 for part in every_part)
    return deep or not any(isinstance(part, Accumulator) and not part.level for part in every_part)
