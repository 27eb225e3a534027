"""From the syntax tree of a pattern's body to the pattern."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from lark import Token

from sandslash_compiler.checks import located
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import Clause, Draft
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.plain import add_link

if TYPE_CHECKING:
    from sandslash_compiler.frontend.conditions.tree import Condition

SyntaxNode = Any  # a lark Tree or Token; the grammar says which


def pattern_of(body: SyntaxNode, path: str | None, line: int) -> Pattern:
    """A fault of the whole pattern, not of one statement, is placed at `line`."""
    draft = Draft()
    trees = [node for node in body.children if not is_where(node)]
    for chain in trees:
        if chain.data == "chain":
            _add_chain(draft, chain, None, path)
    for without in trees:
        if without.data == "without":
            vertex, *chains = without.children
            with located(path, vertex.children[0].line):
                clause = draft.without(str(vertex.children[0]))
                _add_vertex(draft, vertex, clause)
            for chain in chains:
                _add_chain(draft, chain, clause, path)
    with located(path, line):
        pattern = Pattern.from_parts(**draft.finish())
    conditions = [condition_of(node, pattern, path) for node in body.children if is_where(node)]
    return pattern.replace(where=conditions or None)


def is_where(node: SyntaxNode) -> bool:
    """Whether a node of the tree is a `where` statement."""
    return isinstance(node, Token) and node.type == "WHERE"


def condition_of(where: Token, pattern: Pattern | None, path: str | None) -> Condition:
    """A `where` statement on a pattern, or on a job that has none."""
    from sandslash_compiler.frontend.conditions.parser import parse_condition
    from sandslash_compiler.frontend.conditions.tree import Condition

    vertices, edges = (pattern.vertices, pattern.edges) if pattern else ((), ())
    with located(path, where.line):
        expression = parse_condition(where[len("where") :].strip(), vertices, edges)
    return Condition(expression, f"{path}:{where.line}: " if path else "")


def unquoted(token: Token) -> str:
    """A name or a label as it is meant, without its quotes and escapes."""
    if token.type != "QUOTED":
        return str(token)
    if token.startswith("'"):
        return token[1:-1]
    try:
        return str(json.loads(token, strict=False))
    except ValueError:
        raise InputError(f"{token} has a stray backslash; write a backslash as \\\\") from None


def _add_chain(draft: Draft, chain: SyntaxNode, clause: Clause | None, path: str | None) -> None:
    vertices, links = chain.children[::2], chain.children[1::2]
    with located(path, vertices[0].children[0].line):
        names = [_add_vertex(draft, vertex, clause) for vertex in vertices]
        for left, link, right in zip(names, links, names[1:], strict=False):
            marks = link.children
            label = unquoted(marks[1]) if len(marks) > 1 else None
            add_link(draft, left, marks[0] + marks[-1], right, label, clause)


def _add_vertex(draft: Draft, vertex: SyntaxNode, clause: Clause | None) -> str:
    name, *label = vertex.children
    draft.vertex(str(name), unquoted(label[0]) if label else None, clause)
    return str(name)
