"""`count --estimate` and `motifs --estimate`: counts to within a relative error."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.checks import brief
from sandslash_compiler.engines import explicit
from sandslash_compiler.engines.sampling.draws import too_many_matches
from sandslash_compiler.engines.sampling.estimates import estimates
from sandslash_compiler.engines.sampling.intervals import Interval
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.base import Answer, Job, Record, Rows
from sandslash_compiler.jobs.census import Motifs
from sandslash_compiler.jobs.dispatch import dispatch
from sandslash_compiler.jobs.seeds import check_seed, seed_for
from sandslash_compiler.jobs.totals import Count
from sandslash_compiler.notes import note
from sandslash_compiler.results.estimates import FIELDS, Estimate, Estimates
from sandslash_compiler.results.meanings import meaning_for, unit
from sandslash_compiler.results.records import pattern_record
from sandslash_compiler.runtime import Executor

_MIN_ERROR = 1e-5  # the samplers' tables are single floats


def estimated(job: Job, error: float, seed: int | None) -> Job:
    """The job that estimates what this one counts."""
    if not isinstance(job, Count | Motifs):
        raise InputError("--estimate gives totals, and so does not go with --per")
    return EstimatedCount(job, error, seed)


@dataclass(frozen=True)
class EstimatedCount(Job):
    """The counts that `exact` would give, each with a 95% interval of at most `error` each way."""

    plots = False

    exact: Count | Motifs
    error: float
    seed: int | None = None

    def __post_init__(self) -> None:
        error = self.error
        if isinstance(error, bool) or not isinstance(error, Real) or not _MIN_ERROR <= error < 1:
            raise InputError(
                f"an estimate's relative error must be from {_MIN_ERROR:.5f} to below 1, such as "
                f"0.05 for 5%, not {brief(error)}"
            )
        check_seed(self.seed)

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        return self.exact.patterns

    def run(self, graph: Graph, ex: Executor) -> Answer:
        seed, error = seed_for(self.seed, ex), float(self.error)
        mappings = isinstance(self.exact, Count) and self.exact.mappings
        patterns, intervals = self._intervals(graph, ex, seed)
        rows = [
            (p, _estimate(each, automorphism_count(p) if mappings else 1, error, seed))
            for p, each in zip(patterns, intervals, strict=True)
        ]
        if wide := sum(not each.converged for _, each in rows):
            which = "this one is" if len(rows) == 1 else f"in {wide} of the rows it is"
            note(f"an interval of {100 * error:g}% was asked for, but {which} wider")
        about = meaning_for(f"estimated {unit(mappings)}", patterns, graph.directed)
        return _EstimatesAnswer(Estimates(rows, f"{about}; seed {seed}", seed))

    def explain(self, graph: Graph | None, ex: Executor) -> str:
        from sandslash_compiler.engines.sampling.report import explain

        return "\n\n".join(explain(each, graph, ex, float(self.error)) for each in self.patterns)

    def written_to(self, path: str) -> Job:
        if path.lower().endswith(".pat"):
            raise InputError(f"{path}: a .pat file holds no intervals; write .csv or .parquet")
        return self

    def identity(self) -> Iterator[str]:
        yield from (*self.exact.identity(), f"estimate {self.error}", f"seed {self.seed}")

    def _intervals(
        self, graph: Graph, ex: Executor, seed: int
    ) -> tuple[Sequence[Pattern], list[Interval]]:
        patterns: Sequence[Pattern] = self.exact.patterns
        if isinstance(self.exact, Motifs) and self.exact.has_known_rows(graph.directed):
            patterns = self.exact.connected(graph.directed)
        if not patterns:
            note("this kind of census has no sampler, so it is counted exactly")
            rows = dispatch(self.exact, graph, ex).value.rows
            return [pattern for pattern, _ in rows], [Interval.exactly(n) for _, n in rows]

        def count_exactly(some: Sequence[Pattern]) -> Sequence[int]:
            if isinstance(self.exact, Motifs) and len(some) == len(patterns):
                census = dispatch(self.exact, graph, ex).value
                return [census[pattern] for pattern in some]
            return explicit.count(some, graph, ex)

        cost = math.inf
        if isinstance(self.exact, Motifs):
            from sandslash_compiler.planner.census import visiting_cost
            from sandslash_compiler.planner.statistics import statistics_of

            cost = visiting_cost(statistics_of(graph), self.exact.size)
        error = float(self.error)
        return patterns, estimates(patterns, graph, ex, error, seed, count_exactly, cost)


class _EstimatesAnswer(Answer):
    value: Estimates

    def __init__(self, found: Estimates) -> None:
        super().__init__(found, found.meaning)

    def record(self) -> Record:
        rows = [
            pattern_record(pattern) | {name: getattr(each, name) for name in FIELDS}
            for pattern, each in self.value.rows
        ]
        return {"meaning": self.meaning, "seed": self.value.seed, "results": rows}

    def table(self) -> Rows:
        return Rows(["name", "pattern", *FIELDS], [[np.array(self.value.cells(), dtype=object)]])


def _estimate(interval: Interval, factor: int, error: float, seed: int) -> Estimate:
    try:
        estimate, low, high = (x * factor for x in interval[:3])
    except OverflowError:
        raise too_many_matches() from None
    if not interval.draws:
        return Estimate(estimate, low, high, True, True, 0, seed)
    if math.isinf(high):
        raise too_many_matches()
    converged = interval.hits > 0 and max(high - estimate, estimate - low) <= error * estimate
    return Estimate(estimate, low, high, False, converged, interval.draws, seed)
