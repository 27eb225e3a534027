"""Counts of explicit patterns."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.nests.bindings import bound, is_planned_alone
from sandslash_compiler.engines.nests.compiling import kernels_for
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.program import Formula
from sandslash_compiler.planner.query import query_of
from sandslash_compiler.runtime import Executor

Result = TypeVar("Result")


def count(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
) -> list[int]:
    """The total of each pattern. Those that can share their loops are planned together."""
    graph = prepared(patterns, graph, ex, joint=True)
    totals = in_groups(patterns, lambda group: planned_together(group, graph, ex, CountingRun))
    if not mappings:
        return totals
    return [n * automorphism_count(each) for each, n in zip(patterns, totals, strict=True)]


class CountingRun(KernelRun):
    """A run whose totals answer some formulas."""

    by_root = False  # whether each root's share of a total is kept apart

    def evaluate(self, formula: Formula) -> Any:
        """The count that a formula gives, once the run is complete."""
        return formula.evaluate(self.totals)


def in_groups(
    patterns: Sequence[Pattern], answer: Callable[[Sequence[Pattern]], list[Result]]
) -> list[Result]:
    """Each pattern's answer, asking for those that can share a plan at once."""
    groups = [[pattern] for pattern in patterns if is_planned_alone(pattern)]
    groups.append([pattern for pattern in patterns if not is_planned_alone(pattern)])
    answers: dict[Pattern, Result] = {}
    for group in filter(None, groups):
        answers |= zip(group, answer(group), strict=True)
    return [answers[each] for each in patterns]


def planned_together(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, kind: type[CountingRun]
) -> list[Any]:
    """Each pattern's count, as this kind of run evaluates it."""
    with ex.phase("compile"):
        asked, bindings = bound(patterns, [query_of(each, ex.options.order) for each in patterns])
        queries = list(dict.fromkeys(asked))
    answers: dict[object, Any] = {}
    for kernel in kernels_for("count", queries, graph, ex, kind.by_root):
        run = kind(kernel, graph, ex, bindings)
        run.complete()
        with ex.phase("mine"):
            answers |= {queries[each.answer]: run.evaluate(each) for each in kernel.formulas}
    return [answers[query] for query in asked]
