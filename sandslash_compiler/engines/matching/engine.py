"""Counts, lists and finds a pattern by searching its candidate space."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.lister import Lister
from sandslash_compiler.engines.matching.space import candidate_space
from sandslash_compiler.engines.matching.stage import (
    COUNT,
    FIND,
    LIST,
    PROBE,
    MatchingStage,
    techniques_of,
)
from sandslash_compiler.planner.large_queries import reason_for_space
from sandslash_compiler.planner.matching import MatchingPlan, plan_matching
from sandslash_compiler.runtime.call import overflow

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.runtime import Executor
    from sandslash_compiler.runtime.stage import Array, StageResult


def count(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
) -> list[int]:
    """The total of each pattern."""
    graph = prepared(patterns, graph, ex, any_size=True)
    return [_count(pattern, graph, ex, mappings) for pattern in patterns]


def lister(pattern: Pattern, graph: Graph, ex: Executor, mappings: bool = False) -> Lister:
    """A stage that emits the matches, starting near the one that a probe finds."""

    graph = prepared([pattern], graph, ex, any_size=True)
    stage, _ = _probed(
        _stage(LIST, _plan(pattern, ex, not mappings), graph, ex), pattern, graph, ex
    )
    vertices = stage.space.vertices
    if graph.ids.dtype == np.int64:
        return Lister(replace(stage, names=graph.ids[vertices]), graph, None)
    return Lister(stage, graph, graph.ids[vertices])


def exists(pattern: Pattern, graph: Graph, ex: Executor) -> bool:
    """Whether there is a match."""
    graph = prepared([pattern], graph, ex, any_size=True)
    plan = _plan(pattern, ex, ex.options.enabled("sb"))
    stage, found = _probed(_stage(FIND, plan, graph, ex), pattern, graph, ex)
    return found or _total(_run(stage, pattern, graph, ex)) > 0


def explain(patterns: Sequence[Pattern], mode: str, graph: Graph | None, ex: Executor) -> str:
    """The plan, for people. With a graph, the candidates are filtered and counted."""
    from sandslash_compiler.engines.matching.report import explained

    graph = graph and prepared(patterns, graph, ex, any_size=True)
    lines: list[str] = []
    for pattern in patterns:
        plan = _plan(pattern, ex, symmetry=True)
        plan = plan if mode == "list" or ex.options.enabled("sb") else plan.unordered()
        space = None if graph is None else _stage(COUNT, plan, graph, ex).space
        reason = reason_for_space(pattern, mode, graph, ex.options)
        lines += [*explained(pattern, mode, reason, plan, space, ex.options), ""]
    return "\n".join(lines)


def load(ex: Executor) -> None:
    """Loads the native units. Where no wheel brought them, they are built side by side."""
    with ex.phase("compile"):
        jit.load_all(map(jit.native_source, ("matching", "candidates", "labelling")))


def _count(pattern: Pattern, graph: Graph, ex: Executor, mappings: bool) -> int:
    plan = _plan(pattern, ex, symmetry=True)
    assert plan.automorphisms
    broken = ex.options.enabled("sb")
    stage = _stage(COUNT, plan if broken else plan.unordered(), graph, ex)
    total = _total(_run(stage, pattern, graph, ex))
    if total >= 2**128 - 1:
        raise overflow()
    matches = total if broken else total // plan.automorphisms
    return matches * plan.automorphisms if mappings else matches


def _plan(pattern: Pattern, ex: Executor, symmetry: bool) -> MatchingPlan:
    load(ex)
    with ex.phase("compile"):
        order = None
        if ex.options.order:
            from sandslash_compiler.planner.query import checked_order

            order = checked_order(pattern, ex.options.order)
        return plan_matching(shape_of(pattern), symmetry, order)


def _stage(function: str, plan: MatchingPlan, graph: Graph, ex: Executor) -> MatchingStage:
    with ex.phase("mine"):
        space = candidate_space(plan, graph, prune=ex.options.enabled("filter"))
    return MatchingStage(function, plan, space, techniques_of(ex.options))


def _probed(
    stage: MatchingStage, pattern: Pattern, graph: Graph, ex: Executor
) -> tuple[MatchingStage, bool]:
    """The stage with what a probe has learned, and whether that found a match."""
    if not ex.options.enabled("restart"):
        return stage, False
    result = _run(replace(stage, function=PROBE), pattern, graph, ex)
    _, failures, refutations, _ = result.sums
    guide = _in_twin_order(result.rows[0], stage.plan) if len(result.rows) else None
    stage = replace(stage, weights=failures, guide=guide, refuted=bool(refutations[0]))
    return stage, _total(result) > 0


def _in_twin_order(images: Array, plan: MatchingPlan) -> Array:
    """The same match, with twins' images swapped to suit the partial orders."""
    ordered = plan.less & plan.twins
    guide = images.copy()
    for u in np.flatnonzero(plan.twins.any(axis=1)):
        shared = np.sort([images[u], *images[plan.twins[u]]])
        guide[u] = shared[ordered[:, u].sum()]
    return guide


def _run(stage: MatchingStage, pattern: Pattern, graph: Graph, ex: Executor) -> StageResult:
    result = ex.run(stage, graph)
    if ex.options.stats:
        search = f"{pattern.name or pattern}, at all levels"
        ex.stats.append({"search": search, "visited": result.sums[-1].tolist()})
    return result


def _total(result: StageResult) -> int:
    return sum(digit << 32 * place for place, digit in enumerate(result.sums[0].tolist()))
