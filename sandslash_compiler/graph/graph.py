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
from sandslash_compiler.graph.attributes import Attributes
from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.graph.edge_labels import EdgeLabels, place_labels
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.graph.keys import BOTH, IN, OUT, Array, pack
from sandslash_compiler.graph.raw import Labels
from sandslash_compiler.graph.rows import make_rows
from sandslash_compiler.graph.work import Work, working

_DIRECTION_BITS = {"any": BOTH, "out": OUT, "in": IN}


@dataclass(frozen=True)
class Origin:
    """Where a graph came from, and what cleaning dropped."""

    name: str
    description: str
    self_loops: int = 0
    repeated_edges: int = 0
    repeated_arcs: int = 0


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
    sides: Array | None = None  # uint8 in a two-mode graph: 0 for left, 1 for right
    collection: GraphCollection | None = None  # if this is the disjoint union of many graphs
    attributes: Attributes = field(default_factory=Attributes)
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
        bipartite: bool | None = None,
        attributes: Any = None,
        edge_attributes: Mapping[str, Iterable[Any]] | None = None,
        graph_column: Any = None,
    ) -> Graph:
        """From pairs of ids, an m x 2 array, a 2 x m `edge_index`, a data frame or records.

        `vertices` declares the vertices, isolated ones included. `labels` maps ids to labels, or
        lists the labels of `vertices` (else of 0, 1, 2, ...). `edge_labels` lists a label for each
        edge. In a table, `columns` names the two ends and `edge_labels` may name a column.

        With `bipartite=True` the two ends are numbered separately, and the ids become L1, L2, ...
        and R1, R2, ...; with False, equal ids are one vertex whatever the columns are called.

        `graph_column` makes a collection, and names the column that has each edge's graph.

        For conditions, a table's further columns are attributes of the edges. `edge_attributes`
        maps more names to a value for each edge. `attributes` is for the vertices, as in
        `read_graph`.
        """
        from sandslash_compiler.io import objects

        graph = objects.from_edges(
            edges,
            directed,
            labels,
            edge_labels,
            vertices,
            columns,
            bipartite,
            edge_attributes,
            graph_column,
        )
        return objects.with_vertex_table(graph, attributes)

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
    def from_graphs(
        graphs: Any,
        *,
        names: Iterable[Any] | None = None,
        directed: bool | None = None,
        labels: str | None = None,
        edge_labels: str | None = None,
    ) -> Graph:
        """A collection, from a list of graphs of networkx, igraph, PyTorch Geometric or our own.

        The graphs' `names` are by default a mapping's keys, or their places in the list. `labels`
        and `edge_labels` name attributes, as in `from_networkx`, or tensors, which may be one-hot.
        """
        from sandslash_compiler.io import objects

        return objects.from_graphs(graphs, directed, names, labels, edge_labels)

    @staticmethod
    @checked_call
    def from_scipy(
        matrix: Any,
        *,
        directed: bool = False,
        labels: Mapping[Any, Any] | Iterable[Any] | None = None,
        bipartite: bool = False,
    ) -> Graph:
        """From a scipy, numpy or pandas matrix: each non-zero is an arc from its row to its column.

        It must be square unless `bipartite`, which makes its rows and its columns the two sides.
        """
        from sandslash_compiler.io import objects

        return objects.from_matrix(matrix, directed, labels, flag("bipartite", bipartite))

    @property
    def vertex_count(self) -> int:
        """The number of vertices, isolated ones included."""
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
        """The number of neighbours of each vertex, in the order of `ids`."""
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def has_directions(self) -> bool:
        """False when the source declares itself undirected."""
        return self.directions is not None

    @property
    def edge_label_names(self) -> tuple[str, ...]:
        """The distinct edge labels, sorted."""
        return self.edge_labels.names if self.edge_labels else ()

    def label_code(self, text: str) -> int | None:
        """A vertex label's index in `label_names`, or None if no vertex has it."""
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

    def arc_mask(
        self, direction: str = "any", label: str | None = None, places: Array | None = None
    ) -> Array:
        """For each entry of `neighbours`, or those at `places`: does such an arc join its ends?"""
        bits = _DIRECTION_BITS[direction]
        if label is None and self.directions is not None:
            return (self.directions[slice(None) if places is None else places] & bits).astype(bool)
        if places is not None:
            if label is None:
                return np.ones(len(places), bool)
            if (key := ("arcs", direction, label)) not in self.derived:
                self.derived[key] = self.arc_mask(direction, label)
            return np.take(self.derived[key], places)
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

    def by_position(self) -> Graph:
        """A collection whose `ids` do not repeat, being the vertices' places in the input order.

        Any other graph is given as it is.
        """
        return self._by_position if self.collection and self.collection.given_ids is None else self

    @cached_property
    def _by_position(self) -> Graph:
        assert self.collection
        many = replace(self.collection, given_ids=self.ids[self.input_order])
        places = inverse(self.input_order).astype(np.int64)
        return replace(self, ids=places, collection=many, stored=None)

    @property
    def given_ids(self) -> Array:
        """The user's id of each vertex, even `by_position`."""
        given = self.collection.given_ids if self.collection else None
        return self.ids if given is None else given[self.ids]

    def by_core(self) -> Graph:
        """Renumbered from the densest core outwards, so that `higher` is at most the degeneracy."""
        return self._by_core

    @cached_property
    def _by_core(self) -> Graph:
        from sandslash_compiler.graph.cores import core_order

        with working("finding the cores") as work:
            order = core_order(self.offsets, self.neighbours, work.part(0, 0.5))
            return self._renumbered(order, work.part(0.5, 1))

    def _renumbered(self, order: Array, work: Work) -> Graph:
        """The graph in which vertex `order[v]` has the number v."""
        number, sources = inverse(order), self.rows()
        once = sources < self.neighbours
        ways = BOTH if self.directions is None else self.directions[once]
        edges = pack(sources[once], self.neighbours[once], ways)
        rows = make_rows(
            edges, np.empty_like(edges), self.degrees, order, self.has_directions, work
        )
        edge_labels = None
        if held := self.edge_labels:
            outgoing = held.directions & OUT != 0
            at, labels = held.positions[outgoing], Labels(held.codes[outgoing], held.names)
            ends = number[sources[at]], number[self.neighbours[at]]
            edge_labels = place_labels(*ends, labels, rows, work.part(1, 1))
        return replace(
            self,
            **rows._asdict(),
            ids=self.ids[order],
            input_order=number[self.input_order],
            labels=None if self.labels is None else self.labels[order],
            edge_labels=edge_labels,
            sides=None if self.sides is None else self.sides[order],
            collection=self.collection and self.collection.renumbered(order),
            stored=None,
        )

    @cached_property
    def fingerprint(self) -> str:
        """A hash of everything that an answer can depend on."""
        from sandslash_compiler.graph.arrays import fingerprint_of

        return fingerprint_of(self)

    @checked_call
    def save(self, path: str | os.PathLike[str], *, bare: bool = False) -> None:
        """Writes an `.ssg` file, which `read_graph` maps into memory.

        A `bare` one has no attributes and no repeated rows. It keeps labels and directions.
        """
        from sandslash_compiler.io.store import save

        if not isinstance(path, str | os.PathLike):
            raise InputError(f"save takes a path, not {brief(path)}")
        save(self, path, bare)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.stored:
            from sandslash_compiler.io.store import reopen

            return reopen, (*self.stored, self.directed)
        return Graph, tuple(getattr(self, item.name) for item in fields(self) if item.init)

    def __repr__(self) -> str:
        edges = "arcs" if self.directed else "edges"
        labels = f", {len(self.label_names)} labels" if self.label_names else ""
        graphs = f"{self.collection.graph_count:,} graphs, " if self.collection else ""
        return (
            f"<Graph: {graphs}{self.vertex_count:,} vertices, {self.edge_count:,} {edges}{labels}>"
        )
