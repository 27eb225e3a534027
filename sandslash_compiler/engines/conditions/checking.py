"""Whether conditions make sense in a graph. Everything that evaluates them relies on this."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.checks import did_you_mean
from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.conditions.tree import (
    ARITHMETIC,
    COMPARISONS,
    Condition,
    Expression,
)
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.attributes import Wanted
from sandslash_compiler.graph.values import Attribute, code_of, seconds_of
from sandslash_compiler.notes import note
from sandslash_compiler.runtime import Executor

_SHOWN = 8  # names, in a message
_NOTED: WeakKeyDictionary[Executor, set[str]] = WeakKeyDictionary()  # one run says each once
_HOW_TO_GIVE = {
    "vertex": "give more with --attributes FILE (in Python, attributes= when the graph is made)",
    "edge": "name the further columns of an edge list with --edge-attributes A,B, or a header",
}


def wanted_by(conditions: Iterable[Condition], events: bool = False) -> Wanted:
    """The columns that these conditions use."""
    used = [node for each in conditions for node in each.expression.walk() if node.operator == "."]
    vertex = frozenset(node.text for node in used if node.operands[0].is_vertex)
    edge = frozenset(node.text for node in used if not node.operands[0].is_vertex)
    return Wanted(vertex, edge, events or bool(edge))


def check_patterns(patterns: Sequence[Pattern], graph: Graph, ex: Executor, joint: bool) -> None:
    """Checks their conditions. Unless `joint`, each must speak of one vertex or one edge."""
    for pattern in () if joint else patterns:
        refuse_joint(pattern, "this kind of search")
    conditions = (condition for pattern in patterns for condition in pattern.conditions)
    check_conditions(conditions, graph, ex, any(pattern.events for pattern in patterns))


def refuse_joint(pattern: Pattern, what: str) -> None:
    """For whatever cannot test conditions across several vertices or edges."""
    if shape_of(pattern).joint:
        raise InputError(
            f"{what} takes conditions on one vertex, or on one edge and its ends, but none across "
            "several, no --through and no --events; an exact count, list or exists takes them all"
        )


def check_conditions(
    conditions: Iterable[Condition], graph: Graph, ex: Executor, events: bool = False
) -> None:
    """Reads the columns that they use, and refuses unknown names and values that cannot compare.

    Notes say which values are missing, and which text no value has.
    """
    conditions = list(dict.fromkeys(conditions))
    graph.attributes.read(wanted_by(conditions, events))
    remarks: dict[str, None] = {}
    for condition in conditions:
        _Checker(condition, GraphColumns.of(graph), remarks).check(condition.expression)
    noted = _NOTED.setdefault(ex, set())
    for remark in remarks:
        if remark not in noted:
            note(remark)
    noted.update(remarks)


class _Typed(NamedTuple):
    node: Expression
    kind: str  # one of `values.KINDS`, or "" for a column without any value
    column: Attribute | None = None

    def __str__(self) -> str:
        stray = f" ({self.column.stray})" if self.column and self.column.stray else ""
        return f"{self.node} is {'text' if self.kind == 'text' else 'a ' + self.kind}{stray}"


class _Checker:
    def __init__(self, condition: Condition, columns: GraphColumns, notes: dict[str, None]) -> None:
        self.error, self.columns, self.notes = condition.error, columns, notes

    def check(self, test: Expression) -> None:
        if test.operator in ("is", "through"):
            self.check_ids([each.text for each in test.operands if each.operator == "text"])
        elif test.operator in (*COMPARISONS, "in", "not in"):
            first, *others = map(self.typed, test.operands)
            for other in others:
                self.check_pair(test.operator, first, other)
                self.check_pair(test.operator, other, first)
        else:
            for operand in test.operands:
                self.check(operand)

    def check_ids(self, ids: list[str]) -> None:
        if unknown := self.columns.vertices_with(ids)[1]:
            held = self.columns.graph.given_ids
            hint = did_you_mean(unknown[0], map(str, held[:20_000])) if held.dtype == object else ""
            some = f"; its ids are such as {', '.join(map(str, held[:3]))}" if len(held) else ""
            raise self.error(
                f"the graph has no vertex with the id {unknown[0][:80]!r}{hint or some}"
            )

    def check_pair(self, operator: str, text: _Typed, other: _Typed) -> None:
        if text.kind != "text" or not other.kind:
            return
        literal = text.node.text if text.node.operator == "text" else None
        if other.kind == "text":
            if text.column and text.column.stray and operator[0] in "<>":
                raise self.error(f"{text}, and would be put in the order of text; mend it")
            if literal is not None and other.column and operator[0] not in "<>":
                self.note_unknown(literal, other.node.text, other.column)
        elif literal is None:
            remedy = "mend the column" if text.column and text.column.stray else ""
            if other.node.operator == "number":
                remedy = remedy or f'write the number as text, "{other.node}"'
            raise self.error(f"{text}, but {other}; {remedy or 'compare like with like'}")
        elif other.kind == "number":
            raise self.error(f"{other}, but {text}; compare it with a number, without quotes")
        elif seconds_of(other.kind, literal) is None:
            example = "2024-03-01 or 2024-03-01T12:30:00" if other.kind == "date" else "12:30:00"
            raise self.error(f"{other}, but {text.node} is none; write one such as {example}")

    def note_unknown(self, text: str, name: str, column: Attribute) -> None:
        if code_of(column.texts, text) is None:
            hint = did_you_mean(text, column.texts[:20_000])
            some = f"; its values are {_some(list(map(repr, column.texts[: _SHOWN + 1])))}"
            self.notes[f"no value of {name} is {text[:80]!r}{hint or some}"] = None

    def typed(self, node: Expression) -> _Typed:
        if node.operator == ".":
            return self.attribute(node)
        if node.operator not in ARITHMETIC:
            return _Typed(node, node.operator)
        operands = list(map(self.typed, node.operands))
        for operand in operands:
            if operand.kind == "text":
                raise self.error(f"{operand}, and arithmetic needs numbers")
        moments = [each.kind for each in operands if each.kind in ("date", "time")]
        shifted = node.operator in ("+", "-") and len(moments) == 1
        return _Typed(node, moments[0] if shifted else "number")

    def attribute(self, node: Expression) -> _Typed:
        columns, name = self.columns, node.text
        names = {"vertex": columns.vertex_names, "edge": columns.edge_names}
        owner, other = ("vertex", "edge") if node.operands[0].is_vertex else ("edge", "vertex")
        if name not in names[owner]:
            hint = f"; that is an attribute of each {other}" if name in names[other] else ""
            known = f"; it has {_some(names[owner]) or 'none'}; {_HOW_TO_GIVE[owner]}"
            hint = hint or did_you_mean(name, names[owner]) or known
            raise self.error(f"the graph has no {owner} attribute {name[:80]!r}{hint}")
        column = columns.of_vertices(name) if owner == "vertex" else columns.of_edges(name)
        memo, key, total = columns.graph.derived, ("missing", owner, name), len(column.values)
        if key not in memo:
            memo[key] = total - int(np.count_nonzero(column.present))
        if missing := memo[key]:
            things = "vertices" if owner == "vertex" else "rows"
            remark = f"{name} is missing for {missing:,} of {total:,} {things}"
            self.notes[f"{remark}; a comparison with a missing value is false"] = None
        return _Typed(node, column.kind if missing < total else "", column)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_SHOWN]) + (" ..." if len(names) > _SHOWN else "")
