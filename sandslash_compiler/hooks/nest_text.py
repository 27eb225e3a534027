"""The C that hooks add to the loop nest of an explicit pattern."""

from __future__ import annotations

from sandslash_compiler.backend.emit.files import HookText
from sandslash_compiler.backend.render import render
from sandslash_compiler.engines.extension.steps import earlier_links
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.hooks.settings import HookSettings
from sandslash_compiler.jit import runtime_text


def local_rows_from(pattern: Pattern, hooks: HookSettings) -> int | None:
    """The level from which the hooks' local graph stands in for the neighbour lists, if any.

    Whatever must be absent or labelled is looked for in the graph, so then local rows only filter.
    """
    absences = pattern.induced or pattern.anti_edges or pattern.anti_vertices
    labels = [*pattern.labels, *(edge.label for edge in pattern.edges)]
    is_plain = not (absences or pattern.directed or any(label is not None for label in labels))
    return hooks.local_seeds if hooks.local_seeds and is_plain else None


def hook_text(pattern: Pattern, order: list[int], hooks: HookSettings) -> HookText:
    """The C that the hooks add to a pattern's kernel.

    `order` has the pattern's vertex at each level, those that no loop binds last.
    """
    parts = (
        render(
            "hooks/nest.c.j2",
            part=part,
            hooks=hooks,
            order=order,
            pattern_links=earlier_links(pattern),
            level_links=earlier_links(pattern, order),
            local_rows=local_rows_from(pattern, hooks) is not None,
            runtime=runtime_text,
        )
        for part in HookText._fields
    )
    return HookText(*parts)
