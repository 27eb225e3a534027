"""A search with hooks, and then its finishing step."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cache
from typing import Any

from sandslash_compiler.checks import brief
from sandslash_compiler.engines import explicit
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.spec import as_pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks import driver
from sandslash_compiler.hooks.declaration import OWN_SUPPORT
from sandslash_compiler.hooks.findings import Findings
from sandslash_compiler.hooks.search import Search
from sandslash_compiler.results.meanings import meaning, meaning_for, unit
from sandslash_compiler.runtime import Executor


def answer(search: Search, graph: Graph, ex: Executor, values: Mapping[str, Any]) -> Findings:
    """Runs the search and then its finishing step, if it has one."""
    outcome = driver.run(search, graph, ex, values)
    own_support = bool(search.hooks.bodies.keys() & OWN_SUPPORT)
    measure = "support" if own_support or search.domains else "count"

    def findings(rows: Iterable[tuple[Hashable, Any]]) -> Findings:
        about = _meaning(search, own_support, graph.directed)
        return Findings(rows, about, measure, outcome.embeddings, outcome.witness, outcome.dropped)

    @cache
    def count_of(pattern: Pattern) -> int:
        seen = graph.with_directions(True) if pattern.directed else graph
        return explicit.count([pattern], seen, ex)[0]

    def count(pattern: Any, induced: bool | None = None) -> int:
        return count_of(as_pattern(pattern).replace(induced=induced))

    if clashes := [key for key, _ in outcome.supports if key in outcome.totals]:
        raise InputError(f"{brief(clashes[0])} is both a key and a total; rename the total")
    found = findings([*outcome.supports, *outcome.totals.items()])
    if search.hooks.finish is None or found.stopped:
        return found
    finished = search.hooks.finish(found, count)
    if not isinstance(finished, Mapping):
        raise InputError(f"finish must return a dict of the results, not {brief(finished)}")
    return findings(finished.items())


def _meaning(search: Search, own_support: bool, directed: bool) -> str:
    if search.hooks.finish is not None:  # only its author knows what it means
        return "As the search's own finishing step defines them"
    what = f"{unit(search.mappings or search.hooks.get_domains is not None)} that the hooks accept"
    if own_support or search.domains:
        what = f"{'minimum-image' if search.domains else 'a custom'} support over {what}"
    if search.patterns:
        return meaning_for(what, search.patterns, directed)
    return meaning(what, [search.extension == "vertices"], directed)
