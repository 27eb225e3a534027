"""The last step of a nest: adding to a total or a table, emitting a match, or stopping."""

from collections.abc import Sequence

from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.lowering.context import FunctionContext
from sandslash_compiler.backend.lowering.lists import Lists
from sandslash_compiler.backend.lowering.scope import Scope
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
from sandslash_compiler.ir.ops import (
    FIRST_PART,
    WORKER,
    Apply,
    Expression,
    Let,
    Slot,
    Type,
    Variable,
    When,
    op,
)
from sandslash_compiler.ir.steps import GraphArray


def product(factors: Sequence[Expression], checked: bool = False) -> Expression:
    """The factors multiplied. A checked product sticks at a value that ends the run."""
    if len(factors) < 2:
        return factors[0] if factors else 1
    if checked:
        return op("times", factors[0], product(factors[1:], checked))
    return op("product", *factors)


class Actions:
    """Lowers the actions of one function's nests."""

    def __init__(self, context: FunctionContext, sets: Lists, root: Scope) -> None:
        self.context, self.sweep, self.sets, self.root = context, context.sweep, sets, root

    def add(
        self,
        actions: Sequence[Action],
        scope: Scope,
        factors: list[Expression],
        values: list[Value],
        once: bool,
    ) -> None:
        """Ends a scope with the actions, on the product of `factors`, which are `values` lowered.

        `once` confines them to a shared root's first part, as the others would repeat them.
        """
        if factors and actions[1:]:
            ways = self.context.fresh("ways", Type.COUNT)
            scope.after.append(Let(ways, product(factors)))
            factors = [ways]
        for action in actions:
            conditions: list[Expression] = [FIRST_PART] if once else []
            match action:
                case AddTotal(total):
                    effect = self.addition(self._total(total), factors, values)
                case AddToVertex(table, level) if level < scope.level:
                    home, gathered = scope.at(level), self.context.fresh("sum", Type.SUM)
                    vertex = self.sets.vertex(scope, level)
                    home.setup.append(Let(gathered, 0))
                    home.after.append(self._store(Weight(table, 0), vertex, [gathered]))
                    effect = op("add", gathered, product(factors))
                case AddToVertex(table, level):
                    effect = self._store(Weight(table, 0), self.sets.vertex(scope, level), factors)
                case AddToEdge(weight, start, level):
                    effect = self._store(weight, self.sets.place(start, level, scope), factors)
                case Emit():
                    effect = self._emit(scope)
                case StopAtFirst():
                    self.sweep.totals[:] = [0]
                    effect = op("found", WORKER, len(self.sweep.outputs))
                    conditions += factors
            scope.after.append(When(op("all", *conditions), effect) if conditions else effect)

    def addition(
        self, target: Variable, factors: Sequence[Expression], values: Sequence[Value]
    ) -> Apply:
        """Adds the product of the factors to a sum, with a check where it could overflow."""
        checked = self._may_overflow(values)
        return op("checked_add" if checked else "add", target, product(factors, checked))

    def sum_type(self, value: Sum) -> Type:
        """A search's sum of sizes has under 2^32 terms of under 2^32 each, and so is small."""
        small = self.sweep.program.searches and not self._may_overflow(value.loop.factors)
        return Type.SMALL_SUM if small else Type.SUM

    def _may_overflow(self, values: Sequence[Value]) -> bool:
        """A formula is known to fit its width. A search checks, unless its terms are small."""
        if not self.sweep.program.searches or not values:
            return False
        value = values[0]
        small = isinstance(value, Size) or (
            isinstance(value, Sum) and not self._may_overflow(value.loop.factors)
        )
        return len(values) > 1 or not small

    def _total(self, total: int) -> Variable:
        head, totals = self.context.head, self.sweep.totals
        if total not in totals:
            totals.append(total)
        is_new = ("total", total) not in head.known
        variable = self.context.shared(head, ("total", total), f"total{total}", Type.SUM, lambda: 0)
        if is_new:
            self.root.cleanup.append(op("keep_total", WORKER, totals.index(total), variable))
        return variable

    def _store(self, weight: Weight, index: Expression, factors: list[Expression]) -> Apply:
        narrow = self.sweep.program.tables[weight.table].narrow
        output = self.context.shared(
            self.context.head,
            ("output", weight),
            "output",
            Type.NARROW_OUTPUT if narrow else Type.OUTPUT,
            lambda: Slot("output", list(self.sweep.outputs).index(weight)),
        )
        # A root's own entries are its thread's alone, unless several threads have parts of it.
        atomic = op("is_contended", WORKER) if self.sweep.outputs[weight] else op("is_shared_root")
        return op("store_narrow" if narrow else "store", output, index, product(factors), atomic)

    def _emit(self, scope: Scope) -> Apply:
        context, levels = self.context, range(scope.level + 1)
        self.sweep.row_width = len(levels)
        ids = Slot("input", self.sweep.input(GraphArray.IDS))
        table = context.shared(context.head, "ids", "ids", Type.IDS, lambda: ids)
        cells: list[Variable] = []
        for level in levels:
            column = Variable(f"column{level}", Type.INTEGER)
            context.head.setup.append(Let(column, Slot("number", level)))
            cell = op("cell", column, table, self.sets.vertex(scope, level))
            cells += column, Variable(f"id{level}", Type.INTEGER)
            scope.at(level).setup.append(Let(cells[-1], cell))
        return op("emit", *cells)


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
