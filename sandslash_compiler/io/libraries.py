"""The graphs of networkx, igraph, rustworkx, NetworKit and PyTorch Geometric, as they are.

Each is known by what it can do, so that no library is imported.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.ids import check_vertex_count, id_array
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import Labels, RawGraph
from sandslash_compiler.io.messages import shown
from sandslash_compiler.io.tables import sides
from sandslash_compiler.io.tables.columns import ObjectColumn, as_labels, record_columns

_USUAL_ATTRIBUTE = "label"
_VERTEX_LABELS = "labels must be a mapping or an attribute's name"
_EDGE_LABELS = "edge_labels must be an attribute's name"


def raw_graph(source: Any) -> RawGraph | None:
    """The graph of one of these libraries, with its usual labels; None for any other object."""
    kind = type(source)
    if hasattr(kind, "is_multigraph"):
        return raw_networkx(source, None, None)
    if hasattr(kind, "get_edgelist"):
        return raw_igraph(source, None, None)
    if hasattr(kind, "weighted_edge_list"):
        return raw_rustworkx(source, None, None)
    if hasattr(kind, "iterEdges"):
        raw = _numbered(list(source.iterNodes()), source.iterEdges(), "NetworKit graph")
        raw.undirected = not source.isDirected()
        if source.isWeighted():
            weights = [weight for _, _, weight in source.iterEdgesWeights()]
            raw.edge_attributes["weight"] = ObjectColumn(weights)
        return raw
    return None


def is_graph(source: Any) -> bool:
    """Whether it is one graph of these libraries."""
    methods = "is_multigraph", "get_edgelist", "weighted_edge_list", "iterEdges"
    known = any(hasattr(type(source), name) for name in methods)
    return known or (not is_data_set(source) and is_geometric(source))


def is_data_set(source: Any) -> bool:
    """Whether it is PyTorch Geometric's `Dataset`."""
    return (
        hasattr(type(source), "index_select")
        and hasattr(type(source), "num_node_features")
        and not hasattr(type(source), "to_data_list")
    )


def raw_networkx(graph: Any, labels: Any, edge_labels: Any, required: bool = True) -> RawGraph:
    """A networkx graph. `labels` and `edge_labels` name attributes, which are `required`."""
    expect(graph, "is_multigraph", "a networkx graph")
    number = {vertex: index for index, vertex in enumerate(graph)}
    edges, edge_label = list(graph.edges(data=True)), _attribute_name(edge_labels, _EDGE_LABELS)
    pairs = np.array([(number[u], number[v]) for u, v, _ in edges], np.uint32).reshape(-1, 2)
    raw = RawGraph(id_array(number), pairs, "networkx graph", undirected=not graph.is_directed())
    records = [record for _, _, record in edges]
    raw.edge_labels = _attribute(
        [each.get(edge_label) for each in records], edge_labels, "edge", required
    )
    raw.edge_attributes = record_columns(records)
    raw.vertex_attributes = record_columns([record for _, record in graph.nodes(data=True)])
    values = [label for _, label in graph.nodes(data=_attribute_name(labels, _VERTEX_LABELS))]
    raw.labels = _attribute(values, labels, "vertex", required)
    sides.from_attribute(raw, (side for _, side in graph.nodes(data="bipartite")))
    return raw


def raw_igraph(graph: Any, labels: Any, edge_labels: Any, required: bool = True) -> RawGraph:
    """An igraph graph. `labels` and `edge_labels` name attributes, which are `required`."""

    def values(owners: Any, wanted: Any, rule: str) -> list[Any]:
        name = _attribute_name(wanted, rule)
        return owners[name] if name in owners.attributes() else [None] * len(owners)

    expect(graph, "get_edgelist", "an igraph graph")
    names = graph.vs["name"] if "name" in graph.vs.attributes() else ()
    # igraph lets names repeat or be missing, and then they are no ids.
    usable = len(set(names) - {None}) == graph.vcount()
    ids = id_array(names) if usable else np.arange(graph.vcount())
    pairs = np.array(graph.get_edgelist(), np.uint32).reshape(-1, 2)
    raw = RawGraph(ids, pairs, "igraph graph", undirected=not graph.is_directed())
    if names and not usable:
        raw.warnings.append("some names repeat or are missing, so the ids are the indices")
    raw.edge_labels = _attribute(
        values(graph.es, edge_labels, _EDGE_LABELS), edge_labels, "edge", required
    )
    raw.labels = _attribute(values(graph.vs, labels, _VERTEX_LABELS), labels, "vertex", required)
    raw.vertex_attributes = {key: ObjectColumn(graph.vs[key]) for key in graph.vs.attributes()}
    raw.edge_attributes = {key: ObjectColumn(graph.es[key]) for key in graph.es.attributes()}
    if "type" in graph.vs.attributes():
        sides.from_attribute(raw, graph.vs["type"])
    return raw


