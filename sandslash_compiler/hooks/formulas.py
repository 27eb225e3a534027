"""The finishing step of a `.pat` file: exact arithmetic on totals and on patterns' counts."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from sandslash_compiler.checks import located
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.hooks.declaration import FileLine

_MAX_BITS = 4096  # no formula may exhaust the machine, as it needs no --allow-c


class Term(NamedTuple):
    """An operation of `_OPERATIONS` on terms, or else a number, name, count or found."""

    kind: str
    operands: tuple[Any, ...]


class Assignment(NamedTuple):
    """One `finish` line: a name, and the term that gives its value."""

    name: str
    term: Term
    place: FileLine


@dataclass(frozen=True)
class Assignments:
    """Stands where Python would give `finish` a function. The answer is what they assign."""

    formulas: tuple[Assignment, ...]

    def __call__(
        self, found: Mapping[Any, Any], count: Callable[[Pattern], int]
    ) -> dict[str, int | float]:
        known: dict[str, Fraction] = {}

        def value(term: Term) -> Fraction:
            first = term.operands[0]
            if term.kind in _OPERATIONS:
                return _bounded(_OPERATIONS[term.kind](*map(value, term.operands)))
            if term.kind == "name":
                return known[first] if first in known else _exact(found[first])
            if term.kind == "found":
                return _exact(found.get(first, 0))
            return Fraction(count(first) if term.kind == "count" else first)

        answer = {}
        for name, term, place in self.formulas:
            with located(*place):
                known[name] = value(term)
                answer[name] = _plain(known[name])
        return answer


def _divide(dividend: Fraction, divisor: Fraction) -> Fraction:
    if not divisor:
        raise InputError("this divides by zero, on this graph")
    return dividend / divisor


def _choose(size: Fraction, chosen: Fraction) -> Fraction:
    if any(number.denominator != 1 or number < 0 for number in (size, chosen)):
        raise InputError("choose needs two whole numbers that are not negative")
    if min(chosen, size - chosen) * (int(size).bit_length() - 1) > 16 * _MAX_BITS:
        raise _too_large()
    return Fraction(math.comb(int(size), int(chosen)))


_OPERATIONS: dict[str, Callable[..., Fraction]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": _divide,
    "negate": operator.neg,
    "choose": _choose,
}


def _exact(number: float) -> Fraction:
    if not math.isfinite(number):
        raise InputError(f"a hook gave {number}, which arithmetic cannot go on with")
    return Fraction(number)


def _plain(number: Fraction) -> int | float:
    try:
        return int(number) if number.denominator == 1 else float(number)
    except OverflowError:
        raise InputError("this is no whole number, and is too large for a real one") from None


def _bounded(number: Fraction) -> Fraction:
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MAX_BITS:
        raise _too_large()
    return number


def _too_large() -> InputError:
    return InputError(f"a number in this formula has more than {_MAX_BITS} bits")
