"""Innermost loops that only multiply table entries, as one instruction for each of their effects.

This is vectorised execution, as in column stores: see `runtime_c/interpreter/columns.h`.
"""

from typing import NamedTuple

from sandslash_compiler import jit
from sandslash_compiler.backend.bytecode.code import Register
from sandslash_compiler.backend.bytecode.expressions import Expressions
from sandslash_compiler.ir.ops import (
    LOCALS,
    Apply,
    Expression,
    For,
    Let,
    Slot,
    Type,
    Variable,
    op,
)

_C = jit.constants("interpreter/columns.h")
_MAX_COLUMNS = 3
_NARROW = (Type.NARROW_TABLE, Type.NARROW_OUTPUT, Type.NARROW_ACCUMULATOR)


class _UnsuitableError(Exception):
    """The loop does something that columns cannot."""


class _Column(NamedTuple):
    form: int
    table: Variable
    offset: Expression = 0
    places: Expression | None = None
    along: Expression | None = None  # the relation that the loop's list is a slice of


class _Pass(NamedTuple):
    """One effect of the loop: target += invariants * columns, for each member."""

    operation: str
    target: Variable | _Column
    invariants: list[Expression]
    columns: list[_Column]
    atomic: Expression = 0


def assemble_columns(loop: For, expressions: Expressions, count_bytes: int) -> bool:
    """Writes the loop as column instructions, or gives False and writes nothing."""
    try:
        passes = _Analysis(loop).passes()
    except _UnsuitableError:
        return False
    code, source = expressions.code, expressions.value(loop.source)
    if loop.source.type is Type.BITS:
        source = code.do("list_of_bits", source, result=code.bind("get_list"))
    elif loop.source.type is not Type.LIST:
        by_key = all(_by(c.form) == _C.SS_BY_MEMBER for each in passes for c in each.columns)
        source = code.compute("touched" if by_key else "keys", source)

    def register(column: Variable | _Column) -> Register:
        if isinstance(column, Variable):
            return expressions.value(column)
        table, size = (
            expressions.value(column.table),
            4 if _is_narrow(column.table) else count_bytes,
        )
        if column.along is not None:
            return code.compute(
                "column_along", table, expressions.value(column.along), source, size
            )
        if column.places is None and column.offset == 0:
            return table
        offset, places = expressions.operands([column.offset, column.places or 0])
        return code.compute("column_through", table, offset, places, size)

    for operation, target, invariants, columns, atomic in passes:
        forms = sum(column.form << _C.SS_FORM_BITS * i for i, column in enumerate(columns))
        forms |= _C.SS_STRIDED if loop.strided else 0
        forms |= target.form << _C.SS_FORM_BITS * _MAX_COLUMNS if isinstance(target, _Column) else 0
        factor = expressions.value(op("product", *invariants) if invariants else 1)
        read = [*map(register, columns), *[0] * (_MAX_COLUMNS - len(columns))]
        operands = source, factor, *read, forms, expressions.value(atomic)
        code.do(operation, *operands, result=register(target))
    return True


def _by(form: int) -> int:
    return int(form & ~_C.SS_WIDE_CELLS)


def _is_narrow(table: Variable) -> bool:
    return table.type in _NARROW


class _Analysis:
    def __init__(self, loop: For) -> None:
        self.loop = loop
        self.defined: dict[Expression, Expression] = {}

    def passes(self) -> list[_Pass]:
        # A bit set's turns are dealt out by bit, and a list's by position.
        if self.loop.strided and self.loop.source.type is Type.BITS:
            raise _UnsuitableError
        passes = []
        for statement in self.loop.body:
            match statement:
                case Let(variable, value) if variable.type in (Type.COUNT, Type.VERTEX):
                    self.defined[variable] = value
                case Apply("add", (Variable() as total, value)):
                    passes.append(_Pass("sum_columns", total, *self.factors(value)))
                case Apply("accumulate", (Variable() as sums, self.loop.variable, value)):
                    passes.append(_Pass("accumulate_columns", sums, *self.factors(value)))
                case Apply("store" | "store_narrow", (Variable() as table, index, value, atomic)):
                    invariants, columns = self.factors(value)
                    target = self.column(table, index)
                    passes.append(_Pass("store_columns", target, invariants, columns, atomic))
                case _:
                    raise _UnsuitableError
        return passes

    def factors(self, value: Expression) -> tuple[list[Expression], list[_Column]]:
        """Those that are the same in every turn, and the columns, the greatest form first."""
        invariants, columns, waiting = [], [], [value]
        while waiting:
            factor = waiting.pop()
            match self.defined.get(factor, factor):
                case Apply("product", operands):
                    waiting += operands
                case Apply("entry" | "narrow_entry" | "lookup", (Variable() as table, index)):
                    columns.append(self.column(table, index))
                case other if self.is_invariant(other):
                    invariants.append(other)
                case _:
                    raise _UnsuitableError
        if len(columns) > _MAX_COLUMNS:
            raise _UnsuitableError
        return invariants, sorted(columns, key=lambda column: -column.form)

    def column(self, table: Variable, index: Expression) -> _Column:
        loop, width = self.loop, 0 if _is_narrow(table) else _C.SS_WIDE_CELLS
        match self.defined.get(index, index):
            case loop.variable:
                return _Column(_C.SS_BY_MEMBER | width, table)
            case Apply("member", (_, loop.variable)):
                return _Column(_C.SS_BY_PLACE | width, table, places=LOCALS)
            case Apply("place", (graph, loop.source, loop.position)):
                return _Column(_C.SS_BY_POSITION | width, table, along=graph)
            case Apply("place", (graph, members, loop.variable)):
                return _Column(_C.SS_BY_MEMBER | width, table, op("place", graph, members, 0))
            case Apply("noted_place", (first, places, loop.variable)) if self.is_invariant(first):
                return _Column(_C.SS_BY_PLACE | width, table, first, places)
        raise _UnsuitableError

    def is_invariant(self, value: Expression) -> bool:
        if isinstance(value, int | Slot):
            return True
        if isinstance(value, Apply):
            return value.operation in ("size", "difference") and all(
                map(self.is_invariant, value.operands)
            )
        return value not in self.defined and value not in (self.loop.variable, self.loop.position)
