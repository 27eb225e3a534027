"""One function: nests that start from the same root, with equal loops fused and sets shared."""

from collections.abc import Sequence
from dataclasses import replace

from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.lowering.actions import Actions, product
from sandslash_compiler.backend.lowering.bits import Bits
from sandslash_compiler.backend.lowering.context import FunctionContext, SweepContext, table_array
from sandslash_compiler.backend.lowering.lists import Lists
from sandslash_compiler.backend.lowering.scope import Scope
from sandslash_compiler.ir.nest import (
    Accumulator,
    AddTotal,
    Candidates,
    CliqueCount,
    Constant,
    EdgeValue,
    IndependentSets,
    Lookup,
    Loop,
    Nest,
    Relation,
    Require,
    Routine,
    RowChoices,
    Size,
    Sum,
    Value,
    VertexValue,
    nest_parts,
    parts,
)
from sandslash_compiler.ir.ops import (
    FIRST_PART,
    ROOT,
    WORDS,
    WORKER,
    Apply,
    Expression,
    Let,
    SkipIf,
    Slot,
    Statement,
    Type,
    Variable,
    op,
)
from sandslash_compiler.ir.steps import JointInput


def lower_body(
    nests: Sequence[Nest], sweep: SweepContext, local_vertices: Candidates | None
) -> tuple[Statement, ...]:
    """The statements of nests that have one root header. With local vertices, sets are bits."""
    return _FunctionLowering(nests, sweep, local_vertices).body()


