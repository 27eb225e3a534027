"""Matrix Market. Each stored coordinate is an arc, and so is each entry of an array but zero."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.ids import check_vertex_count
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.cells import Pile, TextColumn
from sandslash_compiler.io.readers.numbered import numbered_graph, outside, range_problem
from sandslash_compiler.io.readers.scanner import EMPTY, Scanner
from sandslash_compiler.io.readers.text import Text, whole_numbers
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables.fields import entry_value
from sandslash_compiler.io.tables.names import find_column
from sandslash_compiler.io.tables.sides import separate_sides

_SYMMETRIES = {"symmetric", "skew-symmetric", "hermitian"}
_VALUE_FIELDS = {"real": 1, "integer": 1, "unsigned-integer": 1, "double": 1, "complex": 2}


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a Matrix Market file."""
    banner = next(
        (line for line in map(str.lower, text.sample) if "matrixmarket" in line), ""
    ).split()
    line, fields = next(text.content(), (1, []))
    sizes, is_dense = whole_numbers(fields), "array" in banner
    if not sizes or len(sizes) != (2 if is_dense else 3):
        raise text.error(line, "expected the matrix's numbers of rows, columns and entries")
    rows, columns = sizes[:2]
    two_modes = request.format == "bipartite" or (request.format == "matrix" and rows != columns)
    check_vertex_count(rows + columns if two_modes else rows, f"{text.name}:{line}")
    if rows != columns and not two_modes:
        raise text.error(
            line,
            f"a {rows:,} x {columns:,} matrix is a two-mode graph, whose sides are both numbered "
            "from 1; give --format bipartite to keep them apart",
        )
    labelled = request.edge_label_column is not None
    if (
        labelled
        and find_column(request.edge_label_column or 0, ["", "", "value"], 3, text.name) != 2
    ):
        raise text.error(line, "an entry's label can only be its value, which is column 3")

    weighted = any(_VALUE_FIELDS.get(word) == 1 for word in banner)
    valued = labelled or (weighted and request.wants_of_edges("weight"))
    if is_dense:
        ends, column = _read_array(text, line, sizes, banner)
    else:
        ends, column = _read_coordinates(text, line, sizes, banner, valued)

    raw = numbered_graph(max(rows, columns), ends, "Matrix Market")
    raw.undirected = not _SYMMETRIES.isdisjoint(banner)
    if labelled:
        raw.edge_labels = column.labels(request.work)
    if weighted:
        raw.edge_attributes["weight"] = column if valued else None
    if two_modes:
        if raw.undirected:
            raise text.error(1, "a symmetric matrix is no two-mode graph; leave out --format")
        separate_sides(raw, (range(rows), range(columns)))
    return raw


def _read_coordinates(
    text: Text, line: int, sizes: list[int], banner: list[str], valued: bool
) -> tuple[Pile, TextColumn]:
    rows, columns, entries = sizes
    scanner, ends, values = Scanner(columns=range(2 + valued)), Pile(), Pile()
    for block in scanner.blocks(text, line + 1):
        faulty = outside(block.cells[:, 0], rows) | outside(block.cells[:, 1], columns)
        block.refuse(text, faulty, range_problem(max(rows, columns)))
        width = 2 + sum(_VALUE_FIELDS.get(word, 0) for word in banner)
        block.refuse(text, block.widths < min(width, block.widths.max()), "lacks its value")
        ends.add(block.cells[:, :2])
        values.add(block.cells[:, 2:])
    text.check_count(line, "entries", entries, ends.size // 2)
    return ends, TextColumn(values.take(), scanner.texts())


def _read_array(
    text: Text, line: int, sizes: list[int], banner: list[str]
) -> tuple[Pile, TextColumn]:
    """A value on each line, column after column. A symmetric matrix has only its lower triangle."""
    scanner, values = Scanner(columns=[0]), Pile()
    for block in scanner.blocks(text, line + 1):
        block.refuse(text, block.widths != 1, "is not one real number")
        values.add(block.cells)
    cells, texts = values.take(), scanner.texts()
    worth = [entry_value(each) for each in ["", *texts]]
    if None in worth:
        raise text.error(line, f"the entry {shown(texts[worth.index(None) - 1])} is no number")

    rows, columns = sizes
    first_rows = np.zeros(columns, np.int64)
    if not _SYMMETRIES.isdisjoint(banner):
        first_rows = np.minimum(np.arange(columns) + ("skew-symmetric" in banner), rows)
    starts = np.append(0, np.cumsum(rows - first_rows))
    text.check_count(line, "entries", int(starts[-1]), len(cells))
    places = np.flatnonzero(
        np.where(cells >= 0, cells, np.array(worth)[np.maximum(EMPTY - cells, 0)])
    )
    column, ends = np.searchsorted(starts, places, "right") - 1, Pile()
    ends.add(np.column_stack([places - starts[column] + first_rows[column], column]) + 1)
    return ends, TextColumn(cells[places], texts)
