"""Writes a pattern in the pattern language, so that reading it back gives an equal pattern."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sandslash_compiler.frontend.draft import WORD
from sandslash_compiler.frontend.edges import AntiVertex, Edge

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern

_PATTERN_NAME = re.compile(r"\w+(-\w+)*")

_Link = tuple[int, str, int]  # a vertex, the operator, and a vertex that is mentioned later


def body_text(pattern: Pattern, keep_order: bool = True) -> str:
    """To keep the vertices' order it may have to name them all first, which is harder to read."""
    vertices = pattern.vertices
    statements = _chains(_links(pattern.edges, anti=False))
    statements += _chains(_links(pattern.anti_edges, anti=True))
    mentioned = [part for chain in statements for part in chain if isinstance(part, int)]
    if not mentioned or (
        keep_order and list(dict.fromkeys(mentioned)) != list(range(pattern.size))
    ):
        statements[:0] = ([vertex] for vertex in range(pattern.size))
    first_mentions = {v: _labelled(vertices[v], label) for v, label in enumerate(pattern.labels)}
    lines = [
        " ".join(
            first_mentions.pop(part, vertices[part]) if isinstance(part, int) else part
            for part in chain
        )
        for chain in statements
    ]
    lines += (_clause_text(vertices, clause) for clause in pattern.anti_vertices)
    return "; ".join(lines + [f"where {condition}" for condition in pattern.conditions])


def name_text(name: str) -> str:
    return name if _PATTERN_NAME.fullmatch(name) and name != "induced" else _quoted(name)


def label_text(label: str) -> str:
    return label if WORD.fullmatch(label) else _quoted(label)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _labelled(name: str, label: str | None) -> str:
    return name if label is None else f"{name}:{label_text(label)}"


def _links(edges: Sequence[Edge], anti: bool) -> list[_Link]:
    links: dict[_Link, None] = {}
    present = set(edges)
    for edge in edges:
        low, high = edge.pair
        forward = Edge(low, high, True, edge.label) in present
        backward = Edge(high, low, True, edge.label) in present
        if anti and forward and backward:
            forward = backward = False
        shaft = "-" if edge.label is None else f"-[{label_text(edge.label)}]-"
        links[low, "!" * anti + "<" * backward + shaft + ">" * forward, high] = None
    return sorted(links, key=lambda link: (link[2], -link[0]))


def _chains(links: list[_Link]) -> list[list[int | str]]:
    """Joins each link to the one before it wherever they share an end."""
    chains: list[list[int | str]] = []
    for low, operator, high in links:
        if chains and chains[-1][-1] == low:
            chains[-1] += [operator, high]
        elif chains and chains[-1][-1] == high:
            chains[-1] += [_mirrored(operator), low]
        else:
            chains.append([low, operator, high])
    return chains


def _mirrored(operator: str) -> str:
    arrow = operator.removeprefix("!")
    shaft = arrow.removeprefix("<").removesuffix(">")
    return "!" * (arrow != operator) + "<" * arrow.endswith(">") + shaft + ">" * (arrow[0] == "<")


def _clause_text(vertices: Sequence[str], clause: AntiVertex) -> str:
    links = _links(clause.edges, anti=False) + _links(clause.anti_edges, anti=True)
    links.sort(key=lambda link: link[0])
    demands = "; ".join(f"{clause.name} {_mirrored(op)} {vertices[v]}" for v, op, _ in links)
    return f"without {_labelled(clause.name, clause.label)} {{ {demands} }}"
