"""A normal form, in which conditions are equal whichever way round they were written.

It decides which symmetries a pattern keeps, and it shows orders and windows on times. It is never
evaluated, because moving a term across a comparison can change how real numbers round.
"""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from sandslash_compiler.frontend.conditions.tree import Expression, is_one_of, joined

if TYPE_CHECKING:
    from fractions import Fraction

# The order of these operators' operands means nothing in the normal form.
COMMUTATIVE = ("and", "or", "==", "!=", "sum", "*", "abs")


class Difference(NamedTuple):
    """The sum of `added`, less that of `subtracted`, plus a constant."""

    added: tuple[Expression, ...] = ()
    subtracted: tuple[Expression, ...] = ()
    constant: int | Fraction = 0

    def negated(self) -> Difference:
        return Difference(self.subtracted, self.added, -self.constant)

    def plus(self, other: Difference) -> Difference:
        return Difference(
            self.added + other.added,
            self.subtracted + other.subtracted,
            self.constant + other.constant,
        )

    def sides(self) -> tuple[Expression, Expression]:
        """Two sums that it is the difference of, with the constant where it is positive."""

        def side(terms: tuple[Expression, ...], constant: int | Fraction) -> Expression:
            number = [Expression("number", text=str(constant))] if constant > 0 else []
            return joined("sum", sorted([*terms, *number]))

        return side(self.added, self.constant), side(self.subtracted, -self.constant)


def exact_value(number: str) -> int | Fraction:
    """What a number's text says. Most are whole, and need not wait for fractions to be imported."""
    if number.removeprefix("-").isdigit():
        return int(number)
    from fractions import Fraction

    return Fraction(number)


@lru_cache(maxsize=1 << 12)
def normal_form(test: Expression, negated: bool = False) -> Expression:
    """With negations innermost, lists spelt out, and terms gathered on the side where they add."""
    operator, operands = test.operator, test.operands
    if operator == "not":
        return normal_form(operands[0], not negated)
    if operator in ("in", "not in"):
        return normal_form(spelt_out(test), negated)
    if operator in ("and", "or"):
        operator = "and" if (operator == "and") != negated else "or"
        return _connected(operator, [normal_form(each, negated) for each in operands])
    if operator != "is":
        operator, difference = against_zero(test)
        sides = difference.sides()
        test = Expression(operator, tuple(sorted(sides)) if operator in COMMUTATIVE else sides)
    # `not x < y` is not `x >= y`: they differ where a value is missing.
    return Expression("not", (test,)) if negated else test


def spelt_out(test: Expression) -> Expression:
    """`x in (1, 2)` as `x == 1 or x == 2`, and `not in` likewise."""
    value, *members = test.operands
    connective, comparison = ("or", "==") if test.operator == "in" else ("and", "!=")
    return joined(connective, (Expression(comparison, (value, member)) for member in members))


def against_zero(comparison: Expression) -> tuple[str, Difference]:
    """One of `<`, `<=`, `==` and `!=`, and what stands in that relation to zero."""
    difference = difference_of(Expression("-", comparison.operands))
    if comparison.operator.startswith(">"):
        return comparison.operator.replace(">", "<"), difference.negated()
    return comparison.operator, difference


def difference_of(value: Expression) -> Difference:
    """A value as a sum of terms in normal form."""
    operator, operands = value.operator, value.operands
    if operator == "number":
        return Difference(constant=exact_value(value.text))
    if operator not in ("+", "-", "*", "/", "negate", "abs"):
        return Difference((value,))
    first, *rest = map(difference_of, operands)
    if operator == "negate":
        return first.negated()
    if operator in ("+", "-"):
        return first.plus(rest[0] if operator == "+" else rest[0].negated())
    if operator == "abs":
        return Difference((Expression("abs", tuple(sorted(first.sides()))),))
    factors = [_as_term(first), _as_term(rest[0])]
    if operator == "*":
        factors = sorted(part for each in factors for part in _flattened("*", each))
    return Difference((Expression(operator, tuple(factors)),))


def _as_term(difference: Difference) -> Expression:
    added, subtracted = difference.sides()
    return added if subtracted == Expression("sum") else Expression("-", (added, subtracted))


def _flattened(operator: str, node: Expression) -> tuple[Expression, ...]:
    return node.operands if node.operator == operator else (node,)


def _connected(operator: str, operands: list[Expression]) -> Expression:
    """Flattened and sorted, with the ids that one vertex may be, or may not be, in one list."""
    parts: set[Expression] = set()
    ids: dict[Expression, list[str]] = {}
    for part in (part for operand in operands for part in _flattened(operator, operand)):
        test = part.operands[0] if part.operator == "not" else part
        if test.operator == "is" and (test is part) == (operator == "or"):
            ids.setdefault(test.operands[0], []).extend(each.text for each in test.operands[1:])
        else:
            parts.add(part)
    for vertex, texts in ids.items():
        test = is_one_of(vertex, texts)
        parts.add(test if operator == "or" else Expression("not", (test,)))
    return joined(operator, sorted(parts))
