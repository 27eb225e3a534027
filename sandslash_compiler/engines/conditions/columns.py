"""A graph's attributes as conditions see them: in the graph's numbering, built-in ones included."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.attributes import EdgeRows
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.graph.keys import BOTH, IN, OUT
from sandslash_compiler.graph.spans import spans
from sandslash_compiler.graph.values import Array, Attribute, from_texts

_PASSES_FOR_INDEX = 4  # cost about as much as making it
_DEGREES = {"degree": "any", "in_degree": "in", "out_degree": "out"}


class RowIndex(NamedTuple):
    """The rows of each entry of `Graph.neighbours`. Each row is listed from both its ends."""

    starts: Array  # entry e has the places starts[e] to starts[e + 1]
    rows: Array
    directions: Array  # OUT if the row leaves the entry's own vertex, IN, or BOTH


class GraphColumns:
    """One for each graph, so that what it works out serves every later question."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._vertex: dict[str, Attribute] = {}
        self._passes = 0

    @staticmethod
    def of(graph: Graph) -> GraphColumns:
        """The graph's own."""
        if GraphColumns not in graph.derived:
            graph.derived[GraphColumns] = GraphColumns(graph)
        columns: GraphColumns = graph.derived[GraphColumns]
        return columns

    @property
    def vertex_names(self) -> list[str]:
        """The attributes that vertices have."""
        label = ["label"] if self.graph.label_names else []
        return list(dict.fromkeys([*self.graph.attributes.vertex, *label, *_DEGREES]))

    @property
    def edge_names(self) -> list[str]:
        """The attributes that edges have."""
        label = ["label"] if self.graph.edge_label_names else []
        return list(dict.fromkeys([*self.graph.attributes.edge, *label]))

    def of_vertices(self, name: str) -> Attribute:
        """A value for each vertex."""
        if name not in self._vertex:
            self._vertex[name] = self._vertex_column(name)
        return self._vertex[name]

    def of_edges(self, name: str) -> Attribute:
        """A value for each of `rows`."""
        given = self.graph.attributes
        return given.of_edges(name) if name in given.edge else self._edge_labels

    def vertices_with(self, ids: Iterable[str]) -> tuple[Array, list[str]]:
        """The vertices that have these ids, in order, and the ids that none has."""
        held, ids = self.graph.given_ids, list(ids)
        if held.dtype != np.int64:
            named = sorted(v for text in ids for v in self._by_id.get(text, ()))
            return np.array(named, np.int64), [text for text in ids if text not in self._by_id]
        numbers = np.array([int(text) for text in ids if _is_int64(text)], np.int64)
        ascending, order = self._sorted_ids
        found = spans(ascending.searchsorted(numbers), ascending.searchsorted(numbers, "right"))
        vertices = np.sort(order[found])
        known = set(map(str, held[vertices].tolist()))
        return vertices, [text for text in ids if text not in known]

    @cached_property
    def rows(self) -> EdgeRows:
        """The rows, between vertices in the graph's numbering."""
        rows, number = self.graph.attributes.edge_rows(), self.graph.input_order
        if rows is None:
            return _one_row_each(self.graph)
        return rows._replace(sources=number[rows.sources], targets=number[rows.targets])

    def has_earned_index(self) -> bool:
        """Asked before each pass over all rows that `row_index` would make needless."""
        self._passes += 1
        return self._passes > _PASSES_FOR_INDEX or "row_index" in vars(self)

    @cached_property
    def row_index(self) -> RowIndex:
        """Sorted by their ends, the rows fall into the same order as the graph's entries."""
        rows, graph = self.rows, self.graph
        near = np.concatenate([rows.sources, rows.targets]).astype(np.int64)
        pairs = near << 32 | np.concatenate([rows.targets, rows.sources])
        activity.check()
        order = np.argsort(pairs)
        pairs = pairs[order]
        starts = np.flatnonzero(np.diff(pairs, prepend=-1, append=-1))
        if not np.array_equal(pairs[starts[:-1]] & 0xFFFFFFFF, graph.neighbours):
            raise InputError(f"{graph.origin.name}: its rows do not fit its edges; read it again")
        backwards = order >= len(rows.sources)
        order -= backwards * len(rows.sources)
        directions = np.where(rows.two_way[order], BOTH, np.where(backwards, IN, OUT))
        return RowIndex(starts if len(pairs) else np.zeros(1, int), order, directions.astype("u1"))

    def _vertex_column(self, name: str) -> Attribute:
        graph = self.graph
        if name in graph.attributes.vertex:
            return graph.attributes.of_vertices(name).at(inverse(graph.input_order))
        if name == "label":
            assert graph.labels is not None
            names = [*graph.label_names, ""]
            return from_texts(names, graph.labels, lambda v: f"the vertex {graph.given_ids[v]}")
        if name == "degree" or not graph.has_directions:
            return Attribute("number", graph.degrees.astype(np.int64))
        before = np.concatenate([[0], np.cumsum(graph.arc_mask(_DEGREES[name]))])
        return Attribute("number", np.diff(before[graph.offsets]))

    @cached_property
    def _edge_labels(self) -> Attribute:
        names, rows = [*self.graph.edge_label_names, ""], self.rows
        return from_texts(names, rows.labels, lambda row: f"row {rows.numbers[row]}")

    @cached_property
    def _sorted_ids(self) -> tuple[Array, Array]:
        """Integer ids in ascending order, and their vertices. Most come in that order."""
        held, order = self.graph.given_ids, self.graph.input_order
        ids = held[order]
        if np.any(ids[1:] < ids[:-1]):
            order = np.argsort(held)
        return held[order], order

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        """An id may recur, in the graphs of a collection."""
        vertices: dict[str, list[int]] = {}
        for vertex, text in enumerate(map(str, self.graph.given_ids.tolist())):
            vertices.setdefault(text, []).append(vertex)
        return vertices


def _is_int64(text: str) -> bool:
    plain = text.isascii() and len(text) <= 20 and text.removeprefix("-").isdigit()
    return plain and str(int(text)) == text and -(2**63) <= int(text) < 2**63


def _one_row_each(graph: Graph) -> EdgeRows:
    """For a graph that was given no pair twice, except under different labels."""
    near, far = graph.rows(), graph.neighbours
    bare = graph.arc_mask("out") if graph.has_directions else near < far
    places, labels = np.empty(0, np.int64), np.empty(0, np.int32)
    if held := graph.edge_labels:
        given = bare[held.positions] & (held.directions & OUT != 0)
        places, labels = held.positions[given], held.codes[given]
        bare[places] = False
    places = np.concatenate([places, np.flatnonzero(bare)])
    labels = np.concatenate([labels, np.full(len(places) - len(labels), -1, np.int32)])
    two_way = np.full(len(places), not graph.has_directions)
    return EdgeRows(near[places], far[places], np.zeros(len(places), np.int64), two_way, labels)
