"""A search with C hooks, from a `.pat` file or a Spec."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sandslash_compiler.checks import brief, did_you_mean
from sandslash_compiler.errors import InputError
from sandslash_compiler.jobs.base import Answer, Job, Record, identity_of

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.frontend.spec import Spec
    from sandslash_compiler.frontend.statements import SearchBlock
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.hooks.search import Search
    from sandslash_compiler.options import Options
    from sandslash_compiler.runtime import Executor


@dataclass(frozen=True)
class HookedJob(Job):
    """A search, and `values` for the parameters and arrays that its hooks declare."""

    search: Search
    values: Mapping[str, Any]
    spec: Spec | None = None  # that the search was made of

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        return self.search.patterns

    def run(self, graph: Graph, ex: Executor) -> Answer:
        from sandslash_compiler.hooks.finishing import answer

        declared = self.search.hooks.value_names
        own = {name: value for name, value in self.values.items() if name in declared}
        findings = answer(self.search, graph, ex, own)
        return _FindingsAnswer(findings, findings.meaning)

    def explain(self, graph: Graph | None, ex: Executor) -> str:
        from sandslash_compiler.hooks import driver

        return driver.explain(self.search, graph, ex)

    def source(self, options: Options, main: bool = False, directed: bool = False) -> str:
        from sandslash_compiler.hooks import driver

        if main:
            raise InputError("--main is not for a search with hooks; run it with 'sandslash run'")
        return driver.c_source(self.search, options, directed)

    def identity(self) -> Iterator[str]:
        return identity_of(self.spec or self.search)


class _FindingsAnswer(Answer):
    def record(self) -> Record:
        return dict(self.value.record())


def search_of(block: SearchBlock) -> Search:
    """The search that a block of a `.pat` file states."""
    from sandslash_compiler.hooks.parser import parse_search

    return parse_search(block.text, block.path, block.line, block.lookup)


def check_searches(jobs: Sequence[Job], allow_c: bool, values: Any) -> None:
    """Before any job of a file runs: its C is allowed, and each value has a hook that reads it."""
    searches = [job.search for job in jobs if isinstance(job, HookedJob)]
    for search in searches:
        search.check_allowed(allow_c)
    if not isinstance(values, Mapping):
        raise InputError(f"values must map names to numbers or arrays, not {brief(values)}")
    declared = [name for search in searches for name in search.hooks.value_names]
    for name in values:
        if name not in declared:
            hint = did_you_mean(str(name), declared)
            raise InputError(f"no search declares a value called {brief(name)}{hint}")
