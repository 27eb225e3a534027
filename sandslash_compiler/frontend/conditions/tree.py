"""The syntax tree of a condition, and its printed form."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.edges import Edge

COMPARISONS = ("==", "!=", "<=", ">=", "<", ">")
CONNECTIVES = ("and", "or", "not")
ARITHMETIC = ("+", "-", "*", "/", "negate", "abs")

_SUBJECTS = ("vertex", "arc", "link", "every vertex", "every edge")
_PRECEDENCE = {"or": 1, "and": 2, "not": 3, "+": 5, "-": 5, "*": 6, "/": 6, "negate": 7}
_PRECEDENCE |= dict.fromkeys((*COMPARISONS, "in", "not in", "is"), 4)
_SHOWN = 80  # characters of a condition, in a message


class Expression(NamedTuple):
    """One node. Any two can be compared and hashed, as they hold nothing but text.

    operator                    operands                     text
    number, text                                             the literal
    vertex                                                   its name
    arc, link (undirected)      two vertices, then a label
    every vertex, every edge
    .                           a subject: one of those five the attribute
    is                          a vertex, then ids as text
    through                     ids as text
    in, not in                  a value, then the members
    the rest                    as in the language
    """

    operator: str
    operands: tuple[Expression, ...] = ()
    text: str = ""

    def __str__(self) -> str:
        return _printed(self)

    @property
    def is_vertex(self) -> bool:
        return self.operator in ("vertex", "every vertex")

    def walk(self) -> Iterator[Expression]:
        """This node and all below it, except that a subject is a leaf."""
        yield self
        if self.operator not in _SUBJECTS:
            for operand in self.operands:
                yield from operand.walk()

    def subjects(self) -> set[Expression]:
        """The vertices and edges that it speaks of."""
        return {node for node in self.walk() if node.operator in _SUBJECTS}

    def vertices(self) -> set[Expression]:
        """The vertices that must be bound before it can be tested."""
        return {end for each in self.subjects() for end in each.operands[:2] or [each]}

    def replaced(self, changes: Mapping[Expression, Expression]) -> Expression:
        """The same said of other subjects."""
        if self.operator in _SUBJECTS:
            return changes.get(self, self)
        return self.mapped(lambda operand: operand.replaced(changes))

    def mapped(self, change: Callable[[Expression], Expression]) -> Expression:
        """With each operand changed."""
        return Expression(self.operator, tuple(map(change, self.operands)), self.text)


EVERY_VERTEX, EVERY_EDGE = Expression("every vertex"), Expression("every edge")


@dataclass(frozen=True)
class Condition:
    """One `where` statement."""

    expression: Expression
    place: str = field(default="", compare=False)  # `file:line: `, or nothing

    def __str__(self) -> str:
        return str(self.expression)

    def error(self, problem: str) -> InputError:
        """An error that says which condition is at fault."""
        text = str(self)
        shown = text if len(text) <= _SHOWN else text[:_SHOWN] + " ..."
        return InputError(f"{self.place}in 'where {shown}': {problem}")


def named_vertex(name: str) -> Expression:
    """The subject that stands for one of a pattern's vertices."""
    return Expression("vertex", text=name)


def named_edge(edge: Edge, names: Sequence[str]) -> Expression:
    """The subject that stands for one of a pattern's edges."""
    ends = named_vertex(names[edge.source]), named_vertex(names[edge.target])
    label = () if edge.label is None else (literal(edge.label),)
    return Expression("arc" if edge.directed else "link", ends + label)


def literal(text: str) -> Expression:
    """Text in quotes, or an id."""
    return Expression("text", text=text)


def is_one_of(vertex: Expression, ids: Iterable[str]) -> Expression:
    """True when the vertex is mapped to one of these ids."""
    return Expression("is", (vertex, *map(literal, sorted(set(ids)))))


def joined(operator: str, operands: Iterable[Expression]) -> Expression:
    """Several operands under one operator. A single one stands for itself."""
    operands = tuple(operands)
    return operands[0] if len(operands) == 1 else Expression(operator, operands)


def conjuncts(expression: Expression) -> Iterator[Expression]:
    """The parts that must all hold."""
    if expression.operator == "and":
        for operand in expression.operands:
            yield from conjuncts(operand)
    else:
        yield expression


def _printed(node: Expression, around: int = 0) -> str:
    """`around` is the precedence of what encloses it."""
    operator, operands = node.operator, node.operands
    own = _PRECEDENCE.get(operator, 8)
    parts = [_printed(operand, own) for operand in operands]
    match operator:
        case "number" | "vertex":
            text = node.text
        case "text":
            text = _quoted(node.text)
        case "every vertex" | "every edge":
            text = operator.removeprefix("every ")
        case "arc" | "link":
            shaft = f"-[{_word(operands[2].text)}]-" if operands[2:] else "-"
            text = f"({parts[0]} {shaft}{'>' if operator == 'arc' else ''} {parts[1]})"
        case ".":
            text = f"{parts[0]}.{_word(node.text)}"
        case "abs" | "through":
            text = f"{operator}({', '.join(map(_printed, operands))})"
        case "is" if len(parts) == 2:
            text = " == ".join(parts)
        case "is" | "in" | "not in":
            text = f"{parts[0]} {operator.replace('is', 'in')} ({', '.join(parts[1:])})"
        case "not" | "negate":
            text = ("not " if operator == "not" else "-") + parts[0]
        case _:
            first = _printed(operands[0], own - 1 if operator in ARITHMETIC else own)
            text = f" {operator} ".join([first, *parts[1:]])
    return f"({text})" if own <= around and own < 8 else text


def _word(text: str) -> str:
    return text if re.fullmatch(r"[^\W\d]\w*", text) else _quoted(text)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())
