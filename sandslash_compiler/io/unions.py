"""Makes the disjoint union of a collection, whose graphs may use the same ids."""

from __future__ import annotations

from typing import Any

import numpy as np

from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.graph.ids import first_mentions, number_integers, reorder
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.id_types import typed_ids


def separate(
    ids: Array, numbers: Array, graphs: Array, graph_count: int, work: Work
) -> tuple[Array, Array]:
    """Makes a vertex of each id in each graph that mentions it.

    Mention i is of `ids[numbers[i]]` in `graphs[i]`, and its vertex is written over its number.
    Gives each vertex's index in `ids`, and its graph.
    """
    lowest, highest = np.full(graph_count, len(ids), np.uint32), np.zeros(graph_count, np.uint32)
    for at in work.part(0, 0.2).slices(len(numbers)):
        np.minimum.at(lowest, graphs[at], numbers[at])
        np.maximum.at(highest, graphs[at], numbers[at])
    # Each graph gets a range of keys. They have few gaps where each graph numbers its vertices.
    spans = np.maximum(highest.astype(np.int64) - lowest + 1, 0)
    ends = spans.cumsum()
    shifts = ends - spans - lowest
    small = spans.sum() < 1 << 31
    keys = numbers.view(np.int32) if small else np.empty(len(numbers), np.int64)
    for at in work.part(0.2, 0.4).slices(len(numbers)):
        keys[at] = shifts[graphs[at]] + numbers[at]
    distinct = number_integers(keys, numbers, work.part(0.4, 0.8))
    graph_of = np.repeat(
        np.arange(graph_count, dtype=np.int32), np.diff(distinct.searchsorted(ends), prepend=0)
    )
    own_ids = distinct - shifts[graph_of]
    if ids.dtype != object:
        return own_ids, graph_of
    order = np.argsort(first_mentions(numbers, len(own_ids), work.part(0.8, 0.9)))
    return reorder(own_ids, numbers, order, work.part(0.9, 1)), graph_of[order]


def graph_numbers(column: Any, work: Work) -> tuple[Array, Array]:
    """A column's distinct names by first mention, and each row's index among them, or -1."""
    if hasattr(column, "cells") and column.cells.min(initial=0) >= 0:  # scanned as whole numbers
        graphs = np.empty(len(column.cells), np.uint32)
        names = number_integers(column.cells, graphs, work.part(0, 0.5))
    else:
        labels = column.labels(work.part(0, 0.5))
        if (labels.codes < 0).any():
            return np.empty(0), labels.codes
        names, graphs = name_array(list(labels.names)), labels.codes.astype(np.uint32)
    order = np.argsort(first_mentions(graphs, len(names), work.part(0.5, 0.8)))
    return reorder(names, graphs, order, work.part(0.8, 1)), graphs.view(np.int32)


def split_by_graph(raw: RawGraph, names: Array, graphs: Array, work: Work) -> None:
    """Makes a collection of an edge list, given the index in `names` of each edge's graph."""
    numbers = raw.pairs.reshape(-1)
    own, graph_of = separate(raw.ids, numbers, graphs.repeat(2), len(names), work)
    raw.pairs, raw.collection = numbers.reshape(-1, 2), GraphCollection(graph_of, names)
    raw.ids, raw.sides = raw.ids[own], None if raw.sides is None else raw.sides[own]


def distinct_ids(ids: Array) -> tuple[Array, Array]:
    """Each id once, and the index there of each of the given ones."""
    if ids.dtype != object:
        return np.unique(ids, return_inverse=True)
    index: dict[object, int] = {}
    indices = [index.setdefault(each, len(index)) for each in ids.tolist()]
    return np.fromiter(index, object, len(index)), np.array(indices, np.int64)


def name_array(names: list[str]) -> Array:
    """Integers if the names all spell them, and else the texts."""
    typed = typed_ids(names)
    return np.array(typed, object if typed is names else np.int64)
