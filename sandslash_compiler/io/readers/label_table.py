"""Vertex labels from a table whose first column is the id."""

from __future__ import annotations

import re
from functools import cache

import numpy as np

from sandslash_compiler.graph.ids import first_mentions
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import Labels
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.readers.cells import Pile, labels_of, number_cells
from sandslash_compiler.io.readers.layout import Layout, find_layout
from sandslash_compiler.io.readers.scanner import EMPTY, Scanner
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Column
from sandslash_compiler.io.tables.names import plain

_FIRST_NAME = re.compile(r'[\s",;]*([^",;\t]+)')
_ID_NAMES = {"id", "node", "vertex", "name", "node_id", "node id", "vertex_id", "gene"}


def read(
    text: Text, column: Column | None, vertices: Array, work: Work
) -> tuple[Array, Labels, str]:
    """The table's distinct ids, their labels, and what was detected."""
    known = cache(lambda: set(map(str, vertices.tolist())))

    def is_vertex(field: str) -> bool:
        if vertices.dtype == object:
            return field in known()
        return field.lstrip("-").isdecimal()

    wanted: list[Column] = [name for name in _id_names(text) if not is_vertex(name)]
    wanted += [] if column is None else [column]
    layout = find_layout(text, None, wanted, is_vertex)
    columns = _columns(layout, column)
    scanner, rows = Scanner(layout.delimiter, columns, layout.comments), Pile()
    for block in scanner.blocks(text, layout.first_line):
        block.refuse(text, block.cells[:, 0] == EMPTY, "lacks the vertex's id")
        layout.check_widths(block, columns[1], "quote a label that holds a separator")
        rows.add(np.column_stack([block.cells, block.first_line + block.lines]))

    table, texts = rows.take().reshape(-1, 3), layout.texts(scanner)
    table = table[table[:, 1] != EMPTY]
    if not len(table):
        raise text.error(layout.first_line, "there are no labels: each row needs an id and a label")
    ids, numbers = number_cells(table[:, 0].copy(), texts, work)
    labels = labels_of(table[:, 1], texts, work)
    first = first_mentions(numbers, len(ids), work)
    if (clashes := labels.codes != labels.codes[first[numbers]]).any():
        row = np.argmax(clashes)
        raise text.error(
            table[row, 2],
            f"{shown(str(ids[numbers[row]]))} has another label on line "
            f"{table[first[numbers[row]], 2]}; a vertex can have only one",
        )
    return ids, labels.at(first), layout.describe(columns)


def _id_names(text: Text) -> list[str]:
    """The usual names for the id column that the first lines start with."""
    starts = (_FIRST_NAME.match(line) for line in text.sample[:12])
    return [start[1] for start in starts if start and plain(start[1]) in _ID_NAMES]


def _columns(layout: Layout, column: Column | None) -> list[int]:
    names = list(map(plain, layout.names))
    # An unnamed first column is pandas' or R's row number if an id column follows, else the id.
    first = next((i for i, name in enumerate(names) if name), 0)
    if not (names and names[first] in _ID_NAMES):
        first = next(layout.filled_columns(), 0)
    if column is not None:
        chosen = layout.column(column)
    else:
        chosen = names.index("label") if "label" in names[first + 1 :] else first + 1
    if chosen == first:
        raise layout.text.error(layout.first_line, "the first column holds the ids, not the labels")
    return [first, chosen]
