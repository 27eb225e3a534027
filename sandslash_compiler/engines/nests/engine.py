"""Loop nests, as an engine for explicit patterns."""

from collections.abc import Sequence

from sandslash_compiler.engines.nests.counting import count
from sandslash_compiler.engines.nests.listing import exists, lister
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor

__all__ = ["count", "exists", "explain", "lister"]


def explain(patterns: Sequence[Pattern], mode: str, graph: Graph | None, ex: Executor) -> str:
    """The plan, for people. Its module is slow to import, and a count does not need it."""
    from sandslash_compiler.engines.nests import report

    return report.explain(patterns, mode, graph, ex)
