"""Graphs and patterns from files."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from sandslash_compiler.checks import brief, checked_call, flag
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.resolve import resolve
from sandslash_compiler.graph import Graph
from sandslash_compiler.io import reading
from sandslash_compiler.jobs.files import completed
from sandslash_compiler.options import checked_options
from sandslash_compiler.runtime import Executor


@checked_call
def read_graph(
    source: Any,
    *,
    directed: bool | None = None,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    labels: str | os.PathLike[str] | Mapping[Any, Any] | None = None,
    label_column: str | int | None = None,
    edge_label_column: str | int | None = None,
    graph_column: str | int | None = None,
    attributes: Any = None,
    edge_attributes: str | Sequence[str] | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Graph:
    """Reads a path, an open file or "-". The format is detected unless `format` names it.

    `columns` picks the two ends of an edge. `labels` is a table whose first column is the id.
    So is `attributes`, for conditions; it may also be a data frame, or map each id to a dict.
    `edge_attributes` names the further columns of an edge list that has no header.
    `graph_column` makes a collection of an edge list: that column names each edge's graph.
    """
    named = {"label": label_column, "edge_label": edge_label_column, "graph": graph_column}
    for what, column in named.items():
        if not isinstance(column, str | int | None):
            raise InputError(f"{what}_column must be a name or a position, not {brief(column)}")
    if not isinstance(encoding, str | None):
        raise InputError(f"encoding must be a name, not {brief(encoding)}")
    options = checked_options({"threads": threads, "timeout": timeout, "progress": progress})
    with Executor(options) as ex, ex.phase("load"):
        return reading.read_graph(
            source,
            directed=None if directed is None else flag("directed", directed),
            format=format,
            columns=columns,
            labels=labels,
            label_column=label_column,
            edge_label_column=edge_label_column,
            graph_column=graph_column,
            attributes=attributes,
            edge_attributes=edge_attributes,
            encoding=encoding,
            threads=ex.threads,
        )


@checked_call
def read_patterns(
    path: str | os.PathLike[str], *, format: str | None = None, directed: bool = False
) -> list[Pattern]:
    """The patterns of a `.pat` file, of a small graph file, or of all such files in a folder.

    `format` is `pat`, `edges`, `tve` or `peregrine`; only the last is never detected.
    `directed` makes arcs of a graph file's edges.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_patterns takes a path, not {brief(path)}")
    file = resolve(path, format, flag("directed", directed))
    return list(completed(file).patterns)
