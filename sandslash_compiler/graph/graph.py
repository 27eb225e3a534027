"""The data graph, in the form that kernels read."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from sandslash_compiler.checks import brief, checked_call, checked_construction, flag
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.keys import BOTH, IN, OUT, Array

_DIRECTION_BITS = {"any": BOTH, "out": OUT, "in": IN}


@dataclass(frozen=True)
class Origin:
    """Where a graph came from, and what cleaning dropped."""

    name: str
    description: str
    self_loops: int = 0
    repeated_edges: int = 0
    repeated_arcs: int = 0


@dataclass(frozen=True)
class EdgeLabels:
    """Each label of each entry of `Graph.neighbours`, sorted by entry and then by label."""

    positions: Array  # int64
    codes: Array  # int32
    directions: Array  # uint8: the arcs that carry this label
    names: tuple[str, ...]


@checked_construction("make a Graph with read_graph, Graph.from_edges or Graph.from_networkx")
@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable simple graph, with optional directions, vertex labels and edge labels.

    Make one with `read_graph` or a `from_` method. Inside, vertices are numbered by falling
    degree, so that a partial order is a slice of a sorted row. Users only ever see `ids`.
    """

    offsets: Array  # int64: row v is neighbours[offsets[v]:offsets[v + 1]]
    neighbours: Array  # uint32, sorted in each row, and symmetric whatever the directions
    higher: Array  # uint32: how many of v's neighbours are numbered below v
    ids: Array  # the user's id of each vertex: int64, or objects
    input_order: Array  # vertices by ascending integer id, else by first mention
    origin: Origin
    directions: Array | None = None  # uint8 for each neighbour: OUT, IN or BOTH
    directed: bool = False  # whether censuses and frequent mining see the directions
    labels: Array | None = None  # int32 indices into `label_names`; -1 for none
    label_names: tuple[str, ...] = ()
    edge_labels: EdgeLabels | None = None
    stored: tuple[str, str] | None = None  # the path and checksum of the file that is mapped
    derived: dict[Any, Any] = field(default_factory=dict, init=False)  # a memo for other layers

    @staticmethod
    @checked_call
    def from_edges(
        edges: Any,
        *,
        directed: bool = False,
        labels: Mapping[Any, Any] | Iterable[Any] | None = None,
        edge_labels: Iterable[Any] | str | None = None,
        vertices: Iterable[Any] | None = None,
        columns: tuple[Any, Any] | None = None,
    ) -> Graph:
        """From pairs of ids, an m x 2 array, a 2 x m `edge_index`, or a pandas or Arrow table.

        `vertices` declares the vertices, isolated ones included. `labels` maps ids to labels, or
        lists the labels of `vertices` (else of 0, 1, 2, ...). `edge_labels` lists a label for each
        edge. In a table, `columns` names the two ends and `edge_labels` may name a column.
        """
        from sandslash_compiler.io import objects

        return objects.from_edges(edges, directed, labels, edge_labels, vertices, columns)

    @staticmethod
    @checked_call
    def from_networkx(
        graph: Any,
        *,
        directed: bool | None = None,
        labels: Mapping[Any, Any] | str | None = None,
        edge_labels: str | None = None,
    ) -> Graph:
        """From any networkx graph. A digraph is directed unless `directed=False`.

        `labels` and `edge_labels` name attributes; by default, `label` is used where it exists.
        """
        from sandslash_compiler.io import objects

        return objects.from_networkx(graph, directed, labels, edge_labels)

    @staticmethod
    @checked_call
    def from_igraph(
        graph: Any,
        *,
        directed: bool | None = None,
        labels: Mapping[Any, Any] | str | None = None,
        edge_labels: str | None = None,
    ) -> Graph:
        """Like `from_networkx`. The ids are the `name` attribute, if any, else the indices."""
        from sandslash_compiler.io import objects

        return objects.from_igraph(graph, directed, labels, edge_labels)

    @staticmethod
    @checked_call
    def from_scipy(
        matrix: Any,
        *,
        directed: bool = False,
        labels: Mapping[Any, Any] | Iterable[Any] | None = None,
    ) -> Graph:
        """From a square adjacency matrix: each non-zero is an arc from its row to its column."""
        from sandslash_compiler.io import objects

        return objects.from_matrix(matrix, directed, labels)

    @property
    def vertex_count(self) -> int:
        return len(self.ids)

    @cached_property
    def edge_count(self) -> int:
        """Arcs when the graph is directed, else adjacent pairs."""
        pairs = len(self.neighbours) // 2
        if not self.directed:
            return pairs
        return pairs + int(np.count_nonzero(self.directions == BOTH)) // 2

    @property
    def repeated_edges(self) -> int:
        """How many repeats were dropped. Without directions, a reversed edge is one."""
        return self.origin.repeated_arcs if self.directed else self.origin.repeated_edges

    @cached_property
    def degrees(self) -> Array:
        return np.diff(self.offsets)

    @property
    def has_directions(self) -> bool:
        """False when the source declares itself undirected."""
        return self.directions is not None

    @property
    def edge_label_names(self) -> tuple[str, ...]:
        return self.edge_labels.names if self.edge_labels else ()

    def label_code(self, text: str) -> int | None:
        return self.label_names.index(text) if text in self.label_names else None

    @checked_call
    def with_directions(self, directed: bool) -> Graph:
        """The same graph, seen with or without its directions. No array is copied."""
        if flag("directed", directed) == self.directed:
            return self
        if not self.has_directions:
            raise InputError(
                f"{self.origin.name}: the graph declares itself undirected, so it has no "
                "directions; leave out --directed, and write `-` for each arrow in the pattern"
            )
        return self._other_view

    @cached_property
    def _other_view(self) -> Graph:
        return replace(self, directed=not self.directed)

    def arc_mask(self, direction: str = "any", label: str | None = None) -> Array:
        """For each entry of `neighbours`: is there such an arc between the row and it?"""
        bits = _DIRECTION_BITS[direction]
        if label is None and self.directions is not None:
            return (self.directions & bits).astype(bool)
        mask = np.full(len(self.neighbours), label is None)
        if (held := self.edge_labels) and label in held.names:
            wanted = (held.codes == held.names.index(label)) & (held.directions & bits != 0)
            mask[held.positions[wanted]] = True
        return mask

    def labelled_arcs(self) -> tuple[Array, Array]:
        """The position in `neighbours` and the label of each arc; both ways when undirected."""
        if (held := self.edge_labels) is None:
            return np.empty(0, np.int64), np.empty(0, np.int32)
        seen = held.directions & (OUT if self.directed else BOTH) != 0
        return held.positions[seen], held.codes[seen]

    def rows(self) -> Array:
        """The row of each entry of `neighbours`."""
        return np.repeat(np.arange(self.vertex_count, dtype=np.uint32), self.degrees)

    def edge_list(self) -> Array:
        """An m x 2 array of vertex numbers: each arc when directed, else each edge once."""
        rows = self.rows()
        wanted = self.arc_mask("out") if self.directed else rows < self.neighbours
        return np.column_stack([rows[wanted], self.neighbours[wanted]])

    def by_core(self) -> Graph:
        """Renumbered from the densest core outwards, so that `higher` is at most the degeneracy."""
        return self._by_core

    @cached_property
    def _by_core(self) -> Graph:
        from sandslash_compiler.graph.cores import by_core

        return by_core(self)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of everything that an answer can depend on."""
        from sandslash_compiler.io.store import fingerprint

        return fingerprint(self)

    @checked_call
    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes an `.ssg` file, which `read_graph` maps into memory."""
        from sandslash_compiler.io.store import save

        if not isinstance(path, str | os.PathLike):
            raise InputError(f"save takes a path, not {brief(path)}")
        save(self, path)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.stored:
            from sandslash_compiler.io.store import reopen

            return reopen, (*self.stored, self.directed)
        return Graph, tuple(getattr(self, item.name) for item in fields(self) if item.init)

    def __repr__(self) -> str:
        edges = "arcs" if self.directed else "edges"
        labels = f", {len(self.label_names)} labels" if self.label_names else ""
        return f"<Graph: {self.vertex_count:,} vertices, {self.edge_count:,} {edges}{labels}>"
