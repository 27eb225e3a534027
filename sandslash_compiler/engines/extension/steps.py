"""One more edge on a pattern, and the stage that finds or takes such steps in a bin."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.engines.extension.rows import (
    KEY,
    MAX_VERTICES,
    MIN_KEY_WORDS,
    Tag,
    miner_arrays,
    or_nothing,
    supports_in,
    tagged,
)
from sandslash_compiler.engines.fsm.half_edges import HalfEdges
from sandslash_compiler.frontend.pattern import Edge, Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array

EMPTY = Pattern.from_parts(vertices=())


class EdgeStep(NamedTuple):
    """One more edge on a pattern, to a new vertex or between two of its own."""

    source: int
    target: int  # the pattern's size, for a new vertex
    type: int  # as in `HalfEdges`
    label: int  # of the target

    def taken(self, pattern: Pattern, graph: Graph, labelled: bool, edge_labels: bool) -> Pattern:
        vertices, labels, edges = pattern.vertices, pattern.labels, pattern.edges
        if self.target == pattern.size:
            vertices += (f"v{self.target}",)
            labels += (graph.label_names[self.label] if labelled else None,)
        if pattern.size:
            code, backwards = divmod(self.type, 2)
            ends = (self.target, self.source) if backwards else (self.source, self.target)
            label = graph.edge_label_names[code] if edge_labels else None
            edges += (Edge(*ends, graph.directed, label),)
        return Pattern.from_parts(vertices=vertices, labels=labels, edges=edges)


def steps_in(rows: Array) -> list[EdgeStep]:
    """The distinct steps in a stage's rows.

    In a fixed order, so that a pattern has the same parent in every run.
    """
    keys = rows[:, KEY][:, :2].tolist()
    return sorted(
        {EdgeStep(cell >> 8 & 255, cell & 255, cell >> 16, label) for cell, label in keys}
    )


class BinKernel:
    """The C that grows bins, and what it reports. This one accepts every edge; hooks extend it."""

    key_words = MIN_KEY_WORDS
    breaks_symmetry = True  # else every mapping counts towards a support
    stores_bins = True  # else each stage finds its bin's mappings again, from their first vertices

    @property
    def stopped(self) -> bool:
        """Whether the search has been told to end."""
        return False

    def source(self) -> str:
        """The C text."""
        return jit.native_source("bins")

    def arrays(self, graph: Graph) -> list[Array]:
        """The arrays that follow a stage's own."""
        return miner_arrays(graph)

    def support(self, stage: BinStage, rows: Array, graph: Graph, ex: Executor) -> float | None:
        """The support of the pattern that a stage grew, from its rows. None for no match."""
        shares = supports_in(tagged(rows, Tag.SUPPORT))
        return sum(shares) if shares else None


@dataclass(frozen=True)
class BinStage:
    """The stage that finds the steps that a bin can take, or with a `step` takes that one."""

    source: str
    half_edges: HalfEdges
    labelled: bool
    kernel: BinKernel
    row_width: int
    pattern: Pattern
    mappings: Array
    step: EdgeStep | None = None
    grown: Pattern = EMPTY
    ascending: tuple[tuple[int, int], ...] = ()
    fill: bool = False  # emit the new bin's mappings, in place of its support
    # The steps that lead to the bin from the empty pattern, if `mappings` has only first vertices.
    path: tuple[tuple[Pattern, EdgeStep], ...] = ()

    @property
    def function(self) -> str:
        return "take_step" if self.step else "find_steps"

    def arguments(self, graph: Graph) -> Arguments:
        path = [*self.path, (self.pattern, self.step or EdgeStep(0, 0, 0, 0))]
        kinds = self.labelled, self.half_edges.types is not None
        return Arguments(
            tasks=len(self.mappings),
            arrays=[
                self.mappings,
                *map(or_nothing, self.half_edges),
                np.array(self.ascending or [(0, 0)], np.int32),
                np.array([[p.size, len(p.edges), *step, *_all_links(p)] for p, step in path]),
                np.array(_all_links(self.grown), np.uint64),
                *self.kernel.arrays(graph),
            ],
            numbers=[self.row_width, len(path), self.fill, len(self.ascending), *kinds],
            row_width=self.row_width,
        )


def _all_links(pattern: Pattern) -> list[int]:
    return earlier_links(pattern) + [0] * (MAX_VERTICES + 1 - pattern.size)


def earlier_links(pattern: Pattern, order: Sequence[int] = ()) -> list[int]:
    """Each vertex's connectivity code: a bit for each earlier vertex that it has an edge to."""
    links = [0] * pattern.size
    for edge in pattern.edges:
        low, high = sorted(map(order.index, edge.pair)) if order else edge.pair
        links[high] |= 1 << low
    return links
