"""`exists`: whether a pattern occurs."""

from __future__ import annotations

from dataclasses import dataclass

from sandslash_compiler.display.tables import printable
from sandslash_compiler.engines import explicit
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.base import Answer, Job, Record
from sandslash_compiler.jobs.explicit import ExplicitJob, as_asked
from sandslash_compiler.results.meanings import meaning_for
from sandslash_compiler.results.records import pattern_record
from sandslash_compiler.runtime import Executor

NONE_FOUND = 1  # the exit status


def job(pattern: Pattern, *, induced: bool | None = None) -> Job:
    """The job that looks for one match."""
    return Exists(as_asked([pattern], induced))


@dataclass(frozen=True)
class Exists(ExplicitJob):
    """Whether one pattern has a match."""

    mode = "exists"

    def run(self, graph: Graph, ex: Executor) -> Answer:
        (pattern,) = self.patterns
        about = meaning_for("existence", self.patterns, graph.directed)
        return _ExistsAnswer(explicit.exists(pattern, graph, ex), about, pattern)


class _ExistsAnswer(Answer):
    def __init__(self, found: bool, meaning: str, pattern: Pattern) -> None:
        super().__init__(found, meaning)
        self.exit_status = 0 if found else NONE_FOUND
        self.pattern = pattern

    def text(self) -> str:
        verdict = "yes, it occurs" if self.value else "no, it does not occur"
        return f"{self.meaning}\n{printable(self.pattern.name or str(self.pattern))}: {verdict}"

    def record(self) -> Record:
        pattern = pattern_record(self.pattern)
        return {"meaning": self.meaning, "exists": self.value, "pattern": pattern}
