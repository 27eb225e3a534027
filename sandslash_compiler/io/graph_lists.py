"""A collection from a list of the graphs of networkx, igraph, PyTorch Geometric and others."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.checks import brief
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.ids import check_vertex_count, id_array, inverse
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import NO_LABEL, EdgeColumn, Labels, RawGraph
from sandslash_compiler.io import libraries
from sandslash_compiler.io.tables.columns import ObjectColumn, as_list

Columns = dict[str, EdgeColumn | None]


def raw_collection(graphs: Any, names: Any, labels: Any, edge_labels: Any) -> tuple[RawGraph, bool]:
    """The disjoint union of some graphs, and whether any says that it is directed.

    A mapping's keys are the graphs' names.
    """
    if isinstance(graphs, Mapping):
        graphs, names = graphs.values(), graphs.keys() if names is None else names
    if hasattr(type(graphs), "to_data_list"):  # PyTorch Geometric's Batch
        graphs = graphs.to_data_list()
    listed = isinstance(graphs, Iterable) or hasattr(type(graphs), "__getitem__")
    if not listed or isinstance(graphs, str | bytes) or libraries.is_graph(graphs):
        raise InputError(f"expected a list of graphs, not {brief(graphs)}")
    parts, targets = [], []
    for position, graph in enumerate(graphs):
        activity.check()
        try:
            parts.append(_raw(graph, labels, edge_labels))
        except InputError as error:
            raise InputError(f"the graph at index {position} of the list: {error}") from None
        targets.append(getattr(graph, "y", None) if libraries.is_geometric(graph) else None)
    if not parts:
        raise InputError("the list holds no graph")
    names = np.arange(len(parts)) if names is None else id_array(as_list(names))
    if len(names) != len(parts):
        raise InputError(f"there must be a name for each graph: {len(parts):,}, not {len(names):,}")

    raw = _union(parts)
    for wanted, found, owner in (
        (labels, raw.labels, "vertex"),
        (edge_labels, raw.edge_labels, "edge"),
    ):
        if wanted is not None and found and len(found.codes) and not found.names:
            raise InputError(f"no {owner} has the attribute {wanted!r}")
    graph_of = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part.ids) for part in parts])
    raw.collection = GraphCollection(graph_of, names, _classes(targets))
    return raw, any(not (part.undirected or part.mirrored) for part in parts)


def _raw(graph: Any, labels: Any, edge_labels: Any) -> RawGraph:
    if isinstance(graph, Graph):
        return _unbuilt(graph)
    if not libraries.is_graph(graph):
        raise InputError(f"expected a graph, as of networkx or igraph, not {type(graph).__name__}")
    if hasattr(type(graph), "is_multigraph"):
        return libraries.raw_networkx(graph, labels, edge_labels, required=False)
    if hasattr(type(graph), "get_edgelist"):
        return libraries.raw_igraph(graph, labels, edge_labels, required=False)
    if hasattr(type(graph), "weighted_edge_list"):
        return libraries.raw_rustworkx(graph, labels, edge_labels)
    if raw := libraries.raw_graph(graph):
        return raw
    raw = libraries.raw_geometric(graph)
    raw.labels = _tensor_labels(graph, labels, len(raw.ids))
    raw.edge_labels = _tensor_labels(graph, edge_labels, len(raw.pairs))
    return raw


def _unbuilt(graph: Graph) -> RawGraph:
    if graph.collection:
        raise InputError("it is a collection itself")
    order = graph.input_order
    pairs, edge_labels = graph.edge_list(), None
    if graph.edge_labels:
        positions, codes = graph.labelled_arcs()
        more = np.column_stack([graph.rows()[positions], graph.neighbours[positions]])
        bare = np.ones(len(graph.neighbours), bool)
        bare[positions] = False
        rows = graph.rows()
        pairs = pairs[bare[graph.arc_mask("out") if graph.directed else rows < graph.neighbours]]
        once = graph.directed | (more[:, 0] < more[:, 1])
        codes = np.append(np.full(len(pairs), NO_LABEL, np.int32), codes[once])
        pairs, edge_labels = (
            np.concatenate([pairs, more[once]]),
            Labels(codes, graph.edge_label_names),
        )
    raw = RawGraph(graph.ids[order], inverse(order)[pairs], "Graph", undirected=not graph.directed)
    raw.labels = None if graph.labels is None else Labels(graph.labels[order], graph.label_names)
    raw.edge_labels = edge_labels
    known = graph.attributes
    raw.vertex_attributes = {n: ObjectColumn(known.of_vertices(n).objects()) for n in known.vertex}
    return raw


def _tensor_labels(data: Any, name: Any, count: int) -> Labels | None:
    """From a value for each, or from one-hot rows."""
    if name is None or (tensor := getattr(data, str(name), None)) is None:
        return None
    values = libraries.as_array(tensor)
    if values.ndim == 2 and values.shape[1] > 1:
        if not (np.isin(values, (0, 1)).all() and (values.sum(axis=1) == 1).all()):
            raise InputError(f"{name!r} has several columns, and they are not one-hot")
        values = values.argmax(axis=1)
    if values.size != count:
        raise InputError(f"{name!r} must have {count:,} values, not {values.size:,}")
    whole = values.dtype.kind == "f" and np.all(values % 1 == 0)
    return Labels.of((values.astype(np.int64) if whole else values).ravel().tolist())


def _union(parts: Sequence[RawGraph]) -> RawGraph:
    sizes = np.array([len(part.ids) for part in parts])
    edges = np.array([len(part.pairs) for part in parts])
    check_vertex_count(int(sizes.sum()), "the collection")
    pairs = np.concatenate([part.pairs for part in parts])
    pairs += np.repeat(sizes.cumsum() - sizes, edges).astype(np.uint32)[:, None]
    kinds = dict.fromkeys(part.description for part in parts)
    raw = RawGraph(
        np.concatenate([part.ids for part in parts]), pairs, f"list of {' and '.join(kinds)}"
    )
    raw.mirrored = any(part.mirrored for part in parts)
    raw.labels = _joined([part.labels for part in parts], sizes)
    raw.edge_labels = _joined([part.edge_labels for part in parts], edges)
    raw.vertex_attributes = _columns([part.vertex_attributes for part in parts], sizes)
    raw.edge_attributes = _columns([part.edge_attributes for part in parts], edges)
    if all(part.undirected for part in parts):
        raw.undirected = True
    elif (two_way := np.repeat([part.undirected for part in parts], edges)).any():
        raw.add_reverses(two_way)
    return raw


def _joined(parts: Sequence[Labels | None], lengths: Array) -> Labels:
    every = Labels.of(name for part in parts if part for name in part.names)
    codes, first, known = np.full(lengths.sum(), NO_LABEL, np.int32), 0, 0
    for part, length in zip(parts, lengths.tolist(), strict=True):
        if part and part.names:
            own = np.append(every.codes[known : known + len(part.names)], NO_LABEL)
            codes[first : first + length] = own[part.codes]
            known += len(part.names)
        first += length
    return Labels(codes, every.names)


def _columns(parts: Sequence[Columns], lengths: Array) -> Columns:
    names = dict.fromkeys(name for part in parts for name in part)
    return {name: _JoinedColumn([part.get(name) for part in parts], lengths) for name in names}


class _JoinedColumn(ObjectColumn):
    """One attribute of all the graphs. Its values are gathered when they are first asked for."""

    def __init__(self, parts: Sequence[Any], lengths: Array) -> None:
        self._parts, self._lengths = parts, lengths

    @cached_property
    def values(self) -> list[Any]:
        return [
            value
            for part, length in zip(self._parts, self._lengths.tolist(), strict=True)
            for value in ([None] * length if part is None else as_list(part.values))
        ]


def _classes(targets: list[Any]) -> Array | None:
    """PyTorch Geometric's `y`, if it is of one size in every graph."""
    if any(target is None for target in targets):
        return None
    values = [libraries.as_array(target).ravel() for target in targets]
    if len({len(value) for value in values}) > 1:
        return None
    return np.stack(values)[:, 0] if len(values[0]) == 1 else np.stack(values)
