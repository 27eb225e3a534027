"""Vertex labels that come apart from the graph."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.attributes import Wanted
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.ids import ABSENT, id_array, locate
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import NO_LABEL, Labels, RawGraph, is_missing
from sandslash_compiler.graph.work import Work, working
from sandslash_compiler.io.id_types import typed_ids
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.readers import label_table
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Column, Request
from sandslash_compiler.io.source import Source, open_source
from sandslash_compiler.io.tables.columns import as_labels
from sandslash_compiler.io.unions import distinct_ids


def with_labels(
    graph: Graph, source: Any, column: Column | None, encoding: str | None, work: Work
) -> tuple[Graph, str, list[str]]:
    """The graph with the labels of a table or a mapping, what was detected, and any warnings."""
    labels, detail, warnings = _matched(
        source, graph.ids, column, encoding, work, bool(graph.collection)
    )
    if bare := int(np.count_nonzero(labels.codes == NO_LABEL)):
        warnings.append(f"{counted(bare, 'vertex has', 'vertices have')} no label")
    codes = labels.codes if labels.names else None
    return replace(graph, labels=codes, label_names=labels.names, stored=None), detail, warnings


def vertex_column(source: Any, vertices: Array, column: Column | None = None) -> Labels:
    """The text that a table like those of labels gives to each of these ids."""
    with working("reading a table of vertices") as work:
        return _matched(source, vertices, column, None, work)[0]


def declare_vertices(raw: RawGraph, table: Source, encoding: str | None, request: Request) -> None:
    """Adds the vertices of the table that an archive holds beside its edges, and their labels."""
    column = request.label_attribute
    if table.head.startswith(b"PAR1"):
        ids, labels = _parquet_ids(table, raw.ids, request), None
    else:
        text = Text(table, encoding)
        ids, labels = label_table.read_vertices(text, column, raw.ids, request.work)
    places = locate(raw.ids, ids, as_text=True)
    is_new = places == ABSENT
    if raw.sides is not None or (is_new.all() and len(raw.ids)):
        if column is not None:
            raise InputError(
                f"{table.name}:1: its ids are not those of the edges; give the labels with --labels"
            )
        raw.warnings.append(f"{table.name} was left out, as its ids are not the graph's")
        return
    places[is_new] = len(raw.ids) + np.arange(np.count_nonzero(is_new))
    if raw.ids.dtype == ids.dtype:
        raw.ids = np.append(raw.ids, ids[is_new])
    else:
        raw.ids = id_array(typed_ids([*map(str, raw.ids.tolist()), *map(str, ids[is_new])]))
    if raw.labels:  # the file of the edges has labels of its own
        bare = np.full(np.count_nonzero(is_new), NO_LABEL, np.int32)
        raw.labels = Labels(np.append(raw.labels.codes, bare), raw.labels.names)
    if labels:
        raw.labels = Labels(np.full(len(raw.ids), NO_LABEL, np.int32), labels.names)
        raw.labels.codes[places] = labels.codes


def _parquet_ids(table: Source, vertices: Array, request: Request) -> Array:
    from sandslash_compiler.io.vertex_table import parquet_vertices

    if request.label_attribute is not None:
        raise InputError(f"{table.name}: labels are not read from Parquet; save this table as CSV")
    ids = parquet_vertices(table, vertices, replace(request, wanted=Wanted())).ids
    if ids.dtype == object and any(map(is_missing, ids)):
        raise InputError(f"{table.name}: a row lacks the vertex's id")
    return distinct_ids(ids)[0]


def _matched(
    source: Any,
    vertices: Array,
    column: Column | None,
    encoding: str | None,
    work: Work,
    repeats: bool = True,
) -> tuple[Labels, str, list[str]]:
    if hasattr(source, "items"):
        if column is not None or hasattr(source, "columns"):
            raise InputError("labels must be a file or map ids to labels, as one column does")
        given = dict(source.items())
        ids, labels = id_array(given), Labels.of(as_labels(given.values()))
        name, detail, warnings = "labels", "labels from a mapping", []
    else:
        with open_source(source, work, "vertices") as table:
            text = Text(table, encoding)
            ids, labels, how = label_table.read(text, column, vertices, work)
        name, detail, warnings = table.name, f"labels from {table.name} ({how})", text.warnings

    spread: Array | slice = slice(None)
    if repeats:  # an id has its label in every graph of a collection
        vertices, spread = distinct_ids(vertices)
    places = locate(vertices, ids, as_text=True)
    found = places != ABSENT
    if len(ids) and len(vertices) and not found.any():
        raise InputError(
            f"{name}: none of its ids, such as {shown(str(ids[0]))}, is a vertex of the graph, "
            f"such as {shown(str(vertices[0]))}; the first column must hold the graph's ids"
        )
    used, numbers = np.unique(labels.codes[found], return_inverse=True)
    kept = Labels.of(None if code == NO_LABEL else labels.names[code] for code in used).at(numbers)
    codes = np.full(len(vertices), NO_LABEL, np.int32)
    codes[places[found]] = kept.codes
    if strangers := np.count_nonzero(~found):
        warnings.append(
            f"ignored the labels of {counted(int(strangers), 'id')} that the graph lacks"
        )
    return Labels(codes[spread], kept.names), detail, warnings
