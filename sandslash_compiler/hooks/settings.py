"""What a kernel's text depends on when it has hooks, and what it is then called with."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from sandslash_compiler import jit
from sandslash_compiler.backend.render import render
from sandslash_compiler.engines.extension.rows import MIN_KEY_WORDS, miner_arrays, row_width
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks.declaration import OWN_SUPPORT
from sandslash_compiler.runtime.stage import Array


@dataclass(frozen=True)
class HookSettings:
    """The context of `templates/hooks/hooks.j2`. The defaults are a search without hooks."""

    size: int  # the most vertices in an embedding
    arc_bits: int = 1
    bodies: dict[str, str] = field(default_factory=dict)
    depths: dict[str, tuple[int, ...]] = field(default_factory=dict)
    totals: tuple[str, ...] = ()
    parameters: tuple[tuple[str, str], ...] = ()  # names and C types
    arrays: tuple[tuple[str, str], ...] = ()
    key_parts: int = 1
    real: bool = False
    listing: bool = False
    simd: bool = False

    @property
    def key_words(self) -> int:
        return max(self.key_parts, MIN_KEY_WORDS)

    @property
    def row_width(self) -> int:
        return row_width(self.key_words, self.size)

    @property
    def own_support(self) -> bool:
        return bool(self.bodies.keys() & OWN_SUPPORT)

    @property
    def has_domains(self) -> bool:
        return "get_domains" in self.bodies

    @property
    def local_seeds(self) -> int:
        return (
            2 if "init_local_graph_edge" in self.bodies else int("init_local_graph" in self.bodies)
        )


@dataclass(frozen=True)
class HookValues:
    """The run-time values of the hooks' parameters and arrays, in the order of their settings."""

    parameters: tuple[int, ...] = ()  # each one's 64 bits
    arrays: tuple[Array, ...] = ()  # indexed by the graph's own numbers

    def with_graph(self, graph: Graph) -> list[Array]:
        """The arrays that `ss_miner_start` reads."""
        return [*miner_arrays(graph, self.parameters), *self.arrays]


def kernel_source(template: str, **context: Any) -> str:
    """The C that a template of `templates/hooks/` gives, through the cache."""
    name = f"hooks/{template}"
    return jit.cached_text(
        (name, context), lambda: render(name, runtime=jit.runtime_text, **context)
    )
