"""Conditions on a job that has no pattern. Mostly it runs on the subgraph that they leave."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sandslash_compiler.engines import explicit
from sandslash_compiler.engines.conditions.checking import check_conditions, wanted_by
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.conditions.given import given_conditions
from sandslash_compiler.frontend.conditions.tree import Condition
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph.attributes import Wanted
from sandslash_compiler.jobs.answers import CensusAnswer
from sandslash_compiler.jobs.base import Answer, Job
from sandslash_compiler.jobs.census import Motifs
from sandslash_compiler.jobs.dispatch import dispatch
from sandslash_compiler.jobs.orbits import Orbits
from sandslash_compiler.results.census import MotifCounts
from sandslash_compiler.results.meanings import conditions_said, meaning

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.runtime import Executor


def restricted(job: Job, where: Any, through: Any, events: bool) -> Job:
    """The job under these conditions."""
    conditions = given_conditions(where, through)
    return Restricted(job, conditions, events) if conditions or events else job


@dataclass(frozen=True)
class Restricted(Job):
    """A job without patterns, whose every match must meet some conditions."""

    patterns = ()

    job: Job
    conditions: tuple[Condition, ...]
    events: bool = False

    def __post_init__(self) -> None:
        vars(self).update(form=self.job.form, streams=self.job.streams, plots=self.job.plots)

    def wanted(self) -> Wanted:
        return wanted_by(self.conditions, events=True)

    def identity(self) -> Iterator[str]:
        yield from self.job.identity()
        yield from (f"where {condition}" for condition in self.conditions)
        yield from ["events"] if self.events else []

    def written_to(self, path: str) -> Job:
        return Restricted(self.job.written_to(path), self.conditions, self.events)

    def run(self, graph: Graph, ex: Executor) -> Answer:
        from sandslash_compiler.engines.conditions.subgraph import Filters, subgraph

        with ex.phase("load"):
            check_conditions(self.conditions, graph, ex)
        filters = Filters.of(self.conditions)
        # An edge that fails is no edge of a match, but it still keeps a match from being induced.
        if filters.others or self.events or (filters.of_edges and _finds_induced(self.job)):
            answer = self._by_pattern(graph, ex, bool(filters.others or self.events))
        else:
            with ex.phase("load"):
                graph = subgraph(graph, filters, keeps_vertices=isinstance(self.job, Orbits))
            answer = dispatch(self.job, graph, ex)
        answer.meaning += f"; {conditions_said(self.conditions, self.events)}"
        if hasattr(value := vars(answer).get("value"), "meaning"):
            vars(value)["meaning"] = answer.meaning
        return answer

    def _by_pattern(self, graph: Graph, ex: Executor, is_joint: bool) -> Answer:
        """Each motif or graphlet is counted as a pattern with the conditions."""
        from sandslash_compiler.jobs.per_graph import PerGraph

        job = self.job.total if isinstance(self.job, PerGraph) else self.job
        if isinstance(job, Motifs) and job.has_known_rows(graph.directed):
            plain = job.connected(graph.directed)
            conditional = list(map(self._on, plain))
            if isinstance(self.job, PerGraph):
                return self.job.run(graph, ex, conditional)
            counts = explicit.count(conditional, graph, ex)
            about = meaning(job.subject, [job.induced], graph.directed)
            return CensusAnswer(MotifCounts(zip(plain, counts, strict=True), about))
        if is_joint:
            raise InputError(
                "this job takes conditions on every vertex or every edge, as in vertex.age > 30, "
                "but no others, no --through and no --events; count and a plain census take all"
            )
        if isinstance(job, Orbits) and not graph.directed:
            return job.run(graph, ex, self._on(Pattern([(0, 1)])))
        raise InputError(
            "an edge that fails a condition still keeps a match from being induced, and this job "
            "cannot tell such edges from the others. `sandslash convert GRAPH OUT.ssg --where ...` "
            "saves the graph without them, and any job can be run on that"
        )

    def _on(self, pattern: Pattern) -> Pattern:
        return pattern.replace(where=self.conditions, events=self.events)


def thinned(graph: Graph, where: Any, ex: Executor) -> Graph:
    """The graph without the vertices and the rows that fail some conditions."""
    from sandslash_compiler.engines.conditions.subgraph import Filters, subgraph

    conditions = given_conditions(where, None)
    check_conditions(conditions, graph, ex)
    filters = Filters.of(conditions)
    for test in filters.others[:1]:
        raise Condition(test).error("here a condition speaks of vertices alone, or of edges alone")
    return subgraph(graph, filters)


def _finds_induced(job: Job) -> bool:
    inner = (value for value in vars(job).values() if isinstance(value, Job))
    return isinstance(job, Orbits) or vars(job).get("induced") or any(map(_finds_induced, inner))
