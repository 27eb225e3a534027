"""Conditions that come as arguments: `where=` and `through=`, and the flags of those names."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from sandslash_compiler.checks import brief
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.conditions.parser import parse_attributes, parse_condition
from sandslash_compiler.frontend.conditions.tree import Condition, Expression, literal
from sandslash_compiler.frontend.edges import Edge


def given_conditions(
    where: Any, through: Any, vertices: Sequence[str] = (), edges: Sequence[Edge] = ()
) -> tuple[Condition, ...]:
    """Each argument is None, one value, or several."""
    conditions = []
    for text in several(where):
        if isinstance(text, str):
            conditions.append(Condition(parse_condition(text, vertices, edges)))
        elif isinstance(text, Condition):
            conditions.append(text)
        else:
            raise InputError(f"a condition is text, such as 'a.age > 30', not {brief(text)}")
    if through is not None:
        for each in (given := several(through)):
            if not isinstance(each, str | Integral | tuple):
                raise InputError(f"through takes ids, as text or whole numbers, not {brief(each)}")
        ids = sorted({literal(str(each)) for each in given})
        if not ids:
            raise InputError("through needs the id of at least one vertex")
        conditions.append(Condition(Expression("through", tuple(ids))))
    return tuple(conditions)


def several(given: Any) -> list[Any]:
    """The values of an argument that may be None, one value, or several."""
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        return list(given)
    return [] if given is None else [given]


def shown_attributes(show: Any, vertices: Sequence[str], edges: Sequence[Edge]) -> list[Expression]:
    """The attributes that a listing is to give beside the ids."""
    texts = several(show)
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"show takes attributes, such as 'a.age', not {brief(text)}")
    return [each for text in texts for each in parse_attributes(text, vertices, edges)]
