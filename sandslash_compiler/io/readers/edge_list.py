"""Edge lists, CSV and matrices in text, as an InputTable for the table path."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.messages import counted
from sandslash_compiler.io.readers import declared
from sandslash_compiler.io.readers.cells import Pile, TextColumn, number_cells
from sandslash_compiler.io.readers.layout import find_layout
from sandslash_compiler.io.readers.scanner import EMPTY, Comments, Scanner
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables.edges import read_table
from sandslash_compiler.io.tables.table import Entries, InFile, InputTable

_RAGGED_REMEDY = (
    "each row must be one edge. Quote names that hold a separator, give --columns 1,2 to ignore "
    "further fields, or --format adjlist if a row lists a vertex's neighbours"
)


def read(text: Text, request: Request) -> RawGraph:
    """The graph in a table of text."""
    table = TextTable(text, request)
    raw = read_table(table, request)
    raw.warnings += table.layout.warnings
    return raw


class TextTable(InFile, InputTable):
    """Delimited text, with what its first line and its comments declare."""

    def __init__(self, text: Text, request: Request) -> None:
        self._request = request
        self._konect = declared.konect_header(text)
        wanted = [*(request.columns or ())]
        wanted += [c for c in (request.edge_label_column, request.graph_column) if c is not None]
        layout = find_layout(text, request.format, wanted)
        self._counts = declared.possible_counts(layout, request)
        if self._counts and (request.format == "counted" or self._counts.stands_out):
            layout = layout.without_first_row()
        self.layout, self.place, self.names = layout, layout.place, layout.names
        self.is_whole = text.sample_is_whole
        if self._konect and request.format != "matrix":
            self.declares_edges = True
            self.place = f"{text.name}:{self._konect.line}"
            self.declared_sides = self._konect.sides

    @cached_property
    def rows(self) -> list[list[str]]:
        """The first rows under the header."""
        return [row.fields for row in self.layout.rows]

    def read_edges(self, ends: Sequence[int], further: Sequence[int], work: Work) -> RawGraph:
        """An edge for each row."""
        layout, columns = self.layout, [*ends, *further]
        scanner = layout.scanner(columns)
        pairs, rest = self._scan(scanner, columns)
        texts = layout.texts(scanner)
        ids, numbers = number_cells(pairs, texts, work)
        raw = RawGraph(ids, numbers.reshape(-1, 2), f"edge list, {layout.describe(ends)}")
        for at, column in enumerate(further):
            raw.further[column] = TextColumn(rest[at :: len(further)], texts)

        if not len(raw.pairs):
            raw.warnings.append("it has no rows of edges")
        if skipped := scanner.doubtful_comments:
            raw.warnings.append(
                f"skipped {counted(skipped, 'line')} that began with # or % and no space"
            )
        if ids.dtype == object:
            from sandslash_compiler.io.tables.suspects import suspect_ids

            first_line = None if layout.header else layout.first_line
            raw.warnings += suspect_ids(raw, first_line, layout.comments == Comments.SPACED)
        if self._counts:
            declared.apply_counts(raw, self._counts, layout)
        if self._request.format != "edges":
            declared.apply_comments(raw, layout, self._konect)
        return raw

    def read_entries(self, named_rows: bool, header_in_rows: bool, work: Work) -> Entries:
        """The entries that are neither zero nor missing."""
        from sandslash_compiler.io.readers.dense import read_entries

        return read_entries(self.layout, named_rows, header_in_rows)

    def _scan(self, scanner: Scanner, columns: list[int]) -> tuple[Array, Array]:
        """The cells of the ends, and those of the further columns, each row after row."""
        layout, text = self.layout, self.layout.text
        header = scanner.scan(layout.header_text.lstrip("#%").encode()).cells[:, :2]
        ends, rest = (
            Pile(expected=text.source.size * (6 if text.source.packing else 1) // 3),
            Pile(),
        )
        # KONECT's rows may carry a weight, or a weight and a time.
        any_width = self._konect or (
            self._request.columns and not (layout.header and layout.delimiter)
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
            rest.add(cells[:, 2:])
        return ends.take(), rest.take()
