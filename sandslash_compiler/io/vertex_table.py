"""Vertex attributes that come apart from the graph: a table whose first column is the id."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.attributes import Attributes, Reader, Wanted, unread
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.ids import ABSENT, id_array, locate
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import EdgeColumn
from sandslash_compiler.graph.values import Attribute
from sandslash_compiler.graph.work import working
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.readers.cells import Pile, TextColumn, number_cells
from sandslash_compiler.io.readers.label_table import find_ids
from sandslash_compiler.io.readers.scanner import EMPTY
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.source import Source, open_source
from sandslash_compiler.io.tables.columns import ObjectColumn, as_labels, record_columns
from sandslash_compiler.io.unchanged import UnchangedFile


class _VertexTable(NamedTuple):
    name: str
    ids: Array  # of each row
    columns: Mapping[str, EdgeColumn | None]  # None for one that was not read
    place: Callable[[int], str]  # of a row, for messages


def with_attributes(
    graph: Graph, source: Any, wanted: Wanted | None = None, encoding: str | None = None
) -> tuple[Graph, str, list[str]]:
    """The graph with a table's columns too, what was detected, and any warnings.

    Only the wanted columns of a file are read now. None wants all.
    """
    ids, file = graph.ids[graph.input_order], UnchangedFile.at(source)
    matched = _Matched(
        _table(source, ids, wanted if file or isinstance(source, Source) else None, encoding), ids
    )
    later: Reader = unread if file is None else _Again(file, ids, encoding)
    table, warnings = matched.table, []
    columns = {name: later if held is None else matched for name, held in table.columns.items()}
    if len(table.ids) and (bare := int(np.count_nonzero(matched.rows == ABSENT))):
        warnings.append(f"{counted(bare, 'vertex has', 'vertices have')} no row in {table.name}")
    attributes = replace(graph.attributes, vertex={**graph.attributes.vertex, **columns})
    attributes.edge = dict(attributes.edge)
    detail = f"{counted(len(columns), 'attribute')} from {table.name}"
    return replace(graph, attributes=attributes, stored=None), detail, warnings


class _Matched:
    """A table whose rows have been matched with a graph's vertices."""

    def __init__(self, table: _VertexTable, vertices: Array) -> None:
        self.table, self.rows = table, locate(table.ids, vertices, as_text=True)
        if len(table.ids) and len(vertices) and np.all(self.rows == ABSENT):
            raise InputError(
                f"{table.name}: none of its ids, such as {shown(str(table.ids[0]))}, is a vertex "
                f"of the graph, such as {shown(str(vertices[0]))}; the first column holds the ids"
            )

    def __call__(self, wanted: Wanted) -> Attributes:
        return Attributes({name: self._column(name) for name in wanted.vertex})

    def _column(self, name: str) -> Attribute:
        table, found = self.table, np.flatnonzero(self.rows != ABSENT)
        held = table.columns[name]
        assert held
        column = held.attribute(table.place)
        first = locate(table.ids, table.ids, as_text=True)
        differs = (column.values != column.values[first]) & (column.present | column.present[first])
        for row in np.flatnonzero(differs)[:1].tolist():
            raise InputError(
                f"{table.place(row)}: {shown(str(table.ids[row]))} has another {name} at "
                f"{table.place(int(first[row]))}; a vertex can have only one"
            )
        return column.at(self.rows[found]).spread(found, len(self.rows))


@dataclass(eq=False)
class _Again:
    file: UnchangedFile
    vertices: Array
    encoding: str | None

    def __call__(self, wanted: Wanted) -> Attributes:
        table = _table(self.file.checked_path(), self.vertices, wanted, self.encoding)
        return _Matched(table, self.vertices)(wanted)


def _table(
    source: Any, vertices: Array, wanted: Wanted | None, encoding: str | None
) -> _VertexTable:
    with working("reading the attributes") as work:
        request = Request(work, wanted=wanted)
        if isinstance(source, Source):
            return _from_file(source, vertices, request, encoding)
        if isinstance(source, Mapping):
            return _from_mapping(source, vertices)
        if not (isinstance(source, str | os.PathLike) or hasattr(type(source), "read")):
            from sandslash_compiler.io.tables.frames import frame_of

            return _from_frame(frame_of(source, request, "attributes"), vertices, request)
        with open_source(source, work, "vertices") as opened:
            return _from_file(opened, vertices, request, encoding)


