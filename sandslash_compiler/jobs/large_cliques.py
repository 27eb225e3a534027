"""`cliques --maximal` and `cliques --maximum`."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from sandslash_compiler.checks import whole_number
from sandslash_compiler.display.tables import printable
from sandslash_compiler.engines import cliques
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import SizesAnswer
from sandslash_compiler.jobs.base import Answer, Job, Record, Rows
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array


@dataclass(frozen=True)
class MaximalCount(Job):
    """The number of maximal cliques of each size."""

    patterns = ()

    min_size: int = 1

    def run(self, graph: Graph, ex: Executor) -> SizesAnswer:
        counts = cliques.maximal_counts(graph, ex, self.min_size)
        return SizesAnswer(counts, _meaning(self.min_size))

    def written_to(self, path: str) -> Job:
        """A file gets the cliques themselves."""
        return MaximalListing(self.min_size)


@dataclass(frozen=True)
class MaximalListing(Job):
    """The maximal cliques, as they are found."""

    form = "table"
    streams = True
    patterns = ()

    min_size: int = 1
    limit: int | None = None

    def __post_init__(self) -> None:
        if self.limit is not None:
            whole_number("the limit", self.limit, least=0)

    def run(self, graph: Graph, ex: Executor) -> CliquesAnswer:
        batches = cliques.maximal_cliques(graph, ex, self.min_size, self.limit)
        return CliquesAnswer(batches, _meaning(self.min_size), graph)


@dataclass(frozen=True)
class MaximumClique(Job):
    """One clique of the greatest size."""

    patterns = ()

    def run(self, graph: Graph, ex: Executor) -> WitnessAnswer:
        vertices = cliques.maximum_clique(graph, ex)
        with ex.phase("write"):
            in_order = graph.input_order[np.isin(graph.input_order, vertices)]
            names = _graph_names(graph, in_order[:1])
            return WitnessAnswer(graph.ids[in_order].tolist(), names[0].tolist() if names else [])


class CliquesAnswer(Answer):
    """A stream of cliques: a list of ids for each, or in a table a row for each member.

    In a collection, each list and each row starts with the name of its graph.
    """

    def __init__(
        self, batches: Generator[cliques.CliqueBatch, None, None], meaning: str, graph: Graph
    ) -> None:
        self._batches, self._graph = batches, graph
        super().__init__(self._lists(), meaning)

    def whole(self) -> list[list[Any]]:
        return list(self.value)

    def table(self) -> Rows:
        first = ["graph"] if self._graph.collection else []
        return Rows([*first, "clique", "size", "id"], self._rows())

    def _lists(self) -> Iterator[list[Any]]:
        with closing(self._batches) as batches:
            for vertices, starts in batches:
                ids = self._graph.ids[vertices].tolist()
                lists = (ids[a:b] for a, b in pairwise([*starts.tolist(), len(ids)]))
                if names := _graph_names(self._graph, vertices[starts]):
                    lists = (
                        [name, *ids] for name, ids in zip(names[0].tolist(), lists, strict=True)
                    )
                yield from lists

    def _rows(self) -> Iterator[tuple[Array, ...]]:
        listed = 0
        with closing(self._batches) as batches:
            for vertices, starts in batches:
                sizes = np.diff(starts, append=len(vertices))
                numbers = np.repeat(np.arange(listed + 1, listed + len(starts) + 1), sizes)
                yield (
                    *_graph_names(self._graph, vertices),
                    numbers,
                    np.repeat(sizes, sizes),
                    self._graph.ids[vertices],
                )
                listed += len(starts)


class WitnessAnswer(Answer):
    """The ids of one clique. `graph` holds the name of its graph in a collection, else nothing."""

    value: list[Any]

    def __init__(self, ids: list[Any], graph: list[Any]) -> None:
        where = "".join(f", in graph {printable(str(name))}" for name in graph)
        super().__init__(ids, f"A largest clique{where}; undirected")
        self._graph = graph

    def text(self) -> str:
        ids = ", ".join(printable(str(vertex)) for vertex in self.value)
        return f"{self.meaning}\nsize:     {len(self.value):,}\nvertices: {ids}"

    def record(self) -> Record:
        where = {"in_graph": self._graph[0]} if self._graph else {}
        return {"meaning": self.meaning, "size": len(self.value), "vertices": self.value, **where}

    def table(self) -> Rows:
        names = [np.fromiter([name] * len(self.value), object) for name in self._graph]
        return Rows(
            ["graph", "id"] if names else ["id"], [[*names, np.fromiter(self.value, object)]]
        )


def _graph_names(graph: Graph, vertices: Array) -> list[Array]:
    """A column with the name of each vertex's graph, or no column if it is no collection."""
    return [graph.collection.names[graph.collection.graph_of[vertices]]] if graph.collection else []


def _meaning(min_size: int) -> str:
    large = f" of at least {min_size:,} vertices" if min_size > 1 else ""
    return f"Maximal cliques{large} (each once); undirected"