class _FunctionLowering:
    def __init__(
        self, nests: Sequence[Nest], sweep: SweepContext, local_vertices: Candidates | None
    ) -> None:
        self.nests, self.sweep = nests, sweep
        self.context = context = FunctionContext(sweep, nests)
        self.sets = Bits(context, local_vertices) if local_vertices else Lists(context)
        self.root = Scope(nests[0].loops[0].header, context.head)
        self.actions = Actions(context, self.sets, self.root)
        # Whether threads can share one root's work.
        self.divisible = any(_is_linear(nest) and _is_worth_dividing(nest) for nest in nests)

    def body(self) -> tuple[Statement, ...]:
        if not self.divisible:
            self.context.head.setup.append(SkipIf(op("not", FIRST_PART)))
        self.add_tests(self.root)
        for nest in self.nests:
            self.add_nest(nest)
        self.add_polls(self.root)
        return self.context.head.statements() + self.root.statements()

    def add_nest(self, nest: Nest) -> None:
        *outer, last = loops = nest.loops
        strided = self.divisible and _is_linear(nest)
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
        leaving: int = 0,
    ) -> tuple[Scope, list[Expression]]:
        """Enter the loops, one inside another, `leaving` out the last so many.

        Gives the last scope, and all their factors.
        """
        factors = []
        for depth, loop in enumerate(loops[: len(loops) - leaving]):
            rank = _rank(loops[depth:], carried)
            scope = self.enter(loop, scope, rank, strided and not depth)
            factors += [self.value(factor, scope) for factor in loop.factors]
            carried = loop.factors
        return scope, factors

    def enter(
        self, loop: Loop, scope: Scope, rank: int, strided: bool, pointwise: bool = False
    ) -> Scope:
        """The body of a loop inside the scope. Loops of one rank and header are fused."""
        header = loop.header
        key = rank, header, strided, pointwise
        inner = scope.inner.get(key)
        if inner is None:
            inner = Scope(header, scope)
            if loop.fringe and isinstance(self.sets, Bits):
                source = self.sets.fringe(loop, scope)
            elif not isinstance(loop.source, Accumulator):
                assert loop.source
                source = self.sets.to_visit(loop.source, scope)
                if loop.timely:
                    arrays = self.joint_arrays(JointInput(loop.timely, guides=True))
                    timely = op(
                        "timely", WORKER, *arrays, source, self.context.take("buffer", scope)
                    )
                    inner.opening.append(
                        Let(source := self.context.fresh("timely", Type.LIST), timely)
                    )
            elif pointwise:
                source = self.accumulator(loop.source, scope)
            else:
                keys = op("keys", self.accumulator(loop.source, scope))
                inner.opening.append(Let(source := self.context.fresh("keys", Type.LIST), keys))
            inner.head = self.sets.loop(loop, source, strided)
            scope.inner[key] = inner
            self.add_tests(inner)
        return inner

    def add_tests(self, scope: Scope) -> None:
        loop, key = scope.loop, self.sets.key

        def skip_if(condition: Expression) -> None:
            scope.setup.append(SkipIf(condition))

        def vertex(level: int) -> Variable:
            return self.sets.vertex(scope, level)

        if loop.predicate:
            skip_if(
                op("not", op("is_among", Slot("input", self.sweep.input(loop.predicate)), ROOT))
            )
        if loop.distinct:
            skip_if(op("any", *(op("is_equal", key(loop.level), key(u)) for u in loop.distinct)))
        for low, high in loop.ascending:
            skip_if(op("not", op("is_less", vertex(low), vertex(high))))
        if loop.min_degree:
            own = op("neighbours", self.context.relation(Relation()), vertex(loop.level))
            skip_if(op("is_less", op("size", own), loop.min_degree))
        if loop.joint:
            scope.setup.append(op("bind", WORKER, loop.level, vertex(loop.level)))
        for require in loop.requires:
            skip_if(_fails(require, self.value(require.value, scope)))
        if loop.visited:
            skip_if(op("not", op("hooks_accept", *map(vertex, range(loop.level + 1)))))
        if self.sweep.options.stats:
            self.sweep.counters = max(self.sweep.counters, loop.level + 1)
            scope.setup.append(
                op("count_turn", WORKER, loop.level, 1 if loop.level else FIRST_PART)
            )

    def add_polls(self, scope: Scope) -> None:
        """Look for a request to stop in every loop whose body can run for long."""
        least = 2 if isinstance(self.sets, Bits) and scope.level > 1 else 1
        if scope.level and scope.depth >= least:
            scope.setup.insert(0, op("poll"))
        for inner in scope.inner.values():
            self.add_polls(inner)

    def value(self, value: Value, scope: Scope, strided: bool = False) -> Expression:
        """An expression for the value, with all that it needs computed before."""
        match value:
            case Constant(number):
                return number
            case Size(candidates, taken, maybe_taken):
                used: list[Expression] = [taken] if taken else []
                used += [self.sets.holds(level, test, scope) for level, test in maybe_taken]
                size = self.sets.size(candidates, scope)
                return op("difference", size, *used) if used else size
            case Routine(name, operands):
                return op(name, *(self.value(operand, scope) for operand in operands))
            case RowChoices(numbers, counts):
                return op("joint_ways", WORKER, *self.joint_arrays(JointInput(numbers, counts)))
            case CliqueCount():
                return self.cliques(value, scope)
            case IndependentSets(candidates, relation, count):
                graph, members = (
                    self.context.relation(relation),
                    self.sets.members(candidates, scope),
                )
                places = self.context.take("places", scope)
                return op("independent_sets", WORKER, graph, members, places, count)
            case Sum():
                return self.sum(value, scope, strided)
        home = scope.at(value.level)
        if value not in home.known:
            entry = self.entry(value, scope)
            return self.context.shared(home, value, "weight", Type.COUNT, lambda: entry)
        return home.known[value]

    def joint_arrays(self, own: JointInput) -> list[Slot]:
        return [Slot("input", self.sweep.input(each)) for each in (JointInput(), own)]

    def entry(self, value: VertexValue | EdgeValue | Lookup, scope: Scope) -> Apply:
        match value:
            case VertexValue(table, level):
                return self.table_entry(Weight(table, 0), self.sets.vertex(scope, level))
            case EdgeValue(weight, start, level):
                return self.table_entry(weight, self.sets.place(start, level, scope))
            case Lookup(accumulator, level):
                return op("lookup", self.accumulator(accumulator, scope), self.sets.key(level))

    def table_entry(self, weight: Weight, index: Expression) -> Apply:
        array = table_array(self.sweep.program, weight, weight in self.sweep.mirrored)
        table = self.context.shared(
            self.context.head,
            weight,
            array._replace(mirrored=False).name,
            Type.NARROW_TABLE if array.narrow else Type.TABLE,
            lambda: Slot("input", self.sweep.input(array)),
        )
        return op("narrow_entry" if array.narrow else "entry", table, index)

    def cliques(self, value: CliqueCount, scope: Scope) -> Apply:
        assert isinstance(self.sets, Bits)
        rows = self.sets.matrix(value.relation, scope)
        members = self.sets.members(value.candidates, scope)
        if not value.only_whether:
            self.sweep.largest_clique = max(self.sweep.largest_clique, value.size)
        routine = "has_clique" if value.only_whether else "count_cliques"
        return op(routine, WORKER, rows, members, value.size, WORDS)

    def sum(self, value: Sum, scope: Scope, strided: bool) -> Variable:
        if not self.sweep.options.stats and (quick := self.sets.pair_sum(value, scope)):
            return quick
        total = scope.known.get((value, strided))
        if total is None:
            loop, type = value.loop, self.actions.sum_type(value)
            total = self.context.shared(scope, (value, strided), "sum", type, lambda: 0)
            # Going through a dense accumulator's whole range pays only in a vectorised loop.
            pointwise = self.sweep.settings.level == 3 and not strided and _is_pointwise(loop)
            inner = self.enter(loop, scope, _rank([loop]), strided, pointwise)
            factors = [self.value(factor, inner) for factor in loop.factors]
            inner.after.append(self.actions.addition(total, factors, loop.factors))
        return total

    def accumulator(self, accumulator: Accumulator, scope: Scope) -> Variable:
        home = scope.at(accumulator.level)
        variable = home.known.get(accumulator)
        if variable is None:
            type = Type.NARROW_ACCUMULATOR if accumulator.is_narrow else Type.ACCUMULATOR
            keys = accumulator.loops[-1].source
            assert isinstance(keys, Candidates)
            bounds = self.sets.key_range(*home.tightest(keys.up_to(accumulator.level)))
            opened = op("open_accumulator", self.context.take(type, home), *bounds)
            variable = self.context.shared(home, accumulator, "sums", type, lambda: opened)
            self.fill(variable, accumulator.loops, home)
            home.cleanup.append(op("clear", variable))
        return variable

    def fill(self, sums: Variable, loops: Sequence[Loop], home: Scope) -> None:
        """An innermost loop that adds the same for each member of a list is left to the runtime."""
        *outer, last = loops
        inner, factors = self.chain(loops, home, leaving=1)
        if outer and last == Loop(last.level, last.source) and not self.sweep.options.stats:
            assert isinstance(last.source, Candidates)
            keys = self.sets.to_visit(last.source, inner)
            if keys.type is Type.LIST:
                inner.has_hidden_loops = True
                inner.after.append(op("accumulate_list", sums, keys, product(factors)))
                inner.at(outer[0].level).closing.append(op("settle", sums))
                return
        inner, factors = self.chain(loops, home)
        inner.after.append(op("accumulate", sums, self.sets.key(inner.level), product(factors)))
        if outer and inner.parent:
            inner.parent.after.append(op("check_density", sums))


