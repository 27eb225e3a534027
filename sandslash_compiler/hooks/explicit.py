"""Hooks on explicit patterns: the usual planner's search, with the hooks in its loops."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from sandslash_compiler import jit
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.engines.nests import counting, report
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks.domains import MeasureDomains
from sandslash_compiler.hooks.reducer import Reducer
from sandslash_compiler.hooks.rules import demands_of
from sandslash_compiler.hooks.search import Search
from sandslash_compiler.hooks.settings import HookValues
from sandslash_compiler.hooks.values import hook_settings
from sandslash_compiler.notes import note
from sandslash_compiler.options import Options
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.query import Query, query_of
from sandslash_compiler.runtime import Arguments, Executor

if TYPE_CHECKING:
    from sandslash_compiler.hooks.planning import HookedPlan

# The planner is told of the other rules that hooks drop through its search mode.
_SWITCHED_OFF = {"mo", "df", "bound", "lg", "bits"}


def supports(
    search: Search, graph: Graph, ex: Executor, values: HookValues, reducer: Reducer
) -> list[tuple[Pattern, float]]:
    """The support of each pattern that the search selects."""
    patterns = list(dict.fromkeys(search.patterns))
    with ex.phase("compile"):
        hooked = [pattern for pattern in patterns if demands_of(search, pattern.size).visited]
        kernels = [
            _PatternSearch(search, pattern, graph, ex.options).kernel() for pattern in hooked
        ]
    ex.build(kernel.hooked_files[0] for kernel in kernels)
    found: dict[Pattern, float] = {}
    for pattern, kernel in zip(hooked, kernels, strict=True):
        support = _run(kernel, pattern, graph, ex, values, reducer)
        if reducer.witness is not None:
            return []
        if demands_of(search, pattern.size).searches_all:
            found[pattern] = support
    if rest := [pattern for pattern in patterns if pattern not in found]:
        found |= zip(rest, counting.count(rest, graph, ex, search.mappings), strict=True)
    return [(each, found[each]) for each in patterns if search.selects(each, found[each])]


def c_source(search: Search, options: Options) -> str:
    """The C of the search's one pattern, with its hooks."""
    if not search.hooks.bodies.keys() - {"helpers"} and not search.listing:
        return report.c_source(search.patterns, "count", options)
    if len(set(search.patterns)) > 1:
        raise InputError("each pattern of a search with hooks has its own C file; compile one")
    return _PatternSearch(search, search.patterns[0], None, options).kernel().hooked_files[0]


def explanation(search: Search, graph: Graph | None, ex: Executor) -> Iterator[str]:
    """The lines that `explain` shows for each pattern."""
    for pattern in search.patterns:
        demands = demands_of(search, pattern.size)
        yield f"pattern {pattern.name or ''}".rstrip() + f": {pattern}"
        if not demands.searches_all:
            yield "  no hook changes its count, which is made apart and with every rule"
        if demands.visited:
            with ex.phase("compile"):
                plan = _PatternSearch(search, pattern, graph, ex.options).plan()
            yield from (f"  {line}" for line in plan.explanation())


class _PatternSearch:
    """One pattern's search. A cached kernel is found without planning."""

    def __init__(
        self, search: Search, pattern: Pattern, graph: Graph | None, options: Options
    ) -> None:
        self.pattern, self.demands = pattern, demands_of(search, pattern.size)
        self.hooks = hook_settings(search, options, pattern.size)
        disable = options.disable | (self.demands.dropped.keys() & _SWITCHED_OFF)
        if "sb" in disable and "local_reduce" in self.hooks.bodies:
            disable = disable - {"sb"} | {"dag"}  # it must see no partial embedding twice
        self.query = self._query(options.order)
        self.context = PlanContext.of(replace(options, disable=disable), graph, pattern.size)

    def _query(self, order: tuple[str, ...] | None) -> Query:
        if not self.demands.written_order:
            return query_of(self.pattern, order)
        written = _connected_order(self.pattern)
        if written != self.pattern.vertices:
            note(
                "a vertex is matched only after one of its neighbours, so the hooks see them in "
                f"the order {', '.join(written)}"
            )
        elif order not in (None, written):
            note("these hooks may depend on the order of matching, so it stays as it was written")
        return query_of(self.pattern, written)

    def plan(self) -> HookedPlan:
        from sandslash_compiler.hooks.planning import plan_hooked

        return plan_hooked(self.pattern, self.query, self.demands, self.context)

    def kernel(self) -> Executable:
        key = self.pattern, self.query, self.demands, self.context, self.hooks
        return jit.cached_value(key, lambda: self.plan().kernel(self.hooks))


def _connected_order(pattern: Pattern) -> tuple[str, ...]:
    """The written order, except that a vertex waits until one of its neighbours is matched."""
    order = [0]
    while len(order) < pattern.size:
        ends = (set(edge.pair) - set(order) for edge in pattern.edges)
        order.append(min(min(new) for new in ends if len(new) == 1))
    return tuple(pattern.vertices[v] for v in order)


def _run(
    kernel: Executable,
    pattern: Pattern,
    graph: Graph,
    ex: Executor,
    values: HookValues,
    reducer: Reducer,
) -> float:
    (sweep,) = kernel.steps
    run = KernelRun(kernel, graph, ex)
    stage, row_width = run.stage(), replace(reducer.hooks, size=pattern.size).row_width

    def with_hooks(graph: Graph) -> Arguments:
        own = stage.arguments(graph)
        arrays, numbers = [*own.arrays, *values.with_graph(graph)], [*own.numbers, len(own.arrays)]
        return replace(own, arrays=arrays, numbers=numbers, row_width=row_width)

    result = ex.run(stage._replace(arguments=with_hooks), graph)
    with ex.phase("mine"):
        run.absorb(sweep, result.sums)
        support = reducer.take(result.rows, stage.source, pattern)
    if reducer.hooks.has_domains and support is not None and reducer.witness is None:
        measuring = MeasureDomains(stage.source, result.rows, pattern, pattern.size - 1, values)
        support = reducer.take(ex.run(measuring, graph).rows, stage.source, pattern)
    return (support or 0) if reducer.hooks.own_support else run.totals[0]
