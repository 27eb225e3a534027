"""`list --sample`: distinct matches, drawn uniformly."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.checks import flag, whole_number
from sandslash_compiler.engines.sampling.uniform import sample
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.listing import RowsAnswer
from sandslash_compiler.jobs.seeds import check_seed, seed_for
from sandslash_compiler.notes import note
from sandslash_compiler.results.meanings import meaning_for, unit
from sandslash_compiler.runtime import Executor


@dataclass(frozen=True)
class SampledListing(Job):
    """`size` of one pattern's matches in random order, or all of them if there are fewer."""

    form = "table"
    streams = True

    patterns: tuple[Pattern, ...]
    size: int
    mappings: bool = False
    seed: int | None = None

    def __post_init__(self) -> None:
        whole_number("the size of a sample", self.size, least=0)
        flag("mappings", self.mappings)
        check_seed(self.seed)
        if self.patterns[0].events:
            raise InputError("--sample draws matches, not choices of rows; leave out --events")

    def run(self, graph: Graph, ex: Executor) -> RowsAnswer:
        (pattern,), seed = self.patterns, seed_for(self.seed, ex)
        graph = graph.by_position()
        rows, proven = sample(pattern, graph, ex, int(self.size), seed, self.mappings)
        if not proven:
            note(
                "these matches are too rare for a provably even draw; the sample is uniform "
                "except over matches that are far harder to reach than any that was drawn"
            )
        about = meaning_for(f"a uniform sample of {unit(self.mappings)}", [pattern], graph.directed)
        batches = (batch for batch in [rows] if len(batch))
        answer = RowsAnswer(batches, f"{about}; seed {seed}", pattern.vertices, graph)
        answer.details = {"seed": seed}
        return answer
