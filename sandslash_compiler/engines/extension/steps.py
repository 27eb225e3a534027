"""One more edge on a pattern, and the stage that finds or takes such steps in a bin."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.analysis.symmetry import orbit_of
from sandslash_compiler.engines.extension.rows import KEY
from sandslash_compiler.engines.extension.settings import (
    HookSettings,
    HookValues,
    kernel_source,
    or_nothing,
)
from sandslash_compiler.engines.fsm.half_edges import HalfEdges
from sandslash_compiler.frontend.pattern import Edge, Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments
from sandslash_compiler.runtime.stage import Array

EMPTY = Pattern.from_parts(vertices=())


class Step(NamedTuple):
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


def steps_in(rows: Array) -> list[Step]:
    """In a fixed order, so that a pattern has the same parent in every run."""
    keys = rows[:, KEY][:, :2].tolist()
    return sorted({Step(cell >> 8 & 255, cell & 255, cell >> 16, label) for cell, label in keys})


def kernel_of_bins(hooks: HookSettings) -> str:
    """The C text that grows bins. Without hooks it is a native unit, which needs no compiler."""
    if hooks == HookSettings(hooks.size, simd=hooks.simd):
        return jit.native_source("bins")
    return kernel_source("edges.c.j2", hooks=hooks)


@dataclass(frozen=True)
class BinStage:
    """`find_steps` when there is no step, else `take_step`."""

    source: str
    links: HalfEdges
    labelled: bool
    values: HookValues
    row_width: int
    pattern: Pattern
    mappings: Array
    step: Step | None = None
    grown: Pattern = EMPTY
    ascending: tuple[tuple[int, int], ...] = ()
    fill: bool = False  # emit the new bin's mappings, in place of its support

    @property
    def function(self) -> str:
        return "take_step" if self.step else "find_steps"

    def arguments(self, graph: Graph) -> Arguments:
        bin_size = self.pattern.size, len(self.pattern.edges)
        step = self.step or Step(0, 0, 0, 0)
        kinds = self.labelled, self.links.types is not None
        return Arguments(
            tasks=len(self.mappings),
            arrays=[
                self.mappings,
                *map(or_nothing, self.links),
                np.array(self.ascending or [(0, 0)], np.int32),
                *(np.array([*earlier_links(p), 0], np.uint64) for p in (self.pattern, self.grown)),
                *self.values.with_graph(graph),
            ],
            numbers=[self.row_width, *bin_size, *step, self.fill, len(self.ascending), *kinds],
            row_width=self.row_width,
        )


def ascending_pairs(pattern: Pattern) -> tuple[tuple[int, int], ...]:
    """One mapping of each match ascends in all of these: each vertex in turn tops its orbit."""
    shape = shape_of(pattern)
    return tuple(
        (u, v) for v in range(pattern.size) for u in orbit_of(shape, v, range(v)) if u != v
    )


def earlier_links(pattern: Pattern, order: Sequence[int] = ()) -> list[int]:
    """Each vertex's connectivity code: a bit for each earlier vertex that it has an edge to."""
    links = [0] * pattern.size
    for edge in pattern.edges:
        low, high = sorted(map(order.index, edge.pair)) if order else edge.pair
        links[high] |= 1 << low
    return links
