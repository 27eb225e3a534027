"""The plain listing: as a stream of rows, or as a folder of part files."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sandslash_compiler.checks import flag, whole_number
from sandslash_compiler.engines import explicit
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.io.writers import write_table
from sandslash_compiler.jobs.base import Answer, Job, Record, Rows
from sandslash_compiler.jobs.explicit import ExplicitJob
from sandslash_compiler.results.meanings import meaning_for, unit
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array


@dataclass(frozen=True)
class Listing(ExplicitJob):
    """The matches of one pattern, in batches."""

    mode = "list"
    form = "table"
    streams = True

    mappings: bool = False
    limit: int | None = None

    def __post_init__(self) -> None:
        flag("mappings", self.mappings)
        if self.limit is not None:
            whole_number("the limit", self.limit, least=0)

    def run(self, graph: Graph, ex: Executor) -> RowsAnswer:
        (pattern,), graph = self.patterns, graph.by_position()
        batches = explicit.matches(pattern, graph, ex, self.mappings, self.limit)
        about = meaning_for(unit(self.mappings), self.patterns, graph.directed)
        return RowsAnswer(batches, about, pattern.vertices, graph)

    def written_to(self, path: str) -> Job:
        """Part files when the path is a folder's, or ends in a slash."""
        if not (path.endswith(os.sep) or os.path.isdir(path)):
            return self
        if self.limit is not None:
            raise InputError(
                f"{path}: a folder of part files takes no limit; name one file instead"
            )
        return PartListing(self.patterns, Path(path), self.mappings)


class CollectionNaming(NamedTuple):
    """For each place in a collection's input order, the name of its graph and the user's id."""

    graphs: Array
    ids: Array

    @classmethod
    def of(cls, graph: Graph) -> CollectionNaming:
        many = graph.collection
        assert many and many.given_ids is not None
        return cls(np.repeat(many.names, np.diff(many.bounds)), many.given_ids)

    def rows(self, places: Array) -> Array:
        return np.column_stack([self.graphs[places[:, 0]], self.ids[places]])

    def each(self, batches: Iterator[Array]) -> Generator[Array, None, None]:
        try:
            for batch in batches:
                yield self.rows(batch)
        finally:
            if isinstance(batches, Generator):
                batches.close()


class RowsAnswer(Answer):
    """Batches of rows of a graph's ids. A collection must be `by_position`, and its rows then get
    the user's ids, after the name of their graph."""

    def __init__(
        self, batches: Iterator[Array], meaning: str, header: Sequence[str], graph: Graph
    ) -> None:
        self._no_rows = np.empty((0, len(header)), graph.ids.dtype)
        if graph.collection:
            naming = CollectionNaming.of(graph)
            batches, header = naming.each(batches), ["graph", *header]
            self._no_rows = naming.rows(self._no_rows)
        super().__init__(batches, meaning)
        self.header = header

    def whole(self) -> Array:
        return np.concatenate([self._no_rows, *self.value])

    def table(self) -> Rows:
        return Rows(self.header, ((batch,) for batch in self.value))


@dataclass(frozen=True)
class PartListing(Job):
    """A listing into a folder of part files, which a cluster's workers write themselves."""

    form = "files"

    patterns: tuple[Pattern, ...]
    folder: Path
    mappings: bool = False

    def run(self, graph: Graph, ex: Executor) -> Answer:
        (pattern,) = self.patterns
        about = meaning_for(unit(self.mappings), self.patterns, graph.directed)
        stage, graph, names = explicit.lister(pattern, graph.by_position(), ex, self.mappings)
        naming = CollectionNaming.of(graph) if graph.collection else None
        write = partial(_write_part, pattern.vertices, names, naming)
        parts = ex.write_parts(stage, graph, self.folder, ".csv", write)
        return _PartsAnswer(parts, about, self.folder)


class _PartsAnswer(Answer):
    def __init__(self, parts: list[Path], meaning: str, folder: Path) -> None:
        super().__init__(parts, meaning)
        self.folder = folder

    def text(self) -> str:
        return f"{self.meaning}: part files in {self.folder}: {len(self.value):,}"

    def record(self) -> Record:
        return {"meaning": self.meaning, "parts": [str(path) for path in self.value]}


def _write_part(
    header: Sequence[str],
    names: Array | None,
    naming: CollectionNaming | None,
    batches: Iterator[Array],
    path: Path,
) -> None:
    batches = batches if names is None else (names[batch] for batch in batches)
    if naming:
        header, batches = ["graph", *header], naming.each(batches)
    write_table(path, header, batches)