def _fails(require: Require, value: Expression) -> Apply:
    if require.most is not None:
        return op("is_less", require.most, value)
    return op("not", value) if require.least == 1 else op("is_less", value, require.least)


def _rank(loops: Sequence[Loop], carried: Sequence[Value] = ()) -> int:
    """Loops run in order of rank: after the accumulators and sums of their scope that they use."""
    level = loops[0].level - 1
    every_part = (part for loop in loops for part in parts(loop))
    filled = {part for part in every_part if isinstance(part, Accumulator) and part.level == level}
    before = [each.loops for each in filled] + [(v.loop,) for v in carried if isinstance(v, Sum)]
    return 1 + max(map(_rank, before), default=0)


def _is_pointwise(loop: Loop) -> bool:
    """Whether a sum over an accumulator's keys only multiplies entries, so zeros do no harm."""
    own = isinstance(loop.source, Accumulator) and Lookup(loop.source, loop.level) in loop.factors
    return own and all(isinstance(factor, Lookup | VertexValue) for factor in loop.factors)


def _is_linear(nest: Nest) -> bool:
    """Whether the nest's result is a sum over one outermost loop."""
    return len(nest.loops) > 1 or sum(isinstance(f, Sum) for f in nest.loops[0].factors) == 1


def _is_worth_dividing(nest: Nest) -> bool:
    """Each part fills the root's accumulators anew, so the rest must be the greater work."""
    every_part = list(nest_parts(nest))
    deep = any(isinstance(part, Loop) and part.level > 2 for part in every_part)
    return deep or not any(isinstance(part, Accumulator) and not part.level for part in every_part)
