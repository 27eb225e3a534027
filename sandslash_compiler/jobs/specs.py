"""The job that a Spec states, with its Python functions `process` and `terminate`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from sandslash_compiler.engines import explicit
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.spec import Spec, ends_at
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks.search import Search
from sandslash_compiler.jobs.answers import CountsAnswer
from sandslash_compiler.jobs.base import Job, identity_of
from sandslash_compiler.jobs.dispatch import dispatch
from sandslash_compiler.jobs.hooked import HookedJob, check_searches
from sandslash_compiler.jobs.listing import Listing
from sandslash_compiler.jobs.totals import Count
from sandslash_compiler.options import Options
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.meanings import meaning, meaning_for, unit
from sandslash_compiler.runtime import Executor


def job_of(spec: Spec, values: Mapping[str, Any]) -> Job:
    """The Spec's job, with `values` for its hooks. A Spec without a meaning is refused."""
    hooked = [] if spec.hooks is None else [HookedJob(Search.of(spec), values, spec)]
    check_searches(hooked, allow_c=True, values=values)
    if hooked:
        return hooked[0]
    if not spec.patterns:
        from sandslash_compiler.engines import implicit

        implicit.check(spec)
        return _ImplicitSpec(spec)
    if not spec.listing:
        return _WatchedCount(spec)
    if spec.process is not None or spec.terminate is not None:
        return _WatchedListing(spec)
    if len(spec.patterns) > 1:
        raise InputError("to list several patterns, give the Spec a process(pattern, batch)")
    return Listing(tuple(spec.patterns), spec.mappings, spec.limit)


@dataclass(frozen=True)
class _SpecJob(Job):
    spec: Spec

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        return tuple(self.spec.patterns)

    def source(self, options: Options, main: bool = False, directed: bool = False) -> str:
        mode = "list" if self.spec.listing else "count"
        return explicit.c_source(self.patterns, mode, options, main)

    def identity(self) -> Iterator[str]:
        return identity_of(self.spec)


class _WatchedCount(_SpecJob):
    def run(self, graph: Graph, ex: Executor) -> CountsAnswer:
        counts = dispatch(Count(self.patterns, self.spec.mappings), graph, ex).value
        for done, (pattern, total) in enumerate(counts.rows, 1):
            if ends_at(self.spec, pattern, total):
                return CountsAnswer(Counts(counts.rows[:done], counts.meaning, stopped=True))
        return CountsAnswer(counts)


class _WatchedListing(_SpecJob):
    def run(self, graph: Graph, ex: Executor) -> CountsAnswer:
        spec = self.spec
        about = meaning_for(f"listed {unit(spec.mappings)}", spec.patterns, graph.directed)
        seen: dict[Pattern, int] = {}
        for pattern in spec.patterns:
            seen[pattern] = 0
            listing = Listing((pattern,), spec.mappings, spec.limit)
            with closing(dispatch(listing, graph, ex).value) as batches:
                for batch in batches:
                    seen[pattern] += len(batch)
                    if ends_at(spec, pattern, batch):
                        return CountsAnswer(Counts(seen.items(), about, stopped=True))
        return CountsAnswer(Counts(seen.items(), about))


class _ImplicitSpec(_SpecJob):
    def run(self, graph: Graph, ex: Executor) -> CountsAnswer:
        from sandslash_compiler.engines import implicit

        support = self.spec.support
        named = {"count": unit(mappings=False), "domain": "minimum-image support"}
        what = "the Spec's own support" if callable(support) else named[support]
        about = meaning(what, [bool(self.spec.induced)], graph.directed)
        rows, stopped = implicit.run(self.spec, graph, ex)
        measure = "count" if support == "count" else "support"
        return CountsAnswer(Counts(rows, about, measure, stopped))

    def source(self, options: Options, main: bool = False, directed: bool = False) -> str:
        from sandslash_compiler.engines import implicit

        return implicit.source(self.spec)
