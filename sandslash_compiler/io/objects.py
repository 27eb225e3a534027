"""Graphs from Python objects: pairs, arrays, tables, matrices and the graphs of other libraries."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Set
from typing import Any

import numpy as np

from sandslash_compiler.checks import flag
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.build import build
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.ids import ABSENT, check_vertex_count, id_array, locate
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import Labels, RawGraph
from sandslash_compiler.graph.work import Work, working
from sandslash_compiler.io import libraries
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.summary import announce
from sandslash_compiler.io.tables import sides
from sandslash_compiler.io.tables.columns import (
    ObjectColumn,
    as_labels,
    as_list,
    edges_between,
    number_objects,
    twin_ids,
)
from sandslash_compiler.notes import note

_NAME = "the graph"
_BUILDING = "building the graph"
_NO_PAIRS = (str, bytes, Mapping)  # though they may have two items


def from_object(source: Any, directed: bool | None) -> Graph:
    """The Graph of another library's graph, matrix or table, or of a list of edges."""
    if _is_collection(source):
        return from_graphs(source, directed, None, None, None)
    if type(source) is not list:
        if raw := libraries.raw_graph(source):
            return _from_library(raw, directed, None)
        if hasattr(type(source), "tocoo"):
            return from_matrix(source, bool(directed), None, False)
        if libraries.is_geometric(source):
            return _from_library(libraries.raw_geometric(source), bool(directed), None)
    return from_edges(source, bool(directed))


def _is_collection(source: Any) -> bool:
    if not isinstance(source, list | tuple | dict):
        return libraries.is_data_set(source)
    first = next(iter(source.values() if isinstance(source, dict) else source), ())
    return type(first) is not tuple and (isinstance(first, Graph) or libraries.is_graph(first))


def from_graphs(
    graphs: Any, directed: bool | None, names: Any, labels: Any, edge_labels: Any
) -> Graph:
    """The work of `Graph.from_graphs`."""
    from sandslash_compiler.io.graph_lists import raw_collection

    raw, has_arcs = raw_collection(graphs, names, labels, edge_labels)
    return _from_library(raw, has_arcs if directed is None else directed, None)


def from_edges(
    edges: Any,
    directed: bool,
    labels: Any = None,
    edge_labels: Any = None,
    vertices: Any = None,
    columns: Any = None,
    bipartite: bool | None = None,
    edge_attributes: Any = None,
    graph_column: Any = None,
) -> Graph:
    """The work of `Graph.from_edges`."""
    if columns is not None and (isinstance(columns, str) or len(as_list(columns)) != 2):
        raise InputError(f"columns must be a pair of names, not {columns!r}")
    format = None if bipartite is None else "bipartite" if flag("bipartite", bipartite) else "edges"
    with working(_BUILDING) as work:
        named = isinstance(edge_labels, str)
        ends = None if columns is None else tuple(columns)
        request = Request(
            work.part(0, 0.3),
            format,
            ends,
            None,
            edge_labels if named else None,
            graph_column=graph_column,
        )
        raw = _raw_edges(list(edges) if isinstance(edges, Iterator) else edges, request)
        if edge_labels is not None and not named:
            raw.edge_labels = Labels.of(_one_each(edge_labels, len(raw.pairs), "edge"))
        if edge_attributes is not None:
            raw.edge_attributes |= _given_columns(edge_attributes, len(raw.pairs))

        if raw.collection and not (
            vertices is None and (labels is None or hasattr(labels, "items"))
        ):
            raise InputError("with graph_column, leave out vertices, and give labels as a mapping")
        if labels is not None and not hasattr(labels, "items"):
            labels = as_list(labels)
            vertices = list(range(len(labels))) if vertices is None else as_list(vertices)
            labels = _by_id(vertices, _one_each(labels, len(vertices), "vertex"))
        if vertices is not None and bipartite:
            raise InputError("with bipartite=True, the vertices are those of the edges")
        if vertices is not None:
            _declare(raw, id_array(_by_id(as_list(vertices))))
        if labels is not None:
            _label(raw, dict(labels.items()), may_add=vertices is None and not raw.collection)
        return _finish(raw, directed, work.part(0.3, 1))


def with_vertex_table(graph: Graph, attributes: Any) -> Graph:
    """The graph with the vertex attributes of a table or a mapping, if one is given."""
    if attributes is None:
        return graph
    from sandslash_compiler.io.vertex_table import with_attributes

    graph, _, warnings = with_attributes(graph, attributes)
    for warning in warnings:
        note(warning)
    return graph


