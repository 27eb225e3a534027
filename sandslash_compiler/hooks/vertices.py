"""Vertex extension: the search for connected induced subgraphs with hooks."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks.reducer import Reducer
from sandslash_compiler.hooks.settings import (
    HookSettings,
    HookValues,
    kernel_source,
)
from sandslash_compiler.runtime import Arguments, Executor

_VISITED = np.dtype(np.uint64)
_MAX_DENSE_BITS = 21  # codes this short index an array, of at most 16 MB for each thread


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


def extend(stage: VisitEach, graph: Graph, ex: Executor, reducer: Reducer) -> None:
    """Runs the stage, and hands its rows to the reducer."""
    result = ex.run(stage, graph)
    if ex.options.stats:
        ex.stats.append({"search": "vertex extension", "visited": result.sums[0].tolist()})
    with ex.phase("mine"):
        reducer.take(result.rows, stage.source)
