"""Reads the rows in which the kernel writes patterns. `runtime_c/fsm/shape.h` has the layout."""

from __future__ import annotations

from collections.abc import Sequence

from sandslash_compiler import activity
from sandslash_compiler.frontend.edges import Edge, in_order
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.runtime.stage import Array

MAX_VERTICES = 32
MAX_EDGES = 64
VERTICES, EDGES, LABELS = range(3)  # columns

_NAMES = [tuple(f"v{v}" for v in range(size)) for size in range(MAX_VERTICES + 1)]


def shape_width(vertices: int, edges: int) -> int:
    """The cells in a row that can hold so many."""
    return LABELS + vertices + edges


def patterns_of(
    rows: Array,
    label_names: Sequence[str | None],
    edge_label_names: Sequence[str | None],
    directed: bool,
) -> list[Pattern]:
    """One pattern for each row. Where there are no names, every code must be 0."""
    names, edges = label_names or (None,), _Edges(edge_label_names, directed)
    patterns = []
    for row in rows.tolist():
        activity.check()
        split = LABELS + row[VERTICES]
        labels = tuple([names[code] for code in row[LABELS:split]])
        links = edges[tuple(row[split : split + row[EDGES]])]
        patterns.append(Pattern.trusted(_NAMES[row[VERTICES]], labels, links))
    return patterns


class _Edges(dict[tuple[int, ...], tuple[Edge, ...]]):
    """Many patterns differ only in their vertex labels, and share their edges."""

    def __init__(self, label_names: Sequence[str | None], directed: bool) -> None:
        self.label_names, self.directed = label_names or (None,), directed

    def __missing__(self, cells: tuple[int, ...]) -> tuple[Edge, ...]:
        self[cells] = in_order(
            Edge(cell >> 40, cell >> 32 & 255, self.directed, self.label_names[cell & 0xFFFFFFFF])
            for cell in cells
        )
        return self[cells]
