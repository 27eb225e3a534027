"""The plain count: a total for each of some patterns."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.checks import flag
from sandslash_compiler.engines import explicit
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import CountsAnswer
from sandslash_compiler.jobs.base import TRY_AN_ESTIMATE
from sandslash_compiler.jobs.explicit import ExplicitJob
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.meanings import meaning_for, unit
from sandslash_compiler.runtime import Executor


@dataclass(frozen=True)
class Count(ExplicitJob):
    """The totals of some patterns, which are planned together."""

    mode = "count"

    mappings: bool = False

    def __post_init__(self) -> None:
        flag("mappings", self.mappings)

    def run(self, graph: Graph, ex: Executor) -> CountsAnswer:
        totals = explicit.count(self.patterns, graph, ex, self.mappings)
        about = meaning_for(unit(self.mappings), self.patterns, graph.directed)
        return CountsAnswer(Counts(zip(self.patterns, totals, strict=True), about))

    def advice(self, graph: Graph) -> str:
        return TRY_AN_ESTIMATE
