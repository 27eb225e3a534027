"""`motifs`: the count of every connected pattern of some size."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.checks import flag, whole_number
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import CountsAnswer
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.meanings import meaning, unit
from sandslash_compiler.runtime import Executor

LARGEST_MOTIF = 7


def job(size: int, *, induced: bool = True, labelled: bool = False) -> Job:
    """The job that takes a census of the motifs of `size` vertices."""
    return Motifs(size, induced, labelled)


@dataclass(frozen=True)
class Motifs(Job):
    """A census: of every motif, or of each labelled one that occurs."""

    patterns = ()

    size: int
    induced: bool = True
    labelled: bool = False

    def __post_init__(self) -> None:
        whole_number("the size of a motif", self.size, 2, LARGEST_MOTIF)
        flag("induced", self.induced)
        flag("labelled", self.labelled)

    def run(self, graph: Graph, ex: Executor) -> CountsAnswer:
        from sandslash_compiler.engines.census import motifs

        rows = motifs(self.size, graph, ex, induced=self.induced, labelled=self.labelled)
        which = "labelled " if self.labelled else ""
        what = f"{unit(mappings=False)} of {which}{self.size}-vertex motifs"
        return CountsAnswer(Counts(rows, meaning(what, [self.induced], graph.directed)))
