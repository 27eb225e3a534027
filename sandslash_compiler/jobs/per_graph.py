"""`count` and `motifs` with `--per graph`: a row for each graph of a collection."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sandslash_compiler.engines import by_graph
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import LocalAnswer
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.census import Motifs
from sandslash_compiler.jobs.dispatch import seen_by
from sandslash_compiler.jobs.totals import Count
from sandslash_compiler.results.by_graph import GraphCounts
from sandslash_compiler.results.meanings import meaning, meaning_for, unit
from sandslash_compiler.runtime import Executor


@dataclass(frozen=True)
class PerGraph(Job):
    """What `total` counts, in each graph. A graph that is no collection has one row."""

    form = "table"

    total: Count | Motifs

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        return self.total.patterns

    def identity(self) -> Iterator[str]:
        yield "PerGraph"
        yield from self.total.identity()

    def run(self, graph: Graph, ex: Executor, counted: Sequence[Pattern] = ()) -> LocalAnswer:
        """A census may be given its motifs, each with some conditions, to be `counted`."""
        total, graph = self.total, by_graph.as_collection(seen_by(self.total, graph))
        patterns: Sequence[Pattern] = total.patterns
        if isinstance(total, Count):
            counts = by_graph.count(patterns, graph, ex, total.mappings)
            about = meaning_for(f"{unit(total.mappings)} per graph", patterns, graph.directed)
        else:
            from sandslash_compiler.engines import census

            if counted:
                patterns, counts = counted, by_graph.count(counted, graph, ex, mappings=False)
            else:
                patterns, counts = census.motifs_by_graph(
                    total.size, total.view(graph), ex, total.induced, total.by_labels
                )
            if total.disconnected:
                from sandslash_compiler.engines import triads

                counts = triads.with_disconnected(patterns, counts.T, graph, by_graph=True).T
                patterns = [*triads.disconnected_triads(graph.directed), *patterns]
            about = meaning(f"{total.subject} per graph", [total.induced], graph.directed)
        many = graph.collection
        assert many
        alone = isinstance(total, Count) and len(patterns) == 1
        columns = tuple(each.name or ("count" if alone else str(each)) for each in patterns)
        counts = by_graph.int64_if_possible(counts)
        return LocalAnswer(
            GraphCounts(many.names, counts, columns, about, (*patterns,), many.classes)
        )
