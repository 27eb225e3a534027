"""Vertex extension: the search for connected induced subgraphs when no pattern is given."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.extension.harvest import Harvest
from sandslash_compiler.engines.extension.rows import Tag, row_width
from sandslash_compiler.engines.extension.settings import (
    HookSettings,
    HookValues,
    kernel_source,
    or_nothing,
)
from sandslash_compiler.engines.fsm.links import note_unlabelled
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Arguments, Executor

_VISITED = np.dtype(np.uint64)
_MAX_DENSE_BITS = 21  # codes this short index an array, of at most 16 MB for each thread


@dataclass(frozen=True)
class CountByClass:
    """The census that counts the last two levels by arithmetic."""

    layout: CodeLayout
    function: str = "census"

    @cached_property
    def source(self) -> str:
        dense = self.layout.bits <= _MAX_DENSE_BITS
        return kernel_source(
            "census.c.j2", layout=self.layout, dense=dense, row_width=row_width(2), tag=+Tag.MOTIF
        )

    def arguments(self, graph: Graph) -> Arguments:
        later = graph.degrees - graph.higher
        # With three vertices a task is a root, and takes all of the root's candidates.
        first_task = np.concatenate([[0], np.cumsum(later if self.layout.size > 3 else later > 0)])
        optional = map(or_nothing, (graph.directions, graph.labels))
        return Arguments(
            tasks=int(first_task[-1]),
            arrays=[graph.offsets, graph.neighbours, *optional, first_task],
            numbers=[graph.vertex_count],
            sums=[(self.layout.size - 1, _VISITED)],
            row_width=row_width(2),
        )


@dataclass(frozen=True)
class VisitEach:
    """The search that visits every embedding of up to `last_size` vertices, and calls the hooks."""

    layout: CodeLayout
    hooks: HookSettings
    last_size: int
    mnc: bool
    mec: bool
    values: HookValues = field(default_factory=HookValues)
    function: str = "extend_vertices"

    @cached_property
    def source(self) -> str:
        classify = self.last_size == self.hooks.size and "get_pattern" not in self.hooks.bodies
        short = self.layout.bits <= _MAX_DENSE_BITS
        return kernel_source(
            "vertices.c.j2",
            layout=self.layout,
            hooks=self.hooks,
            last_size=self.last_size,
            classify=classify,
            dense=classify and short and self.mec and not self.hooks.own_support,
            mnc=self.mnc,
            mec=self.mec,
        )

    def arguments(self, graph: Graph) -> Arguments:
        arrays = self.values.with_graph(graph)
        sums = [(self.last_size, _VISITED)]
        return Arguments(graph.vertex_count, arrays, sums=sums, row_width=self.hooks.row_width)


def census_stage(layout: CodeLayout, options: Options) -> CountByClass | VisitEach:
    mnc, mec = options.enabled("mnc"), options.enabled("mec")
    if mnc and mec and options.enabled("lc") and layout.size > 2:
        return CountByClass(layout)
    return VisitEach(layout, HookSettings(layout.size, layout.arc_bits), layout.size, mnc, mec)


def census_source(k: int, options: Options, directed: bool = False) -> str:
    """The C text of a census without labels."""
    return census_stage(CodeLayout(k, directed), options).source


def census(k: int, graph: Graph, ex: Executor, labelled: bool = False) -> list[tuple[Pattern, int]]:
    """The induced count of each motif of `k` vertices that occurs, in a fixed order."""
    layout = CodeLayout.of(k, graph, labelled)
    note_unlabelled(graph, labelled)
    harvest = Harvest(HookSettings(k))
    extend(census_stage(layout, ex.options), graph, ex, harvest)
    with ex.phase("mine"):
        counts = {code: int(count) for code, count in harvest.motifs.items() if count}
        return list(layout.patterns(counts, graph.label_names))


def extend(stage: CountByClass | VisitEach, graph: Graph, ex: Executor, harvest: Harvest) -> None:
    result = ex.run(stage, graph)
    if ex.options.stats:
        ex.stats.append({"search": "vertex extension", "visited": result.sums[0].tolist()})
    with ex.phase("mine"):
        harvest.take(result.rows, stage.source)
