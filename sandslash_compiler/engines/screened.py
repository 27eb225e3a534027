"""The engine for a pattern that the graph is known not to hold: see `planner/screening.py`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.lister import Lister
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.screening import reason_for_none
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Stage


class _WithoutTasks(NamedTuple):
    """A stage with nothing to do."""

    source: str
    function: str
    whole: Stage

    def arguments(self, graph: Graph) -> Arguments:
        return replace(self.whole.arguments(graph), tasks=0, work=None)


def count(
    patterns: Sequence[Pattern], graph: Graph, ex: Executor, mappings: bool = False
) -> list[int]:
    """Zeros. A pattern that makes no sense in the graph is still refused."""
    prepared(patterns, graph, ex, any_size=True, joint=True)
    return [0] * len(patterns)


def exists(pattern: Pattern, graph: Graph, ex: Executor) -> bool:
    """False, once the pattern is known to make sense in the graph."""
    return any(count([pattern], graph, ex))


def emptied(lister: Lister) -> Lister:
    """Another engine's listing, with the same columns and no search."""
    stage = lister.stage
    return lister._replace(stage=_WithoutTasks(stage.source, stage.function, stage))


def explain(patterns: Sequence[Pattern], mode: str, graph: Graph | None, ex: Executor) -> str:
    """Why there is nothing to plan."""
    assert graph
    count(patterns, graph, ex)
    return "\n".join(
        f"Pattern {pattern.name or ''}".rstrip()
        + f": {pattern}\n  There is no match, as {reason_for_none(pattern, graph)}.\n"
        + "  `--disable screen` plans a search all the same.\n"
        for pattern in patterns
    )
