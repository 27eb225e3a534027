"""The plain census: a total for each connected pattern of some size."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.checks import flag, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import CensusAnswer
from sandslash_compiler.jobs.base import TRY_AN_ESTIMATE, Job
from sandslash_compiler.results.census import MotifCounts
from sandslash_compiler.results.meanings import meaning, unit
from sandslash_compiler.runtime import Executor

LARGEST_MOTIF = 7


@dataclass(frozen=True)
class Motifs(Job):
    """A census: of every motif, or of each labelled one that occurs."""

    patterns = ()

    size: int
    induced: bool = True
    labelled: bool = False
    sides: bool = False  # label the vertices of a two-mode graph by their sides
    disconnected: bool = False

    def __post_init__(self) -> None:
        whole_number("the size of a motif", self.size, 2, LARGEST_MOTIF)
        flag("induced", self.induced)
        flag("labelled", self.labelled)
        if flag("sides", self.sides) and self.labelled:
            raise InputError("--sides takes the place of the labels; leave out --labelled")
        plain_triads = self.size == 3 and self.induced and not (self.labelled or self.sides)
        if flag("disconnected", self.disconnected) and not plain_triads:
            raise InputError(
                "--disconnected is for the induced motifs of 3 vertices, without labels"
            )

    def run(self, graph: Graph, ex: Executor) -> CensusAnswer:
        from sandslash_compiler.engines.census import motifs

        graph, labelled = self.view(graph), self.labelled or self.sides
        rows = motifs(self.size, graph, ex, induced=self.induced, labelled=labelled)
        if self.disconnected:
            from sandslash_compiler.engines.triads import whole_census

            rows = whole_census(rows, graph)
        about = meaning(self.subject, [self.induced], graph.directed)
        return CensusAnswer(MotifCounts(rows, about))

    @property
    def subject(self) -> str:
        """What is counted, for people."""
        which = "two-mode " if self.sides else "labelled " if self.labelled else ""
        what = f"{unit(mappings=False)} of {which}{self.size}-vertex motifs"
        return f"{what}, connected or not" if self.disconnected else what

    def advice(self, graph: Graph) -> str | None:
        return TRY_AN_ESTIMATE if self.has_known_rows(graph) else None

    def has_known_rows(self, graph: Graph) -> bool:
        """Whether its rows are all the connected motifs, and not just those that occur."""
        from sandslash_compiler.engines.census import MAX_LISTED_DIRECTED

        too_many = graph.directed and self.size > MAX_LISTED_DIRECTED
        return not (self.labelled or self.sides or self.disconnected or too_many)

    def view(self, graph: Graph) -> Graph:
        """The graph with the labels that this census goes by."""
        if not self.sides:
            return graph
        from sandslash_compiler.engines.two_mode import labelled_by_side

        return labelled_by_side(graph)
