"""What Matrix Market, DIMACS and METIS share: vertices numbered from 1 to a declared count."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import RawGraph
from sandslash_compiler.io.readers.cells import Pile


def outside(cells: Array, count: int) -> Array:
    return (cells < 1) | (cells > count)


def range_problem(count: int) -> str:
    return f"is not an edge between vertices numbered from 1 to {count:,}"


def numbered_graph(count: int, ends: Pile, description: str) -> RawGraph:
    pairs = ends.take().view(np.uint32).reshape(-1, 2)
    pairs -= 1
    return RawGraph(np.arange(1, count + 1), pairs, description)
