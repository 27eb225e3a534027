"""`orbits`: the graphlet degree vector of each vertex or each edge."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.checks import choice, whole_number
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import LocalAnswer
from sandslash_compiler.jobs.base import ELEMENTS, Job
from sandslash_compiler.results.local import LocalCounts
from sandslash_compiler.results.meanings import meaning
from sandslash_compiler.runtime import Executor

LARGEST_GRAPHLET = 6


def job(size: int, *, per: str = "vertex") -> Job:
    """The job that counts the orbits of graphlets of up to `size` vertices."""
    return Orbits(size, per)


@dataclass(frozen=True)
class Orbits(Job):
    """A row for each vertex or edge, and a column for each orbit."""

    form = "table"
    patterns = ()

    size: int
    per: str = "vertex"

    def __post_init__(self) -> None:
        whole_number("the size of a graphlet", self.size, 2, LARGEST_GRAPHLET)
        choice("value for per", self.per, ELEMENTS)

    def legend(self) -> dict[str, tuple[Pattern, tuple[str, ...]]]:
        """For each undirected column, its graphlet and the vertex or the edge's ends in that."""
        from sandslash_compiler.analysis.graphlets import representatives

        whole_number(f"K, for orbits per {self.per},", self.size, least=2 + (self.per == "edge"))
        return {
            f"orbit{number}": (
                motif.replace(induced=True),
                tuple(motif.vertices[v] for v in member),
            )
            for number, (motif, member) in enumerate(representatives(self.size, self.per))
        }

    def run(self, graph: Graph, ex: Executor, edge: Pattern | None = None) -> LocalAnswer:
        """Without directions, every edge of a graphlet may have to match a one-edge pattern."""
        what = f"orbits per {self.per} of graphlets of up to {self.size} vertices"
        if graph.directed:
            from sandslash_compiler.engines import directed_orbits

            about = meaning(f"{what}, named by mfinder id", [True], True)
            return LocalAnswer.on(
                graph, LocalCounts(*directed_orbits.orbits(self.size, graph, ex, self.per), about)
            )
        numbering = "ORCA's numbering"
        if self.size == LARGEST_GRAPHLET:
            numbering += ", continued as 'sandslash graphlets' shows"
        about = meaning(f"{what}, in {numbering}", [True], False)
        if edge is None and (graph.collection or self.size == LARGEST_GRAPHLET):
            from sandslash_compiler.engines import sparse_orbits

            if sparse_orbits.is_quicker(graph, self.size, self.per):
                counts = LocalCounts(*sparse_orbits.orbits(self.size, graph, ex, self.per), about)
                return LocalAnswer.on(graph, counts)
        from sandslash_compiler.engines.nests.local_counts import orbits

        table = orbits(self.size, graph, ex, self.per, edge)
        return LocalAnswer.on(graph, LocalCounts(table.ids, table.counts, table.columns, about))
