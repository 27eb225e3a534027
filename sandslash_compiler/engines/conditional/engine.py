"""An engine for patterns with `through`. It asks the other engines about pinned patterns."""

from collections.abc import Sequence

import numpy as np

from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.engines import explicit
from sandslash_compiler.engines.by_graph import int64_if_possible
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.conditions.through import Through, through_of
from sandslash_compiler.engines.nests import local_counts
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor


def count(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
) -> list[int]:
    """The total of each pattern."""
    totals = []
    for pattern in patterns:
        through = _checked(pattern, graph, ex)
        terms = through.terms()
        found = explicit.count([term for term, _ in terms], graph, ex)
        total = sum(n * times for n, (_, times) in zip(found, terms, strict=True))
        totals.append(total if mappings else total // automorphism_count(through.rest))
    return totals


def exists(pattern: Pattern, graph: Graph, ex: Executor) -> bool:
    """Whether there is a match."""
    terms = _checked(pattern, graph, ex).by_orbit().values()
    return any(explicit.exists(term, graph, ex) for term in terms)


def per_element(
    pattern: Pattern, graph: Graph, ex: Executor, per: str, mappings: bool
) -> local_counts.LocalTable:
    """In how many matches each vertex or edge is."""
    through, total = _checked(pattern, graph, ex), np.zeros(1, object)
    for term, times in through.terms():
        table = local_counts.per_element(term, graph, ex, per)
        total = total + table.counts.astype(object) * times
    counts = total if mappings else total // automorphism_count(through.rest)
    return table._replace(counts=int64_if_possible(counts))


def explain(patterns: Sequence[Pattern], mode: str, graph: Graph | None, ex: Executor) -> str:
    """The plans of the pinned patterns, after a word on how their answers are put together."""
    parts = []
    for pattern in patterns:
        through = _checked(pattern, graph, ex)
        by_orbit = mode != "count" or len(through.ids) == 1
        terms = [*through.by_orbit().values()] if by_orbit else through.by_position()
        role = "orbit of the pattern" if by_orbit else "vertex of the pattern that could come first"
        parts.append(f"Through: a search starts from the given vertices, once for each {role}.\n")
        parts += (explicit.explain([term], mode, graph, ex) for term in terms)
    return "\n".join(parts)


def _checked(pattern: Pattern, graph: Graph | None, ex: Executor) -> Through:
    """Faults are reported in the user's own words, before the pattern is split."""
    if graph:
        prepared([pattern], graph, ex, any_size=True, joint=True)
    through = through_of(pattern)
    assert through
    return through
