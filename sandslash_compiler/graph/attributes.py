"""A graph's attributes, and the rows of the edge list that it was made from.

A column is read when a question first asks for it. Vertices are known here by their place in
`Graph.input_order`, which no renumbering changes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.values import Array, Attribute


class Wanted(NamedTuple):
    """The columns that a question uses, and whether it tells the rows of one pair apart."""

    vertex: frozenset[str] = frozenset()
    edge: frozenset[str] = frozenset()
    rows: bool = False

    def __or__(self, other: Wanted) -> Wanted:
        return Wanted(self.vertex | other.vertex, self.edge | other.edge, self.rows or other.rows)


class EdgeRows(NamedTuple):
    """Every row of the edge list that is no self-loop, repeats included."""

    sources: Array  # uint32
    targets: Array  # uint32
    numbers: Array  # int64: which of the given rows each is, from 1; 0 if that is not known
    two_way: Array  # bool: it has no direction
    labels: Array  # int32 indices into `Graph.edge_label_names`, or -1


Reader = Callable[[Wanted], "Attributes"]  # gives at least what is wanted of it


@dataclass
class Attributes:
    """Each column, or else what reads it. Without `rows`, each edge of the graph is one row."""

    vertex: dict[str, Attribute | Reader] = field(default_factory=dict)
    edge: dict[str, Attribute | Reader] = field(default_factory=dict)
    rows: EdgeRows | Reader | None = None

    def __bool__(self) -> bool:
        return bool(self.vertex or self.edge or self.rows)

    @property
    def everything(self) -> Wanted:
        """All that there is."""
        return Wanted(frozenset(self.vertex), frozenset(self.edge), True)

    def read(self, wanted: Wanted) -> Attributes:
        """Reads those of the wanted columns that it has not yet, calling each reader once."""
        asked: dict[Reader, Wanted] = {}

        def ask(held: object, part: Wanted) -> None:
            if callable(held):
                asked[held] = asked.get(held, Wanted()) | part

        for name in wanted.vertex:
            ask(self.vertex.get(name), Wanted(vertex=frozenset([name])))
        for name in wanted.edge:
            ask(self.edge.get(name), Wanted(edge=frozenset([name])))
        if wanted.rows or wanted.edge:
            ask(self.rows, Wanted(rows=True))
        for reader, part in asked.items():
            found = reader(part).read(part)
            self.vertex |= {name: found.vertex[name] for name in part.vertex}
            self.edge |= {name: found.edge[name] for name in part.edge}
            self.rows = found.rows if part.rows else self.rows
        return self

    def in_hand(self) -> Attributes:
        """What has been read already."""
        vertex, edge = (
            {name: held for name, held in columns.items() if not callable(held)}
            for columns in (self.vertex, self.edge)
        )
        return Attributes({**vertex}, {**edge}, None if callable(self.rows) else self.rows)

    def read_others_with(self, reader: Reader) -> None:
        """Has the reader stand in for every column that was passed over."""
        for columns in self.vertex, self.edge:
            columns.update({name: reader for name, held in columns.items() if held is unread})
        self.rows = reader if self.rows is unread else self.rows

    def of_vertices(self, name: str) -> Attribute:
        """A vertex attribute that is known to be there."""
        column = self.read(Wanted(vertex=frozenset([name]))).vertex[name]
        assert isinstance(column, Attribute)
        return column

    def of_edges(self, name: str) -> Attribute:
        """An edge attribute that is known to be there, with a value for each of the rows."""
        column = self.read(Wanted(edge=frozenset([name]))).edge[name]
        assert isinstance(column, Attribute)
        return column

    def edge_rows(self) -> EdgeRows | None:
        """The rows, if they say more than the graph does."""
        rows = self.read(Wanted(rows=True)).rows
        assert rows is None or isinstance(rows, EdgeRows)
        return rows


def unread(wanted: Wanted) -> Attributes:
    """Stands for a column that a reader passed over, until something can read it again."""
    names = ", ".join(sorted(wanted.vertex | wanted.edge)) or "the repeated rows"
    raise InputError(f"{names} had not been read, and the source cannot be read again")
