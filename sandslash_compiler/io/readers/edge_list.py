"""Edge lists and CSV: a row for each edge."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers import declared, names
from sandslash_compiler.io.readers.cells import Pile, labels_of, number_cells
from sandslash_compiler.io.readers.doubts import doubts_about, refuse_other_shapes
from sandslash_compiler.io.readers.layout import Layout, find_layout
from sandslash_compiler.io.readers.request import Request
from sandslash_compiler.io.readers.scanner import EMPTY, Scanner
from sandslash_compiler.io.readers.text import Text

_RAGGED_REMEDY = (
    "each row must be one edge. Quote names that hold a separator, or give --columns 1,2 to ignore "
    "further fields"
)


def read(text: Text, request: Request) -> RawGraph:
    extra = [] if request.edge_label_column is None else [request.edge_label_column]
    layout = find_layout(text, request.format, [*(request.columns or ()), *extra])
    counts = declared.possible_counts(layout, request)
    if counts and (request.format == "counted" or counts.stands_out):
        layout = replace(layout, rows=layout.rows[1:], first_line=counts.line + 1)
    columns = [*_ends(layout, request), *map(layout.column, extra)]
    if len(set(columns)) < len(columns):
        raise InputError(f"{layout.place}: the same column is asked for twice")

    raw = _read_rows(layout, columns, request)
    if counts:
        declared.apply_counts(raw, counts, layout, request)
    declared.apply_comments(raw, layout, columns, request)
    return raw


def _ends(layout: Layout, request: Request) -> list[int]:
    if request.columns:
        return list(map(layout.column, request.columns))
    refuse_other_shapes(layout)
    if layout.header:
        return list(names.choose_ends(layout.names, layout.place))
    filled = list(layout.filled_columns())[:2]
    return filled if len(filled) == 2 else [0, 1]


def _read_rows(layout: Layout, columns: list[int], request: Request) -> RawGraph:
    text, scanner = layout.text, Scanner(layout.delimiter, columns, layout.comments)
    header = scanner.scan(layout.header_text.lstrip("#%").encode()).cells[:, :2]
    ends, kinds = Pile(expected=text.source.size // 3), Pile()
    # KONECT's rows may carry a weight, or a weight and a time.
    any_width = declared.konect_header(text) or (
        request.columns and not (layout.header and layout.delimiter)
    )
    for block in scanner.blocks(text, layout.first_line):
        cells = block.cells
        if cells[:, :2].min() < 0:
            problem = (
                "lacks a vertex: an edge needs two; mend the row, or see --columns and --format"
            )
            block.refuse(text, cells[:, :2] == EMPTY, problem)
            if len(header) and header.max() < EMPTY:  # it recurs where files were joined
                cells = cells[np.any(cells[:, :2] != header, axis=1)]
        if not any_width:
            layout.check_widths(block, max(columns), _RAGGED_REMEDY)
        ends.add(cells[:, :2])
        kinds.add(cells[:, 2:])

    texts = layout.texts(scanner)
    ids, numbers = number_cells(ends.take(), texts, request.work)
    edge_labels = labels_of(kinds.take(), texts, request.work) if len(columns) > 2 else None
    description = f"edge list, {layout.describe(columns[:2])}"
    raw = RawGraph(ids, numbers.reshape(-1, 2), description, edge_labels=edge_labels)
    raw.doubts += doubts_about(raw, layout, scanner.doubtful_comments)
    return raw
