"""From the text of a condition to its tree, by recursive descent.

No word is reserved, so what a word means depends on the pattern's own vertices and on what follows
it. That, and a limit on nesting, is why this is not a Lark grammar.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NoReturn

from sandslash_compiler.checks import did_you_mean
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.conditions import tree
from sandslash_compiler.frontend.conditions.tree import Expression, joined, literal
from sandslash_compiler.frontend.edges import Edge

MAX_DEPTH = 40  # of brackets, and of operators on operators
_SHOWN = 70  # characters of a faulty condition

_QUOTED = r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""
_NUMBER = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?(?![\w.])"
_EDGE = (
    rf"\(\s*(?P<left>\w+)\s*(?P<back><?)-(?:\[\s*(?P<label>{_QUOTED}|[\w.-]+)\s*\]-)?"
    r"(?P<forth>>?)\s*(?P<right>\w+)\s*\)(?=\s*\.)"
)
_TRUTHS = (*tree.COMPARISONS, *tree.CONNECTIVES, "in", "not in", "is", "through")
_SLIPS = {
    "=": "equality is written ==",
    "&": "write 'and'",
    "|": "write 'or'",
    "!": "write 'not', or != for 'differs from'",
    "\u201c\u201d\u2018\u2019": 'use plain quotes (")',
    "\"'": "text needs a closing quote, and an operator before it",
    ",": "join conditions with 'and'; a list needs brackets, as in a.type in (1, 2)",
    "->": "an edge's attribute is written (a -> b).weight",
}


def parse_condition(text: str, vertices: Sequence[str], edges: Sequence[Edge]) -> Expression:
    """A condition on a pattern with these vertices and edges. A census has none of either."""
    parser = _Parser(text, vertices, edges)
    return parser.whole(parser.truth(parser.disjunction()))


def parse_attributes(text: str, vertices: Sequence[str], edges: Sequence[Edge]) -> list[Expression]:
    """Attributes between commas. `vertex.age` and `edge.weight` give one for each."""
    parser = _Parser(text, vertices, edges)
    every = {
        tree.EVERY_VERTEX: [tree.named_vertex(name) for name in vertices],
        tree.EVERY_EDGE: [tree.named_edge(edge, vertices) for edge in edges],
    }
    found: list[Expression] = []
    while True:
        node = parser.primary()
        if node.operator != ".":
            parser.fail("expected an attribute, such as a.age or (a -> b).weight")
        found += (node._replace(operands=(s,)) for s in every.get(node.operands[0], node.operands))
        if not parser.take(","):
            parser.whole(node)
            return found


class _Parser:
    def __init__(self, text: str, vertices: Sequence[str], edges: Sequence[Edge]) -> None:
        self.text, self.vertices, self.edges = text, vertices, edges
        self.at = self.depth = 0
        self.last = 0  # where the latest token began

    def take(self, pattern: str) -> re.Match[str] | None:
        found = re.compile(rf"\s*+(?P<token>{pattern})", re.IGNORECASE).match(self.text, self.at)
        if found:
            self.last, self.at = found.span("token")
        return found

    def token(self, pattern: str) -> str:
        found = self.take(pattern)
        return found["token"] if found else ""

    def fail(self, problem: str, position: int | None = None) -> NoReturn:
        position = self.last if position is None else position
        start = max(0, position - _SHOWN // 2)
        line = "".join(c if c.isprintable() else " " for c in self.text[start : start + _SHOWN])
        raise InputError(f"{problem}\n    {line}\n    {' ' * (position - start)}^")

    def expected(self, what: str) -> NoReturn:
        word = self.token(r"\w+|\S")
        hint = next((f"; {hint}" for marks, hint in _SLIPS.items() if word and word in marks), "")
        found = repr(word[:_SHOWN]) if word else "the end of the condition"
        self.fail(f"expected {what}, but found {found}{hint}", None if word else len(self.text))

    def whole(self, expression: Expression) -> Expression:
        if self.text[self.at :].strip():
            self.expected("an operator or the end of the condition")
        return expression

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.fail(
                f"the condition is nested more than {MAX_DEPTH} deep; "
                "split it into several, or use 'in' for a list"
            )

    def nested(self, part: Callable[[], Expression]) -> Expression:
        self.deeper()
        found = part()
        self.depth -= 1
        return found

    def truth(self, node: Expression) -> Expression:
        if node.operator not in _TRUTHS:
            self.expected(f"a comparison ({' '.join(tree.COMPARISONS)} or 'in')")
        return node

    def value(self, node: Expression) -> Expression:
        if node.operator in _TRUTHS:
            self.fail("a comparison is no value; join comparisons with 'and' or 'or'")
        if node.is_vertex:
            self.fail(f"{node} is a vertex: compare it with an id, or name an attribute ({node}.x)")
        return node

    def connected(self, word: str, part: Callable[[], Expression]) -> Expression:
        parts = [part()]
        while re.compile(rf"\s*{word}\b", re.IGNORECASE).match(self.text, self.at):
            self.truth(parts[-1])
            self.take(word)
            parts.append(self.truth(part()))
        return joined(word, parts)

    def disjunction(self) -> Expression:
        return self.connected("or", lambda: self.connected("and", self.negation))

    def negation(self) -> Expression:
        if self.take(r"not\b(?!\s*(?:\.\D|[=!]=|(?:not\s+)?in\s*[(\[]))"):
            return Expression("not", (self.truth(self.nested(self.negation)),))
        return self.comparison()

    def comparison(self) -> Expression:
        sides, operators = [self.sum()], []
        if word := self.token(r"(?:not\s+)?in\b"):
            return self.compared("in" if len(word) == 2 else "not in", sides[0], *self.members())
        while operator := self.token("|".join(tree.COMPARISONS)):
            if self.text.startswith("<>", self.last):
                self.fail("'differs from' is written !=")
            operators.append(operator)
            sides.append(self.sum())
        chain = [self.compared(o, *two) for o, two in zip(operators, pairwise(sides), strict=True)]
        return joined("and", chain or sides)

    def members(self) -> list[Expression]:
        opening = self.token(r"[(\[]") or self.expected("a list in brackets, such as (1, 2)")
        closing = ")" if opening == "(" else "]"
        members = [self.nested(self.sum)]
        while not self.take(rf",?\s*\{closing}"):
            if not self.take(","):
                self.expected(f"',' or '{closing}'")
            members.append(self.nested(self.sum))
        return members

    def compared(self, operator: str, first: Expression, *rest: Expression) -> Expression:
        pin = self.pinned(operator, first, *rest)
        if not pin and operator in ("==", "!="):
            pin = self.pinned(operator, rest[0], first)
        return pin or self.tested(operator, first, *rest)

    def as_vertex(self, node: Expression) -> Expression | None:
        """A number may be a vertex's name too."""
        if node.operator == "number" and node.text in self.vertices:
            return tree.named_vertex(node.text)
        return node if node.is_vertex else None

    def pinned(self, operator: str, first: Expression, *ids: Expression) -> Expression | None:
        vertex, literals = self.as_vertex(first), all(i.operator in ("number", "text") for i in ids)
        if not vertex or not literals or operator not in ("==", "!=", "in", "not in"):
            return None
        test = tree.is_one_of(vertex, (each.text for each in ids))
        return test if operator in ("==", "in") else Expression("not", (test,))

    def tested(self, operator: str, *sides: Expression) -> Expression:
        test = Expression(operator, tuple(map(self.value, sides)))
        if not test.subjects():
            self.fail("this compares constants only; name an attribute, as in a.age > 30")
        return test

    def chained(self, operators: str, part: Callable[[], Expression]) -> Expression:
        depth, left = self.depth, part()
        while operator := self.token(operators):
            self.deeper()
            left = Expression(operator, (self.value(left), self.value(part())))
        self.depth = depth
        return left

    def sum(self) -> Expression:
        return self.chained(r"\+|-(?!>)", lambda: self.chained(r"[*/]", self.signed))

    def signed(self) -> Expression:
        if number := self.token(rf"-?{_NUMBER}"):
            if len(number) > 300 or abs(float(number)) == float("inf"):
                self.fail("this number is too large")
            return Expression("number", text=number)
        if self.take("-"):
            return Expression("negate", (self.value(self.nested(self.signed)),))
        return self.primary()

    def primary(self) -> Expression:
        if found := self.take(_EDGE):
            return self.attribute(self.edge(found))
        if quoted := self.token(_QUOTED):
            return literal(self.unquoted(quoted))
        if self.take(r"through(?=\s*\()"):
            ids = self.members()
            if any(each.operator not in ("number", "text") for each in ids):
                self.fail('through takes ids, as in through("AVAL", 7)')
            return Expression("through", tuple(sorted({literal(each.text) for each in ids})))
        if opening := self.token(r"(?:abs\s*)?\("):
            inner = self.nested(self.disjunction)
            if not self.take(r"\)"):
                self.expected("')'")
            return inner if opening == "(" else Expression("abs", (self.value(inner),))
        word = self.token(r"\w+") or self.expected("an attribute, a number or text in quotes")
        subject = self.subject(word)
        dotted = self.text[self.at :].lstrip().startswith(".")
        return self.attribute(subject) if dotted or not subject.is_vertex else subject

    def subject(self, word: str) -> Expression:
        if word in self.vertices:
            return tree.named_vertex(word)
        if word in ("vertex", "edge"):
            return Expression(f"every {word}")
        word = word[:_SHOWN]
        if not self.text[self.at :].lstrip().startswith("."):
            self.fail(
                f"'{word}' is no vertex of the pattern. Text needs quotes (\"{word}\"), "
                f"and an attribute its owner (vertex.{word} or edge.{word})"
            )
        if not self.vertices:
            self.fail(f"this job names no vertex '{word}'; speak of all, as in vertex.x or edge.x")
        hint = did_you_mean(word, [*self.vertices, "vertex", "edge"])
        known = ", ".join(self.vertices[:12]) + " ..." * (len(self.vertices) > 12)
        self.fail(f"'{word}' is no vertex of the match{hint or f'; its vertices are {known}'}")

    def attribute(self, subject: Expression) -> Expression:
        if not self.take(r"\."):
            self.expected(f"'.' and an attribute, as in {subject}.weight")
        name = self.token(rf"\w+|{_QUOTED}") or self.expected("an attribute's name")
        return Expression(".", (subject,), self.unquoted(name))

    def edge(self, written: re.Match[str]) -> Expression:
        ends = [written["left"], written["right"]][:: -1 if written["back"] else 1]
        if not self.vertices:
            self.fail("this job names no edge; speak of all, as in edge.weight")
        named = [tree.named_edge(edge, self.vertices) for edge in self.edges]
        on_pair = [e for e in named if {end.text for end in e.operands[:2]} == set(ends)]
        fitting = on_pair
        if directed := bool(written["back"]) != bool(written["forth"]):
            fitting = [e for e in fitting if e.operator == "arc" and e.operands[0].text == ends[0]]
        label = (literal(self.unquoted(written["label"])),) if written["label"] else ()
        fitting = [e for e in fitting if not label or e.operands[2:] == label]
        exact = [e for e in fitting if (e.operator == "arc", e.operands[2:]) == (directed, label)]
        if len(exact or fitting) == 1:
            return (exact or fitting)[0]
        known = ", ".join(map(str, (on_pair or named)[:8])) or "none"
        problem = "several such edges; name one of" if fitting else "no such edge; it has"
        self.fail(f"the pattern has {problem} {known}")

    def unquoted(self, token: str) -> str:
        if token[0] != '"':
            return token[1:-1] if token[0] == "'" else token
        try:
            return str(json.loads(token, strict=False))
        except ValueError:
            self.fail("this text has a stray backslash; write a backslash as \\\\")
