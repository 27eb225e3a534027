"""From edges as they were given to a Graph: drop loops and repeats, renumber, make the rows."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.cleaning import clean
from sandslash_compiler.graph.edge_labels import further_labels, place_labels
from sandslash_compiler.graph.given import given_attributes
from sandslash_compiler.graph.graph import Graph, Origin
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import NO_LABEL, SIDE_NAMES, Labels, RawGraph
from sandslash_compiler.graph.work import Work


def build(raw: RawGraph, name: str, work: Work) -> Graph:
    """The Graph of `raw`, whose `pairs` are used up. `name` is what messages call it.

    At its peak this holds 20 bytes an edge, and 8 more if the rows are kept for conditions.
    """
    labelled = _labelled_edges(raw)
    given, kept_pairs = len(raw.pairs), None if raw.keeps_rows is False else raw.pairs.copy()
    in_input_order = _in_input_order(raw)
    rows, order, number, loops, reciprocal = clean(raw, in_input_order, work)
    pairs = len(rows.neighbours) // 2
    edge_labels = None
    if labelled:
        ends, labels = labelled
        sources, targets = number[ends.T]
        edge_labels = place_labels(sources, targets, labels, rows, work.part(1, 1))

    # A second label on a pair is kept, and so is no repeat.
    kept_edges, kept_arcs = pairs, pairs + reciprocal
    if edge_labels:
        more_edges, more_arcs = further_labels(edge_labels)
        kept_edges, kept_arcs = kept_edges + more_edges, kept_arcs + more_arcs
    repeated_edges = given - loops - (kept_arcs if raw.mirrored else kept_edges)
    repeated_arcs = repeated_edges if raw.undirected else given - loops - kept_arcs
    vertex_labels = raw.labels if raw.labels and raw.labels.names else None
    if raw.labelled_by_side and raw.sides is not None and not vertex_labels:
        vertex_labels = Labels(raw.sides.astype(np.int32), SIDE_NAMES)
    return Graph(
        **rows._asdict(),
        ids=raw.ids[order],
        input_order=number[in_input_order],
        origin=Origin(name, raw.description, loops, repeated_edges, repeated_arcs),
        labels=vertex_labels.codes[order] if vertex_labels else None,
        label_names=vertex_labels.names if vertex_labels else (),
        edge_labels=edge_labels,
        sides=None if raw.sides is None else raw.sides[order],
        collection=raw.collection and raw.collection.renumbered(order),
        attributes=given_attributes(raw, kept_pairs, in_input_order, repeated_arcs > 0),
    )


def _in_input_order(raw: RawGraph) -> Array:
    ids = raw.ids
    if raw.collection is None:
        return np.arange(len(ids)) if ids.dtype == object else np.argsort(ids, kind="stable")
    graphs = raw.collection.graph_of
    if ids.dtype == object:
        return np.argsort(graphs, kind="stable")
    rising = np.where(graphs[1:] == graphs[:-1], ids[1:] > ids[:-1], graphs[1:] > graphs[:-1])
    return np.arange(len(ids)) if rising.all() else np.lexsort((ids, graphs))


def _labelled_edges(raw: RawGraph) -> tuple[Array, Labels] | None:
    if raw.edge_labels is None:
        return None
    wanted = (raw.edge_labels.codes != NO_LABEL) & (raw.pairs[:, 0] != raw.pairs[:, 1])
    return (raw.pairs[wanted], raw.edge_labels.at(wanted)) if wanted.any() else None
