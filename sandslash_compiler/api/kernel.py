"""From a Spec to a kernel, which can show its C and run on any graph."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from functools import cached_property
from typing import Any, Unpack

from sandslash_compiler.api.perform import check_searches, perform
from sandslash_compiler.api.session import batches, session, takes_options
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import jobs
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.search import Search
from sandslash_compiler.frontend.spec import Spec
from sandslash_compiler.graph import Graph
from sandslash_compiler.options import Keywords, checked_options
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.meanings import meaning, meaning_for, unit
from sandslash_compiler.runtime import Executor


@takes_options
def compile(spec: Any, **options: Unpack[Keywords]) -> Kernel:
    """The kernel for a `Spec`, or for counting a pattern. The options hold for each of its runs."""
    return Kernel(spec if isinstance(spec, Spec) else Spec(spec), options)


class Kernel:
    """A compiled Spec. `compile` makes one."""

    def __init__(self, spec: Spec, keywords: Mapping[str, Any]) -> None:
        self.spec = spec
        self._keywords = dict(keywords)
        self._options = checked_options(keywords)
        self._search = Search.of(spec) if spec.hooks is not None else None
        self._watched = spec.process is not None or spec.terminate is not None
        if not spec.patterns and self._search is None:
            from sandslash_compiler.engines import implicit

            implicit.check(spec)
        elif spec.listing and len(spec.patterns) > 1 and not (self._watched or self._search):
            raise InputError("to list several patterns, give the Spec a process(pattern, batch)")

    @cached_property
    def source(self) -> str:
        """The C text, planned for a skewed sparse graph. A run plans for the graph that it has."""
        if self._search is not None:
            from sandslash_compiler import hooks as hooked

            return hooked.c_source(self._search, self._options)
        if not self.spec.patterns:
            from sandslash_compiler.engines import implicit

            return implicit.source(self.spec, self._options)
        from sandslash_compiler.engines.nests import report

        job = "list" if self.spec.listing else "count"
        return report.c_source(list(self.spec.patterns), job, self._options)

    @takes_options
    def run(
        self,
        graph: Any,
        *,
        values: Mapping[str, Any] | None = None,
        directed: bool | None = None,
        **options: Unpack[Keywords],
    ) -> Any:
        """`Counts`; but batches of matches for a listing that has no `process` or `terminate`.

        With hooks the answer is their findings, and `values` holds their parameters and arrays.
        """
        spec, keywords = self.spec, {**self._keywords, **options}
        values = {} if values is None else values
        job = self._search or jobs.Count(tuple(spec.patterns), spec.mappings)
        check_searches([job], allow_c=True, values=values)
        if self._search is None and spec.patterns and spec.listing and not self._watched:
            return batches(self._listing(spec.patterns[0]), graph, directed, keywords)
        with session(graph, [spec], directed, keywords) as (loaded, ex):
            if self._search is not None:
                return perform(job, loaded, ex, values)
            if not spec.patterns:
                return self._run_implicit(loaded, ex)
            if spec.listing:
                return self._watch_batches(loaded, ex)
            return self._watch_counts(perform(job, loaded, ex))

    def __repr__(self) -> str:
        return f"<Kernel for {self.spec!r}>"

    def _listing(self, pattern: Pattern) -> jobs.Listing:
        return jobs.Listing((pattern,), self.spec.mappings, self.spec.limit)

    def _ends_at(self, pattern: Pattern, value: Any) -> bool:
        if self.spec.process is not None:
            self.spec.process(pattern, value)
        return self.spec.terminate is not None and bool(self.spec.terminate(pattern, value))

    def _watch_counts(self, counts: Counts) -> Counts:
        for done, (pattern, total) in enumerate(counts.rows, 1):
            if self._ends_at(pattern, total):
                return Counts(counts.rows[:done], counts.meaning, stopped=True)
        return counts

    def _watch_batches(self, graph: Graph, ex: Executor) -> Counts:
        about = meaning_for(
            f"listed {unit(self.spec.mappings)}", self.spec.patterns, graph.directed
        )
        seen: dict[Pattern, int] = {}
        for pattern in self.spec.patterns:
            seen[pattern] = 0
            with closing(perform(self._listing(pattern), graph, ex)) as found:
                for batch in found:
                    seen[pattern] += len(batch)
                    if self._ends_at(pattern, batch):
                        return Counts(seen.items(), about, stopped=True)
        return Counts(seen.items(), about)

    def _run_implicit(self, graph: Graph, ex: Executor) -> Counts:
        from sandslash_compiler.engines import implicit

        support = self.spec.support
        what = {"count": unit(mappings=False), "domain": "minimum-image support"}.get(
            support if isinstance(support, str) else "", "the Spec's own support"
        )
        about = meaning(what, [bool(self.spec.induced)], graph.directed)
        measure = "count" if support == "count" else "support"
        rows, stopped = implicit.run(self.spec, graph, ex)
        return Counts(rows, about, measure, stopped)