def is_geometric(source: Any) -> bool:
    """Whether it is PyTorch Geometric's `Data`, complete or not."""
    if hasattr(type(source), "iloc"):  # a data frame has an attribute for each column
        return False
    return hasattr(type(source), "num_nodes") or hasattr(source, "edge_index")


def raw_geometric(data: Any) -> RawGraph:
    """PyTorch Geometric's `Data`: its `edge_index`, among `num_nodes` vertices."""
    if hasattr(type(data), "edge_types"):
        raise InputError("this data has several types of vertex; pass data.to_homogeneous()")
    if (edge_index := getattr(data, "edge_index", None)) is None:
        raise InputError("this data has no edge_index; set it to a 2 x m tensor of the edges")
    ends = as_array(edge_index)
    if ends.ndim != 2 or len(ends) != 2 or (ends.size and ends.dtype.kind not in "iu"):
        raise InputError(f"edge_index must be 2 x m integers, not {ends.shape} of {ends.dtype}")
    if (count := getattr(data, "num_nodes", None)) is None:
        raise InputError("this data does not say how many vertices it has; set data.num_nodes")
    check_vertex_count(count := int(count), "the graph")
    if count < 0 or (ends.size and not 0 <= ends.min() <= ends.max() < count):
        raise InputError(f"edge_index names a vertex outside the {count:,} of data.num_nodes")
    raw = RawGraph(np.arange(count), ends.T.astype(np.uint32), "edge_index", mirrored=True)
    _add_tensors(raw, data)
    return raw


def _add_tensors(raw: RawGraph, data: Any) -> None:
    """Each tensor with one value for each vertex, or for each edge, is an attribute."""
    keys = getattr(data, "keys", ())  # a property before PyTorch Geometric 2.4
    for key in keys() if callable(keys) else keys:
        shape = tuple(getattr(data[key], "shape", ()))
        fits_vertices, fits_edges = (
            shape in ((n,), (n, 1)) for n in map(len, (raw.ids, raw.pairs))
        )
        on_edges = key.startswith("edge_") or (key.startswith("time") and fits_edges)
        if fits_edges if on_edges else fits_vertices:
            columns = raw.edge_attributes if on_edges else raw.vertex_attributes
            with suppress(TypeError):  # numpy has no form for it, as for a sparse tensor
                columns[key.removeprefix("edge_")] = ObjectColumn(as_array(data[key]).flatten())


def as_array(values: Any) -> Array:
    """A tensor or the like as a numpy array. A masked array stays one."""
    values = values.detach() if hasattr(values, "detach") else values
    values = values.cpu() if hasattr(values, "cpu") else values
    array: Array = values if hasattr(values, "recordmask") else np.asarray(values)
    return array


def expect(source: Any, method: str, kind: str) -> None:
    """Refuses an object whose type lacks the method."""
    if not hasattr(type(source), method):
        raise InputError(f"expected {kind}, not {type(source).__name__}")


def raw_rustworkx(graph: Any, labels: Any, edge_labels: Any) -> RawGraph:
    """The ids are the indices. A payload that is a dict holds attributes."""

    def labels_in(records: list[dict[Any, Any]], name: str) -> Labels:
        return Labels.of(as_labels([record.get(name) for record in records]))

    raw = _numbered(list(graph.node_indices()), graph.edge_list(), "rustworkx graph")
    raw.undirected = not hasattr(type(graph), "in_degree")
    nodes, edges = (
        [payload if isinstance(payload, dict) else {} for payload in payloads]
        for payloads in (graph.nodes(), graph.edges())
    )
    raw.labels = labels_in(nodes, _attribute_name(labels, _VERTEX_LABELS))
    raw.edge_labels = labels_in(edges, _attribute_name(edge_labels, _EDGE_LABELS))
    raw.vertex_attributes, raw.edge_attributes = record_columns(nodes), record_columns(edges)
    return raw


def _numbered(vertices: list[int], edges: Iterable[Iterable[int]], description: str) -> RawGraph:
    """For ascending vertex numbers, with gaps where vertices were removed."""
    ids = np.array(vertices, np.int64)
    ends = np.searchsorted(ids, np.fromiter(chain.from_iterable(edges), np.int64))
    return RawGraph(ids, ends.astype(np.uint32).reshape(-1, 2), description)


def _attribute_name(wanted: Any, rule: str) -> str:
    if not isinstance(wanted, str | None):
        raise InputError(f"{rule}, not {shown(str(wanted))}")
    return wanted or _USUAL_ATTRIBUTE


def _attribute(values: list[Any], wanted: str | None, owner: str, required: bool) -> Labels:
    labels = Labels.of(as_labels(values))
    if required and wanted is not None and values and not labels.names:
        raise InputError(f"no {owner} has the attribute {wanted!r}")
    return labels
