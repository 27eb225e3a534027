"""Vertex labels that come apart from the graph."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.ids import ABSENT, id_array, locate
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import NO_LABEL, Labels
from sandslash_compiler.graph.work import Work, working
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.readers import label_table
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Column
from sandslash_compiler.io.source import open_source


def with_labels(
    graph: Graph, source: Any, column: Column | None, encoding: str | None, work: Work
) -> tuple[Graph, str, list[str]]:
    """The graph with the labels of a table or a mapping, what was detected, and any warnings."""
    labels, detail, warnings = _matched(source, graph.ids, column, encoding, work)
    if bare := int(np.count_nonzero(labels.codes == NO_LABEL)):
        warnings.append(f"{counted(bare, 'vertex has', 'vertices have')} no label")
    codes = labels.codes if labels.names else None
    return replace(graph, labels=codes, label_names=labels.names, stored=None), detail, warnings


def vertex_column(source: Any, vertices: Array, column: Column | None = None) -> Labels:
    """The text that a table like those of labels gives to each of these ids."""
    with working("reading a table of vertices") as work:
        return _matched(source, vertices, column, None, work)[0]


def _matched(
    source: Any, vertices: Array, column: Column | None, encoding: str | None, work: Work
) -> tuple[Labels, str, list[str]]:
    if hasattr(source, "items"):
        if column is not None or hasattr(source, "columns"):
            raise InputError("labels must be a file or map ids to labels, as one column does")
        given = dict(source.items())
        ids, labels = id_array(given), Labels.of(given.values())
        name, detail, warnings = "labels", "labels from a mapping", []
    else:
        with open_source(source, work) as table:
            text = Text(table, encoding)
            ids, labels, how = label_table.read(text, column, vertices, work)
        name, detail, warnings = table.name, f"labels from {table.name} ({how})", text.warnings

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
    return Labels(codes, kept.names), detail, warnings
