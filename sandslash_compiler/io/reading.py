"""From a file, or anything else that holds a graph, to a Graph."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import IO, Any, Literal

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.attributes import Attributes, Wanted
from sandslash_compiler.graph.build import build
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.work import Work, working
from sandslash_compiler.io.readers import formats
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Column, Request
from sandslash_compiler.io.source import Source, open_source
from sandslash_compiler.io.summary import announce
from sandslash_compiler.io.unchanged import UnchangedFile

File = str | os.PathLike[str] | IO[bytes] | IO[str]


def read_graph(
    path: File,
    *,
    directed: bool | None = None,
    format: str | None = None,
    columns: str | Sequence[Column] | None = None,
    labels: File | Mapping[Any, Any] | None = None,
    label_column: Column | None = None,
    edge_label_column: Column | None = None,
    graph_column: Column | None = None,
    attributes: Any = None,
    edge_attributes: str | Sequence[str] | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    wanted: Wanted | Literal["later", "all"] = "later",
) -> Graph:
    """Reads a graph from a file in any supported format, an open file, or "-" (standard input).

    The graph is undirected unless `directed` is true, or it was saved as directed. `format`,
    `columns` and `encoding` overrule what is detected; a column is a name or a position from 1.
    `labels` is a table whose first column is the id, or a mapping. `label_column` names a column of
    that table, or else an attribute of the graph's vertices. `graph_column` makes a collection of
    an edge list, and names the column that says which graph each edge is in.

    `attributes` is a table of the vertices, and `edge_attributes` names the further columns of an
    edge list. Only the `wanted` columns are read now; the others are when a question uses them.
    """
    file = UnchangedFile.at(path)
    now = wanted if isinstance(wanted, Wanted) else Wanted() if wanted == "later" else None
    with working("reading the graph", threads) as work:
        request = Request(
            work.part(0.3, 0.4),
            formats.checked_name(format),
            _two_columns(columns),
            str(label_column) if labels is None and label_column is not None else None,
            edge_label_column,
            graph_column=graph_column,
            edge_attributes=_attribute_names(edge_attributes),
            wanted=now if file or wanted != "later" else None,
        )
        graph, details, warnings = _read_any(path, request, encoding, work, file is not None)
        if not graph.attributes.edge.keys() >= set(request.edge_attributes):
            raise InputError(
                f"{graph.origin.name}: --edge-attributes is for edge lists without a header, and "
                f"this is {graph.origin.description}; leave it out"
            )
        if file:
            options = {key: v for key, v in vars(request).items() if key not in ("work", "wanted")}
            graph.attributes.read_others_with(_Rereader(file, options, encoding))
        if attributes is not None:
            from sandslash_compiler.io.vertex_table import with_attributes

            graph, detail, more = with_attributes(graph, attributes, now, encoding)
            details, warnings = [*details, detail], warnings + more
        if labels is not None:
            from sandslash_compiler.io.labelling import with_labels

            graph, detail, more = with_labels(
                graph, labels, label_column, encoding, work.part(1, 1)
            )
            details, warnings = [*details, detail], warnings + more
    graph = graph if directed is None else graph.with_directions(directed)
    announce(graph, details, warnings, uses_rows=bool(now and now.rows))
    return graph


def as_graph(
    source: Any,
    *,
    directed: bool | None = None,
    threads: int | None = None,
    wanted: Wanted | Literal["later", "all"] = "later",
) -> Graph:
    """A Graph, a file, or another library's graph, matrix, table or list of edges."""
    if isinstance(source, Graph):
        return source if directed is None else source.with_directions(directed)
    if isinstance(source, str | os.PathLike) or hasattr(type(source), "read"):
        return read_graph(source, directed=directed, threads=threads, wanted=wanted)
    from sandslash_compiler.io.objects import from_object

    return from_object(source, directed)


