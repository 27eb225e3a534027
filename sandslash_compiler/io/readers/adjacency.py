"""Adjacency lists: a vertex and its neighbours on each line, or networkx's multiline form.

A colon or a tab may set the vertex apart. In the multiline form, `vertex count` is followed by a
line for each neighbour, with its attributes in braces.
"""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.cells import Pile, number_cells
from sandslash_compiler.io.readers.delimiters import find_delimiter, has_tuples
from sandslash_compiler.io.readers.scanner import BLANKS, EMPTY, Scanner, split
from sandslash_compiler.io.readers.text import Text, is_comment
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables.fields import is_integer, is_number

_PUNCTUATION = ":,;[]"  # between numbers, all of it separates
_BEFORE_COLON, _BEFORE_TAB = rb"(?m)^([^:\n]*):(?=\s)", rb"(?m)^([^\t\n]*)\t"
_MIN_CLOSED = 0.9  # the share of the vertices that must have a line, in a file that was detected

Rows = list[list[str]]


class _Form:
    """How the lines are split, and the first of them."""

    def __init__(self, text: Text) -> None:
        lines = [line for line in text.sample if line.strip() and not is_comment(line)]
        self.groups = has_tuples(lines)
        self.delimiter = BLANKS
        self.rewrite: Callable[[bytes], bytes] | None = None
        has_colons = all(re.match(r"[^:]*:(\s|$)", line) for line in lines)
        self.is_headed = has_colons or _has_lists_after_tabs(lines)  # the vertex is set apart
        if text.letters <= set(f"0123456789 \t{_PUNCTUATION}"):
            table = bytes.maketrans(_PUNCTUATION.encode(), b" " * len(_PUNCTUATION))
            self.rewrite = lambda chunk: chunk.translate(table)
        elif self.is_headed:
            self.delimiter = "," if "," in text.letters and not self.groups else BLANKS
            after = rb"\1" + (self.delimiter or " ").encode()
            head = _BEFORE_COLON if has_colons else _BEFORE_TAB
            self.rewrite = lambda chunk: re.sub(head, after, chunk)
        else:
            self.delimiter = find_delimiter([line for line in lines if not line.isalnum()], None)
        if self.rewrite:
            lines = self.rewrite("\n".join([*lines, ""]).encode()).decode().split("\n")
        rows = (row.fields for row in split(lines, self.delimiter, groups=self.groups))
        self.rows = [fields for row in rows if (fields := list(filter(None, row)))]
        self.is_multiline = _is_multiline(self.rows)
        self.has_counts = len(self.rows) > 3 and all(
            row[1:2] == [str(len(row) - 2)] for row in self.rows
        )
        # networkx's `write_adjlist` opens with the command and the time.
        self.is_signed = any(line.startswith("# GMT ") for line in text.sample[:3])


def recognises(text: Text) -> bool:
    """Whether each vertex has one line, whose further fields are vertices and not weights."""
    form = _Form(text)
    rows = form.rows
    if form.is_multiline or form.is_signed or (form.is_headed and _are_alike(rows)):
        return bool(rows)
    heads = {row[0] for row in rows}
    if len(heads) < max(len(rows), 3) or not _are_alike(rows):
        return False
    lists = {row[0]: row[1 + form.has_counts :] for row in rows}
    if any(len(set(each)) < len(each) for each in lists.values()):
        return False
    widths = set(map(len, rows))
    is_symmetric = all(u in lists.get(v, [u]) for u, each in lists.items() for v in each)
    # A first line of counts, or a weight after each neighbour, would make vertices of numbers.
    is_counted = rows[0][0] == str(len(rows) - 1) and len(rows[0]) < 3
    may_be_weighted = len(rows) > 5 and all(width % 2 for width in widths) and not is_symmetric
    if (is_counted and not is_symmetric) or may_be_weighted or max(widths) < 3:
        return False
    listed = {vertex for each in lists.values() for vertex in each}
    if not text.sample_is_whole:
        known = heads | {row[1] for row in rows if len(row) > 1}
        further = [vertex for row in rows for vertex in row[2:]]
        are_vertices = is_integer(further[0]) or 4 * sum(v in known for v in further) > len(further)
        return len(widths) > 2 and are_vertices and len(rows[0]) > 1
    if is_counted and rows[0][0] not in listed:
        return False
    return listed <= heads and (len(widths) > 2 or 1 in widths or (is_symmetric and len(rows) > 4))


