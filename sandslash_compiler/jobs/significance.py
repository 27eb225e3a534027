"""`count` and `motifs` with `--random N`: each count beside those of random networks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.checks import whole_number
from sandslash_compiler.engines import triads
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.significance import ensemble
from sandslash_compiler.engines.significance.null_model import NullModel
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.answers import CountsAnswer
from sandslash_compiler.jobs.base import Answer, Job, Record, Rows
from sandslash_compiler.jobs.census import Motifs
from sandslash_compiler.jobs.dispatch import seen_by
from sandslash_compiler.jobs.seeds import check_seed, seed_for
from sandslash_compiler.jobs.totals import Count
from sandslash_compiler.notes import note
from sandslash_compiler.results.census import MotifCounts
from sandslash_compiler.results.significance import Moments, Randomisation, Score, Significance
from sandslash_compiler.runtime import Executor

if TYPE_CHECKING:
    from sandslash_compiler.frontend.conditions.tree import Expression

SWITCHES = 20  # tried for each edge, unless the user says otherwise
_MAX_SWITCHES, _MAX_NETWORKS = 10**6, 10**9
_MIN_MADE = 2  # switches for each edge; with fewer, over 2% of the edges are never moved


def compared(job: Job, networks: int, seed: int | None, switches: int | None) -> Job:
    """The job that repeats this one on random networks."""
    if not isinstance(job, Count | Motifs):
        raise InputError("--random compares totals, and so does not go with --per")
    return RandomComparison(job, networks, seed, switches)


@dataclass(frozen=True)
class RandomComparison(Job):
    """A count or a census, in the graph and in random networks that have its degrees."""

    counting: Count | Motifs
    networks: int
    seed: int | None = None
    switches: int | None = None

    def __post_init__(self) -> None:
        whole_number("the number of random networks", self.networks, 1, _MAX_NETWORKS)
        check_seed(self.seed)
        if self.switches is not None:
            whole_number("the number of switches for each edge", self.switches, 1, _MAX_SWITCHES)
        of_edges = any(
            not each.is_vertex for node in self._conditions() for each in node.subjects()
        )
        if of_edges or any(pattern.events for pattern in self.patterns):
            raise InputError(
                "the edges of random networks have no attributes or rows; leave out --random, or "
                "keep to conditions on vertices and to edge labels, without --events"
            )

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        return self.counting.patterns

    def identity(self) -> Iterator[str]:
        yield from super().identity()
        yield from self.counting.identity()

    def run(self, graph: Graph, ex: Executor) -> SignificanceAnswer:
        graph = seen_by(self.counting, graph)
        observed = self.counting.run(graph, ex)
        if isinstance(self.counting, Motifs):
            graph = self.counting.view(graph)
        rows = observed.value.rows
        with ex.phase("mine"):
            directed = graph.directed or (graph.has_directions and self._needs_directions())
            edge_labels = any(shape_of(pattern).labels()[1] for pattern in self.patterns)
            switches = int(self.switches or SWITCHES)
            model = NullModel(graph, directed, edge_labels, seed_for(self.seed, ex), switches)
            moments, made = Moments([count for _, count in rows]), 0
            for sample in self._samples([pattern for pattern, _ in rows], model, ex):
                moments.add(sample.counts)
                made += sample.switches_made
            scores = list(moments.scores())
        networks = int(self.networks)
        random = Randomisation(networks, model.seed, str(model), model.steps, made / networks)
        if random.switches_made < _MIN_MADE * model.edge_count:
            note(
                f"only {random.switches_made / model.edge_count:.2g} switches were made for each "
                "edge, so the random networks resemble the graph; raise --switches, unless its "
                "degrees allow few other networks"
            )
        return SignificanceAnswer(Significance(observed.value, scores, random), observed)

    def _conditions(self) -> Iterator[Expression]:
        return (each.expression for pattern in self.patterns for each in pattern.conditions)

    def _needs_directions(self) -> bool:
        names = {
            node.text for each in self._conditions() for node in each.walk() if node.operator == "."
        }
        return bool(names & {"in_degree", "out_degree"}) or any(p.directed for p in self.patterns)

    def _samples(
        self, patterns: list[Pattern], model: NullModel, ex: Executor
    ) -> Iterator[ensemble.Sample]:
        job, graph, networks = self.counting, model.graph, int(self.networks)
        if isinstance(job, Motifs):
            layout: CodeLayout | None = CodeLayout.of(job.size, graph, job.by_labels)
            # Where only what occurs has a row, each network would give other rows.
            needed = not job.lists_all(graph.directed)
        else:
            layout, needed = ensemble.census_layout(patterns, graph), False
        if not layout or not (needed or ensemble.census_is_cheap(layout.size, model)):
            yield from ensemble.by_counting(
                lambda network: [n for _, n in job.run(network, ex).value.rows], model, networks, ex
            )
            return
        if isinstance(job, Motifs) and job.disconnected:
            patterns = patterns[len(triads.disconnected_triads(graph.directed)) :]
        for counts, made in ensemble.by_census(layout, patterns, model, networks, ex):
            if isinstance(job, Motifs) and job.disconnected:
                counts = triads.with_disconnected(patterns, counts, graph)
            elif isinstance(job, Count) and job.mappings:
                counts = counts * np.array([[group_order(shape_of(p))] for p in patterns], object)
            yield ensemble.Sample(counts, made)


class SignificanceAnswer(Answer):
    """The rows of a count or a census, each with its score."""

    value: Significance

    def __init__(self, significance: Significance, observed: CountsAnswer) -> None:
        super().__init__(significance, significance.meaning)
        self._observed = observed

    def record(self) -> Record:
        record, random = self._observed.record(), self.value.random
        for row, score in zip(record["results"], self.value.scores, strict=True):
            row |= score._asdict()
        return {**record, "seed": random.seed, "random": random._asdict()}

    def table(self) -> Rows:
        header, [[cells]] = self._observed.table()
        header = [*header, *Score._fields[1:]]
        parts = [cells, np.array([score[1:] for score in self.value.scores], float)]  # None is NaN
        counts = self.value.counts
        if isinstance(counts, MotifCounts) and counts.mfinder_ids:
            header.append("mfinder")
            parts.append(np.array(counts.mfinder_ids))
        return Rows(header, [parts])

    def save(self, path: str | None) -> int:
        """The file has no room for the model, so that is said beside it."""
        note(str(self.value.random))
        if path is not None and path.lower().endswith(".pat"):
            return self._observed.save(path)
        return super().save(path)
