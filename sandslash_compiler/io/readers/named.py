"""What the formats that name things one by one share: SIF, GML, GraphML, GEXF and Neo4j's."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.ids import id_array
from sandslash_compiler.graph.raw import EdgeColumn, Labels, RawGraph
from sandslash_compiler.io.id_types import typed_ids
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables import sides
from sandslash_compiler.io.tables.columns import ObjectColumn

MANY_GRAPHS = "a second graph starts here: the file holds many graphs, and only one can be mined"

Fields = dict[str, str]


class Collector:
    """Gathers vertices and edges, with their attributes. An edge may come before its vertices.

    The labels are the attributes that the request names, or else those that the format does.
    """

    def __init__(
        self, name: str, request: Request, label: str | None = None, edge_label: str | None = None
    ) -> None:
        self._name = name
        self._of_vertices = _Records(request.wants_of_vertices)
        self._of_edges = _Records(request.wants_of_edges)
        self._label = LabelAttribute(request.label_attribute, "nodes", label)
        self._edge_label = LabelAttribute(request.edge_label_column, "edges", edge_label)
        self._numbers: dict[str | int, int] = {}  # a node with no id is known by its number
        self._undeclared: dict[str, int] = {}  # with the line that first mentions each
        self._labels: dict[int, str | None] = {}
        self._sides: dict[str, dict[int, str]] = {key: {} for key in sides.SIDE_ATTRIBUTES}
        self._ends = array("I")
        self._edge_labels: list[str | None] = []
        self._two_way: list[bool | None] = []

    def mention(self, vertex: str | int) -> int:
        """The vertex's number, which is new if the vertex is."""
        return self._numbers.setdefault(vertex, len(self._numbers))

    def declare(self, line: int, vertex: str | None, attributes: Fields) -> None:
        """Adds a node. One with no id is isolated, and is given an id in the end."""
        number = self.mention(len(self._numbers) if vertex is None else vertex)
        if number in self._labels:
            raise InputError(
                f"{self._name}:{line}: the node {shown(str(vertex))} is declared twice"
            )
        self._labels[number] = self._label.of(attributes)
        self._of_vertices.add(number, attributes)
        self._undeclared.pop(vertex or "", None)
        for key, values in self._sides.items():
            if key in attributes:
                values[number] = attributes[key]

    def join(
        self,
        line: int,
        ends: Iterable[str | None],
        attributes: Fields,
        two_way: bool | None = None,
    ) -> None:
        """Adds an edge. `two_way` is None if it has no direction, or lack of one, of its own."""
        for end in ends:
            if end is None:
                raise InputError(f"{self._name}:{line}: this edge lacks a source or a target")
            if end not in self._numbers:
                self._undeclared[end] = line
            self._ends.append(self.mention(end))
        self._edge_labels.append(self._edge_label.of(attributes))
        self._of_edges.add(len(self._two_way), attributes)
        self._two_way.append(two_way)

    def check_declared(self) -> None:
        """Refuses an edge whose end is no node."""
        for vertex, line in self._undeclared.items():
            raise InputError(f"{self._name}:{line}: no node has the id {shown(vertex)}")

    def finish(self, description: str, undirected: bool = False) -> RawGraph:
        """The graph. `undirected` is what holds for the edges that do not say."""
        self._label.check_found(self._name)
        self._edge_label.check_found(self._name)
        vertices = range(len(self._numbers))
        raw = RawGraph(
            id_array(typed_ids(self._names())),
            np.array(self._ends, np.uint32).reshape(-1, 2),
            description,
            labels=Labels.of(map(self._labels.get, vertices)),
            edge_labels=Labels.of(self._edge_labels),
            vertex_attributes=self._of_vertices.columns(len(vertices)),
            edge_attributes=self._of_edges.columns(len(self._two_way)),
        )
        if nameless := sum(isinstance(vertex, int) for vertex in self._numbers):
            raw.warnings.append(f"gave an unused number to {counted(nameless, 'node')} with no id")
        for values in self._sides.values():
            if values and sides.from_attribute(raw, map(values.get, vertices)):
                break
        two_way = [undirected if stated is None else stated for stated in self._two_way]
        raw.add_reverses(np.array(two_way or [undirected], bool))
        return raw

    def _names(self) -> list[str]:
        unused = (str(n) for n in range(2 * len(self._numbers)) if str(n) not in self._numbers)
        return [name if isinstance(name, str) else next(unused) for name in self._numbers]


class _Records:
    """The names of all attributes of the nodes, or of the edges, and the values of those wanted."""

    def __init__(self, is_wanted: Callable[[str], bool]) -> None:
        self._is_wanted = is_wanted
        self._values: dict[str, dict[int, str] | None] = {}

    def add(self, number: int, attributes: Fields) -> None:
        for name, value in attributes.items():
            if name not in self._values:
                self._values[name] = {} if self._is_wanted(name) else None
            if (values := self._values[name]) is not None:
                values[number] = value

    def columns(self, count: int) -> dict[str, EdgeColumn | None]:
        return {
            name: None if values is None else ObjectColumn(list(map(values.get, range(count))))
            for name, values in self._values.items()
        }


class LabelAttribute:
    """The attribute that labels the nodes or the edges: the one that is wanted, else the usual."""

    def __init__(self, wanted: object, owners: str, usual: str | None = None) -> None:
        self._wanted = None if wanted is None else str(wanted)
        self._owners, self._usual = owners, usual
        self._seen: dict[str, None] = {}

    def of(self, attributes: Fields) -> str | None:
        """Its value among these. A name in another letter case will do."""
        if self._wanted is None:
            return attributes.get(self._usual) if self._usual else None
        self._seen.update(dict.fromkeys(attributes))
        if self._wanted in attributes:
            return attributes[self._wanted]
        folded = {name.casefold(): value for name, value in attributes.items()}
        return folded.get(self._wanted.casefold())

    def check_found(self, name: str) -> None:
        """Refuses a wanted attribute that nothing had."""
        if self._wanted and self._wanted.casefold() not in map(str.casefold, self._seen):
            known = ", ".join(map(shown, list(self._seen)[:40])) or "none"
            raise InputError(
                f"{name}: the {self._owners} have no attribute {shown(self._wanted)}; "
                f"they have {known}"
            )