def _from_file(
    source: Source, vertices: Array, request: Request, encoding: str | None
) -> _VertexTable:
    if source.head.startswith(b"PAR1"):
        return parquet_vertices(source, vertices, request)
    return _from_text(Text(source, encoding), vertices, request)


def parquet_vertices(source: Source, vertices: Array, request: Request) -> _VertexTable:
    """The ids and the wanted columns of a table of vertices in Parquet."""
    from sandslash_compiler.io.readers.parquet import ParquetTable

    return _from_frame(ParquetTable(source, of_vertices=True), vertices, request)


def _from_text(text: Text, vertices: Array, request: Request) -> _VertexTable:
    layout, first = find_ids(text, None, vertices)
    if not (names := layout.names):
        raise text.error(layout.first_line, "a table of attributes needs a header, such as id,age")
    first = first if ":ID" in names[first] or not names[0] else 0  # even if it is left empty
    wanted = (
        at for at, name in enumerate(names) if at != first and request.wants_of_vertices(name)
    )
    read = [first, *wanted]
    scanner, rows = layout.scanner(read), Pile()
    # Where only the header is wanted, the rows wait until a question uses a column.
    for block in scanner.blocks(text, layout.first_line) if read[1:] else ():
        block.refuse(text, block.cells[:, 0] == EMPTY, "lacks the vertex's id")
        layout.check_widths(block, max(read), "quote a value that holds a separator")
        rows.add(np.column_stack([block.cells, block.first_line + block.lines]))
    cells, texts = rows.take().reshape(-1, len(read) + 1), layout.texts(scanner)
    distinct, numbers = number_cells(cells[:, 0].copy(), texts, request.work)
    columns = {
        name: TextColumn(cells[:, read.index(at)], texts) if at in read else None
        for at, name in enumerate(names)
        if name and at != first
    }
    return _VertexTable(
        text.name, distinct[numbers], columns, _Place(f"{text.name}:", cells[:, -1])
    )


def _from_frame(frame: Any, vertices: Array, request: Request) -> _VertexTable:
    if frame is None or not frame.width:
        raise InputError(
            "attributes must be a file, a data frame, or a mapping from each id to its attributes"
        )
    # pandas' index, which comes last, may hold the ids.
    firsts = {0, frame.width - 1} if frame.has_index else {0}
    first, ids = _id_column({at: id_array(as_labels(frame.fetch(at))) for at in firsts}, vertices)
    columns = {
        name: ObjectColumn(frame.fetch(at)) if request.wants_of_vertices(name) else None
        for at, name in enumerate(frame.names)
        if name and at != first
    }
    numbers = np.arange(1, len(ids) + 1)
    return _VertexTable(frame.place, ids, columns, _Place(f"{frame.place}, row ", numbers))


def _from_mapping(source: Mapping[Any, Any], vertices: Array) -> _VertexTable:
    """From ids to attributes, as networkx has them; or from each attribute's name to its values."""
    if not all(hasattr(values, "items") for values in source.values()):
        raise InputError("map each id to its attributes, as in attributes={7: {'age': 30}}")
    records = {key: dict(values.items()) for key, values in source.items()}
    if np.all(locate(vertices, id_array(records), as_text=True) == ABSENT):
        by_name, records = records, {}
        for name, values in by_name.items():
            for vertex, value in values.items():
                records.setdefault(vertex, {})[name] = value
    ids = id_array(records)
    return _VertexTable("attributes", ids, record_columns([*records.values()]), _Place("id ", ids))


@dataclass(frozen=True)
class _Place:
    before: str
    numbers: Sequence[Any] | Array

    def __call__(self, row: int) -> str:
        return f"{self.before}{self.numbers[row]}"


def _id_column(candidates: Mapping[int, Array], vertices: Array) -> tuple[int, Array]:
    """The one that holds most of the graph's ids; in a tie, the later."""
    if len(candidates) == 1:
        return next(iter(candidates.items()))
    found = {at: locate(ids, vertices, as_text=True) != ABSENT for at, ids in candidates.items()}
    best = max(found, key=lambda at: (np.count_nonzero(found[at]), at))
    return best, candidates[best]
