"""The `t/v/e` format of graph miners: `v id label` for a vertex, `e u v [label]` for an edge.

The first line is `t # name` (gSpan, GraMi), `t vertices edges` (where each `v` line ends in the
degree), `t name vertices`, or missing.
"""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.ids import check_vertex_count, first_mentions
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.cells import Pile, labels_of, number_cells
from sandslash_compiler.io.readers.scanner import EMPTY, Block, Scanner
from sandslash_compiler.io.readers.text import Text, whole_numbers
from sandslash_compiler.io.request import Request


def recognises(text: Text) -> bool:
    """Whether the first lines are those of this format."""
    rows = [fields for _, fields in text.content()][:3]
    kinds = "".join(fields[0].lower() if len(fields[0]) == 1 else "?" for fields in rows)
    if kinds[:1] == "t" and rows[0][1:2] == ["#"]:
        return True
    # An edge list may have vertices called t, v and e, but hardly in this order and shape.
    shaped = all(len(fields) > 2 or whole_numbers(fields[1:]) for fields in rows)
    declared = [tuple(fields[1:2]) for fields in rows if fields[0].lower() == "v"]
    shaped &= len(set(declared)) == len(declared)
    return shaped and kinds in ("tv", "tvv", "tve", "tvt", "vvv", "vve")


def read(text: Text, request: Request) -> RawGraph:
    """The one graph in a t/v/e file."""
    line, first = next(text.content(), (1, [""]))
    titled = first[0].lower() == "t"
    sizes = whole_numbers(first[1:]) if titled else None
    if sizes and len(sizes) == 2:
        check_vertex_count(sizes[0], f"{text.name}:{line}")

    scanner = Scanner(columns=range(4))
    title, vertex, edge = map(scanner.cells_of, "tve")
    vertices, edges = Pile(), Pile()  # of rows: the line, then three fields
    ended = False
    for block in scanner.blocks(text, line + titled):
        kinds = block.cells[:, 0]
        is_title, is_vertex, is_edge = (np.isin(kinds, each) for each in (title, vertex, edge))
        block.refuse(text, ~(is_title | is_vertex | is_edge), "does not start with t, v or e")
        ended = _check_one_graph(text, block, is_title, ended)
        block.refuse(text, is_vertex & (block.cells[:, 1] == EMPTY), "lacks the vertex's id")
        lacking = (block.cells[:, 1] == EMPTY) | (block.cells[:, 2] == EMPTY)
        block.refuse(text, is_edge & lacking, "lacks a vertex: an edge needs two")
        kinds[:] = block.first_line + block.lines
        vertices.add(block.cells[is_vertex])
        edges.add(block.cells[is_edge])

    vertex_rows, edge_rows = vertices.take().reshape(-1, 4), edges.take().reshape(-1, 4)
    if sizes and len(sizes) == 2 and not sizes[0] < sizes[1] == len(vertex_rows):
        text.check_count(line, "vertices", sizes[0], len(vertex_rows))
        text.check_count(line, "edges", sizes[1], len(edge_rows))
    return _assemble(text, vertex_rows, edge_rows, scanner.texts(), request)


def _check_one_graph(text: Text, block: Block, is_title: Array, ended: bool) -> bool:
    """Whether the graph has ended. The only later `t` line allowed is gSpan's closing `t # -1`."""
    problem = (
        "starts a second graph: the file holds many graphs, and only one can be mined; split it"
    )
    if ended:
        block.refuse(text, np.ones(1, bool), problem)
    if not is_title.any():
        return False
    row = int(np.argmax(is_title))
    closing = block.texts([row])[0].split()[1:] == ["#", "-1"]
    block.refuse(text, np.arange(len(is_title)) >= row + closing, problem)
    return True


def _assemble(
    text: Text, vertices: Array, edges: Array, texts: list[str], request: Request
) -> RawGraph:
    work = request.work
    ids, numbers = number_cells(np.append(vertices[:, 1], edges[:, 1:3]), texts, work)
    declared, pairs = numbers[: len(vertices)], numbers[len(vertices) :].reshape(-1, 2)
    raw = RawGraph(ids, pairs, "t/v/e", edge_labels=labels_of(edges[:, 3], texts, work))
    if not len(vertices):
        return raw
    row_of = first_mentions(declared, len(ids), work)
    if (undeclared := row_of == len(vertices)).any():
        row, side = np.argwhere(undeclared[pairs])[0]
        name = shown(str(ids[pairs[row, side]]))
        raise text.error(edges[row, 0], f"the vertex {name} has no `v` line")
    if (clashes := vertices[:, 2] != vertices[row_of[declared], 2]).any():
        row = np.argmax(clashes)
        name = shown(str(ids[declared[row]]))
        raise text.error(vertices[row, 0], f"the vertex {name} is declared again, with a new label")
    raw.labels = labels_of(vertices[row_of, 2], texts, work)
    further = vertices[row_of, 3]
    if np.any(further != EMPTY):
        degrees = np.bincount(pairs.ravel(), minlength=len(ids))
        if np.any((further != EMPTY) & (further != degrees)):
            raw.warnings.append(
                "fields after a vertex's label were ignored, and are not its degree"
            )
    return raw
