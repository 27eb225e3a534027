"""Directed graphlet degree vectors, from `runtime_c/native/visited_orbits.c`.

A column is named by its motif's size and mfinder id, and by the first vertex or arc of its orbit
in the matrix that the id spells out: `k3_id38_v0` is the regulator in a feed-forward loop.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.mfinder import arc_values
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array

UNIT = "native/visited_orbits.c"
_C = jit.constants(UNIT)
STRIDE: int = _C.MAX_ORBIT_SIZE  # an arc's slot is STRIDE * from + to
_SLOTS = STRIDE**2


def orbits(size: int, graph: Graph, ex: Executor, per: str) -> tuple[Array, Array, tuple[str, ...]]:
    """The ids of each vertex or arc, a row of counts for each, and the names of the columns."""
    if size > _C.MAX_DIRECTED_SIZE:
        raise InputError(
            f"directed graphlets have at most {_C.MAX_DIRECTED_SIZE} vertices, not {size}; "
            "choose a smaller K, or leave the directions out"
        )
    with ex.phase("compile"):
        names = _columns(size, per == "edge")[1]
    with ex.phase("mine"):
        cells = ex.run(OrbitStage(size, per == "edge"), graph).sums[0].view(np.int64)
        vertices = rows = graph.input_order
        if per == "edge":
            rank, rows = np.argsort(graph.input_order), np.flatnonzero(graph.arc_mask("out"))
            vertices = np.column_stack([graph.rows()[rows], graph.neighbours[rows]])
            order = np.lexsort(rank[vertices].T[::-1])
            vertices, rows = vertices[order], rows[order]
        return graph.ids[vertices], cells.reshape(len(names), -1).T[rows], names


@dataclass(frozen=True)
class OrbitStage:
    """Sums a table with a column for each orbit."""

    size: int
    per_arc: bool
    function = "visited_orbits"

    @property
    def source(self) -> str:
        return jit.native_source("visited_orbits")

    def columns(self) -> tuple[Array, tuple[str, ...]]:
        """The unit's table of columns, and their names."""
        return _columns(self.size, self.per_arc)

    def row_of(self, graph: Graph) -> Array | None:
        """Each vertex's row, or each entry's, if the table is to be laid out by rows."""
        return None

    def arguments(self, graph: Graph) -> Arguments:
        (columns, names), row_of = self.columns(), self.row_of(graph)
        first_task = np.concatenate([[0], np.cumsum(graph.degrees - graph.higher)])
        row_count = len(graph.neighbours) if self.per_arc else graph.vertex_count
        if self.per_arc and not graph.directed:
            row_count //= 2
        return Arguments(
            tasks=int(first_task[-1]),
            arrays=jit.in_slots(
                UNIT,
                OFFSETS=graph.offsets,
                NEIGHBOURS=graph.neighbours,
                DIRECTIONS=columns if graph.directions is None else graph.directions,  # or unread
                FIRST_TASK=first_task,
                COLUMNS=columns,
                MIRROR=np.argsort(graph.neighbours if self.per_arc else [0], kind="stable"),
                ROW_OF=columns if row_of is None else row_of,  # or unread
            ),
            numbers=jit.in_slots(
                UNIT,
                VERTEX_COUNT=graph.vertex_count,
                SIZE=self.size,
                ARC_BITS=1 + graph.directed,
                PER_ARC=self.per_arc,
                BY_ROWS=row_of is not None,
                COPIES=row_of is None or not graph.collection,  # else threads seldom meet
                ROW_COUNT=row_count,
                COLUMN_COUNT=len(names),
                CODES=columns.shape[1],
                SLOTS=columns.shape[2],
            ),
            sums=[(row_count * len(names), np.dtype(np.uint64))],
        )


def blank_columns(largest: CodeLayout, per_arc: bool) -> Array:
    """The unit's table, by size, code and slot, with no column yet."""
    slots = STRIDE * largest.size if per_arc else largest.size
    return np.full((largest.size, 1 << largest.bits, slots), -1, np.int16)


@cache
def _columns(largest: int, per_arc: bool) -> tuple[Array, tuple[str, ...]]:
    """The unit's table of columns, with -1 for none, and their names."""
    table = blank_columns(CodeLayout(largest, directed=True), per_arc)
    names: list[str] = []
    for size in range(2, largest + 1):
        keys = _orbit_keys(size, per_arc)
        distinct = np.unique(keys[keys >= 0])
        table[size - 1, : len(keys)] = np.where(
            keys < 0, -1, len(names) + distinct.searchsorted(keys)
        )[:, : table.shape[2]]
        for mfinder_id, slot in (divmod(key, _SLOTS) for key in distinct.tolist()):
            where = f"v{slot // STRIDE}_v{slot % STRIDE}" if per_arc else f"v{slot}"
            names.append(f"k{size}_id{mfinder_id}_{where}")
    return table, tuple(names)


def _orbit_keys(size: int, per_arc: bool) -> Array:
    """For each code and slot: the mfinder id, above the least slot that it can have there."""
    layout = CodeLayout(size, directed=True)
    codes = np.arange(1 << layout.bits)
    arcs = np.zeros((len(codes), size, size), bool)
    for edge, bit in layout.edge_bits.items():
        arcs[:, edge.source, edge.target] = codes & bit
    # The search only meets orders in which each vertex is adjacent to an earlier one.
    met = np.tril(arcs | arcs.transpose(0, 2, 1))[:, 1:].max(axis=2).min(axis=1)
    ids = _SLOTS * (arcs.reshape(len(codes), -1) @ arc_values(size)).astype(np.int64)
    places = np.array(list(permutations(range(size))))
    keys = np.full((len(codes), _SLOTS), -1)
    for u, v in permutations(range(size), 2) if per_arc else ():
        least = (ids + STRIDE * places[:, u] + places[:, v]).min(axis=1)
        keys[:, STRIDE * u + v] = np.where(met & arcs[:, u, v], least, -1)
    for v in () if per_arc else range(size):
        keys[:, v] = np.where(met, (ids + places[:, v]).min(axis=1), -1)
    return keys
