"""`list` with `--events` or `--show`: each match's rows and attributes, beside its ids."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from sandslash_compiler.engines.conditional.listing import matches
from sandslash_compiler.engines.conditions.checking import wanted_by
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.conditions.given import shown_attributes
from sandslash_compiler.frontend.conditions.tree import Condition, Expression, named_edge
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.attributes import Wanted
from sandslash_compiler.jobs.base import Answer, Job, Rows
from sandslash_compiler.jobs.listing import CollectionNaming, Listing
from sandslash_compiler.results.meanings import meaning_for, unit
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array


def detailed_listing(
    patterns: tuple[Pattern, ...], mappings: bool, limit: int | None, show: Any
) -> Job:
    """The job that lists one pattern's matches, with the attributes that `show` names."""
    shown = shown_attributes(show, patterns[0].vertices, patterns[0].edges)
    return DetailedListing(patterns, mappings, limit, tuple(dict.fromkeys(shown)))


@dataclass(frozen=True)
class DetailedListing(Listing):
    """After the ids come, with events, the number of each edge's row, and then the attributes."""

    shown: tuple[Expression, ...] = ()

    def wanted(self) -> Wanted:
        return super().wanted() | wanted_by(map(Condition, self.shown))

    def run(self, graph: Graph, ex: Executor) -> Any:
        (pattern,), graph = self.patterns, graph.by_position()
        batches = matches(pattern, graph, ex, self.mappings, self.limit, self.shown)
        rows = (f"row{named_edge(edge, pattern.vertices)}" for edge in pattern.edges)
        header = [*pattern.vertices, *(rows if pattern.events else ()), *map(str, self.shown)]
        if graph.collection:
            batches, header = _by_graph(batches, CollectionNaming.of(graph)), ["graph", *header]
        about = meaning_for(unit(self.mappings), self.patterns, graph.directed)
        return _DetailedAnswer(batches, about, header, object if self.shown else graph.ids.dtype)

    def written_to(self, path: str) -> Job:
        if super().written_to(path) is not self:
            raise InputError(f"{path}: part files take no --events or --show; name one file")
        if self.shown and path.lower().endswith(".npy"):
            raise InputError(f"{path}: .npy holds whole numbers only; with --show, write .csv")
        return self


class _DetailedAnswer(Answer):
    def __init__(
        self,
        batches: Generator[Sequence[Array], None, None],
        meaning: str,
        header: Sequence[str],
        cell: Any,
    ) -> None:
        super().__init__(self._joined(batches), meaning)
        self._rows, self._no_rows = Rows(header, batches), np.empty((0, len(header)), cell)

    def whole(self) -> Array:
        return np.concatenate([self._no_rows, *self.value])

    def table(self) -> Rows:
        return self._rows

    @staticmethod
    def _joined(batches: Generator[Sequence[Array], None, None]) -> Iterator[Array]:
        with closing(batches):
            yield from map(np.hstack, batches)


def _by_graph(
    batches: Generator[tuple[Array, ...], None, None], naming: CollectionNaming
) -> Generator[tuple[Array, ...], None, None]:
    with closing(batches):
        for places, *others in batches:
            yield naming.rows(places), *others
