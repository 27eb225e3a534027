"""From edges as they were given to a Graph: drop loops and repeats, renumber, make the rows."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph import keys
from sandslash_compiler.graph.edge_labels import further_labels, place_labels
from sandslash_compiler.graph.given import given_attributes
from sandslash_compiler.graph.graph import Graph, Origin
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.graph.keys import BOTH, OUT, Array
from sandslash_compiler.graph.raw import NO_LABEL, SIDE_NAMES, Labels, RawGraph
from sandslash_compiler.graph.rows import make_rows
from sandslash_compiler.graph.sorting import merge, sort
from sandslash_compiler.graph.work import LONG_STEP, Work


def build(raw: RawGraph, name: str, work: Work) -> Graph:
    """The Graph of `raw`, whose `pairs` are used up. `name` is what messages call it.

    At its peak this holds 20 bytes an edge: 8 of keys, 10 of rows, and some room to sort in.
    Keeping the rows for conditions takes 8 more.
    """
    labelled = _labelled_edges(raw)
    given, kept_pairs = len(raw.pairs), None if raw.keeps_rows is False else raw.pairs.copy()
    spare = np.empty(given, np.uint64)
    edges, loops = _distinct_edges(raw, spare, work.part(0, 0.25))
    degrees, reciprocal = _degrees(edges, len(raw.ids), work.part(0.25, 0.3))
    pairs = len(edges)
    # It becomes the rows, and should not keep much room that repeated edges needed.
    spare = spare[:pairs] if pairs > 0.9 * given else np.empty(pairs, np.uint64)

    in_input_order = _in_input_order(raw)
    order = in_input_order[_by_falling(degrees[in_input_order], work)]
    number = inverse(order)
    rows = make_rows(edges, spare, degrees, order, not raw.undirected, work.part(0.3, 1))
    del edges, spare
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
    if raw.sides is not None and not vertex_labels:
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


def _by_falling(degrees: Array, work: Work) -> Array:
    """The order that sorts them, in which equal ones stay as they are."""
    ranks = keys.pack(degrees.max(initial=0) - degrees, np.arange(len(degrees)))
    sort(ranks, work.part(0, 0), ignored_bits=keys.ROW_SHIFT)
    return keys.columns_of(ranks)


def _in_input_order(raw: RawGraph) -> Array:
    ids = raw.ids
    if raw.collection is None:
        return np.arange(len(ids)) if ids.dtype == object else np.argsort(ids, kind="stable")
    graphs = raw.collection.graph_of
    if ids.dtype == object:
        return np.argsort(graphs, kind="stable")
    rising = np.where(graphs[1:] == graphs[:-1], ids[1:] > ids[:-1], graphs[1:] > graphs[:-1])
    return np.arange(len(ids)) if rising.all() else np.lexsort((ids, graphs))


def _distinct_edges(raw: RawGraph, spare: Array, work: Work) -> tuple[Array, int]:
    """A key for each adjacent pair, written over the pairs; and the number of loops."""
    pairs, raw.pairs = np.ascontiguousarray(raw.pairs, np.uint32), raw.pairs[:0].copy()
    edges = np.require(pairs.reshape(-1).view(np.uint64), requirements="A")
    # Where an edge's way round means nothing, its reverse is a repeat and not a second arc.
    call, ways = keys.passes(), BOTH if raw.undirected and not raw.mirrored else OUT

    def pack(at: slice) -> int:
        return int(call("ss_pack_edges", edges[at], at.stop - at.start, ways))

    loops = sum(work.part(0, 0.1).steps(len(edges), pack, LONG_STEP))
    sort(edges, work.part(0.1, 0.9), spare)
    return merge(edges[loops:], work.part(0.9, 1)), loops


def _degrees(edges: Array, vertex_count: int, work: Work) -> tuple[Array, int]:
    """Each vertex's degree, and the number of pairs with an arc each way."""
    call, degrees = keys.passes(), np.zeros(vertex_count, np.uint32)
    steps = (edges[at] for at in work.slices(len(edges), LONG_STEP))
    return degrees, sum(call("ss_add_degrees", step, len(step), degrees) for step in steps)


def _labelled_edges(raw: RawGraph) -> tuple[Array, Labels] | None:
    if raw.edge_labels is None:
        return None
    wanted = (raw.edge_labels.codes != NO_LABEL) & (raw.pairs[:, 0] != raw.pairs[:, 1])
    return (raw.pairs[wanted], raw.edge_labels.at(wanted)) if wanted.any() else None
