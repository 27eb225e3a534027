"""Everything that kernels assume of a graph, checked for one that comes from a file.

A checksum catches accidents. This also catches a file that some other program wrote wrongly.
"""

from __future__ import annotations

import json
import os
from typing import Any

import numpy as np

from sandslash_compiler.graph import keys
from sandslash_compiler.graph.edge_labels import EdgeLabels
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.keys import BOTH, MAX_VERTICES, OUT, Array
from sandslash_compiler.graph.raw import NO_LABEL
from sandslash_compiler.graph.work import Work


class Damage(Exception):
    """What is wrong with a stored graph."""


def require(holds: object, problem: str) -> None:
    """Raises Damage with the problem unless the condition holds."""
    if not holds:
        raise Damage(problem)


def parsed_json(text: bytes) -> Any:
    """The value that some stored JSON spells."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise Damage("its JSON is malformed") from None


def verify(graph: Graph, work: Work) -> None:
    """Raises Damage unless the graph is sorted, symmetric and consistent in all its arrays."""
    count, entries, offsets = graph.vertex_count, len(graph.neighbours), graph.offsets
    per_vertex = [graph.higher, graph.input_order, offsets[1:], graph.labels]
    fits = all(array is None or len(array) == count for array in per_vertex)
    fits &= len(offsets) > 0 and count <= MAX_VERTICES
    fits &= not graph.directed if graph.directions is None else len(graph.directions) == entries
    require(fits, "its arrays' lengths disagree")
    in_range = _within(offsets, 0, entries) and offsets[0] == 0 and offsets[-1] == entries
    require(in_range and _within(graph.degrees, 0, count - 1), "its offsets are out of range")
    require(np.all(graph.degrees[1:] <= graph.degrees[:-1]), "its vertices are not by degree")
    permutes = _within(graph.input_order, 0, count - 1)
    require(
        permutes and np.bincount(graph.input_order, minlength=count).all(), "its order is wrong"
    )
    for names in (graph.label_names, graph.edge_label_names):
        named = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
        require(named, "its labels' names are malformed")
    if graph.labels is None:
        require(not graph.label_names, "its labels are missing")
    else:
        require(_within(graph.labels, NO_LABEL, len(graph.label_names) - 1), "a label is unknown")
    _verify_rows(graph, work)
    if (sides := graph.sides) is not None:
        require(len(sides) == count and _within(sides, 0, 1), "its sides are out of range")
        require(
            np.all(np.repeat(sides, graph.degrees) != sides[graph.neighbours]), "a side is wrong"
        )
    if graph.edge_labels:
        _verify_edge_labels(graph, graph.edge_labels)
    if many := graph.collection:
        graph_of = many.graph_of
        known = len(graph_of) == count and _within(graph_of, 0, many.graph_count - 1)
        require(known and many.graph_count, "a vertex's graph is unknown")
        require(np.all(np.diff(graph_of[graph.input_order]) >= 0), "its graphs are out of order")
        apart = np.array_equal(np.repeat(graph_of, graph.degrees), graph_of[graph.neighbours])
        require(apart, "an edge joins two of its graphs")


def _within(values: Array, lowest: int, highest: int) -> bool:
    return not len(values) or lowest <= int(values.min()) <= int(values.max()) <= highest


def _verify_rows(graph: Graph, work: Work) -> None:
    offsets, salt = graph.offsets, _salt()
    lower_ends = offsets[:-1] + graph.higher
    require(np.all(lower_ends <= offsets[1:]), "its orientation is out of range")

    def step(at: slice) -> int:
        # One entry more, to compare across the join with the next step.
        start, stop = at.start, min(at.stop + 1, len(graph.neighbours))
        first, last = np.searchsorted(offsets, [start, stop - 1], side="right") - 1
        lengths = np.diff(np.clip(offsets[first : last + 2], start, stop))
        rows = np.repeat(np.arange(first, last + 1, dtype=np.uint32), lengths)
        columns = graph.neighbours[start:stop]
        ways = np.full(len(rows), BOTH, np.uint8)
        ways = ways if graph.directions is None else graph.directions[start:stop]
        place = f"near entry {start:,}"
        require(columns.max() < graph.vertex_count, f"a neighbour is out of range {place}")
        require(_within(ways, OUT, BOTH), f"a direction is out of range {place}")
        ascends = (columns[1:] > columns[:-1]) | (rows[1:] != rows[:-1])
        require(ascends.all() and np.all(rows != columns), f"a row is out of order {place}")
        below = np.arange(start, stop) < np.repeat(lower_ends[first : last + 1], lengths)
        require(np.array_equal(below, columns < rows), f"the orientation is wrong {place}")
        own = slice(at.stop - start)
        return _imbalance(rows[own], columns[own], ways[own], salt)

    require(sum(work.steps(len(graph.neighbours), step)) % 2**64 == 0, "it is not symmetric")


def _verify_edge_labels(graph: Graph, labels: EdgeLabels) -> None:
    positions, codes, ways = labels.positions, labels.codes, labels.directions
    require(
        len(positions) == len(codes) == len(ways)
        and _within(positions, 0, len(graph.neighbours) - 1)
        and _within(codes, 0, len(labels.names) - 1)
        and _within(ways, OUT, BOTH),
        "its edge labels are out of range",
    )
    ascends = np.all(np.diff(positions * len(labels.names) + codes) > 0)
    arcs = BOTH if graph.directions is None else graph.directions[positions]
    on_arcs = np.all(ways == BOTH if graph.directions is None else ways & arcs == ways)
    rows = (np.searchsorted(graph.offsets, positions, side="right") - 1).astype(np.uint32)
    salts = _scrambled(codes.astype(np.uint64) + _salt())
    balanced = _imbalance(rows, graph.neighbours[positions], ways, salts) % 2**64 == 0
    require(ascends and on_arcs and balanced, "its edge labels do not fit its edges")


def _salt() -> np.uint64:
    return np.uint64(int.from_bytes(os.urandom(8)))


def _imbalance(rows: Array, columns: Array, ways: Array, salt: Array | np.uint64) -> int:
    """Random hashes of the entries less those of their mirror images: zero if they all pair off."""
    forwards = _scrambled(keys.pack(rows, columns, ways) ^ salt)
    backwards = _scrambled(keys.pack(columns, rows, keys.reversed_directions(ways)) ^ salt)
    return int(forwards.sum()) - int(backwards.sum())


def _scrambled(values: Array) -> Array:
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        values *= np.uint64(multiplier)
        values ^= values >> 31
    return values
