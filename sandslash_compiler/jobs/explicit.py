"""What the jobs on patterns that the user gives have in common."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from sandslash_compiler.engines import explicit
from sandslash_compiler.jobs.base import Job

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.options import Options
    from sandslash_compiler.runtime import Executor

MODES = ("count", "list", "exists")  # the kinds of job that `compile` and `explain` take


@dataclass(frozen=True)
class ExplicitJob(Job):
    """A job that `engines.explicit` plans, in one of the `MODES`."""

    mode: ClassVar[str]

    patterns: tuple[Pattern, ...]

    def explain(self, graph: Graph | None, ex: Executor) -> str:
        return explicit.explain(self.patterns, self.mode, graph, ex)

    def source(self, options: Options, main: bool = False, directed: bool = False) -> str:
        return explicit.c_source(self.patterns, self.mode, options, main)


def as_asked(patterns: Iterable[Pattern], induced: bool | None) -> tuple[Pattern, ...]:
    """The patterns, with the settings that belong to a pattern and not to its job."""
    return tuple(pattern.replace(induced=induced) for pattern in patterns)
