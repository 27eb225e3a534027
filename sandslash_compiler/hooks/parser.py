"""From one `search` block of a `.pat` file to its job."""

from __future__ import annotations

import os
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedInput

from sandslash_compiler.checks import choice, did_you_mean, located
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.body import SyntaxNode, unquoted
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.hooks import declaration
from sandslash_compiler.hooks.declaration import FileLine, Hooks, VertexFile
from sandslash_compiler.hooks.formulas import Assignment, Assignments, Term
from sandslash_compiler.hooks.search import Search
from sandslash_compiler.resources import resource_folder

_SWITCHES = ("labelled", "edge_labels", "anti_monotonic", "mappings", "listing", "any_order")
_TYPES = {"integer": int, "real": float}
_FORMS = {
    "search": "search NAME on PATTERN, ... {  or  on vertices K {  or  on edges K {",
    "param": 'param NAME = 10  or  = 0.5  or  = "label"',
    "array": 'array NAME integer  or  array NAME real from "table.csv"',
    "totals": "totals NAME, NAME",
    "key": "key label, vertex, number",
    "support": "support integer  or  support real  or  support domain",
    "min_support": "min_support 100",
    "finish": "finish NAME = total / 2 - 3 * count(triangle) + choose(found(wedge), 2)",
    **{name: f"{name} %{{ C statements %}}" for name in declaration.NAMES},
    **{name: name for name in _SWITCHES},
}
_DEEPEST_FORMULA = 200


def parse_search(text: str, path: str, line: int, lookup: Callable[[str], Pattern]) -> Search:
    """The search that a block's text states.

    `line` is the block's first in the file, and `lookup` finds the patterns that it names.
    """
    text = "\n" * (line - 1) + text
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        with located(path, error.line):
            raise InputError(_explained(text, error.pos_in_stream or 0)) from None
    return _Reader(FileLine(path, line), lookup).read(*tree.children)


@cache
def _parser() -> Lark:
    grammar = (resource_folder("grammars") / "search.lark").read_text(encoding="utf-8")
    return Lark(
        grammar, parser="lalr", start="search", maybe_placeholders=False, propagate_positions=True
    )


def _explained(text: str, position: int) -> str:
    start = max(text.rfind(mark, 0, position) for mark in ("\n", ";", "{ ")) + 1
    word = "".join(text[start:].split(None, 1)[:1]).rstrip(";")
    if word in _FORMS:
        return f"this statement is written as  {_FORMS[word]}"
    return f"a search has no statement {word[:70]!r}{did_you_mean(word, _FORMS)}"


