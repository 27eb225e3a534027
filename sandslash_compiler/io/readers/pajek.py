"""Pajek's .net: `*Vertices n`, then sections of edges, arcs, lists or a matrix."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from sandslash_compiler.graph.ids import check_vertex_count
from sandslash_compiler.graph.raw import Labels, RawGraph
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.readers.named import MANY_GRAPHS, LabelAttribute
from sandslash_compiler.io.readers.text import Text, is_comment, whole_numbers
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.tables.columns import ObjectColumn
from sandslash_compiler.io.tables.sides import mark_sides

_FIELD = re.compile(r'"([^"]*)"|(\S+)')
_HEADING = re.compile(r"\*\s*(\w*)(.*)")
_RELATION = re.compile(r'\s*:\s*(\d+)(?:\s+"([^"]*)")?')
_WITH_EDGES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_ATTRIBUTE_SECTIONS = ("partition", "vector")  # with a value for each vertex
_BESIDE_THE_NETWORK = (*_ATTRIBUTE_SECTIONS, "permutation", "cluster", "hierarchy")


def read(text: Text, request: Request) -> RawGraph:
    """The network in a Pajek .net or .paj file."""
    network = _Network(text, request)
    for number, line in text.lines():
        if (line := line.strip()) and not is_comment(line):
            network.take(number, line)
    return network.finish()


class _Network:
    """The vertices are the numbers 1 to n. An edge's label is its relation's name or number."""

    def __init__(self, text: Text, request: Request) -> None:
        self._text, self._request = text, request
        self._line = 1
        self._section = ""
        self._relation: str | None = None  # the section's, by its number
        self._relation_names: dict[str | None, str] = {}
        self._count: int | None = None
        self._first_mode = 0  # the number of vertices on the first side of a two-mode network
        self._has_edge_section = False
        self._matrix_row = 0
        self._names: dict[int, str] = {}
        self._columns: dict[str, tuple[int, list[str]]] = {}  # partitions and vectors, with lines
        self._column: list[str] = []  # the one that is being read
        self._stray_lines = 0
        self._pairs: list[tuple[int, int]] = []
        self._two_way: list[bool] = []
        self._relations: list[str | None] = []
        self._weights: list[str | None] = []

    def take(self, number: int, line: str) -> None:
        self._line = number
        if heading := _HEADING.match(line):
            self._open(heading[1].lower(), heading[2])
        elif self._section == "vertices":
            fields = [quoted or bare for quoted, bare in _FIELD.findall(line)]
            self._names[self._vertex(fields[0])] = fields[1] if len(fields) > 1 else ""
        elif self._section in _ATTRIBUTE_SECTIONS:
            self._column += line.split()
        elif not self._section:
            self._stray_lines += 1
        elif self._section in _WITH_EDGES:
            fields, relation = line.split(), self._relation
            if fields[0].endswith(":") and len(fields) > 1:
                relation = fields.pop(0)[:-1]
            for pair in self._row(fields):
                self._pairs.append(pair)
                self._weights.append(self._weight(fields, pair))
                self._two_way.append(self._section.startswith("edges"))
                self._relations.append(relation)

    def finish(self) -> RawGraph:
        self._close_matrix()
        if self._count is None:
            raise self._text.error(1, "expected a Pajek network, which starts with `*Vertices n`")
        if not self._has_edge_section:
            raise self._text.error(self._line, "no *Edges or *Arcs follow; it may be cut short")
        pairs = np.array(self._pairs, np.uint32).reshape(-1, 2)
        raw = RawGraph(np.arange(1, self._count + 1), pairs, "Pajek")
        if self._request.label_attribute is not None:
            raw.labels = self._labels(self._request.label_attribute, self._count)
        if self._stray_lines:
            raw.warnings.append(f"skipped {counted(self._stray_lines, 'line')} before any section")
        raw.edge_labels = Labels.of(self._relation_names.get(r, r) for r in self._relations)
        self._add_attributes(raw, self._count)
        is_right = np.arange(self._count) >= self._first_mode
        if self._first_mode and not mark_sides(raw, is_right):
            raw.warnings.append("it declares two sides, but an edge lies within one")
        raw.add_reverses(np.array(self._two_way, bool))
        return raw

    def _weight(self, fields: list[str], pair: tuple[int, int]) -> str | None:
        """A line's value. Pajek lets drawing instructions stand in its place."""
        if self._section == "matrix":
            return fields[pair[1] - self._first_mode]
        given = fields[2] if len(fields) > 2 and not self._section.endswith("list") else ""
        try:
            float(given)
        except ValueError:
            return given if given[-1:].isdigit() else None  # such as 1,5
        return given

    def _add_attributes(self, raw: RawGraph, count: int) -> None:
        if any(self._weights):
            raw.edge_attributes["weight"] = ObjectColumn([each or "1" for each in self._weights])
        if any(self._names.values()):
            raw.vertex_attributes["label"] = ObjectColumn(list(map(self._names.get, range(count))))
        for name, (_, values) in self._columns.items():
            if len(values) == count:
                stem = name.removesuffix(".clu").removesuffix(".vec")
                raw.vertex_attributes[stem] = ObjectColumn(values)

    def _labels(self, wanted: str, count: int) -> Labels:
        """The vertices' names, or a partition or a vector."""
        names = {"label": "label"} if any(self._names.values()) else {}
        names |= {name.removesuffix(".clu").removesuffix(".vec"): name for name in self._columns}
        attribute = LabelAttribute(wanted, "vertices")
        chosen = attribute.of(names | {name: name for name in self._columns})
        attribute.check_found(self._text.name)
        if chosen not in self._columns:
            return Labels.of(map(self._names.get, range(count)))
        line, values = self._columns[chosen]
        self._text.check_count(line, "vertices", count, len(values))
        return Labels.of(values)

    def _open(self, section: str, rest: str) -> None:
        self._close_matrix()
        if section == "vertices" and self._section in _BESIDE_THE_NETWORK:
            return  # a project file lists a partition's values under this heading too
        if section in ("vertices", "network") and self._count is not None:
            raise self._text.error(self._line, MANY_GRAPHS)
        if section == "vertices":
            sizes = whole_numbers(rest.split())
            if not sizes or max(sizes) > sizes[0]:
                raise self._text.error(self._line, "expected the number of vertices")
            check_vertex_count(sizes[0], f"{self._text.name}:{self._line}")
            self._count, self._first_mode = sizes[0], sum(sizes[1:2])
        elif section in _WITH_EDGES:
            relation = _RELATION.match(rest)
            self._relation = relation[1] if relation else None
            if relation and relation[2]:
                self._relation_names[relation[1]] = relation[2]
            self._has_edge_section = True
        elif section in _ATTRIBUTE_SECTIONS:
            self._column = []
            self._columns[rest.strip().strip('"') or section] = self._line, self._column
        elif section not in ("network", "description", *_BESIDE_THE_NETWORK):
            raise self._text.error(self._line, f"{shown('*' + section)} is no section of Pajek")
        self._section, self._matrix_row = section, 0

    def _row(self, fields: list[str]) -> Iterator[tuple[int, int]]:
        if self._section == "matrix":
            yield from self._matrix_entries(fields)
        elif self._section.endswith("list"):
            source, *targets = map(self._vertex, fields)
            yield from ((source, target) for target in targets)
        elif len(fields) < 2:
            raise self._text.error(self._line, "this row lacks a vertex: an edge needs two")
        else:
            yield self._vertex(fields[0]), self._vertex(fields[1])

    def _matrix_entries(self, fields: list[str]) -> list[tuple[int, int]]:
        width = (self._count or 0) - self._first_mode
        row, self._matrix_row = self._matrix_row, self._matrix_row + 1
        try:
            values = list(map(float, fields))
        except ValueError:
            values = []
        if len(values) != width or row >= (self._first_mode or width):
            raise self._text.error(self._line, f"this is not one of the matrix's rows of {width:,}")
        return [(row, self._first_mode + at) for at, value in enumerate(values) if value]

    def _close_matrix(self) -> None:
        if self._section == "matrix":
            rows = self._first_mode or self._count or 0
            self._text.check_count(self._line, "matrix rows", rows, self._matrix_row)

    def _vertex(self, field: str) -> int:
        digits = field.removeprefix("-")  # a minus sign only hides the line in a drawing
        number = int(digits) if digits.isdecimal() and len(digits) < 20 else 0
        if not 1 <= number <= (self._count or 0):
            problem = f"{shown(field)} is not a vertex's number, from 1 to {self._count or 0:,}"
            raise self._text.error(self._line, problem)
        return number - 1
