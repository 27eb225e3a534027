"""METIS and Chaco: `n m [format [weights]]`, then a line of neighbours for each vertex."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sandslash_compiler.graph import keys
from sandslash_compiler.graph.ids import check_vertex_count
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.graph.sorting import sort
from sandslash_compiler.io.readers.cells import Pile, TextColumn
from sandslash_compiler.io.readers.numbered import numbered_graph, outside
from sandslash_compiler.io.readers.scanner import Scanner
from sandslash_compiler.io.readers.text import Text, is_comment, whole_numbers
from sandslash_compiler.io.request import Request

_REMEDY = "if this is no METIS file, give --format edges"
_MAX_WEIGHTS = 1000
_MAX_JUDGED_LINES = 100_000


class _Header(NamedTuple):
    line: int
    vertices: int
    edges: int
    leading: int  # the sizes and weights before a line's first neighbour
    stride: int  # 2 when a weight follows each neighbour


def _header(text: Text) -> _Header | None:
    line, fields = next(text.content(), (1, []))
    numbers = whole_numbers(fields)
    if not numbers or not 2 <= len(numbers) <= 4:
        return None
    flags = f"{numbers[2]:03}" if len(numbers) > 2 else "000"
    if len(flags) > 3 or flags.strip("01") or max(numbers[3:], default=0) > _MAX_WEIGHTS:
        return None
    sized, weighted, edges_weighted = map(int, flags)
    weights = weighted * max([1, *numbers[3:]])
    return _Header(line, numbers[0], numbers[1], sized + weights, 1 + edges_weighted)


def recognises(text: Text) -> bool:
    """Whether it is METIS. Lines of one width could be an edge list, so must name each other."""
    header = _header(text)
    if header is None:
        return False
    lines = [line.split() for line in text.sample[header.line :] if not is_comment(line)]
    widths = {len(fields) for fields in lines if fields}
    if text.source.ending == ".graph" and (len(widths) != 1 or not widths <= {2, 3}):
        return True
    # In a regular graph the first lines need not name each other, but the header's sums tell.
    listed = (max(widths, default=0) - header.leading) / header.stride
    adds_up = len(widths) == 1 and listed * header.vertices == 2 * header.edges > 0
    if adds_up and not text.sample_is_whole:
        text.widen(min(header.vertices + 2, _MAX_JUDGED_LINES))
        lines = [line.split() for line in text.sample[header.line :] if not is_comment(line)]
    rows = [whole_numbers(fields[header.leading :: header.stride]) for fields in lines]
    if None in rows or any(rows[header.vertices :]):
        return False
    arcs = {(u, v) for u, row in enumerate(rows, 1) for v in row or ()}
    if not arcs or not all(1 <= v <= header.vertices for _, v in arcs):
        return False
    mutual = [(v, u) in arcs for u, v in arcs if v <= len(rows)]
    if text.sample_is_whole:
        complete = len(arcs) == 2 * header.edges
        return all(mutual) and (
            text.source.ending == ".graph" or (complete and len(mutual) == len(arcs))
        )
    return all(mutual) and (len(mutual) > 2 or len(widths) > 2 or (adds_up and listed > 2))


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a METIS file, which must list each edge from both its ends."""
    header = _header(text)
    if header is None:
        raise text.error(1, f"expected a METIS header, such as '4 6'; {_REMEDY}")
    check_vertex_count(header.vertices, f"{text.name}:{header.line}")
    scanner, ends, lines, weights = Scanner(), Pile(), Pile(), Pile()
    weighted = header.stride > 1 and request.wants_of_edges("weight")
    for block in scanner.blocks(text, header.line + 1):
        vertices = lines.size + 1 + np.arange(len(block.widths))
        surplus = vertices > header.vertices
        problem = f"comes after the last of {header.vertices:,} vertices; {_REMEDY}"
        block.refuse(text, surplus & (block.widths > 0), problem)
        listed = np.where(surplus, 0, block.widths - header.leading)
        block.refuse(text, (listed < 0) | (listed % header.stride > 0), "lacks a weight")

        row, place = block.places()
        place -= header.leading
        is_neighbour = (place >= 0) & (place % header.stride == 0)
        row, neighbours = row[is_neighbour], block.cells[is_neighbour]
        faulty = np.bincount(row[outside(neighbours, header.vertices)], minlength=len(vertices))
        problem = f"names a vertex outside 1 to {header.vertices:,}; {_REMEDY}"
        block.refuse(text, faulty > 0, problem)
        ends.add(np.column_stack([vertices[row], neighbours]))
        if weighted:
            weights.add(block.cells[np.flatnonzero(is_neighbour) + 1])
        lines.add(block.first_line + block.lines)

    raw = numbered_graph(header.vertices, ends, "METIS")
    loops = int(np.count_nonzero(raw.pairs[:, 0] == raw.pairs[:, 1]))
    # Blank lines for the last vertices are often trimmed, so the edges must show that it is whole.
    if 2 * header.edges not in (len(raw.pairs), len(raw.pairs) + loops):
        text.check_count(header.line, "edge ends", 2 * header.edges, len(raw.pairs))
    _check_symmetry(raw, lines.take(), text, request)
    raw.undirected = raw.mirrored = True
    if header.stride > 1:
        column = TextColumn(weights.take(), scanner.texts())
        raw.edge_attributes["weight"] = column if weighted else None
    return raw


def _check_symmetry(raw: RawGraph, lines: keys.Array, text: Text, request: Request) -> None:
    forwards, backwards = keys.pack(*raw.pairs.T), keys.pack(*raw.pairs.T[::-1])
    sort(forwards, request.work.part(0, 0.5))
    sort(backwards, request.work.part(0.5, 1))
    if not np.array_equal(forwards, backwards) and len(lone := np.setdiff1d(forwards, backwards)):
        u, v = int(keys.rows_of(lone)[0]), int(keys.columns_of(lone)[0])
        problem = f"vertex {u + 1} lists {v + 1}, which does not list it; {_REMEDY}"
        raise text.error(int(lines[u]), problem)
