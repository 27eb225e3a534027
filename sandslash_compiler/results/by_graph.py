"""Counts in a collection: a row for each graph, or local counts that split by graph."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.results.local import LocalCounts
from sandslash_compiler.runtime.stage import Array


@dataclass(frozen=True, eq=False, repr=False)
class GraphCounts(LocalCounts):
    """A row for each graph, whose name is in `ids`, and a column for each of the `patterns`.

    `classes` is what the source says is to be predicted of each graph, or None.
    """

    patterns: tuple[Pattern, ...]
    classes: Array | None

    @property
    def id_columns(self) -> tuple[str, ...]:
        return ("graph",)


@dataclass(frozen=True, eq=False, repr=False)
class SplitCounts(LocalCounts):
    """Local counts, graph by graph. Graph `names[g]` has the rows `bounds[g] : bounds[g + 1]`."""

    names: Array
    bounds: Array

    @classmethod
    def of(cls, local: LocalCounts, graph: Graph) -> SplitCounts:
        """Local counts are in the input order, and so come graph by graph already."""
        many = graph.collection
        assert many
        bounds = many.bounds
        if local.ids.ndim == 2:
            edges = np.bincount(many.graph_of[graph.edge_list()[:, 0]], minlength=many.graph_count)
            bounds = np.append(0, edges.cumsum())
        assert bounds[-1] == len(local)
        return cls(local.ids, local.counts, local.columns, local.meaning, many.names, bounds)

    @property
    def graphs(self) -> Array:
        """The name of each row's graph."""
        return np.repeat(self.names, np.diff(self.bounds))

    @property
    def id_columns(self) -> tuple[str, ...]:
        return "graph", *super().id_columns

    def id_arrays(self) -> list[Array]:
        return [self.graphs, *super().id_arrays()]

    def split(self) -> list[Array]:
        """Each graph's own rows of `counts`. An empty graph has none."""
        return [self.counts[first:end] for first, end in pairwise(self.bounds.tolist())]
