"""From a joint condition to instructions for the stack machine of `runtime_c/conditions.h`.

Whatever speaks of a single vertex or edge is computed beforehand, and becomes one column.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.engines.conditions.evaluation import (
    ZERO,
    Evaluator,
    comparable,
    integer_bound,
    magnitude,
)
from sandslash_compiler.frontend.conditions.normal import spelt_out
from sandslash_compiler.frontend.conditions.tree import Expression
from sandslash_compiler.graph.values import Array, Attribute

_OPERATORS = {"+": "ADD", "-": "SUBTRACT", "*": "MULTIPLY", "/": "DIVIDE"}
_OPERATORS |= {"<": "LESS", "<=": "AT_MOST", "==": "EQUAL", "!=": "UNEQUAL"}


class Instruction(NamedTuple):
    """Where `a` is a subject, each test puts in that vertex's level or that edge's step."""

    code: int
    a: int | Expression = 0
    b: int = 0


class _Value(NamedTuple):
    code: list[Instruction]
    bound: int | None  # of its absolute value if it is an integer; None if it is real


class ConditionAssembler:
    """`store` puts a column among the data, and gives its offset."""

    def __init__(self, evaluator: Evaluator, store: Callable[[Array], int]) -> None:
        self._evaluator, self._store = evaluator, store
        self._c = jit.constants("conditions.h")

    def required(self, test: Expression) -> list[Instruction]:
        """Instructions that fail unless the test holds."""
        return [*self._truth(test), Instruction(self._c.SS_TEST_REQUIRE)]

    def _truth(self, test: Expression) -> list[Instruction]:
        c, operator, operands = self._c, test.operator, test.operands
        if len(test.subjects()) < 2:
            truths = self._evaluator.truth(test).astype(np.int64)
            return self._loaded(test, Attribute("number", truths)).code
        if operator in ("in", "not in"):
            return self._truth(spelt_out(test))
        if operator == "not":
            return [*self._truth(operands[0]), Instruction(c.SS_TEST_NOT)]
        if operator in ("and", "or"):
            code = self._truth(operands[0])
            for operand in operands[1:]:
                code += self._truth(operand)
                code.append(Instruction(c.SS_TEST_AND if operator == "and" else c.SS_TEST_OR))
            return code
        if operator.startswith(">"):
            operator, operands = operator.replace(">", "<"), operands[::-1]
        first, second = self._sides(*operands)
        return self._applied(operator, first, second, None not in (first.bound, second.bound))

    def _sides(self, *sides: Expression) -> list[_Value]:
        """Text is ranked against the other side, and a date in quotes becomes seconds."""
        simple = [len(side.subjects()) < 2 for side in sides]
        first, second = (
            self._evaluator.value(side if is_simple else ZERO)
            for side, is_simple in zip(sides, simple, strict=True)
        )
        return [
            self._loaded(side, column) if is_simple else self._value(side)
            for side, is_simple, column in zip(
                sides, simple, comparable(first, second), strict=True
            )
        ]

    def _value(self, node: Expression) -> _Value:
        if len(node.subjects()) < 2:
            return self._loaded(node, self._evaluator.value(node))
        if node.operator == "negate":
            return self._value(Expression("-", (ZERO, *node.operands)))
        first, *others = map(self._value, node.operands)
        if node.operator == "abs":
            code = self._c.SS_TEST_ABS_REAL if first.bound is None else self._c.SS_TEST_ABS_INTEGER
            return _Value([*first.code, Instruction(code)], first.bound)
        bound = integer_bound(node.operator, first.bound, others[0].bound)
        return _Value(self._applied(node.operator, first, others[0], bound is not None), bound)

    def _applied(
        self, operator: str, first: _Value, second: _Value, on_integers: bool
    ) -> list[Instruction]:
        c, code = self._c, []
        for operand in first, second:
            code += operand.code
            if operand.bound is not None and not on_integers:
                code.append(Instruction(c.SS_TEST_TO_REAL))
        which = getattr(c, f"SS_OPERATOR_{_OPERATORS[operator]}")
        return [*code, Instruction(c.SS_TEST_INTEGERS if on_integers else c.SS_TEST_REALS, which)]

    def _loaded(self, node: Expression, column: Attribute) -> _Value:
        c, cells = self._c, column.values.view(np.int64)
        load = Instruction(c.SS_TEST_CONSTANT, int(cells[0]) if len(cells) else 0)
        for subject in node.subjects():
            code = c.SS_TEST_VERTEX if subject.is_vertex else c.SS_TEST_ROW
            load = Instruction(code, subject, self._store(cells))
        return _Value([load], magnitude(column) if column.is_integer else None)
