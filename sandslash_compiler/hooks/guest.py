"""Hooks, as the code generator for explicit patterns sees them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sandslash_compiler.backend.render import macros, render
from sandslash_compiler.engines.extension.settings import HookSettings
from sandslash_compiler.engines.extension.steps import earlier_links
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.ir.nest import Adjacent, Relation
from sandslash_compiler.jit import runtime_text


class HookGuest:
    """`order` has the pattern's vertex at each level, those that no loop binds last."""

    def __init__(self, pattern: Pattern, order: list[int], hooks: HookSettings) -> None:
        self.hooks, self.order = hooks, order
        self.pattern_links = earlier_links(pattern)
        self.level_links = earlier_links(pattern, order)
        # Whatever must be absent is looked for in the graph, so then local rows only filter.
        absences = pattern.induced or pattern.anti_edges or pattern.anti_vertices
        self.local_rows = bool(hooks.local_seeds) and not (
            absences or pattern.directed or _has_labels(pattern)
        )
        self._c: Any = macros("extension/hooks.j2")

    def around(self, sweeps: list[str]) -> list[str]:
        return [render("extension/guest.c.j2", guest=self, sweeps=sweeps, runtime=runtime_text)]

    def visit(self, level: int, vertex: Callable[[int], str]) -> str:
        return str(self._c.visit(level, [vertex(each) for each in range(level + 1)]))

    def row(self, adjacent: Adjacent) -> str | None:
        if not self.local_rows or adjacent.level < self.hooks.local_seeds:
            return None
        assert adjacent.relation == Relation()
        return str(self._c.row(adjacent.level))


def _has_labels(pattern: Pattern) -> bool:
    labels = [*pattern.labels, *(edge.label for edge in pattern.edges)]
    return any(label is not None for label in labels)
