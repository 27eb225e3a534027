"""What is to be mined, and the limits that every method shares."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.engines.fsm.blocks import Alphabet
from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime.stage import Array
from sandslash_compiler.system import physical_memory

MAX_VERTICES = 32
MAX_EDGES = 64
MEMORY = physical_memory()


@frozen
class MiningProblem:
    """The connected, non-induced patterns whose support is at least `threshold`."""

    threshold: int
    max_edges: int | None = None
    labelled: bool = True
    edge_labels: bool = False
    by_graphs: bool = False  # the support is a number of graphs, and not minimum-image
    closed: bool = False  # only those that lie in no other result with the same support
    maximal: bool = False  # only those that lie in no other result
    with_graphs: bool = False  # also find the graphs that hold each

    def alphabet(self, graph: Graph, kinds: Array) -> Alphabet:
        """The names that the codes of this problem's patterns stand for."""
        labels = graph.label_names if self.labelled else ()
        edge_labels = graph.edge_label_names if self.edge_labels else ()
        return Alphabet(kinds, labels or (None,), edge_labels or (None,), graph.directed)


class RisingThreshold:
    """The support that a pattern needs: `floor`, or enough to be among the `top` so far.

    Among equal supports the patterns with fewer edges come first, so that ties have an end.
    """

    def __init__(self, floor: int, top: int | None = None) -> None:
        self.floor, self.top = floor, top
        self._best = np.empty(0, np.int64)  # support << 8, less the edges; the last is the best

    def offer(self, supports: Array, edges: int) -> None:
        """Takes note of some patterns that were found."""
        if self.top:
            ranks = (supports.astype(np.int64) << 8) - edges
            self._best = np.sort(np.append(self._best, ranks))[-self.top :]

    def at(self, edges: int) -> int:
        """The threshold for a pattern with so many edges."""
        if len(self._best) != self.top:
            return self.floor
        return max(self.floor, (int(self._best[0]) + edges + 255) >> 8)