def _given_columns(columns: Any, count: int) -> dict[str, ObjectColumn]:
    if not hasattr(columns, "items"):
        raise InputError("edge_attributes must map names to values, as in {'weight': [3, 1, 4]}")
    given = {
        str(name): values.copy() if isinstance(values, np.ndarray) else as_list(values)
        for name, values in columns.items()
    }
    for name, values in given.items():
        if len(values) != count or getattr(values, "ndim", 1) != 1:
            raise InputError(
                f"{name} needs one value for each edge: {count:,}, not {len(values):,}"
            )
    return {name: ObjectColumn(values) for name, values in given.items()}


def from_networkx(graph: Any, directed: bool | None, labels: Any, edge_labels: Any) -> Graph:
    """The work of `Graph.from_networkx`."""
    attribute = None if hasattr(labels, "items") else labels
    return _from_library(libraries.raw_networkx(graph, attribute, edge_labels), directed, labels)


def from_igraph(graph: Any, directed: bool | None, labels: Any, edge_labels: Any) -> Graph:
    """The work of `Graph.from_igraph`."""
    attribute = None if hasattr(labels, "items") else labels
    return _from_library(libraries.raw_igraph(graph, attribute, edge_labels), directed, labels)


def from_matrix(matrix: Any, directed: bool, labels: Any, bipartite: bool) -> Graph:
    """The work of `Graph.from_scipy`."""
    with working(_BUILDING) as work:
        raw = _raw_matrix(matrix, bipartite, work.part(0, 0.3))
    count = len(raw.ids)
    if hasattr(labels, "items"):
        _label(raw, dict(labels.items()), may_add=False)
    elif labels is not None:
        raw.labels = Labels.of(_one_each(labels, count, "vertex"))
    with working(_BUILDING) as work:
        return _finish(raw, directed, work)


def _raw_matrix(matrix: Any, bipartite: bool, work: Work) -> RawGraph:
    from sandslash_compiler.io.tables.frames import frame_of
    from sandslash_compiler.io.tables.matrix import find_shape, read_matrix

    request = Request(work, "matrix")
    if (table := frame_of(matrix, request, _NAME)) and (shape := find_shape(table, request)):
        return read_matrix(table, shape, Request(work, "bipartite") if bipartite else request)
    libraries.expect(matrix, "nonzero", "a scipy or numpy matrix")
    matrix = matrix if hasattr(matrix, "tocsr") else libraries.as_array(matrix)
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not bipartite):
        raise InputError(
            f"an adjacency matrix must be square, and this is {matrix.shape}; for a two-mode "
            "graph, give bipartite=True to Graph.from_scipy"
        )
    height, width = matrix.shape
    check_vertex_count(height + width if bipartite else height, _NAME)
    rows, columns, values = _entries(matrix)
    pairs = np.column_stack([rows, columns]).astype(np.uint32)
    raw = RawGraph(np.arange(max(height, width)), pairs, "adjacency matrix", mirrored=True)
    if len(pairs) and values.dtype.kind in "iuf":
        raw.edge_attributes["weight"] = ObjectColumn(values)
    if bipartite:
        raw.description = "incidence matrix"
        sides.separate_sides(raw, (range(height), range(width)))
    return raw


def _entries(matrix: Any) -> tuple[Array, Array, Array]:
    """The rows, columns and values of the entries that are neither zero nor missing."""
    if hasattr(matrix, "tocsr"):
        matrix = matrix.tocsr()
        if not matrix.has_canonical_format:  # entries that are stored twice add up
            matrix = matrix.copy()
            matrix.sum_duplicates()
        matrix = matrix.tocoo(copy=False)
        rows, columns, values = matrix.row, matrix.col, matrix.data
    else:
        if matrix.dtype.kind not in "biufc":
            matrix = _as_numbers(matrix)
        rows, columns = matrix.nonzero()
        values = np.asarray(matrix)[rows, columns]
    kept = (values != 0) & (values == values)
    return rows[kept], columns[kept], values[kept]


def _as_numbers(matrix: Array) -> Array:
    try:
        return matrix.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"each entry of an adjacency matrix must be a number: {error}") from None


def _from_library(raw: RawGraph, directed: bool | None, labels: Any) -> Graph:
    if hasattr(labels, "items"):
        _label(raw, dict(labels.items()), may_add=False)
    with working(_BUILDING) as work:
        return _finish(raw, not raw.undirected if directed is None else directed, work)


def _finish(raw: RawGraph, directed: bool, work: Work) -> Graph:
    graph = build(raw, _NAME, work).with_directions(directed)
    announce(graph, warnings=raw.warnings)
    return graph