@dataclass(eq=False)
class _Rereader:
    """Reads a file again, for columns or repeated rows that were passed over the first time."""

    file: UnchangedFile
    options: dict[str, Any]  # those of the first Request
    encoding: str | None

    def __call__(self, wanted: Wanted) -> Attributes:
        with working("reading the attributes") as work:
            request = Request(**self.options, work=work.part(0.3, 0.4), wanted=wanted)
            return _read_any(self.file.checked_path(), request, self.encoding, work)[0].attributes


def _read_any(
    path: File, request: Request, encoding: str | None, work: Work, recurs: bool = True
) -> tuple[Graph, list[str], list[str]]:
    """Like `_read`, for a file or for the several files of a TUDataset."""
    name = os.fsdecode(path) if isinstance(path, str | os.PathLike) else ""
    if name.lower().endswith(".zip") or os.path.isdir(os.path.expanduser(name)):
        from sandslash_compiler.io.readers.tudataset import Dataset

        if dataset := Dataset.find(name):
            formats.check_options(request, (), name, "TUDataset")
            raw = dataset.read(request, encoding, work.part(0, 0.4))
            return build(raw, name, work.part(0.4, 1)), [], raw.warnings
        if os.path.isdir(os.path.expanduser(name)):
            raise InputError(
                f"{name}: this is a directory, and no TUDataset, which has a file "
                "NAME_graph_indicator.txt; name the graph's own file"
            )
    with open_source(path, work.part(0, 0.3)) as source:
        return _read(source, request, encoding, work.part(0.4, 1), recurs)


def _read(
    source: Source, request: Request, encoding: str | None, building: Work, recurs: bool
) -> tuple[Graph, list[str], list[str]]:
    """The graph, details of how it was stored, and the format warnings.

    If the source `recurs`, rows that may never be wanted need not be kept.
    """
    format = formats.binary_format(source, request)
    details = list(source.packing)
    if format == "ssg":
        from sandslash_compiler.io import store

        return store.load(source, building), details, []
    of_edges = replace(request, label_attribute=None) if source.vertex_part else request
    if format == "parquet":
        from sandslash_compiler.io.readers import parquet

        raw = parquet.read(source, of_edges)
    else:
        text = Text(source, encoding)
        raw = formats.read_text(text, of_edges)
        raw.warnings += text.warnings
        if text.decoder.encoding not in (None, "utf-8") and not text.decoder.guessed:
            details.append(str(text.decoder.encoding))
    if source.vertex_part:
        from sandslash_compiler.io.labelling import declare_vertices

        declare_vertices(raw, source.open_vertex_part(), encoding, request)
    if request.wanted is not None:
        raw.keeps_rows = request.wanted.rows or bool(request.wanted.edge)
    elif recurs and not raw.edge_attributes:
        raw.keeps_rows = False
    graph = build(raw, source.name, building)
    if source.vertex_part:
        from sandslash_compiler.io.vertex_table import with_attributes

        with suppress(InputError):  # `declare_vertices` has said what is wrong with the table
            graph = with_attributes(graph, source.open_vertex_part(), request.wanted, encoding)[0]
    return graph, details, raw.warnings


def _attribute_names(names: str | Sequence[str] | None) -> tuple[str, ...]:
    if names is None:
        return ()
    given = [name.strip() for name in names.split(",")] if isinstance(names, str) else names
    named = isinstance(given, Sequence) and all(isinstance(name, str) and name for name in given)
    if named and len(set(given)) == len(given):
        return tuple(given)
    raise InputError(f"--edge-attributes takes distinct names, as in 'weight,time', not {names!r}")


def _two_columns(columns: str | Sequence[Column] | None) -> tuple[Column, Column] | None:
    if columns is None:
        return None
    pair = [name.strip() for name in columns.split(",")] if isinstance(columns, str) else columns
    if isinstance(pair, Sequence) and len(pair) == 2 and all(isinstance(c, Column) for c in pair):
        return pair[0], pair[1]
    raise InputError(f"--columns takes two names or positions, as in 'from,to', not {columns!r}")
