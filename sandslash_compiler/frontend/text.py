"""Writes a pattern in the pattern language, so that reading it back gives an equal pattern."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from sandslash_compiler.frontend.draft import WORD
from sandslash_compiler.frontend.edges import AntiVertex, Edge

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern

PATTERN_NAME = re.compile(r"\w+(-\w+)*")

_Link = tuple[int, str, int]  # a vertex, the operator, and a vertex that is mentioned later


def body_text(pattern: Pattern, keep_order: bool = True) -> str:
    """To keep the vertices' order it may have to name them all first, which is harder to read."""
    vertices = pattern.vertices
    statements = _chains(_links(pattern.edges, anti=False))
    if pattern.anti_edges:
        statements += _chains(_links(pattern.anti_edges, anti=True))
    mentioned = list(dict.fromkeys([vertex for chain in statements for vertex in chain[::2]]))
    if not mentioned or (keep_order and mentioned != list(range(pattern.size))):
        statements[:0] = ([vertex] for vertex in range(pattern.size))
    first_mentions = dict(enumerate(map(_labelled, vertices, pattern.labels)))
    lines = []
    for chain in statements:
        chain[::2] = [first_mentions.pop(vertex, vertices[vertex]) for vertex in chain[::2]]
        lines.append(" ".join(chain))
    lines += (_clause_text(vertices, clause) for clause in pattern.anti_vertices)
    return "; ".join(lines + [f"where {condition}" for condition in pattern.conditions])


def name_text(name: str) -> str:
    """A pattern's name as the language writes it, in quotes if it needs them."""
    return name if PATTERN_NAME.fullmatch(name) and name != "induced" else _quoted(name)


def label_text(label: str) -> str:
    """A label as the language writes it, in quotes if it needs them."""
    return label if WORD.fullmatch(label) else _quoted(label)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _labelled(name: str, label: str | None) -> str:
    return name if label is None else f"{name}:{label_text(label)}"


def _links(edges: Sequence[Edge], anti: bool) -> list[_Link]:
    """One link for each pair and label. A census writes these by the million."""
    heads: dict[tuple[int, int, str | None], int] = {}  # 1 at the later vertex, 2 at the earlier
    for edge in edges:
        u, v = edge.source, edge.target
        key, head = ((u, v, edge.label), 1) if u < v else ((v, u, edge.label), 2)
        heads[key] = heads.get(key, 0) | head * edge.directed
    links = [(u, _operator(label, ends, anti), v) for (u, v, label), ends in heads.items()]
    return sorted(links, key=lambda link: (link[2], -link[0]))


@lru_cache(maxsize=1024)
def _operator(label: str | None, heads: int, anti: bool) -> str:
    shaft = "-" if label is None else f"-[{label_text(label)}]-"
    arrow = ["{}", "{}>", "<{}", "{}" if anti else "<{}>"][heads].format(shaft)
    return f"!{arrow}" if anti else arrow


def _chains(links: list[_Link]) -> list[list[Any]]:
    """Vertices with operators between them. A link joins the one before if they share an end."""
    chains: list[list[Any]] = []
    for low, operator, high in links:
        if chains and chains[-1][-1] == low:
            chains[-1] += [operator, high]
        elif chains and chains[-1][-1] == high:
            chains[-1] += [_mirrored(operator), low]
        else:
            chains.append([low, operator, high])
    return chains


@lru_cache(maxsize=1024)
def _mirrored(operator: str) -> str:
    arrow = operator.removeprefix("!")
    shaft = arrow.removeprefix("<").removesuffix(">")
    return "!" * (arrow != operator) + "<" * arrow.endswith(">") + shaft + ">" * (arrow[0] == "<")


def _clause_text(vertices: Sequence[str], clause: AntiVertex) -> str:
    links = _links(clause.edges, anti=False) + _links(clause.anti_edges, anti=True)
    links.sort(key=lambda link: link[0])
    demands = "; ".join(f"{clause.name} {_mirrored(op)} {vertices[v]}" for v, op, _ in links)
    return f"without {_labelled(clause.name, clause.label)} {{ {demands} }}"
