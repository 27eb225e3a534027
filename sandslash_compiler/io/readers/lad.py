"""LAD, of subgraph solvers: the number of vertices, then `count neighbour ...` for each, from 0.

In its labelled forms a vertex's label comes first, and an edge's label may follow each neighbour.
"""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.ids import check_vertex_count
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.cells import Pile, labels_of
from sandslash_compiler.io.readers.scanner import Scanner
from sandslash_compiler.io.readers.text import Text, whole_numbers
from sandslash_compiler.io.request import Request

# How many fields come before the count, and how many each neighbour takes.
_FORMS = ((0, 1), (1, 1), (1, 2))


def recognises(text: Text) -> bool:
    """Whether a lone number is followed by rows that each give their own length."""
    rows = [fields for _, fields in text.content()]
    count = whole_numbers(rows[0]) if rows else None
    if not count or len(count) > 1 or len(rows) < 2 or len(rows) - 1 > count[0]:
        return False
    return _form(rows[1:]) is not None


def _form(rows: list[list[str]]) -> tuple[int, int] | None:
    for leading, stride in _FORMS:
        counts = (whole_numbers(row[leading : leading + 1]) for row in rows)
        pairs = zip(rows, counts, strict=True)
        if all(count and len(row) == leading + 1 + stride * count[0] for row, count in pairs):
            return leading, stride
    return None


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a LAD file. Each listed neighbour is an arc."""
    (line, first), *rows = [*text.content()] or [(1, [])]
    sizes = whole_numbers(first)
    if not sizes or len(sizes) > 1:
        raise text.error(line, "expected LAD's first line, which is the number of vertices")
    check_vertex_count(count := sizes[0], f"{text.name}:{line}")
    leading, stride = _form([fields for _, fields in rows]) or _FORMS[0]

    scanner, ends, labels, edge_labels, seen = Scanner(), Pile(), Pile(), Pile(), 0
    for block in scanner.blocks(text, line + 1):
        cells, widths, filled = block.cells, block.widths, block.widths > 0
        row, place = block.places()
        listed = np.full(len(widths), -1, np.int64)
        listed[row[place == leading]] = cells[place == leading]
        wrong = filled & ((listed < 0) | (widths != leading + 1 + stride * listed))
        block.refuse(text, wrong, "does not list as many neighbours as it says")
        vertices = seen + np.cumsum(filled) - 1
        block.refuse(text, vertices >= count, f"comes after the last of {count:,} vertices")

        at = np.flatnonzero((place > leading) & ((place - leading - 1) % stride == 0))
        outside = np.bincount(
            row[at[(cells[at] < 0) | (cells[at] >= count)]], minlength=len(widths)
        )
        block.refuse(text, outside > 0, f"names a vertex outside 0 to {count - 1:,}")
        ends.add(np.column_stack([vertices[row[at]], cells[at]]))
        labels.add(cells[place < leading])
        if stride > 1:
            edge_labels.add(cells[at + 1])
        seen += int(np.count_nonzero(filled))
    text.check_count(line, "vertices", count, seen)

    pairs = ends.take().view(np.uint32).reshape(-1, 2)
    raw = RawGraph(np.arange(count), pairs, "LAD", mirrored=True)
    if leading:
        raw.labels = labels_of(labels.take(), scanner.texts(), request.work)
    if stride > 1:
        raw.edge_labels = labels_of(edge_labels.take(), scanner.texts(), request.work)
    return raw
