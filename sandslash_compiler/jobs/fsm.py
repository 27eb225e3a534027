"""`fsm`: the frequent labelled patterns."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.checks import flag, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import CountsAnswer
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.meanings import meaning
from sandslash_compiler.runtime import Executor


def job(
    *,
    min_support: int | None = None,
    max_edges: int | None = None,
    edge_labels: bool = False,
    maximal: bool = False,
) -> Job:
    """The job that mines frequent patterns."""
    if min_support is None:
        raise InputError("frequent patterns need a threshold, such as min_support 300")
    return Frequent(min_support, max_edges, edge_labels, maximal)


@dataclass(frozen=True)
class Frequent(Job):
    """Every connected labelled pattern whose minimum-image support reaches `min_support`."""

    patterns = ()

    min_support: int
    max_edges: int | None = None
    edge_labels: bool = False
    maximal: bool = False

    def __post_init__(self) -> None:
        whole_number("the minimum support", self.min_support, least=1)
        if self.max_edges is not None:
            whole_number("the largest number of edges", self.max_edges, least=1)
        flag("edge_labels", self.edge_labels)
        flag("maximal", self.maximal)

    def run(self, graph: Graph, ex: Executor) -> CountsAnswer:
        from sandslash_compiler.engines.fsm import mine

        rows = mine(graph, ex, self.min_support, self.max_edges, self.edge_labels, self.maximal)
        which = "maximal patterns" if self.maximal else "patterns"
        what = f"{which} with minimum-image support >= {self.min_support:,}"
        return CountsAnswer(Counts(rows, meaning(what, [False], graph.directed), "support"))
