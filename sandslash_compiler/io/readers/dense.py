"""The entries of a matrix that is written out in full, as text."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.io.id_types import typed_ids
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.readers.cells import Pile, TextColumn, spelled
from sandslash_compiler.io.readers.layout import Layout
from sandslash_compiler.io.readers.scanner import BLANKS, EMPTY
from sandslash_compiler.io.tables.fields import entry_value
from sandslash_compiler.io.tables.table import Entries


def read_entries(layout: Layout, named_rows: bool, header_in_rows: bool) -> Entries:
    """Memory follows the entries that are not zero. Between delimiters, an empty field is zero."""
    text, header = layout.text, layout.names
    if header_in_rows:
        header, layout = layout.rows[0].fields, layout.without_first_row()
    if not layout.rows:
        raise text.error(layout.first_line, "the matrix has no rows")
    width = max(len(header), *(len(row.fields) for row in layout.rows))
    if header and len(header) < width - named_rows:
        problem = f"the header names {counted(len(header), 'column')}, and the rows have {width:,}"
        raise text.error(layout.first_line, problem)

    scanner, found, firsts = layout.scanner(), Pile(), Pile()
    is_entry = np.zeros(1, np.int8)  # of each text, from the empty one on: -1 if it is no number
    height = 0
    # No thread may scan ahead, since the texts are looked at after each block.
    for block in scanner.blocks(text, layout.first_line, ahead=False):
        widths, cells = block.widths, block.cells
        wrong = (widths != width) & (widths > 0) if layout.delimiter == BLANKS else widths > width
        block.refuse(text, wrong, f"is not one of the matrix's rows of {width:,} fields")
        values = map(entry_value, scanner.texts(len(is_entry) - 1))
        fresh = np.array([-1 if value is None else value != 0 for value in values], np.int8)
        is_entry = np.append(is_entry, fresh)

        starts = np.cumsum(widths) - widths
        worth = np.where(cells >= 0, cells > 0, is_entry[np.maximum(EMPTY - cells, 0)])
        if named_rows:
            firsts.add(cells[starts[widths > 0]])
            worth[starts[widths > 0]] = 0
        places = np.flatnonzero(worth)
        rows = np.searchsorted(starts, places, side="right") - 1
        if len(faults := np.flatnonzero(worth[places] < 0)):
            (field,) = spelled(cells[places[faults[:1]]], scanner.texts())
            raise text.error(block.line(rows[faults[0]]), f"the entry {shown(field)} is no number")
        numbers = height + np.cumsum(widths > 0) - 1
        columns = places - starts[rows] - named_rows
        found.add(np.column_stack([numbers[rows], columns, cells[places]]))
        height += int(np.count_nonzero(widths))

    entries, texts = found.take().reshape(-1, 3), layout.texts(scanner)
    row_names = spelled(firsts.take(), texts)
    column_names = header[len(header) - (width - named_rows) :] if header else []
    if "" in row_names or "" in column_names:
        raise text.error(layout.first_line, "a row or a column of the matrix has no name")
    ids = typed_ids(row_names + column_names)
    return Entries(
        (height, width - named_rows),
        ids[: len(row_names)] or None,
        ids[len(row_names) :] or None,
        entries[:, :2].astype(np.uint32),
        TextColumn(entries[:, 2], texts),
    )
