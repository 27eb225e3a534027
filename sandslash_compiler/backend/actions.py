"""The last step of a nest."""

from collections.abc import Callable, Sequence
from functools import partial

from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.context import FunctionContext
from sandslash_compiler.backend.lists import Lists
from sandslash_compiler.backend.scope import Scope
from sandslash_compiler.backend.steps import IDS
from sandslash_compiler.ir.nest import (
    Action,
    AddToEdge,
    AddTotal,
    AddToVertex,
    Emit,
    Nest,
    Size,
    StopAtFirst,
    Sum,
    Value,
)


class Actions:
    def __init__(self, context: FunctionContext, sets: Lists, root: Scope) -> None:
        self.context, self.sets, self.root = context, sets, root
        self.sweep, self.c = context.sweep, context.c

    def add(
        self,
        actions: Sequence[Action],
        scope: Scope,
        factors: list[str],
        values: list[Value],
        once: bool,
    ) -> None:
        """`once` confines them to a root's first part, as the others would repeat them."""
        if factors and actions[1:]:
            ways = self.context.fresh("ways")
            scope.after.append(self.c.constant(ways, self.c.product(factors)))
            factors = [ways]
        for action in actions:
            match action:
                case AddTotal(total):
                    statement = self.addition(self._total(total), factors, values)
                case AddToVertex(table, level):
                    index = self.sets.vertex(scope, level)
                    statement = self._store(Weight(table, 0), index, factors)
                case AddToEdge(weight, start, level):
                    statement = self._store(weight, self.sets.place(start, level, scope), factors)
                case Emit():
                    statement = self._emit(scope)
                case StopAtFirst():
                    self.sweep.totals[:] = [0]
                    statement = self.c.found(factors, len(self.sweep.outputs))
            scope.after.append(self.c.in_first_part(statement) if once else statement)

    def addition(self, target: str, factors: list[str], values: Sequence[Value]) -> str:
        return str(self.c.add(target, factors, self._may_overflow(values)))

    def sum_declaration(self, value: Sum) -> Callable[[str], str]:
        """A search's sum of sizes has under 2^32 terms of under 2^32 each."""
        small = bool(self.sweep.program.searches) and not self._may_overflow(value.loop.factors)
        return partial(self.c.sum, small=small)

    def _may_overflow(self, values: Sequence[Value]) -> bool:
        """A formula is known to fit its width. A search checks, unless its terms are small."""
        if not self.sweep.program.searches or not values:
            return False
        value = values[0]
        small = isinstance(value, Size) or (
            isinstance(value, Sum) and not self._may_overflow(value.loop.factors)
        )
        return len(values) > 1 or not small

    def _total(self, total: int) -> str:
        if total not in self.sweep.totals:
            self.sweep.totals.append(total)
        if ("total", total) not in self.context.head.names:
            self.root.cleanup.append(self.c.keep_total(total, self.sweep.totals.index(total)))
        return self.context.named(self.context.head, ("total", total), f"total{total}", self.c.sum)

    def _store(self, weight: Weight, index: str, factors: list[str]) -> str:
        narrow = self.sweep.program.tables[weight.table].narrow
        number = list(self.sweep.outputs).index(weight)
        name = self.context.named(
            self.context.head,
            ("output", weight),
            "output",
            lambda name: self.c.output(name, narrow, number),
        )
        return str(self.c.store(name, narrow, index, factors, self.sweep.outputs[weight]))

    def _emit(self, scope: Scope) -> str:
        context, c = self.context, self.c
        self.sweep.row_width = scope.level + 1
        context.named(
            context.head, IDS, IDS, lambda name: c.ids(name, self.sweep.input(IDS), scope.level + 1)
        )
        for level in range(scope.level + 1):
            scope.at(level).setup.append(c.id_of(level, self.sets.vertex(scope, level)))
        return str(c.emit(scope.level + 1))


def outputs_of(nests: Sequence[Nest]) -> dict[Weight, bool]:
    """The tables that the nests add to, and whether any root adds outside its own entries."""
    outputs: dict[Weight, bool] = {}
    for action in (action for nest in nests for action in nest.actions):
        if isinstance(action, AddToVertex):
            weight, scattered = Weight(action.table, 0), action.level > 0
        elif isinstance(action, AddToEdge):
            weight, scattered = action.weight, action.level > 1
        else:
            continue
        outputs[weight] = outputs.get(weight, False) or scattered
    return outputs
