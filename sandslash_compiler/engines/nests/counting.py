"""Counts of explicit patterns."""

from collections.abc import Sequence

from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.nests.compiling import kernels_for
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.query import query_of
from sandslash_compiler.runtime import Executor


def count(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
) -> list[int]:
    """The patterns are planned together."""
    graph = prepared(patterns, graph, ex)
    with ex.phase("compile"):
        asked = [query_of(pattern, ex.options.order) for pattern in patterns]
        queries = list(dict.fromkeys(asked))
    answers = {}
    for kernel in kernels_for("count", queries, graph, ex) if queries else ():
        totals = KernelRun(kernel, graph, ex).complete().totals
        for formula in kernel.formulas:
            answers[queries[formula.answer]] = formula.evaluate(totals)
    return [answers[q] * (group_order(q.shape) if mappings else 1) for q in asked]
