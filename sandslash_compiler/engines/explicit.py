"""Counts, lists and finds the patterns that users give, each with the engine that suits it.

`choose` is the one place where an engine is picked.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from sandslash_compiler.engines.lister import Lister
    from sandslash_compiler.engines.nests.local_counts import LocalTable
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.options import Options
    from sandslash_compiler.runtime import Executor
    from sandslash_compiler.runtime.stage import Array

_ALWAYS_SMALL = 7  # vertices; the usual count need not import the rule for large queries
# With a smaller pattern or graph, a search is soon over whatever it finds.
_MIN_SCREENED, _MIN_SCREENED_ENDS = 5, 500


class PatternEngine(Protocol):
    """A method of search: a module with these functions. A mode is count, list or exists."""

    def count(
        self, patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
    ) -> list[int]:
        """The total of each pattern."""

    def lister(
        self, pattern: Pattern, graph: Graph, ex: Executor, mappings: bool = False
    ) -> Lister:
        """A stage that emits the matches."""

    def exists(self, pattern: Pattern, graph: Graph, ex: Executor) -> bool:
        """Whether there is a match."""

    def explain(
        self, patterns: Sequence[Pattern], mode: str, graph: Graph | None, ex: Executor
    ) -> str:
        """The plan, for people."""


def choose(pattern: Pattern, mode: str, graph: Graph | None, options: Options) -> PatternEngine:
    """The engine for one pattern. Without a graph, it is the one for a typical graph."""
    if mode != "list" and _has_through(pattern):
        from sandslash_compiler.engines.conditional import engine as through

        return cast(PatternEngine, through)  # `matches` lists by several searches itself
    if mode != "list" and _is_ruled_out(pattern, graph, options):
        from sandslash_compiler.engines import screened

        return cast(PatternEngine, screened)  # `lister` empties another engine's stage
    least = 5 if graph is None or graph.sides is None else 4  # vertices, for the biclique rule
    if (
        mode == "count"
        and pattern.size >= least
        and options.enabled("biclique")
        and not options.order
    ):
        from sandslash_compiler.engines import bicliques

        if bicliques.as_biclique(pattern, graph):
            return cast(PatternEngine, bicliques)  # it can only count
    if pattern.size > _ALWAYS_SMALL:
        from sandslash_compiler.planner.large_queries import reason_for_space

        if reason_for_space(pattern, mode, graph, options):
            from sandslash_compiler.engines.matching import engine as matching

            return matching
    from sandslash_compiler.engines.nests import engine

    return engine


def count(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
) -> list[int]:
    """The total of each pattern. Those that share an engine are planned together."""
    totals: dict[int, int] = {}
    for engine, places in _by_engine(patterns, "count", graph, ex.options).items():
        found = engine.count([patterns[place] for place in places], graph, ex, mappings)
        totals |= zip(places, found, strict=True)
    return [totals[place] for place in range(len(patterns))]


def lister(pattern: Pattern, graph: Graph, ex: Executor, mappings: bool = False) -> Lister:
    """A stage that emits the matches, and the graph to run it on."""
    chosen = choose(pattern, "list", graph, ex.options).lister(pattern, graph, ex, mappings)
    if _is_ruled_out(pattern, graph, ex.options):
        from sandslash_compiler.engines.screened import emptied

        return emptied(chosen)
    return chosen


def matches(
    pattern: Pattern, graph: Graph, ex: Executor, mappings: bool = False, limit: int | None = None
) -> Generator[Array, None, None]:
    """Batches of rows of the user's ids. A bad pattern is refused before the first is asked for."""
    if pattern.events or _has_through(pattern):
        from sandslash_compiler.engines.conditional.listing import ids_of_matches

        return ids_of_matches(pattern, graph, ex, mappings, limit)
    stage, graph, names = lister(pattern, graph, ex, mappings)

    def rows() -> Generator[Array, None, None]:
        *_, turns = yield from ex.stream(stage, graph, limit)
        if ex.options.stats and turns.any():
            ex.stats.append({"search": pattern.name or str(pattern), "visited": turns.tolist()})

    def named(names: Array) -> Generator[Array, None, None]:
        with closing(rows()) as batches:
            for batch in batches:
                yield names[batch]

    return rows() if names is None else named(names)


def per_element(
    pattern: Pattern, graph: Graph, ex: Executor, per: str, mappings: bool
) -> LocalTable:
    """In how many matches each vertex or edge is. Only loop nests count these."""
    if _has_through(pattern):
        from sandslash_compiler.engines.conditional import engine as through

        return through.per_element(pattern, graph, ex, per, mappings)
    from sandslash_compiler.engines.nests import local_counts

    return local_counts.per_element(pattern, graph, ex, per, mappings)


def exists(pattern: Pattern, graph: Graph, ex: Executor) -> bool:
    """Whether there is a match. The search ends at the first."""
    return choose(pattern, "exists", graph, ex.options).exists(pattern, graph, ex)


def explain(patterns: Sequence[Pattern], mode: str, graph: Graph | None, ex: Executor) -> str:
    """The plan of each engine that has some of the patterns."""
    chosen_as = "exists" if mode == "list" and any(map(_has_through, patterns)) else mode
    return "\n".join(
        engine.explain([patterns[place] for place in places], mode, graph, ex)
        for engine, places in _by_engine(patterns, chosen_as, graph, ex.options).items()
    )


def c_source(patterns: Sequence[Pattern], mode: str, options: Options, main: bool) -> str:
    """One C file for the patterns. Only loop nests are written for a pattern."""
    from sandslash_compiler.engines.nests import report

    return report.c_source(patterns, mode, options, main)


def _has_through(pattern: Pattern) -> bool:
    if not pattern.conditions:
        return False
    from sandslash_compiler.engines.conditions.through import through_of

    return through_of(pattern) is not None


def _is_ruled_out(pattern: Pattern, graph: Graph | None, options: Options) -> bool:
    if graph is None or pattern.size < _MIN_SCREENED or len(graph.neighbours) < _MIN_SCREENED_ENDS:
        return False
    from sandslash_compiler.planner.screening import reason_for_none

    return options.enabled("screen") and bool(reason_for_none(pattern, graph))


def _by_engine(
    patterns: Sequence[Pattern], mode: str, graph: Graph | None, options: Options
) -> dict[PatternEngine, list[int]]:
    places: dict[PatternEngine, list[int]] = {}
    for place, pattern in enumerate(patterns):
        places.setdefault(choose(pattern, mode, graph, options), []).append(place)
    return places
