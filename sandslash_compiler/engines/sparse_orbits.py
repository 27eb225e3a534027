"""The orbits of a graph that has few connected subgraphs, by going through them.

A molecule has a handful of subgraphs for each atom, and the formulas have over a hundred terms.
Those for six vertices take seconds to plan, in which time a small graph is done.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import permutations
from math import comb, factorial

import numpy as np

from sandslash_compiler.analysis.graphlets import MAX_IN_ORCA, representatives
from sandslash_compiler.engines.directed_orbits import STRIDE, OrbitStage, blank_columns
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.nests.local_counts import edge_rows
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

MAX_TREES_PER_VERTEX = 300
MAX_SUBGRAPHS = 1.5e8  # of six vertices: visiting them takes as long as planning the formulas


def is_sparse(graph: Graph, size: int) -> bool:
    """No tree of `size` vertices has more homomorphisms than the star, which the degrees count."""
    degrees = np.bincount(graph.degrees)
    stars = degrees @ np.arange(len(degrees), dtype=float) ** (size - 1)
    return bool(stars <= MAX_TREES_PER_VERTEX * graph.vertex_count)


def is_quicker(graph: Graph, size: int, per: str) -> bool:
    """Whether visiting the subgraphs would end before the formulas did."""
    if graph.collection and per == "vertex" and is_sparse(graph, size):
        return True
    if size <= MAX_IN_ORCA:
        return False
    return _likely_subgraphs(graph, size) <= MAX_SUBGRAPHS


def _likely_subgraphs(graph: Graph, size: int) -> float:
    """The stars, and the other trees as if edges were laid at random between the degrees."""
    degrees = graph.degrees.astype(float)
    branching = degrees @ (degrees - 1) / max(degrees.sum(), 1)
    stars = (degrees ** (size - 1)).sum() / factorial(size - 1)
    trees = degrees.sum() * branching ** (size - 2) * size ** (size - 2) / factorial(size)
    return min(float(stars + trees), comb(graph.vertex_count, size))


def orbits(size: int, graph: Graph, ex: Executor, per: str) -> tuple[Array, Array, tuple[str, ...]]:
    """The ids of each vertex or edge, a row of counts for each, and the names of the columns."""
    with ex.phase("compile"):
        names = _columns(size, per)[1]
    with ex.phase("mine"):
        cells = ex.run(_SparseStage(size, per == "edge"), graph).sums[0].view(np.int64)
        vertices = edge_rows(graph)[0] if per == "edge" else graph.input_order
        return graph.ids[vertices], cells.reshape(-1, len(names)), names


@dataclass(frozen=True)
class _SparseStage(OrbitStage):
    def columns(self) -> tuple[Array, tuple[str, ...]]:
        return _columns(self.size, "edge" if self.per_arc else "vertex")

    def row_of(self, graph: Graph) -> Array:
        if not self.per_arc:
            return inverse(graph.input_order)
        rows = np.empty(len(graph.neighbours), np.uint32)
        for entries in edge_rows(graph)[1]:
            rows[entries] = np.arange(len(entries))
        return rows


@cache
def _columns(largest: int, per: str) -> tuple[Array, tuple[str, ...]]:
    """The orbit of each vertex or edge in each numbering of each graphlet, as the unit's table."""
    table = blank_columns(CodeLayout(largest), per == "edge")
    numbered = list(representatives(largest, per))
    for orbit, (graphlet, member) in enumerate(numbered):
        places, bits = _numberings(graphlet.size)
        codes = sum(bits[edge.pair] for edge in graphlet.edges)
        ends = np.sort(places[:, member])
        slots = STRIDE * ends[:, 0] + ends[:, 1] if per == "edge" else ends[:, 0]
        table[graphlet.size - 1, codes, slots] = orbit
    return table, tuple(f"orbit{orbit}" for orbit in range(len(numbered)))


@cache
def _numberings(size: int) -> tuple[Array, Array]:
    """Each way to number so many vertices, and for each pair its bit of the code in each way."""
    bits = np.zeros((size, size), np.int64)
    for edge, bit in CodeLayout(size).edge_bits.items():
        bits[edge.source, edge.target] = bits[edge.target, edge.source] = bit
    places = np.array(list(permutations(range(size))))
    return places, bits[places.T[:, None], places.T[None, :]]
