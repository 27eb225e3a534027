"""Adjacency and incidence matrices: how they are told from edge lists, and their graphs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sandslash_compiler.graph.ids import check_vertex_count, id_array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables import names, sides
from sandslash_compiler.io.tables.fields import entry_value, is_integer
from sandslash_compiler.io.tables.table import Entries, InputTable

VALUE_COLUMN = 2  # where an entry's value is in `RawGraph.further`: after its row and its column
_JUDGED_COLUMNS = 200
_TOTALS = ("total", "totals", "grand total", "sum", "all")

Grid = list[list[float]]


class MatrixShape(NamedTuple):
    """Where a matrix keeps its names."""

    named_rows: bool  # in its first column
    header_in_rows: bool  # the columns' names were taken for the first row, being numbers


def find_shape(table: InputTable, request: Request) -> MatrixShape | None:
    """None if the table is no matrix. It is an error if it may be one, and may be an edge list."""
    shape = _names_in(table)
    if request.format == "matrix":
        return shape
    rows = table.rows[shape.header_in_rows :]
    if len(rows) < 2:
        return None
    if (body := _values(rows, shape, table.width)) is None:
        if request.format != "bipartite" and (column := _stray_text_column(table)):
            raise table.error(
                f"this may be a matrix, but column {column + 1} holds text; remove it, or put it "
                f"first if it names the rows. For a list of edges, give {table.how_to_name((0, 1))}"
            )
        return None
    if shape.named_rows:
        verdict = _judge_named(table, shape, body)
    else:
        verdict = _judge_bare(table, body) if len(set(map(len, rows))) == 1 else False
    if verdict is None and request.format != "bipartite":
        raise table.error(
            f"this may be a matrix, not a row for each edge; give {table.how_to_read('matrix')} "
            f"if so, or else {table.how_to_name((0, 1))}"
        )
    return shape if verdict else None


def _names_in(table: InputTable) -> MatrixShape:
    rows, header = table.rows, table.names
    header_in_rows = not header and len(rows) > 1 and _is_heading(rows[0], rows[1:])
    if header_in_rows:
        header, rows = rows[0], rows[1:]
    firsts = [row[0] for row in rows]
    width = max(map(len, rows), default=0)
    is_text = any(entry_value(first) is None for first in firsts)
    has_corner = bool(header) and (not header[0] or len(header) == width - 1)
    # Numbers that name rows are distinct, which the entries of a column hardly are.
    is_numbered = bool(header) and len(set(firsts)) == len(firsts) > 3 and "0" not in firsts[1:]
    repeats_header = len(firsts) > 1 and set(firsts) <= set(header[1:]) and is_numbered
    is_square = table.is_whole and len(rows) == width
    return MatrixShape(
        is_text or has_corner or repeats_header or (is_numbered and not is_square), header_in_rows
    )


def _is_heading(top: list[str], below: list[list[str]]) -> bool:
    """Whether a row names the columns: its names are distinct, and follow a corner or recur."""
    titles = top[1:] if len(top) >= max(map(len, below)) else top
    if len(set(titles)) < len(titles) or len(titles) < 2:
        return False
    if not top[0] and all(row[0] for row in below):
        return True
    firsts = [row[0] for row in below][: len(titles)]
    return firsts == titles[: len(firsts)] and (titles is top or entry_value(top[0]) is None)


def _values(rows: list[list[str]], shape: MatrixShape, width: int) -> Grid | None:
    """The first entries as numbers, or None if one of them is text."""
    start, stop = shape.named_rows, min(width, _JUDGED_COLUMNS)
    value = {field: entry_value(field) for field in {f for row in rows for f in row[start:stop]}}
    if None in value.values():
        return None
    padded = (row + [""] * (stop - len(row)) for row in rows)
    return [[value.get(field) or 0.0 for field in row[start:stop]] for row in padded]


def _stray_text_column(table: InputTable) -> int | None:
    """A column of text after the first, where the others would make a matrix with names."""
    columns = [table.fields(index) for index in range(min(table.width, _JUDGED_COLUMNS))]
    values = [[entry_value(field) for field in set(column)] for column in columns]
    texts = [index for index, each in enumerate(values) if None in each]
    if not table.names or not 0 < len(texts) <= 2 or 1 in texts or table.width - len(texts) < 3:
        return None
    named = [columns[index] for index in texts if len(set(columns[index])) == len(table.rows)]
    if any(2 * len(set(ids) & set(table.names)) > len(ids) for ids in named):
        return texts[-1]
    has_zeros = all(0 in each for each in values if None not in each)
    is_edge_list = any(map(names.is_about_edges, table.names[1:3]))
    return texts[-1] if named and has_zeros and not is_edge_list else None


def _judge_named(table: InputTable, shape: MatrixShape, body: Grid) -> bool | None:
    """For rows that may have names. True: a matrix. False: not one. None: it could be either."""
    header = table.rows[0] if shape.header_in_rows else table.names
    firsts = [row[0] for row in table.rows[shape.header_in_rows :]]
    if len(body[0]) < 2:
        return False
    if len(set(firsts)) < len(firsts):  # reading it will name the row that is repeated
        return len(set(firsts)) > 1 and set(firsts) <= set(header) and not is_integer(firsts[0])
    shared, values = len(set(firsts) & set(header)), np.array(body)
    if not is_integer(firsts[0]):
        if header and 2 * shared > min(len(firsts), len(header) - 1):
            return True
    # pandas numbers both the rows and the columns of a table that has no names.
    elif shared == len(firsts) and (shared > 4 or not np.diagonal(values).any()):
        return True
    if any(map(names.is_about_edges, header[1:3])) and not names.is_series(header):
        return False
    zeros = (values == 0).mean(axis=0)
    is_square = table.is_whole and len(body) == table.width - 1 > 2
    if len(set(values[:, 0])) == 1 and len(zeros) < 6 and not is_square:
        return False  # a star, with a row for each leaf
    if np.isin(values, (0, 1)).all() and values.size >= 6:
        return True
    if (
        min(zeros[0], zeros[1:].mean()) >= 0.2
        and np.mean(zeros > 0) > 0.5
        and np.count_nonzero(values == 0) > 3
    ):
        return True if header or (len(zeros) > 4 and zeros.mean() > 0.4) else None
    if is_square and not np.diagonal(values).any():
        return True
    has_fractions = np.any(values[:, 0] % 1)
    return None if has_fractions and not is_integer(firsts[0]) else False


def _judge_bare(table: InputTable, body: Grid) -> bool | None:
    """The same for rows that are all numbers."""
    values, size = np.array(body), table.width
    if len(values) < 3 and size < 5:
        return False
    if np.isin(values, (0, 1)).all() and len(values) > 2:
        return True
    if any(map(names.is_about_edges, table.names[:3])) and not names.is_series(table.names):
        return False
    zeros = (values == 0).mean(axis=0)
    if len(values) == size if table.is_whole else len(values) <= size:
        corner = values[:, : len(values)]
        is_hollow, is_symmetric = not corner.diagonal().any(), np.array_equal(corner, corner.T)
        if size == 3 and not np.any(values[:, :2] % 1):  # as many weighted triangles are
            return (True if is_symmetric else None) if is_hollow else False
        if is_hollow or is_symmetric or zeros.mean() > 1 / 3:
            return True
        return None if size > 4 or np.any(values[:, :2] % 1) else False
    is_sparse = size > 3 and min(zeros[0], zeros[1], zeros[2:].mean()) >= 0.25
    rises = np.all(np.diff(values[:, 0]) >= 0) and len(set(values[:, 1])) > len(values) / 2
    return None if is_sparse and not rises else False


def read_matrix(table: InputTable, shape: MatrixShape, request: Request) -> RawGraph:
    """An arc from its row to its column for each entry that is not zero."""
    entries = table.read_entries(*shape, request.work)
    check_vertex_count(sum(entries.shape), table.place)
    raw = graph_of(entries, table, request.format)
    raw.edge_attributes["weight"] = entries.values if request.wants_of_edges("weight") else None
    if request.edge_label_column is not None:
        if names.find_column(request.edge_label_column, ["", "", "value"], 3, table.place) != 2:
            raise table.error("an entry's label can only be its value, which is column 3")
        raw.edge_labels = raw.further[VALUE_COLUMN].labels(request.work)
    return raw


def graph_of(entries: Entries, table: InputTable, format: str | None) -> RawGraph:
    """One-mode if the rows and the columns are the same vertices, and else two-mode."""
    (height, width), first = entries.shape, table.first_number
    rows, columns = entries.row_ids, entries.column_ids
    for what, ids in ("row", rows), ("column", columns):
        if ids and len(set(ids)) < len(ids):
            ((twin, _),) = Counter(ids).most_common(1)
            raise table.error(f"two {what}s of the matrix are named {shown(str(twin))}")
        if ids and str(ids[-1]).lower() in _TOTALS:
            raise table.error(f"the last {what}, {ids[-1]!r}, may be a total; remove or rename it")
    raw = RawGraph(np.empty(0, np.int64), entries.pairs, "adjacency matrix", mirrored=True)
    raw.further[VALUE_COLUMN] = entries.values

    if height == width and format != "bipartite":
        if not rows or not columns or _name_the_same(rows, columns):
            raw.ids = id_array(_best_names(rows, columns) or range(first, first + height))
            return raw
        if set(rows) == set(columns):
            return _joined(raw, rows, columns)
    shared = set(rows or ()) & set(columns or ())
    by_name = len(shared) * 2 >= min(height, width) and not any(is_integer(str(v)) for v in shared)
    may_join = format != "bipartite" and (format != "matrix" or height == width)
    if rows and columns and by_name and may_join:
        raw.warnings.append(
            "a row and a column of one name were read as one vertex "
            f"({table.how_to_read('bipartite')} keeps them apart)"
        )
        return _joined(raw, rows, columns)

    raw.description = "incidence matrix"
    raw.pairs[:, 1] += height
    if rows and columns and not shared:
        raw.ids = id_array([*rows, *columns])
    else:
        left, right = rows or range(first, first + height), columns or range(first, first + width)
        raw.ids = id_array([*(f"L{name}" for name in left), *(f"R{name}" for name in right)])
    sides.mark_sides(raw, np.arange(height + width) >= height)
    raw.labelled_by_side = True
    if height == width and format != "bipartite":
        raw.warnings.append("it is square, but its rows and its columns have different names")
    return raw


def _joined(raw: RawGraph, rows: list[Any], columns: list[Any]) -> RawGraph:
    number = {name: index for index, name in enumerate(dict.fromkeys([*rows, *columns]))}
    raw.ids = id_array(number)
    raw.pairs[:, 1] = np.array([number[name] for name in columns], np.uint32)[raw.pairs[:, 1]]
    return raw


def _name_the_same(rows: list[Any], columns: list[Any]) -> bool:
    """Whether row i is column i, allowing for made-up names, and those that R respelt."""

    def letters(name: Any) -> str:
        return re.sub(r"^x(?=\d)|[\W_]", "", str(name).casefold())

    if list(map(letters, rows)) == list(map(letters, columns)):
        return True
    made_up = _are_made_up(rows) or _are_made_up(columns)
    return made_up and set(rows) != set(columns)


def _are_made_up(ids: Sequence[Any]) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ..., perhaps after R's V or X."""
    numbers = [str(name).lstrip("VX") for name in ids]
    return any(numbers == list(map(str, range(at, at + len(ids)))) for at in (0, 1))


def _best_names(rows: list[Any] | None, columns: list[Any] | None) -> list[Any] | None:
    if rows and columns and _are_made_up(rows) and not _are_made_up(columns):
        return columns
    return rows or columns