class _Reader:
    def __init__(self, place: FileLine, lookup: Callable[[str], Pattern]) -> None:
        self._place, self._lookup = place, lookup
        self._search: dict[str, Any] = {}
        self._hooks: dict[str, Any] = {}
        self._values: dict[str, dict[str, Any]] = {"parameters": {}, "arrays": {}, "depths": {}}
        self._places = {"": place}
        self._totals: list[str] = []
        self._formulas: list[Assignment] = []

    def read(self, name: SyntaxNode, subject: SyntaxNode, *statements: SyntaxNode) -> Search:
        with located(*self._place):
            if subject.data == "patterns":
                self._search["patterns"] = tuple(map(self._pattern, subject.children))
            else:
                size = int(subject.children[0]) if subject.children else None
                self._search |= {"extension": str(subject.data), "size": size}
        for statement in sorted(statements, key=lambda each: each.data == "finish"):
            with located(self._place.path, statement.meta.line):
                getattr(self, f"_read_{statement.data}")(*statement.children)
        with located(*self._place):
            made = Hooks(
                totals=self._totals,
                finish=Assignments(tuple(self._formulas)) if self._formulas else None,
                _places=self._places,
                **self._hooks,
                **self._values,  # type: ignore[arg-type]
            )
            return Search(hooks=made, name=str(name), place=self._place, **self._search)

    def _pattern(self, node: SyntaxNode) -> Pattern:
        pattern = self._lookup(unquoted(node.children[-1]))
        return pattern.replace(induced=True) if len(node.children) > 1 else pattern

    def _read_hook(self, word: Token, *rest: Token) -> None:
        *depths, code = rest
        name = choice("hook", str(word), declaration.NAMES)
        _set_once(self._hooks, name, code[2:-2])
        self._places[name] = FileLine(self._place.path, code.line or 1)
        if depths:
            choice("hook that takes depths", name, declaration.BY_DEPTH)
            self._values["depths"][name] = [int(depth) for depth in depths]

    def _read_switch(self, word: Token) -> None:
        if word in declaration.NAMES:
            raise InputError(f"this statement is written as  {_FORMS[word]}")
        name = choice("statement of a search", str(word), _FORMS)
        (self._hooks if name == "any_order" else self._search)[name] = True

    def _read_param(self, name: Token, value: Token) -> None:
        self._declare(
            "parameters", name, unquoted(value) if value.type == "QUOTED" else _number(value)
        )

    def _read_array(self, name: Token, kind: Token, path: Token | None = None) -> None:
        element: Any = _TYPES[choice("type of array", str(kind), _TYPES)]
        if path is not None:
            beside = os.path.join(os.path.dirname(self._place.path), unquoted(path))
            element = VertexFile(element, beside)
        self._declare("arrays", name, element)

    def _declare(self, kind: str, name: Token, value: object) -> None:
        declaration.check_c_name(str(name))
        _set_once(self._values[kind], str(name), value)

    def _read_totals(self, *names: Token) -> None:
        for name in map(str, names):
            declaration.check_c_name(name)
            self._totals.append(name)

    def _read_key(self, *kinds: Token) -> None:
        _set_once(
            self._hooks,
            "key",
            [choice("kind of key", str(k), declaration.KEY_KINDS) for k in kinds],
        )

    def _read_support(self, word: Token) -> None:
        kind = choice("support", str(word), [*_TYPES, "domain"])
        _set_once(self._search, "domains", kind == "domain", statement="support")
        self._hooks["support_type"] = _TYPES.get(kind, int)

    def _read_min_support(self, value: Token) -> None:
        _set_once(self._search, "min_support", _number(value))

    def _read_finish(self, name: Token, term: SyntaxNode) -> None:
        place = FileLine(self._place.path, name.line or 1)
        self._formulas.append(Assignment(unquoted(name), self._term(term, 0), place))

    def _term(self, node: SyntaxNode, nesting: int) -> Term:
        if nesting > _DEEPEST_FORMULA:
            raise InputError("this formula is too long; split it over several finish lines")
        kind, first = str(node.data), node.children[0]
        if kind == "number":
            return Term(kind, (Fraction(first),))
        if kind == "name":
            known = [*self._totals, *(formula.name for formula in self._formulas)]
            if (name := unquoted(first)) not in known:
                hint = (
                    did_you_mean(name, known) or "; for a pattern, write count(...) or found(...)"
                )
                raise InputError(f"{name!r} is no total, and no earlier line gives it{hint}")
            return Term(kind, (name,))
        if kind in ("count", "found"):
            pattern = self._pattern(first)
            if kind == "found" and not self._may_report(pattern):
                raise InputError("this search reports no such pattern; count(...) counts any")
            return Term(kind, (pattern,))
        return Term(kind, tuple(self._term(child, nesting + 1) for child in node.children))

    def _may_report(self, pattern: Pattern) -> bool:
        """A pattern that could be reported and does not occur has a support of 0. No other has."""
        search = self._search
        if "get_pattern" in self._hooks:
            return False
        if "patterns" in search:
            return pattern in search["patterns"]
        if pattern.anti_edges or pattern.anti_vertices:
            return False
        if {label is not None for label in pattern.labels} != {"labelled" in search}:
            return False
        if search["extension"] == "vertices":
            return bool(pattern.size == search["size"])
        return not pattern.induced and len(pattern.edges) <= (search["size"] or len(pattern.edges))


def _number(token: Token) -> int | float:
    return int(token) if token.lstrip("+-").isdigit() else float(token)


def _set_once(settings: dict[str, Any], name: str, value: object, statement: str = "") -> None:
    if name in settings:
        raise InputError(f"{statement or name} is given twice in this search")
    settings[name] = value
