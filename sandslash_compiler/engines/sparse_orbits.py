"""The orbits of each vertex of a sparse collection, by going through its connected subgraphs.

A molecule has a handful of subgraphs for each atom, and the formulas have over a hundred terms.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.graphlets import representatives
from sandslash_compiler.engines.directed_orbits import UNIT, OrbitStage
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

MAX_TREES_PER_VERTEX = 300


def is_sparse(graph: Graph, size: int) -> bool:
    """No tree of `size` vertices has more homomorphisms than the star, which the degrees count."""
    degrees = np.bincount(graph.degrees)
    stars = degrees @ np.arange(len(degrees), dtype=float) ** (size - 1)
    return bool(stars <= MAX_TREES_PER_VERTEX * graph.vertex_count)


def orbits(size: int, graph: Graph, ex: Executor) -> tuple[Array, Array, tuple[str, ...]]:
    """The id of each vertex, a row of counts for each, and the names of the columns."""
    with ex.phase("compile"):
        names = _columns(size)[1]
    with ex.phase("mine"):
        cells = ex.run(_SparseStage(size, per_arc=False), graph).sums[0].view(np.int64)
        return graph.ids[graph.input_order], cells.reshape(-1, len(names)), names


@dataclass(frozen=True)
class _SparseStage(OrbitStage):
    def columns(self) -> tuple[Array, tuple[str, ...]]:
        return _columns(self.size)

    def row_of(self, graph: Graph) -> Array:
        return inverse(graph.input_order)


@cache
def _columns(largest: int) -> tuple[Array, tuple[str, ...]]:
    """The orbit of each vertex in each numbering of each graphlet, as the unit's table."""
    limits = jit.constants(UNIT)
    table = np.zeros((limits.MAX_ORBIT_SIZE, limits.CODES, limits.SLOTS), np.int16)
    numbered = list(representatives(largest, "vertex"))
    for orbit, (graphlet, (vertex,)) in enumerate(numbered):
        size, bits = graphlet.size, np.zeros((graphlet.size, graphlet.size), np.int64)
        for edge, bit in CodeLayout(size, directed=False).edge_bits.items():
            bits[edge.source, edge.target] = bits[edge.target, edge.source] = bit
        places = np.array(list(permutations(range(size))))
        codes = sum(bits[places[:, edge.source], places[:, edge.target]] for edge in graphlet.edges)
        table[size - 1, codes, places[:, vertex]] = orbit
    return table, tuple(f"orbit{orbit}" for orbit in range(len(numbered)))