def _raw_edges(edges: Any, request: Request) -> RawGraph:
    is_pairs = type(edges) is list and (not edges or type(edges[0]) in (tuple, list))
    if not is_pairs:
        from sandslash_compiler.io.tables.edges import read_table
        from sandslash_compiler.io.tables.frames import frame_of

        if table := frame_of(edges, request, _NAME):
            return read_table(table, request)
    if {request.columns, request.edge_label_column, request.graph_column} != {None}:
        raise InputError("columns can be named only in a data frame, an Arrow table or records")
    raw = _raw_array(edges, request.work) if hasattr(edges, "__array__") else _raw_pairs(edges)
    for number, text in twin_ids(raw.ids)[:1]:
        raw.warnings.append(f"{raw.ids[number]!r} and {raw.ids[text]!r} were kept apart")
    if request.format == "bipartite":
        sides.separate_sides(raw)
    return raw


def _raw_array(edges: Any, work: Work) -> RawGraph:
    array = libraries.as_array(edges)
    if array.ndim == 1 and (array.dtype == object or array.dtype.names or not array.size):
        return _raw_pairs(array.tolist())
    if array.ndim != 2 or 2 not in array.shape:
        raise InputError(
            f"an array of edges must be m x 2 or 2 x m, not {array.shape}; for an adjacency "
            "matrix, use Graph.from_scipy"
        )
    # Two rows of two are two edges, unless they come as a tensor.
    by_column = array.shape[1] != 2 or (len(array) == 2 and hasattr(edges, "cpu"))
    sources, targets = array if by_column else array.T
    raw = edges_between(sources, targets, _NAME, work)
    raw.description, raw.mirrored = "edge_index" if by_column else "array of edges", by_column
    if array.shape == (2, 3) and not hasattr(edges, "cpu"):
        raw.warnings.append("the 2 x 3 array was read as three edges, not as two with weights")
    return raw


def _raw_pairs(edges: Any) -> RawGraph:
    keyed = isinstance(edges, Mapping) and not isinstance(edges, Set)  # networkx's `edges` is both
    if keyed or isinstance(edges, str | bytes) or not hasattr(edges, "__iter__"):
        raise InputError(
            "a graph must be a path, a list of pairs, an array, a table, a sparse matrix, or a "
            f"networkx, igraph, rustworkx or NetworKit graph, not {type(edges).__name__}"
        )
    pairs = list(edges)
    are_plain = set(map(type, pairs)) <= {tuple, list} and set(map(len, pairs)) == {2}
    for index, pair in enumerate(() if are_plain else pairs, 1):
        if not hasattr(pair, "__len__") or isinstance(pair, _NO_PAIRS) or len(pair) != 2:
            raise InputError(
                f"edge {index} is {shown(str(pair))}, not a pair of ids; labels go in edge_labels"
            )
    ids, numbers = number_objects(pairs, _NAME)
    return RawGraph(ids, numbers.reshape(-1, 2), "list of edges")


def _declare(raw: RawGraph, ids: Array) -> None:
    places = locate(ids, raw.ids)
    if (places == ABSENT).any():
        stranger = raw.ids[places == ABSENT].tolist()[0]
        raise InputError(f"an edge has the vertex {stranger!r}, which is not among the vertices")
    if raw.sides is not None:  # only isolated vertices are added, and their side is not known
        raw.sides = raw.sides[np.argsort(places)] if len(ids) == len(places) else None
    raw.ids, raw.pairs = ids, places.astype(np.uint32)[raw.pairs]


def _label(raw: RawGraph, labels: dict[Any, Any], may_add: bool) -> None:
    """Where no vertices are declared, one that has a label but no edge is a vertex too."""
    known = dict.fromkeys(raw.ids.tolist())
    if labels and known and known.keys().isdisjoint(labels):
        raise InputError(
            f"no key of labels, such as {next(iter(labels))!r}, is a vertex, such as "
            f"{next(iter(known))!r}"
        )
    if may_add and not labels.keys() <= known.keys():
        raw.ids, raw.sides = id_array(known := known | labels), None
    raw.labels = Labels.of(as_labels(map(labels.get, raw.ids.tolist())))


def _by_id(ids: list[Any], values: list[Any] | None = None) -> dict[Any, Any]:
    try:
        return dict(zip(ids, values or ids, strict=True))
    except TypeError as error:
        raise InputError(f"an id must be hashable, as text is: {error}") from None


def _one_each(labels: Any, count: int, owner: str) -> list[Any]:
    if isinstance(labels, Mapping):
        raise InputError(
            f"give a list with the label of each {owner} in turn, not a {type(labels).__name__}"
        )
    values = as_labels(labels)
    if len(values) != count:
        raise InputError(f"there must be a label for each {owner}: {count:,}, not {len(values):,}")
    return values
