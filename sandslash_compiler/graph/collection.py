"""What makes a Graph a collection of graphs.

A collection is the disjoint union of its graphs, so one plan and one pass serve them all, and every
total is the sum over them. Its `input_order` goes graph by graph, and its `ids` may repeat.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sandslash_compiler.graph.keys import Array


@dataclass(frozen=True, eq=False)
class GraphCollection:
    """Each vertex's graph, and the graphs' names and classes in the order of the input."""

    graph_of: Array  # int32 indices into `names`
    names: Array  # int64, or objects
    classes: Array | None = None  # what is to be predicted of each graph, if the source says
    given_ids: Array | None = None  # in the input order, where the graph's own are positions

    @property
    def graph_count(self) -> int:
        """The number of graphs, empty ones included."""
        return len(self.names)

    @cached_property
    def bounds(self) -> Array:
        """Graph g's vertices are `input_order[bounds[g] : bounds[g + 1]]`."""
        return np.append(0, np.bincount(self.graph_of, minlength=self.graph_count).cumsum())

    def renumbered(self, order: Array) -> GraphCollection:
        """The collection in which vertex `order[v]` has the number v."""
        return replace(self, graph_of=self.graph_of[order])
