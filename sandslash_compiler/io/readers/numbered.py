"""What Matrix Market, DIMACS and METIS share: vertices numbered from 1 to a declared count."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.cells import Pile


def outside(cells: Array, count: int) -> Array:
    """Which cells are no vertex numbered from 1 to `count`."""
    return (cells < 1) | (cells > count)


def range_problem(count: int) -> str:
    """What to say of a row with such a cell."""
    return f"is not an edge between vertices numbered from 1 to {count:,}"


def numbered_graph(count: int, ends: Pile, description: str) -> RawGraph:
    """The graph of these edges, among the vertices 1 to `count`."""
    pairs = ends.take().view(np.uint32).reshape(-1, 2)
    pairs -= 1
    return RawGraph(np.arange(1, count + 1), pairs, description)