def _has_lists_after_tabs(lines: list[str]) -> bool:
    """Whether each vertex is followed by a tab, and then by some of the others between commas."""
    rows = [line.split("\t") for line in lines]
    heads = {row[0].strip() for row in rows}
    if len(heads) < len(rows) or any(len(row) > 2 or "," in row[0] for row in rows):
        return False
    lists = [row[1].strip(" []").split(",") for row in rows if len(row) == 2 and "," in row[1]]
    listed = {name.strip() for names in lists for name in names}
    are_vertices = 2 * len(listed & heads) >= len(listed) or all(map(is_integer, listed | heads))
    return 4 * len(lists) >= len(rows) and are_vertices


def _are_alike(rows: Rows) -> bool:
    """Whether the fields are all integers, or else none is a weight, a comment or a dict."""
    fields = {field for row in rows for field in row}
    if all(map(is_integer, fields)):
        return True
    return not any(is_number(field) or field[0] in "{#%" for field in fields)


def _is_multiline(rows: Rows) -> bool:
    at, has_braces = 0, False
    while at < len(rows):
        if len(rows[at]) != 2 or not rows[at][1].isdecimal() or len(rows[at][1]) > 9:
            return False
        neighbours = rows[at + 1 : at + 1 + int(rows[at][1])]
        if not all(row[1:] and row[1].startswith("{") for row in neighbours):
            return False
        has_braces |= bool(neighbours)
        at += 1 + len(neighbours)
    return has_braces


def read(text: Text, request: Request) -> RawGraph:
    """The graph in an adjacency list. Each listed neighbour is an arc."""
    form = _Form(text)
    scanner = Scanner(form.delimiter, (0, 1) if form.is_multiline else (), groups=form.groups)
    cells, is_head = (_read_multiline if form.is_multiline else _read_lines)(text, form, scanner)
    ids, numbers = number_cells(cells, scanner.texts(), request.work)
    heads = numbers[is_head]
    pairs = np.column_stack([heads[np.cumsum(is_head)[~is_head] - 1], numbers[~is_head]])

    is_certain = form.is_multiline or form.is_signed or form.is_headed
    if not (is_certain or request.format or text.source.ending in (".adjlist", ".adj")):
        lines = np.bincount(heads, minlength=len(ids))
        if lines.max(initial=0) > 1 or np.count_nonzero(lines) < _MIN_CLOSED * len(ids):
            raise text.error(
                next(text.content())[0],
                "the rows differ in length, yet not every vertex has one row, as in an adjacency "
                "list. Give --format adjlist if each row is a vertex and its neighbours, or "
                "--columns 1,2 if it is one edge",
            )
    description = "adjacency list" + (", with each row's count" if form.has_counts else "")
    return RawGraph(ids, pairs, description, mirrored=True)


def _read_lines(text: Text, form: _Form, scanner: Scanner) -> tuple[Array, Array]:
    """All the ids in turn, and which of them start a line."""
    cells, is_head = Pile(), Pile()
    for block in scanner.blocks(text, rewrite=form.rewrite):
        row, place = block.places()
        block.refuse(text, _rows_with(row, (place == 0) & (block.cells == EMPTY)), "has no vertex")
        kept = block.cells != EMPTY
        if form.has_counts:
            wrong = (place == 1) & (block.cells != block.widths[row] - 2)
            block.refuse(
                text, _rows_with(row, wrong), "does not have as many neighbours as it says"
            )
            kept &= place != 1
        cells.add(block.cells[kept])
        is_head.add(place[kept] == 0)
    return cells.take(), is_head.take().astype(bool)


def _rows_with(row: Array, chosen: Array) -> Array:
    return np.bincount(row[chosen]) > 0


def _read_multiline(text: Text, form: _Form, scanner: Scanner) -> tuple[Array, Array]:
    rows = Pile()
    for block in scanner.blocks(text):
        block.refuse(text, block.cells[:, 0] == EMPTY, "has no vertex")
        rows.add(np.column_stack([block.cells, block.first_line + block.lines]))
    vertices, counts, lines = rows.take().reshape(-1, 3).T
    heads = np.flatnonzero(counts >= 0)
    listed = np.diff(heads, append=len(counts)) - 1
    for at in np.flatnonzero(listed != counts[heads])[:1]:
        text.check_count(lines[heads[at]], "neighbours", counts[heads[at]], listed[at])
    return vertices.copy(), counts >= 0
