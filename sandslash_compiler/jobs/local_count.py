"""`count --per`: how many matches hold each vertex or each edge."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sandslash_compiler.checks import choice, flag
from sandslash_compiler.engines import explicit
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import LocalAnswer
from sandslash_compiler.jobs.base import ELEMENTS, Job
from sandslash_compiler.results.local import LocalCounts
from sandslash_compiler.results.meanings import meaning_for, unit
from sandslash_compiler.runtime import Executor


@dataclass(frozen=True)
class LocalCount(Job):
    """A row for each vertex or edge, and a column for each pattern."""

    form = "table"

    patterns: tuple[Pattern, ...]
    per: str
    mappings: bool = False

    def __post_init__(self) -> None:
        choice("value for per", self.per, ELEMENTS)
        flag("mappings", self.mappings)

    def run(self, graph: Graph, ex: Executor) -> LocalAnswer:
        patterns = self.patterns
        tables = [explicit.per_element(p, graph, ex, self.per, self.mappings) for p in patterns]
        counts = np.hstack([table.counts for table in tables]) if tables[1:] else tables[0].counts
        columns = tuple(p.name or (str(p) if tables[1:] else "count") for p in patterns)
        about = meaning_for(f"{unit(self.mappings)} per {self.per}", patterns, graph.directed)
        return LocalAnswer.on(graph, LocalCounts(tables[0].ids, counts, columns, about))
