"""Counts for each graph of a collection, by the plan that would count the whole.

Every total of a search or of a formula is a sum over roots, and a root lies in one graph. So the
nests add to their root's entry of a table instead, and the entries are summed by graph.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.nests.counting import CountingRun, in_groups, planned_together
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.program import Formula
from sandslash_compiler.ir.steps import Step
from sandslash_compiler.runtime import WIDE, Executor
from sandslash_compiler.runtime.stage import Array


def count_by_graph(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool
) -> list[Array]:
    """For each pattern, its count in each graph: as int64, or as Python integers."""

    def together(group: Sequence[Pattern]) -> list[Array]:
        return planned_together(group, graph, ex, _RunByGraph)

    graph = prepared(patterns, graph, ex, joint=True)
    counts = in_groups(patterns, together)
    if not mappings:
        return counts
    return [n.astype(object) * automorphism_count(p) for p, n in zip(patterns, counts, strict=True)]


class _RunByGraph(CountingRun):
    """Sums each total's table as soon as it is filled, so that few are held at once."""

    by_root = True

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._wanted = {weight.table for each in self.kernel.formulas for weight, _ in each.terms}
        self._sums: dict[int, Array] = {}

    def absorb(self, step: Step, sums: Sequence[Array]) -> None:
        super().absorb(step, sums)
        for table in step.outputs:
            if table.weight.table in self._wanted:
                self._sums[table.weight.table] = self._summed(self.tables.pop(table))

    def evaluate(self, formula: Formula) -> Array:
        """The formula in each graph, in 64 bits if that is sure to be enough."""
        assert self.graph.collection
        terms = [(self._sums[weight.table], times) for weight, times in formula.terms]
        bound = sum(int(sums.max(initial=0)) * abs(times) for sums, times in terms)
        fits = max(bound, formula.divisor, *(abs(times) for _, times in terms)) < 1 << 63
        whole = np.zeros(self.graph.collection.graph_count, np.int64 if fits else object)
        for sums, times in terms:
            whole += sums.astype(whole.dtype) * times
        assert whole.min() >= 0 and not (whole % formula.divisor).any(), "these are not counts"
        return whole // formula.divisor

    def _summed(self, table: Array) -> Array:
        """No graph's sum passes the whole collection's, which fits the table's type."""
        assert self.graph.collection
        graph_of, graph_count = self.graph.collection.graph_of, self.graph.collection.graph_count

        def summed(values: Array) -> Array:
            sums = np.zeros(graph_count, np.uint64)
            np.add.at(sums, graph_of, values)
            return sums

        if table.dtype != WIDE:
            return summed(table)
        if not table["high"].any() and int(table["low"].max(initial=0)) * len(table) < 1 << 64:
            return summed(table["low"])
        digits = table.view(np.uint32).reshape(-1, 4).T
        parts = (
            summed(each.astype(np.uint64)).astype(object) << 32 * at
            for at, each in enumerate(digits)
        )
        return np.asarray(sum(parts), object)
