"""Counts of explicit patterns."""

from collections.abc import Sequence

from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.nests.bindings import bound, is_planned_alone
from sandslash_compiler.engines.nests.compiling import kernels_for
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.query import query_of
from sandslash_compiler.runtime import Executor


def count(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
) -> list[int]:
    """The total of each pattern. Those that can share their loops are planned together."""
    graph = prepared(patterns, graph, ex, joint=True)
    groups = [[pattern] for pattern in patterns if is_planned_alone(pattern)]
    groups.append([pattern for pattern in patterns if not is_planned_alone(pattern)])
    totals: dict[Pattern, int] = {}
    for group in filter(None, groups):
        totals |= zip(group, _together(group, graph, ex), strict=True)
    return [totals[each] * (automorphism_count(each) if mappings else 1) for each in patterns]


def _together(patterns: Sequence[Pattern], graph: Graph, ex: Executor) -> list[int]:
    with ex.phase("compile"):
        asked, bindings = bound(patterns, [query_of(each, ex.options.order) for each in patterns])
        queries = list(dict.fromkeys(asked))
    answers = {}
    for kernel in kernels_for("count", queries, graph, ex):
        totals = KernelRun(kernel, graph, ex, bindings).complete().totals
        for formula in kernel.formulas:
            answers[queries[formula.answer]] = formula.evaluate(totals)
    return [answers[query] for query in asked]
