"""DIMACS: `p edge n m`, then `e u v` for each edge or `a u v` for each arc."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.ids import check_vertex_count
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.cells import Pile, TextColumn
from sandslash_compiler.io.readers.numbered import numbered_graph, outside, range_problem
from sandslash_compiler.io.readers.scanner import Scanner
from sandslash_compiler.io.readers.text import Text, whole_numbers
from sandslash_compiler.io.request import Request


def recognises(text: Text) -> bool:
    """Whether a problem line follows the comments."""
    return _problem_line(text)[1] is not None


def _problem_line(text: Text) -> tuple[int, list[int] | None]:
    rows = ((line, fields) for line, fields in text.content() if fields[0][0] not in "cC")
    line, fields = next(rows, (1, []))
    is_problem = len(fields) == 4 and fields[0].lower() == "p" and fields[1].lower() != "cnf"
    return line, whole_numbers(fields[2:]) if is_problem else None


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a DIMACS file."""
    line, sizes = _problem_line(text)
    if sizes is None:
        raise text.error(line, "expected a DIMACS problem line, such as 'p edge 4 6'")
    vertices, edges = sizes
    check_vertex_count(vertices, f"{text.name}:{line}")

    scanner, ends, two_way, weights = Scanner(columns=range(4)), Pile(), Pile(), Pile()
    weighted = False
    edge, arc = scanner.cells_of("e"), scanner.cells_of("a")
    passed_over = [cell for word in "cnvdx" for cell in scanner.cells_of(word)]
    for block in scanner.blocks(text, line + 1):
        kinds, pairs = block.cells[:, 0], block.cells[:, 1:3]
        is_edge = np.isin(kinds, edge)
        wanted = is_edge | np.isin(kinds, arc)
        unknown = ~(wanted | np.isin(kinds, passed_over))
        if len(rows := np.flatnonzero(unknown)):  # a comment needs no blank after its `c`
            unknown[rows] = [line.lstrip()[0] not in "cC" for line in block.texts(rows)]
        block.refuse(text, unknown, "is not a line of DIMACS")
        block.refuse(text, outside(pairs, vertices) & wanted[:, None], range_problem(vertices))
        ends.add(pairs[wanted])
        two_way.add(is_edge[wanted])
        weighted |= bool(np.any(block.widths[wanted] > 3))
        if request.wants_of_edges("weight"):
            weights.add(block.cells[wanted, 3])

    raw = numbered_graph(vertices, ends, "DIMACS")
    # Published files differ on whether an edge that is listed each way counts once or twice.
    forwards = np.count_nonzero(raw.pairs[:, 0] < raw.pairs[:, 1])
    if not 2 * forwards == 2 * edges == len(raw.pairs):
        text.check_count(line, "edges", edges, len(raw.pairs))
    if weighted:
        column = TextColumn(weights.take(), scanner.texts())
        raw.edge_attributes["weight"] = column if request.wants_of_edges("weight") else None
    raw.add_reverses(two_way.take().astype(bool))
    return raw
