"""What an edge list says of itself: a first line of counts, and KONECT's and SNAP's comments."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from sandslash_compiler.graph.ids import check_vertex_count
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.layout import Layout
from sandslash_compiler.io.readers.text import Text, whole_numbers
from sandslash_compiler.io.request import Request

_KONECT_KIND = r"(?i)\s*%\s*(sym|asym|bip)(?:\s+(\w+))?\s*"
_SNAP_COUNTS = ["#", "Nodes:", "Edges:"]
_FEW_VERTICES = 1000


class DeclaredSizes(NamedTuple):
    """A first row that may give the numbers of vertices and edges."""

    line: int
    vertices: int
    edges: int
    stands_out: bool  # its width is not that of the other rows, so it is no edge


def possible_counts(layout: Layout, request: Request) -> DeclaredSizes | None:
    """`n m`, or `n n m` as in a Matrix Market file that has lost its banner."""
    first = layout.rows[0] if layout.rows else None
    numbers = whole_numbers(first.fields) if first else None
    plausible = numbers and (len(numbers) == 2 or (len(numbers) == 3 and numbers[0] == numbers[1]))
    if not (first and numbers and plausible):
        if request.format == "counted":
            raise layout.text.error(layout.first_line, "expected the numbers of vertices and edges")
        return None
    if request.format != "counted" and (request.format or layout.header or request.columns):
        return None
    other_widths = {len(row.fields) for row in layout.rows[1:]}
    stands_out = (
        len(layout.rows) > 3 and len(other_widths) == 1 and len(numbers) not in other_widths
    )
    if request.format == "counted":
        check_vertex_count(numbers[0], f"{layout.text.name}:{first.line}")
    return DeclaredSizes(first.line, numbers[0], numbers[-1], stands_out)


def apply_counts(raw: RawGraph, counts: DeclaredSizes, layout: Layout) -> None:
    """Takes the row for a header only if both the rows and the range of ids agree with it."""
    text, certain = layout.text, layout.first_line > counts.line
    pairs = raw.pairs if certain else raw.pairs[1:]
    if certain:
        text.check_count(counts.line, "edges", counts.edges, len(pairs))
    elif (
        not len(pairs)
        or raw.ids.dtype == object
        or raw.ids.max() > max(counts.vertices, counts.edges)
    ):
        return
    span = _id_span(raw, pairs)
    base = span and _base(*span, counts.vertices)
    if not span or base is None:
        if certain:
            problem = f"the ids do not lie in the range of {counts.vertices:,} vertices"
            raise text.error(counts.line, f"{problem}; if this row is an edge, give --format edges")
        return
    filled = counts.vertices <= max(2 * span[1] + 2, _FEW_VERTICES)
    exact = counts.vertices == span[1] + 1 - base
    if certain or (counts.edges == len(pairs) and filled):
        if not certain:
            raw.take_edges(np.arange(1, len(raw.pairs)))
        _declare(raw, base, counts.vertices, f"{text.name}:{counts.line}")
        raw.description += ", under a line of counts"
        if not certain and (not exact or counts.edges <= span[1]):
            raw.warnings.append(
                f"line {counts.line} was read as the numbers of vertices and edges "
                "(if it is an edge, give --format edges)"
            )
    elif counts.edges == len(pairs) or (counts.edges > span[1] + 1 and span[1] >= 10):
        raw.warnings.append(
            f"line {counts.line} was read as an edge (if it gives the numbers of vertices and "
            "edges, the rows below do not agree with it; --format counted insists)"
        )


class Konect(NamedTuple):
    """KONECT's first two lines: `% sym|asym|bip weights`, then perhaps `% rows n n`."""

    line: int
    kind: str
    weights: str
    sizes: list[int]

    @property
    def sides(self) -> tuple[int, ...] | None:
        """The sizes of the two sides, if they are given; None if the graph is not two-mode."""
        if self.kind != "bip":
            return None
        return tuple(self.sizes[1:]) if len(self.sizes) == 3 else ()


def konect_header(text: Text) -> Konect | None:
    """KONECT's header, if the file starts with one."""
    line = next((number for number, line in enumerate(text.sample, 1) if line.strip()), 0)
    first = text.sample[line - 1] if line else ""
    if "%" not in first or not (kind := re.fullmatch(_KONECT_KIND, first)):
        return None
    mark, *fields = " ".join(text.sample[line : line + 1]).split() or [""]
    sizes = (whole_numbers(fields) or []) if mark == "%" else []
    return Konect(line, kind[1].lower(), (kind[2] or "").lower(), sizes)


def apply_comments(raw: RawGraph, layout: Layout, konect: Konect | None) -> None:
    """Heeds KONECT's header, and checks the number of edges that SNAP's comment gives."""
    text = layout.text
    if konect:
        _apply_konect(raw, konect, text)
    for line in text.sample[: layout.first_line]:
        words = line.replace("#", "# ").replace(":", ": ").split()
        stated = whole_numbers(words[4:]) if words[:2] + words[3:4] == _SNAP_COUNTS else None
        if stated and len(raw.pairs) < stated[0]:
            raw.warnings.append(
                f"its comment speaks of {stated[0]:,} edges, but it has only "
                f"{len(raw.pairs):,} rows: it may be cut short"
            )


def _apply_konect(raw: RawGraph, konect: Konect, text: Text) -> None:
    raw.description, raw.undirected = f"KONECT {raw.description}", konect.kind == "sym"
    if konect.weights == "dynamic":
        raw.warnings.append("its rows add and remove edges; every edge that it ever had was kept")
    if konect.sizes and len(raw.pairs) < konect.sizes[0]:
        text.check_count(konect.line + 1, "edges", konect.sizes[0], len(raw.pairs))
    span = _id_span(raw, raw.pairs) if konect.kind != "bip" and len(konect.sizes) == 3 else None
    if span and span[0] >= 1 and span[1] <= konect.sizes[1]:
        _declare(raw, 1, konect.sizes[1], f"{text.name}:{konect.line + 1}")


def _id_span(raw: RawGraph, pairs: Array) -> tuple[int, int] | None:
    """The lowest and highest id of the pairs, if the ids are integers."""
    if raw.ids.dtype == object:
        return None
    if not len(pairs):
        return 0, -1
    used = np.zeros(len(raw.ids), bool)
    used[pairs] = True
    return int(raw.ids[used].min()), int(raw.ids[used].max())


def _base(lowest: int, highest: int, vertices: int) -> int | None:
    """Whether vertices are numbered from 0 or from 1; None if the ids fit neither."""
    return next((base for base in (0, 1) if base <= lowest and highest < vertices + base), None)


def _declare(raw: RawGraph, base: int, count: int, place: str) -> None:
    """Makes the vertices base, base + 1, ..., among which are all those of the edges."""
    check_vertex_count(count, place)
    number = (raw.ids - base).astype(np.uint32)
    raw.ids, raw.pairs = np.arange(base, base + count), number[raw.pairs]
