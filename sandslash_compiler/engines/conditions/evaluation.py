"""Conditions evaluated a column at a time, with numpy.

`runtime_c/conditions.h` does the same arithmetic one value at a time: on integers while they cannot
overflow, and else on reals.
"""

from bisect import bisect_left
from collections.abc import Mapping
from functools import reduce

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.frontend.conditions.normal import exact_value
from sandslash_compiler.frontend.conditions.tree import Expression
from sandslash_compiler.graph.values import (
    NO_VALUE,
    Array,
    Attribute,
    code_of,
    narrowed,
    seconds_of,
)

_OPERATIONS: dict[str, np.ufunc] = {
    "==": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "and": np.logical_and,
    "or": np.logical_or,
}
_LITERAL = "quoted"  # the kind of text in quotes, which may turn out to be a date
ZERO = Expression("number", text="0")


class Evaluator:
    """`images` has the vertices or rows that each subject stands for; for all, it has no entry."""

    def __init__(self, columns: GraphColumns, images: Mapping[Expression, Array]) -> None:
        self.columns, self.images = columns, images

    def truth(self, test: Expression) -> Array:
        """Whether the test holds, for each image."""
        activity.check()
        operator, operands = test.operator, test.operands
        if operator in ("and", "or"):
            return reduce(_OPERATIONS[operator], map(self.truth, operands))
        if operator == "not":
            return ~self.truth(operands[0])
        if operator == "is":
            listed = np.zeros(self.columns.graph.vertex_count, bool)
            listed[self.columns.vertices_with(each.text for each in operands[1:])[0]] = True
            return listed[self.images[operands[0]]] if operands[0] in self.images else listed
        first = self.value(operands[0])
        if operator in ("in", "not in"):
            return self._membership(first, operands[1:], operator == "in")
        return _compared(operator, first, self.value(operands[1]))

    def value(self, node: Expression) -> Attribute:
        """A value for each image, or a single one if it is a constant."""
        operator, operands = node.operator, node.operands
        if operator == "number":
            exact = exact_value(node.text)
            whole = exact.denominator == 1 and -(2**63) < exact < 2**63
            return Attribute("number", np.array([int(exact) if whole else float(node.text)]))
        if operator == "text":
            return Attribute(_LITERAL, np.zeros(1, np.int64), (node.text,))
        if operator == ".":
            (subject,) = operands
            read = self.columns.of_vertices if subject.is_vertex else self.columns.of_edges
            column = read(node.text)
            return column.at(self.images[subject]) if subject in self.images else column
        if operator == "negate":
            return self.value(Expression("-", (ZERO, *operands)))
        first, *others = map(self.value, operands)
        if operator == "abs":  # which leaves NO_VALUE as it is
            return Attribute("number", np.abs(first.values))
        return _computed(operator, first, others[0])

    def _membership(self, value: Attribute, members: tuple[Expression, ...], is_in: bool) -> Array:
        tests, constants = [], []
        for member in map(self.value, members):
            own, other = comparable(value, member)
            alike = own.values is value.values and other.is_integer == value.is_integer
            if alike and len(other.values) == 1 and other.present[0]:
                constants.append(other.values[0])
            else:
                tests.append(_compared("==" if is_in else "!=", value, member))
        tests.append(np.isin(value.values, constants, invert=not is_in) & value.present)
        return reduce(np.logical_or if is_in else np.logical_and, tests)


def comparable(first: Attribute, second: Attribute) -> tuple[Attribute, Attribute]:
    """Two columns whose `values` compare as the originals do."""
    if second.kind == _LITERAL:
        return first, _constant_like(first, second.texts[0])
    if first.kind == _LITERAL:
        return _constant_like(second, first.texts[0]), second
    if not first.kind == second.kind == "text" or first.texts is second.texts:
        return first, second
    rank = {text: code for code, text in enumerate(sorted({*first.texts, *second.texts}))}

    def ranked(column: Attribute) -> Attribute:
        ranks = np.array([*map(rank.__getitem__, column.texts), NO_VALUE])
        return Attribute("number", ranks[np.where(column.present, column.values, -1).astype(int)])

    return ranked(first), ranked(second)


def magnitude(column: Attribute) -> int:
    """The largest absolute value in a column of integers."""
    return max(0, int(np.abs(column.values).max(initial=0)))


def integer_bound(operator: str, first: int | None, second: int | None) -> int | None:
    """The largest result, given the largest operands. None stands for a real."""
    if first is None or second is None or operator == "/":
        return None
    bound = first * second if operator == "*" else first + second
    return bound if bound < 2**63 else None


def _constant_like(column: Attribute, text: str) -> Attribute:
    if column.kind in ("text", _LITERAL):
        code = code_of(column.texts, text)
        value = bisect_left(column.texts, text) - 0.5 if code is None else code
        return Attribute("number", np.array([value]))
    seconds = seconds_of("date" if "-" in text else "time", text)
    return Attribute("number", narrowed(np.array([seconds], float)))


def _compared(operator: str, first: Attribute, second: Attribute) -> Array:
    first, second = comparable(first, second)
    result: Array = _OPERATIONS[operator](first.values, second.values)
    return result & first.present & second.present


def _computed(operator: str, first: Attribute, second: Attribute) -> Attribute:
    bounds = (magnitude(each) if each.is_integer else None for each in (first, second))
    with np.errstate(all="ignore"):
        if integer_bound(operator, *bounds) is not None:
            values = _OPERATIONS[operator](first.values, second.values)
            return Attribute("number", np.where(first.present & second.present, values, NO_VALUE))
        values = _OPERATIONS[operator](first.reals, second.reals)
    if operator == "/":
        values = np.where(second.values == 0, np.nan, values)
    return Attribute("number", values)
