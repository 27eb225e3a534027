"""`fsm`: the frequent labelled patterns."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from sandslash_compiler.checks import CallError, brief, flag, whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.base import Answer, Job
from sandslash_compiler.results.meanings import meaning
from sandslash_compiler.runtime import Executor

_PERCENTAGE = re.compile(r"\s*([0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})\s*%\s*")


def job(
    *,
    min_support: int | str | None = None,
    max_edges: int | None = None,
    edge_labels: bool = False,
    maximal: bool = False,
    closed: bool = False,
    top: int | None = None,
    with_graphs: bool = False,
) -> Job:
    """The job that mines frequent patterns."""
    if min_support is None and top is None:
        raise CallError(
            "frequent patterns need a threshold, such as --min-support 300 (min_support), or "
            "the number that you want, such as --top 50 (top)"
        )
    if min_support is None and maximal:
        raise InputError("patterns are maximal only at some threshold; give --min-support too")
    least = 1 if min_support is None else min_support
    return Frequent(least, max_edges, edge_labels, maximal, closed, top, with_graphs)


@dataclass(frozen=True)
class Frequent(Job):
    """Every connected labelled pattern whose support reaches `min_support`, or the `top` of them.

    The support is minimum-image in one graph, and in a collection the number of graphs.
    """

    patterns = ()

    min_support: int | str  # or a percentage of the graphs; in one graph, of the vertices
    max_edges: int | None = None
    edge_labels: bool = False
    maximal: bool = False
    closed: bool = False
    top: int | None = None
    with_graphs: bool = False

    def __post_init__(self) -> None:
        self._threshold(out_of=1)
        if self.max_edges is not None:
            whole_number("the largest number of edges", self.max_edges, least=1)
        if self.top is not None:
            whole_number("the number of top patterns", self.top, least=1)
        for name in ("edge_labels", "maximal", "closed", "with_graphs"):
            flag(name, getattr(self, name))

    def run(self, graph: Graph, ex: Executor) -> Answer:
        from sandslash_compiler.engines.fsm import Miner, MiningProblem
        from sandslash_compiler.jobs.frequent_answer import FrequentAnswer

        collection = graph.collection
        if self.with_graphs and not collection:
            raise InputError(f"{graph.origin.name}: --with-graphs needs a collection of graphs")
        problem = MiningProblem(
            self._threshold(collection.graph_count if collection else graph.vertex_count),
            self.max_edges,
            edge_labels=self.edge_labels,
            by_graphs=bool(collection),
            closed=self.closed,
            maximal=self.maximal,
            with_graphs=self.with_graphs,
        )
        with ex.phase("mine"):
            miner = Miner(problem, graph, ex, self.top)
        about = meaning(self._description(problem.threshold, graph), [False], graph.directed)
        return FrequentAnswer(
            miner, about, collection.names if collection and self.with_graphs else None
        )

    def _threshold(self, out_of: int) -> int:
        given = self.min_support
        if not (isinstance(given, str) and "%" in given):
            return whole_number("the minimum support", given, least=1)
        written = _PERCENTAGE.fullmatch(given)
        if not written or not 0 < (share := Fraction(written[1]) / 100) <= 1:
            raise InputError(
                f"a minimum support as a share must be over 0% and at most 100%, not {brief(given)}"
            )
        return max(1, math.ceil(share * out_of))

    def _description(self, threshold: int, graph: Graph) -> str:
        which = (
            "maximal patterns" if self.maximal else "closed patterns" if self.closed else "patterns"
        )
        if self.top:
            which = f"the {self.top:,} most frequent {which}"
        graphs = graph.collection and f"{graph.collection.graph_count:,} graphs"
        if self.top and threshold == 1:
            return f"{which}, by {f'support in {graphs}' if graphs else 'minimum-image support'}"
        if graphs:
            return f"{which} with support >= {threshold:,} of {graphs}"
        return f"{which} with minimum-image support >= {threshold:,}"
