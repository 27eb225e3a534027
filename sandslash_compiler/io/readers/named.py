"""What the formats that name things one by one share: SIF, GML and GraphML."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.ids import id_array
from sandslash_compiler.graph.raw import Labels, RawGraph
from sandslash_compiler.io.messages import shown

MANY_GRAPHS = "a second graph starts here: the file holds many graphs, and only one can be mined"
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")


class Collector:
    """Gathers vertices and edges. An edge may come before the vertices that it joins."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._numbers: dict[str, int] = {}
        self._undeclared: dict[str, int] = {}  # with the line that first mentions each
        self._labels: dict[int, str | None] = {}
        self._ends = array("I")
        self._edge_labels: list[str | None] = []
        self._two_way: list[bool] = []

    def mention(self, vertex: str) -> int:
        return self._numbers.setdefault(vertex, len(self._numbers))

    def declare(self, line: int, vertex: str | None, label: str | None) -> None:
        if vertex is None:
            raise InputError(f"{self._name}:{line}: this node has no id")
        if (number := self.mention(vertex)) in self._labels:
            raise InputError(f"{self._name}:{line}: the node {shown(vertex)} is declared twice")
        self._labels[number] = label
        self._undeclared.pop(vertex, None)

    def join(
        self, line: int, ends: Iterable[str | None], label: str | None, two_way: bool = False
    ) -> None:
        for end in ends:
            if end is None:
                raise InputError(f"{self._name}:{line}: this edge lacks a source or a target")
            if end not in self._numbers:
                self._undeclared[end] = line
            self._ends.append(self.mention(end))
        self._edge_labels.append(label)
        self._two_way.append(two_way)

    def check_declared(self) -> None:
        for vertex, line in self._undeclared.items():
            raise InputError(f"{self._name}:{line}: no node has the id {shown(vertex)}")

    def finish(self, description: str, undirected: bool = False) -> RawGraph:
        names = list(self._numbers)
        ids = id_array(map(int, names) if all(map(_PLAIN_INTEGER.fullmatch, names)) else names)
        raw = RawGraph(
            ids if ids.dtype == np.int64 else id_array(names),
            np.array(self._ends, np.uint32).reshape(-1, 2),
            description,
            undirected=undirected,
            labels=Labels.of(map(self._labels.get, range(len(names)))),
            edge_labels=Labels.of(self._edge_labels),
        )
        if not undirected and self._two_way:
            raw.add_reverses(np.array(self._two_way))
        return raw


class Attribute:
    """The attribute that the user named as the labels of nodes or of edges, if any."""

    def __init__(self, wanted: object, owners: str) -> None:
        self._wanted = None if wanted is None else str(wanted)
        self._owners = owners
        self._seen: dict[str, None] = {}

    def of(self, attributes: dict[str, str]) -> str | None:
        if self._wanted is None:
            return None
        self._seen.update(dict.fromkeys(attributes))
        if self._wanted in attributes:
            return attributes[self._wanted]
        folded = {name.casefold(): value for name, value in attributes.items()}
        return folded.get(self._wanted.casefold())

    def check_found(self, name: str) -> None:
        if self._wanted and self._wanted.casefold() not in map(str.casefold, self._seen):
            known = ", ".join(map(shown, list(self._seen)[:40])) or "none"
            raise InputError(
                f"{name}: the {self._owners} have no attribute {shown(self._wanted)}; "
                f"they have {known}"
            )
