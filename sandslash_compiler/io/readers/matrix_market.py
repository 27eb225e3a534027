"""Matrix Market's coordinate format. Each stored entry is an arc, whatever its value."""

from __future__ import annotations

from sandslash_compiler.graph.ids import check_vertex_count
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.cells import Pile, TextColumn
from sandslash_compiler.io.readers.numbered import numbered_graph, outside, range_problem
from sandslash_compiler.io.readers.scanner import Scanner
from sandslash_compiler.io.readers.text import Text, whole_numbers
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables.names import find_column
from sandslash_compiler.io.tables.sides import separate_sides

_VALUE_FIELDS = {"real": 1, "integer": 1, "double": 1, "complex": 2}


def read(text: Text, request: Request) -> RawGraph:
    banner = next(
        (line for line in map(str.lower, text.sample) if "matrixmarket" in line), ""
    ).split()
    line, fields = next(text.content(), (1, []))
    if "array" in banner:
        raise text.error(1, "this is a dense matrix; in Python, pass it to Graph.from_scipy")
    sizes = whole_numbers(fields)
    if not sizes or len(sizes) != 3:
        raise text.error(line, "expected the matrix's numbers of rows, columns and entries")
    rows, columns, entries = sizes
    two_modes = request.format == "bipartite"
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
    scanner, ends, values = Scanner(columns=range(2 + valued)), Pile(), Pile()
    for block in scanner.blocks(text, line + 1):
        faulty = outside(block.cells[:, 0], rows) | outside(block.cells[:, 1], columns)
        block.refuse(text, faulty, range_problem(max(rows, columns)))
        width = 2 + sum(_VALUE_FIELDS.get(word, 0) for word in banner)
        block.refuse(text, block.widths < min(width, block.widths.max()), "lacks its value")
        ends.add(block.cells[:, :2])
        values.add(block.cells[:, 2:])
    text.check_count(line, "entries", entries, ends.size // 2)

    raw = numbered_graph(max(rows, columns), ends, "Matrix Market")
    raw.undirected = bool({"symmetric", "skew-symmetric", "hermitian"}.intersection(banner))
    column = TextColumn(values.take(), scanner.texts())
    if labelled:
        raw.edge_labels = column.labels(request.work)
    if weighted:
        raw.edge_attributes["weight"] = column if valued else None
    if two_modes:
        if raw.undirected:
            raise text.error(1, "a symmetric matrix is no two-mode graph; leave out --format")
        separate_sides(raw, (range(rows), range(columns)))
    return raw
