"""A graph as its source gives it, before it is cleaned and renumbered."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.values import Attribute, Place
from sandslash_compiler.graph.work import Work

NO_LABEL = -1
SIDE_NAMES = ("left", "right")  # the sides of a two-mode graph, as labels


def is_missing(value: object) -> bool:
    """None, or a value that differs from itself, as NaN and pandas' NA do."""
    if value is None:
        return True
    try:
        return bool(value != value)
    except TypeError:
        return True
    except ValueError:  # an array
        return False


@frozen
class Labels:
    """A label, or none, for each of some things."""

    codes: Array  # int32 indices into `names`, or NO_LABEL
    names: tuple[str, ...]

    @classmethod
    def of(cls, values: Iterable[object]) -> Labels:
        """Labels compare as text. None, NaN and the empty text mean no label."""
        texts = ["" if is_missing(value) else str(value) for value in values]
        names = sorted(set(texts) - {""})
        code = {"": NO_LABEL} | {name: index for index, name in enumerate(names)}
        return cls(np.array([code[text] for text in texts], np.int32), tuple(names))

    def at(self, indices: Array) -> Labels:
        """The labels of the things with these indices."""
        return Labels(self.codes[indices], self.names)


class EdgeColumn(Protocol):
    """A value for each row of a table, or for each vertex, as the source holds it."""

    def at(self, rows: Array) -> EdgeColumn:
        """The values of these rows."""

    def labels(self, work: Work) -> Labels:
        """The values as text."""

    def attribute(self, place: Place) -> Attribute:
        """The values as numbers, dates or text."""


@dataclass
class RawGraph:
    """Vertices and edges as they were read. Building uses up `pairs`, to save memory."""

    ids: Array  # the user's id of each vertex: int64, or objects
    pairs: Array  # (m, 2) uint32 indices into `ids`
    description: str  # what was detected, for the user
    undirected: bool = False  # the source says so
    mirrored: bool = False  # an edge is given once each way by design, which is no repeat
    labels: Labels | None = None
    edge_labels: Labels | None = None
    sides: Array | None = None  # uint8 for each vertex of a two-mode graph: 0 left, 1 right
    labelled_by_side: bool = False  # the sides are its labels, if it has no others
    further: dict[int, EdgeColumn] = field(default_factory=dict)  # a table's, by position
    warnings: list[str] = field(default_factory=list)  # guesses that the user should hear of
    collection: GraphCollection | None = None  # no edge may join two of its graphs
    # By name. None stands for a column that the source has, and that was not read.
    vertex_attributes: dict[str, EdgeColumn | None] = field(default_factory=dict)
    edge_attributes: dict[str, EdgeColumn | None] = field(default_factory=dict)
    two_way: Array | None = None  # of the given rows, where `add_reverses` has added others
    keeps_rows: bool | None = None  # for conditions; None: if they say more than the graph does

    def take_edges(self, rows: Array) -> None:
        """Keeps these rows of `pairs`, and of everything that has a value for each edge."""
        self.pairs = self.pairs[rows]
        self.edge_labels = self.edge_labels and self.edge_labels.at(rows)
        self.further = {position: column.at(rows) for position, column in self.further.items()}
        self.edge_attributes = {n: c and c.at(rows) for n, c in self.edge_attributes.items()}

    def add_reverses(self, two_way: Array, keep_directions: bool = False) -> None:
        """For sources that mix edges with arcs: each edge in the mask stands for both its arcs."""
        if two_way.all() and not keep_directions:
            self.undirected = True
        elif two_way.any():
            given = len(two_way)
            edges = np.flatnonzero(two_way & (self.pairs[:, 0] != self.pairs[:, 1]))
            self.take_edges(np.append(np.arange(given), edges))
            self.pairs[given:] = self.pairs[given:, ::-1].copy()
            self.mirrored, self.two_way = True, two_way

    def mentioned(self, end: int) -> Array:
        """For each vertex: is it the source (0), or the target (1), of some edge?"""
        seen = np.zeros(len(self.ids), bool)
        seen[self.pairs[:, end]] = True
        return seen
