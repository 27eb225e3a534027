"""What the planner is asked for a pattern with hooks, and what is then cut from its plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sandslash_compiler.analysis.symmetry import without_symmetry
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.backend.lowering.program import lower
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.hooks.nest_text import hook_text, local_rows_from
from sandslash_compiler.hooks.rules import HookDemands
from sandslash_compiler.hooks.settings import HookSettings
from sandslash_compiler.ir.nest import AddTotal
from sandslash_compiler.ir.printer import pseudo_code
from sandslash_compiler.ir.program import Program
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.query import Query, canonical_numbers
from sandslash_compiler.planner.search.nests import search_plan
from sandslash_compiler.planner.search.order import SearchMode


class HookedPlan(NamedTuple):
    """One pattern's loop nest, marked with the levels at which the hooks are called."""

    pattern: Pattern
    program: Program
    context: PlanContext
    order: list[int]  # the pattern's own vertex at each level, and then those that are counted

    def kernel(self, hooks: HookSettings) -> Executable:
        lowered = lower(self.program, self.context, local_rows_from(self.pattern, hooks))
        return Executable.of(self.program, lowered, hook_text(self.pattern, self.order, hooks))

    def explanation(self) -> Iterator[str]:
        (outline,), (nest,) = self.program.outlines, self.program.nests
        names = dict(zip(canonical_numbers(self.pattern), self.pattern.vertices, strict=True))
        bounds = ", ".join(f"{names[u]} < {names[v]}" for u, v in outline.ascending)
        bound = [self.pattern.vertices[v] for v in self.order[: len(nest.loops)]]
        yield f"partial orders: {bounds or 'none'}"
        yield f"legend: {', '.join(f'{name} = v{level}' for level, name in enumerate(bound))}"
        yield from pseudo_code(nest)


def plan_hooked(
    pattern: Pattern, query: Query, demands: HookDemands, context: PlanContext
) -> HookedPlan:
    """Plans one pattern's search.

    The nest counts what the hooks accept, or ends at the last level that a hook sees.
    """
    shape = query.shape
    job = "count" if demands.searches_all else "visit"
    mode = SearchMode(job, demands.each_once, query.order, min_loops=demands.visited)
    searched = shape
    if demands.fixed_mapping and not demands.written_order:
        # The partial orders that the written order would give, whichever order is chosen.
        searched = without_symmetry(shape, canonical_numbers(pattern), highest=shape.is_clique)
    search = search_plan(searched, mode, context.model, context.options)
    nest = search.taking(AddTotal(0))
    loops = [replace(loop, visited=loop.level < demands.visited) for loop in nest.loops]
    nest = replace(nest, loops=tuple(loops))
    if not demands.searches_all:
        nest = replace(nest, loops=nest.loops[: demands.visited], local_vertices=None)
    if "df" in demands.dropped:
        nest = replace(nest, min_local_vertices=0)
    program = Program((nest,), (), nest.cost, (search.outline,), searches=(shape,), wide=True)
    own = {number: v for v, number in enumerate(canonical_numbers(pattern))}
    order = [own[number] for number in search.order]
    return HookedPlan(
        pattern, program, context, order + [v for v in own.values() if v not in order]
    )
