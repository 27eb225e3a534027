"""Vertex labels from a table whose first column is the id, or from a list of labels alone."""

from __future__ import annotations

import re
from functools import cache

import numpy as np

from sandslash_compiler.graph.ids import first_mentions
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import NO_LABEL, Labels
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.readers.cells import Pile, labels_of, number_cells
from sandslash_compiler.io.readers.layout import Layout, find_layout
from sandslash_compiler.io.readers.scanner import EMPTY
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Column
from sandslash_compiler.io.tables.fields import is_integer
from sandslash_compiler.io.tables.names import plain

_FIRST_NAME = r'[\s",;#]*([^",;\t]+)'
_ID_NAMES = {"id", "node", "vertex", "name", "node_id", "node id", "vertex_id", "gene", "index"}
_LABEL_NAMES = {"label", "labels", "class", "type", "group", "category", "target", "community"}


def read(
    text: Text, column: Column | None, vertices: Array, work: Work
) -> tuple[Array, Labels, str]:
    """The table's distinct ids, their labels, and what was detected."""
    if vertices.dtype != object and _has_one_column(text):
        return _read_lines(text, vertices)
    layout, first = find_ids(text, column, vertices)
    columns = [first, _label_column(layout, first, column)]
    ids, labels = _read_columns(layout, columns, work)
    labelled = labels.codes != NO_LABEL
    if not labelled.any():
        raise text.error(layout.first_line, "there are no labels: each row needs an id and a label")
    text.format_warnings += layout.warnings
    return ids[labelled], labels.at(labelled), layout.describe(columns)


def read_vertices(
    text: Text, column: Column | None, vertices: Array, work: Work
) -> tuple[Array, Labels | None]:
    """All the ids of a table of vertices, and their labels if a column is named."""
    layout, first = find_ids(text, column, vertices)
    if column is None:
        return _read_columns(layout, [first, layout.width + 1], work)[0], None
    return _read_columns(layout, [first, _label_column(layout, first, column)], work)


def find_ids(text: Text, column: Column | None, vertices: Array) -> tuple[Layout, int]:
    """The table's layout, and the column of the ids."""
    known = cache(lambda: set(map(str, vertices.tolist())))

    def is_vertex(field: str) -> bool:
        return field in known() if vertices.dtype == object else is_integer(field)

    starts = (re.match(_FIRST_NAME, line) for line in text.sample[:12])
    usual = [start[1] for start in starts if start and _is_id_name(start[1])]
    wanted: list[Column] = [name for name in usual if not is_vertex(name)]
    wanted += [] if column is None else [column]
    layout = find_layout(text, None, wanted, is_vertex)

    # An unnamed first column is pandas' or R's row number if an id column follows, else the id.
    for first, name in enumerate(layout.names):
        could_be = _is_id_name(name) and (":ID" in name or not any(layout.names[:first]))
        if could_be and any(is_vertex(f) for row in layout.rows for f in row.fields[first:][:1]):
            return layout, first
    return layout, next(layout.filled_columns(), 0)


def _is_id_name(name: str) -> bool:
    return plain(name) in _ID_NAMES or ":ID" in name  # the latter is Neo4j's


def _label_column(layout: Layout, first: int, column: Column | None) -> int:
    names = list(map(plain, layout.names))
    if column is None:
        usual = (i for i, name in enumerate(names) if i != first and name in ("label", ":label"))
        return next(usual, first + 1)
    if (chosen := layout.column(column)) == first:
        raise layout.text.error(layout.first_line, "the first column holds the ids, not the labels")
    return chosen


def _read_columns(layout: Layout, columns: list[int], work: Work) -> tuple[Array, Labels]:
    text, scanner, rows = layout.text, layout.scanner(columns), Pile()
    for block in scanner.blocks(text, layout.first_line):
        block.refuse(text, block.cells[:, 0] == EMPTY, "lacks the vertex's id")
        layout.check_widths(block, columns[1], "quote a label that holds a separator")
        rows.add(np.column_stack([block.cells, block.first_line + block.lines]))

    table, texts = rows.take().reshape(-1, 3), layout.texts(scanner)
    table = table[
        np.argsort(table[:, 1] == EMPTY, kind="stable")
    ]  # an id's first row has its label
    ids, numbers = number_cells(table[:, 0].copy(), texts, work)
    labels = labels_of(table[:, 1], texts, work)
    first = first_mentions(numbers, len(ids), work)
    clashes = (labels.codes != labels.codes[first[numbers]]) & (labels.codes != NO_LABEL)
    if clashes.any():
        row = np.argmax(clashes)
        raise text.error(
            table[row, 2],
            f"{shown(str(ids[numbers[row]]))} has another label on line "
            f"{table[first[numbers[row]], 2]}; a vertex can have only one",
        )
    return ids, labels.at(first)


def _has_one_column(text: Text) -> bool:
    """Whether no line starts with a numbered vertex and goes on, and some line is a lone word."""
    lines = [" ".join(fields) for _, fields in text.content()]
    has_ids = any(re.match(r'[\W]*\d+"?[\s,;|]', line) for line in lines)
    return not has_ids and any(not re.search(r"[\s,;|]", line) for line in lines[1:] or lines)


def _read_lines(text: Text, vertices: Array) -> tuple[Array, Labels, str]:
    """A label on each line, for the vertices in the order of their numbers; blank for none."""
    line, _ = next(text.content())
    values = [content.strip().strip('"') for number, content in text.lines() if number >= line]
    while not values[-1] and len(values) > 1:
        values.pop()
    lowest, highest = (int(vertices.min()), int(vertices.max())) if len(vertices) else (0, 0)
    if declared := re.fullmatch(r"\*vertices\s+([0-9]{1,18})", values[0], re.I):  # Pajek's .clu
        text.check_count(line, "vertices", int(declared[1]), len(values := values[1:]))
    elif values[0] not in values[1:] and (
        values[0].lower() in _LABEL_NAMES
        or (not is_integer(values[0]) and values[1:] and all(map(is_integer, values[1:])))
    ):
        values = values[1:]

    first = 1 if declared or lowest > 0 else 0
    last = first + len(values) - 1
    # With no vertex 0 and lines to spare, the lines could be numbered from either 0 or 1.
    if lowest < first or highest > last or (first and highest < last and not declared):
        raise text.error(
            line,
            f"it has {counted(len(values), 'label')}, one to a line, which do not fit vertices "
            f"numbered from {lowest:,} to {highest:,}; start each line with the vertex's id",
        )
    return np.arange(first, last + 1), Labels.of(values), f"one to a line, from vertex {first}"
