"""Edge extension: a depth-first walk of the sub-pattern tree, with a bin of embeddings for each."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sandslash_compiler import analysis
from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.analysis.symmetry import symmetry_breaking
from sandslash_compiler.engines.checking import note_unlabelled
from sandslash_compiler.engines.extension.rows import (
    MAX_VERTICES,
    Tag,
    row_width,
    tagged,
    vertices_in,
)
from sandslash_compiler.engines.extension.steps import (
    EMPTY,
    BinKernel,
    BinStage,
    EdgeStep,
    steps_in,
)
from sandslash_compiler.engines.fsm.half_edges import typed_half_edges
from sandslash_compiler.errors import LimitError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array
from sandslash_compiler.system import physical_memory

# For all the bins on the path. The newest is held twice while its parts are joined.
MAX_BYTES = physical_memory() // 4


@dataclass
class Bin:
    """A pattern that occurs, with its embeddings, in the graph's own numbers."""

    pattern: Pattern
    support: float | None  # the number of matches, unless hooks say otherwise or accept none
    _ascending: tuple[tuple[int, int], ...]
    _fetch: Callable[[], Array]
    pruned: bool = False

    @cached_property
    def mappings(self) -> Array:
        return self._fetch()

    @property
    def matches(self) -> Array:
        chosen = np.ones(len(self.mappings), bool)
        for low, high in self._ascending:
            chosen &= self.mappings[:, low] < self.mappings[:, high]
        return self.mappings[chosen]

    def prune(self) -> None:
        """Grow no pattern from this one."""
        self.pruned = True


def bins_source() -> str:
    """The C text of `walk_bins`."""
    return BinKernel().source()


def walk_bins(
    graph: Graph,
    ex: Executor,
    max_edges: int | None,
    labelled: bool = True,
    edge_labels: bool = False,
) -> Iterator[Bin]:
    """Each connected pattern that occurs, once, and before those that are grown from it."""
    return BinWalk(graph, ex, BinKernel(), labelled, edge_labels).bins(max_edges)


class BinWalk:
    """Walks the tree of patterns, and holds only the bins on the path from the root.

    A bin has all of its pattern's mappings, so any parent can fill it, and the first does.
    """

    def __init__(
        self,
        graph: Graph,
        ex: Executor,
        kernel: BinKernel,
        labelled: bool,
        edge_labels: bool,
    ) -> None:
        self._graph, self._ex, self._kernel = graph, ex, kernel
        self._labelled = labelled and graph.labels is not None
        self._edge_labels = edge_labels and bool(graph.edge_label_names)
        self._seen: set[Hashable] = set()
        self._path_bytes: list[int] = []
        note_unlabelled(graph, labelled, edge_labels)
        with ex.phase("mine"):
            half_edges = typed_half_edges(graph, self._edge_labels)
        with ex.phase("compile"):
            source = kernel.source()
        width = row_width(kernel.key_words)
        self._blank = BinStage(
            source, half_edges, self._labelled, kernel, width, EMPTY, np.empty(0)
        )

    def bins(self, max_edges: int | None) -> Iterator[Bin]:
        graph = self._graph
        labels = graph.labels if self._labelled else np.zeros(graph.vertex_count, np.int32)
        assert labels is not None
        order = np.argsort(labels, kind="stable").astype(np.uint32)
        codes, starts = np.unique(labels[order], return_index=True)
        for code, vertices in zip(codes.tolist(), np.split(order, starts[1:]), strict=False):
            if code >= 0 and not self._kernel.stopped:
                unplaced = replace(self._blank, mappings=vertices)
                stage = self._stage(unplaced, EdgeStep(0, 0, 0, code))
                yield from self._descendants(self._measured(stage), stage, max_edges)

    def _descendants(self, parent: Bin, grew: BinStage, max_edges: int | None) -> Iterator[Bin]:
        finding = replace(self._blank, pattern=parent.pattern)
        if self._kernel.stores_bins:
            finding = replace(finding, mappings=parent.mappings)
        else:
            assert grew.step
            path = (*grew.path, (grew.pattern, grew.step))
            finding = replace(finding, mappings=grew.mappings, path=path)
        self._path_bytes[len(parent.pattern.edges) :] = [finding.mappings.nbytes]
        last = len(parent.pattern.edges) + 1 == max_edges
        for step in steps_in(tagged(self._rows(finding), Tag.STEP)):
            del self._path_bytes[len(parent.pattern.edges) + 1 :]
            with self._ex.phase("mine"):
                stage = self._stage(finding, step)
                if len(stage.grown.edges) == len(parent.pattern.edges) or not self._is_new(
                    stage.grown
                ):
                    continue
                child = self._measured(stage)
            if not self._kernel.stopped:
                yield child
            if not self._kernel.stopped and not (last or child.pruned):
                yield from self._descendants(child, stage, max_edges)
            if self._kernel.stopped:
                return

    def _is_new(self, pattern: Pattern) -> bool:
        self._ex.check()
        known = len(self._seen)
        self._seen.add(analysis.canonical_key(pattern))
        return len(self._seen) > known

    def _stage(self, finding: BinStage, step: EdgeStep) -> BinStage:
        grown = step.taken(finding.pattern, self._graph, self._labelled, self._edge_labels)
        if grown.size > MAX_VERTICES:
            raise LimitError(f"a pattern passed {MAX_VERTICES} vertices; bound the number of edges")
        width = row_width(self._kernel.key_words, grown.size)
        return replace(finding, step=step, grown=grown, row_width=width)

    def _measured(self, stage: BinStage) -> Bin:
        """Its mappings are stored only when asked for, which a pruned or last bin's seldom are."""
        ascending: tuple[tuple[int, int], ...] = ()
        if self._kernel.breaks_symmetry:
            ascending = symmetry_breaking(shape_of(stage.grown), highest=lambda _: True)
        rows = self._rows(replace(stage, ascending=ascending))
        support = self._kernel.support(stage, rows, self._graph, self._ex)
        return Bin(stage.grown, support, ascending, lambda: self._run(replace(stage, fill=True))[1])

    def _rows(self, stage: BinStage) -> Array:
        """A stored bin's order depends on the threads, so no checkpoint would know its stages."""
        if self._kernel.stores_bins:
            return self._run(stage)[0]
        return self._ex.run(stage, self._graph).rows

    def _run(self, stage: BinStage) -> tuple[Array, Array]:
        """The stage's mappings, packed as they arrive, after all of its other rows."""
        others = [np.empty((0, stage.row_width), np.int64)]
        mappings, held = [np.empty((0, stage.grown.size), np.uint32)], sum(self._path_bytes)
        for batch in self._ex.stream(stage, self._graph):
            with self._ex.phase("mine"):
                in_bin = batch[:, 0] == Tag.MAPPING
                others.append(batch[~in_bin])
                if in_bin.any():
                    mappings.append(vertices_in(batch[in_bin]).copy())
                    held += mappings[-1].nbytes
            if held > MAX_BYTES:
                raise LimitError(
                    f"the embeddings of {stage.grown} do not fit in memory; use fewer edges, "
                    "prune with a hook, or use domain support without hooks, which stores none"
                )
        with self._ex.phase("mine"):
            return np.concatenate(others), np.concatenate(mappings)
