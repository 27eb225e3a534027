"""A TUDataset: a folder, or a zip archive, of files with a line for each vertex, edge or graph.

`NAME_A.txt` has the edges, once each way, and `NAME_graph_indicator.txt` each vertex's graph.
Vertices and graphs are numbered from 1. The files of labels and attributes are optional.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph.collection import GraphCollection
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import EdgeColumn, Labels, RawGraph
from sandslash_compiler.graph.work import Work
from sandslash_compiler.io.messages import counted, shown
from sandslash_compiler.io.readers.cells import Pile, TextColumn, labels_of, spelled
from sandslash_compiler.io.readers.scanner import BLANKS, Scanner
from sandslash_compiler.io.readers.text import Text
from sandslash_compiler.io.request import Request
from sandslash_compiler.io.source import open_source
from sandslash_compiler.io.unions import name_array

_INDICATOR = "graph_indicator"
_DEPTH = 2  # PyTorch Geometric keeps the files in NAME/raw
_EMPTY_GRAPHS_PER_VERTEX = 1000  # with more, a graph's number is taken for a mistake


class _Columns(NamedTuple):
    """One file's fields, a row for each line."""

    name: str
    cells: Array
    texts: list[str]


class Dataset:
    """The files of one data set."""

    def __init__(self, path: str, stem: str, members: list[str]) -> None:
        self.name = path
        self._paths = {
            member.removeprefix(stem).partition(".")[0]: f"{path.rstrip('/')}/{member}"
            for member in members
            if member.startswith(stem)
        }

    @staticmethod
    def find(path: str) -> Dataset | None:
        """The data set in a folder or a zip archive, if there is one."""
        members = _members(os.path.expanduser(path))
        marks = (member.rpartition(f"{_INDICATOR}.txt") for member in members)
        stems = sorted({stem for stem, mark, _ in marks if mark})
        if len(stems) > 1:
            listed = " ".join(shown(stem.rstrip("_")) for stem in stems[:8])
            raise InputError(
                f"{path}: it holds {len(stems)} data sets, {listed}; name a folder that holds one"
            )
        return Dataset(path, stems[0], members) if stems else None

    def read(self, request: Request, encoding: str | None, work: Work) -> RawGraph:
        """The collection, with its labels, its attributes and its graphs' classes."""
        self._encoding, self._work = encoding, work.part(0, 0)
        if "A" not in self._paths:
            raise InputError(f"{self.name}: the file of its edges, NAME_A.txt, is missing")
        graph_of = self._numbers(_INDICATOR, 1).reshape(-1)
        self._work = work
        pairs = self._numbers("A", 2)
        self._work = work.part(1, 1)
        vertices, graphs = len(graph_of), int(graph_of.max(initial=-1)) + 1
        if not graphs:
            raise InputError(f"{self._paths[_INDICATOR]}: the file is empty")
        if graphs > _EMPTY_GRAPHS_PER_VERTEX * vertices:
            problem = f"graph number {graphs:,} is far beyond the {vertices:,} vertices"
            raise self._error(_INDICATOR, int(graph_of.argmax()), problem)
        self._check_edges(pairs, graph_of)

        raw = RawGraph(
            np.arange(1, vertices + 1), pairs.view(np.uint32), "TUDataset", mirrored=True
        )
        self._lengths = {
            "node": (vertices, f"{self._paths[_INDICATOR]} has"),
            "edge": (len(pairs), f"{self._paths['A']} has"),
            "graph": (graphs, f"the highest graph in {self._paths[_INDICATOR]} is"),
        }
        raw.labels, raw.edge_labels = self._labels("node_labels"), self._labels("edge_labels")
        raw.vertex_attributes = self._attributes("node_attributes", request.wants_of_vertices)
        raw.edge_attributes = self._attributes("edge_attributes", request.wants_of_edges)
        raw.collection = GraphCollection(graph_of, np.arange(1, graphs + 1), self._classes())
        return raw

    def _check_edges(self, pairs: Array, graph_of: Array) -> None:
        if pairs.max(initial=0) >= len(graph_of):
            row = int(np.argmax(pairs.max(axis=1) >= len(graph_of)))
            raise self._error(
                "A",
                row,
                f"there is no vertex {pairs[row].max() + 1:,}: {self._paths[_INDICATOR]} has "
                f"{counted(len(graph_of), 'line')}, and may be cut short",
            )
        for at in self._work.slices(len(pairs)):
            first, second = graph_of[pairs[at]].T
            for row in np.flatnonzero(first != second)[:1]:
                problem = f"joins graph number {first[row] + 1:,} to number {second[row] + 1:,}"
                raise self._error("A", at.start + int(row), f"this edge {problem}")

    def _labels(self, part: str) -> Labels | None:
        """Where there are several columns, a label is all of them."""
        if not (found := self._one_for_each(part)):
            return None
        if found.cells.shape[1] == 1:
            return labels_of(found.cells[:, 0], found.texts, self._work)
        distinct, codes = np.unique(found.cells, axis=0, return_inverse=True)
        return Labels.of(",".join(spelled(row, found.texts)) for row in distinct).at(codes.ravel())

    def _attributes(self, part: str, wanted: Callable[[str], bool]) -> dict[str, EdgeColumn | None]:
        """The columns have no names, so they are called attribute1, attribute2 and so on."""
        if not (found := self._one_for_each(part)):
            return {}
        names = (f"attribute{number}" for number in range(1, found.cells.shape[1] + 1))
        return {
            name: TextColumn(cells.copy(), found.texts) if wanted(name) else None
            for name, cells in zip(names, found.cells.T, strict=True)
        }

    def _classes(self) -> Array | None:
        """The graphs' labels, or else their attributes, which are targets for regression."""
        labels, targets = self._one_for_each("graph_labels"), self._one_for_each("graph_attributes")
        if not (found := labels or targets):
            return None
        values = name_array(spelled(found.cells.ravel(), found.texts))
        if values.dtype == object:
            with suppress(ValueError):
                values = values.astype(float)
        return values if len(values) == len(found.cells) else values.reshape(found.cells.shape)

    def _one_for_each(self, part: str) -> _Columns | None:
        if part not in self._paths:
            return None
        found, (due, source) = self._columns(part), self._lengths[part.partition("_")[0]]
        if len(found.cells) != due:
            raise InputError(
                f"{found.name}: it has {counted(len(found.cells), 'line')}, but {source} "
                f"{due:,}; the files must agree, so one may be cut short or from another data set"
            )
        return found

    def _numbers(self, part: str, width: int) -> Array:
        """A file of numbers from 1, counted from 0."""
        cells = self._columns(part, width).cells
        cells -= 1
        return cells

    def _columns(self, part: str, numbers: int | None = None) -> _Columns:
        """With `numbers`, each line must hold so many whole numbers from 1."""
        with open_source(self._paths[part], self._work) as source:
            text = Text(source, self._encoding)
            first = next(filter(str.strip, text.sample), "")
            delimiter = "," if "," in first else BLANKS
            width = numbers or max(1, len(first.split(delimiter or None)))
            scanner, pile = Scanner(delimiter, range(width)), Pile()
            for block in scanner.blocks(text):
                block.refuse(text, block.widths != width, f"must have {counted(width, 'field')}")
                if numbers and block.cells.min() < 1:
                    block.refuse(text, block.cells < 1, "must hold only whole numbers from 1")
                pile.add(block.cells)
            return _Columns(source.name, pile.take().reshape(-1, width), scanner.texts())

    def _error(self, part: str, row: int, problem: str) -> InputError:
        """An error at the line of a row. Only a second reading can tell which lines were blank."""
        with open_source(self._paths[part], self._work) as source:
            text = Text(source, self._encoding)
            for block in Scanner(columns=[0]).blocks(text, ahead=False):
                if row < len(block.widths):
                    return text.error(block.line(row), problem)
                row -= len(block.widths)
        return InputError(f"{self._paths[part]}: {problem}")


def _members(path: str) -> list[str]:
    """The files in a folder and its nearest subfolders, or in a zip archive."""
    from sandslash_compiler.io.archives import files_of

    if os.path.isdir(path):
        from glob import glob

        return [m for n in range(_DEPTH + 1) for m in glob("*/" * n + "*.txt*", root_dir=path)]
    import zipfile

    try:
        with zipfile.ZipFile(path) as archive:
            return files_of(archive.namelist())
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return []  # whoever opens it next says what is wrong
