"""Edge extension with hooks: the kernel that grows each bin calls them."""

from __future__ import annotations

from sandslash_compiler.engines.extension.steps import BinKernel, BinStage
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks.domains import MeasureDomains
from sandslash_compiler.hooks.reducer import Reducer
from sandslash_compiler.hooks.settings import HookSettings, HookValues, kernel_source
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array


class HookedBinKernel(BinKernel):
    """Grows bins as the hooks allow, and hands what they report to the reducer."""

    def __init__(self, reducer: Reducer, values: HookValues) -> None:
        self._reducer, self._values = reducer, values
        self.key_words = reducer.hooks.key_words
        self.breaks_symmetry = not reducer.hooks.bodies.keys() & {"is_canonical", "get_domains"}
        self.stores_bins = not reducer.hooks.has_domains

    @property
    def stopped(self) -> bool:
        return self._reducer.witness is not None

    def source(self) -> str:
        hooks = self._reducer.hooks
        if hooks == HookSettings(hooks.size):
            return super().source()
        return kernel_source("edges.c.j2", hooks=hooks)

    def arrays(self, graph: Graph) -> list[Array]:
        return self._values.with_graph(graph)

    def support(self, stage: BinStage, rows: Array, graph: Graph, ex: Executor) -> float | None:
        source, pattern = stage.source, stage.grown
        support = self._reducer.take(rows, source, pattern)
        if support is None or self.stopped or not self._reducer.hooks.has_domains:
            return support
        measuring = MeasureDomains(source, rows, pattern, len(pattern.edges), self._values)
        return self._reducer.take(ex.run(measuring, graph).rows, source, pattern)
