"""The plain census: a total for each connected pattern of some size."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.checks import flag, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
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
        plain_triads = self.size == 3 and self.induced and not self.by_labels
        if flag("disconnected", self.disconnected) and not plain_triads:
            raise InputError(
                "--disconnected is for the induced motifs of 3 vertices, without labels"
            )

    def run(self, graph: Graph, ex: Executor) -> CensusAnswer:
        from sandslash_compiler.engines.census import motifs

        graph = self.view(graph)
        rows = motifs(self.size, graph, ex, induced=self.induced, labelled=self.by_labels)
        if self.disconnected:
            from sandslash_compiler.engines.triads import whole_census

            rows = whole_census(rows, graph)
        about = meaning(self.subject, [self.induced], graph.directed)
        return CensusAnswer(MotifCounts(rows, about))

    @property
    def by_labels(self) -> bool:
        """Whether it tells motifs apart by the labels of `view`."""
        return self.labelled or self.sides

    @property
    def subject(self) -> str:
        """What is counted, for people."""
        which = "two-mode " if self.sides else "labelled " if self.labelled else ""
        what = f"{unit(mappings=False)} of {which}{self.size}-vertex motifs"
        return f"{what}, connected or not" if self.disconnected else what

    def advice(self, graph: Graph) -> str | None:
        return TRY_AN_ESTIMATE if self.has_known_rows(graph.directed) else None

    def lists_all(self, directed: bool) -> bool:
        """Whether every connected motif has a row, and not just those that occur."""
        from sandslash_compiler.engines.census import MAX_LISTED_DIRECTED

        return not self.by_labels and not (directed and self.size > MAX_LISTED_DIRECTED)

    def has_known_rows(self, directed: bool) -> bool:
        """Whether its rows are just `connected`."""
        return self.lists_all(directed) and not self.disconnected

    def connected(self, directed: bool) -> list[Pattern]:
        """Every connected motif of its size, without labels."""
        from sandslash_compiler.analysis.motifs import connected_motifs

        return [
            each.replace(induced=self.induced) for each in connected_motifs(self.size, directed)
        ]

    def view(self, graph: Graph) -> Graph:
        """The graph with the labels that this census goes by."""
        if not self.sides:
            return graph
        from sandslash_compiler.engines.two_mode import labelled_by_side

        return labelled_by_side(graph)
