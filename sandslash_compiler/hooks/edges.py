"""Edge extension with hooks: the kernel that grows each bin calls them."""

from __future__ import annotations

from sandslash_compiler.engines.extension.steps import BinKernel
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks.reducer import Reducer
from sandslash_compiler.hooks.settings import HookSettings, HookValues, kernel_source
from sandslash_compiler.runtime.stage import Array


class HookedBinKernel(BinKernel):
    """Grows bins as the hooks allow, and hands what they report to the reducer."""

    def __init__(self, reducer: Reducer, values: HookValues) -> None:
        self._reducer, self._values = reducer, values
        self.key_words = reducer.hooks.key_words
        self.breaks_symmetry = "is_canonical" not in reducer.hooks.bodies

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

    def support(self, rows: Array, source: str, pattern: Pattern) -> float | None:
        return self._reducer.take(rows, source, pattern)
