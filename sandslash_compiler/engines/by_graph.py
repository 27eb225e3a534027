"""Counts for each graph of a collection, in one pass over its disjoint union."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sandslash_compiler.engines import explicit
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array


def as_collection(graph: Graph) -> Graph:
    """A collection as it is, and any other graph as a collection of one, named 0."""
    if graph.collection:
        return graph
    alone = GraphCollection(np.zeros(graph.vertex_count, np.int32), np.zeros(1, np.int64))
    return replace(graph, collection=alone, stored=None)


def count(patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool) -> Array:
    """A row for each graph and a column for each pattern.

    Loop nests count by graph themselves, so they take every pattern that they can. Any other
    engine lists the matches.
    """
    from sandslash_compiler.engines.nests import engine as nests
    from sandslash_compiler.engines.nests.by_graph import count_by_graph

    options = replace(ex.options, disable=ex.options.disable | {"space"})
    looped = [p for p in patterns if explicit.choose(p, "list", graph, options) is nests]
    columns = dict(zip(looped, count_by_graph(looped, graph, ex, mappings), strict=True))
    for pattern in patterns:
        if pattern not in columns:
            columns[pattern] = _listed(pattern, graph, ex, mappings)
    with ex.phase("mine"):
        return np.column_stack([int64_if_possible(columns[pattern]) for pattern in patterns])


def int64_if_possible(counts: Array) -> Array:
    """As int64 where that holds them all, and else as Python's integers."""
    return counts.astype(np.int64 if counts.max(initial=0) < 1 << 63 else object, copy=False)


def _listed(pattern: Pattern, graph: Graph, ex: Executor, mappings: bool) -> Array:
    assert graph.collection
    graph_at = graph.collection.graph_of[graph.input_order]
    counts = np.zeros(graph.collection.graph_count, np.int64)
    for batch in explicit.matches(pattern, graph.by_position(), ex, mappings):
        with ex.phase("mine"):
            np.add.at(counts, graph_at[batch[:, 0].astype(np.int64, copy=False)], 1)
    return counts
