"""`count --each`: many queries against one graph, one at a time, each with its own time-out."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.checks import flag
from sandslash_compiler.display.tables import printable
from sandslash_compiler.engines import explicit
from sandslash_compiler.engines.matching import engine as matching
from sandslash_compiler.errors import InputError, LimitError, TimeLimitError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.jobs.base import Answer, Job, Record, Rows
from sandslash_compiler.jobs.dispatch import dispatch
from sandslash_compiler.jobs.totals import Count
from sandslash_compiler.results.meanings import meaning_for, unit
from sandslash_compiler.results.records import pattern_record
from sandslash_compiler.runtime import Executor

DONE, TIMED_OUT = "done", "timed out"
_LONGEST_NAME = 40  # a longer one pushes its own row out of line, and no other


class QueryOutcome(NamedTuple):
    """One query's row. `status` is "done", "timed out", or the limit that it passed."""

    name: str
    total: int | None  # None unless it is done
    status: str
    seconds: float
    pattern: Pattern


@dataclass(frozen=True)
class CountEach(Job):
    """The total of each pattern. One that runs out of time or room does not stop the others."""

    patterns: tuple[Pattern, ...]
    mappings: bool = False

    def __post_init__(self) -> None:
        flag("mappings", self.mappings)

    def written_to(self, path: str) -> Job:
        if path.lower().endswith(".pat"):
            raise InputError(f"{path}: the rows of many queries go to a table, such as a .csv file")
        return self

    def run(self, graph: Graph, ex: Executor) -> Answer:
        with ex.phase("compile"):
            # Were a build part of a query's time, it might be stopped in every one of them.
            activity.reset_time_limit(running=False)
            if matching in (explicit.choose(p, "count", graph, ex.options) for p in self.patterns):
                matching.load(ex)
        about = meaning_for(unit(self.mappings), self.patterns, graph.directed)
        outcomes = (self._outcome(pattern, graph, ex) for pattern in self.patterns)
        return _EachAnswer(outcomes, about, max(len(_name(each)) for each in self.patterns))

    def _outcome(self, pattern: Pattern, graph: Graph, ex: Executor) -> QueryOutcome:
        began, total = time.perf_counter(), None
        try:
            with ex.phase("mine"), _own_time_limit():
                ((_, total),) = dispatch(Count((pattern,), self.mappings), graph, ex).value.rows
            status = DONE
        except TimeLimitError:
            total, status = None, TIMED_OUT
        except LimitError as error:
            status = str(error)
        return QueryOutcome(_name(pattern), total, status, time.perf_counter() - began, pattern)


class _EachAnswer(Answer):
    """The queries run as their rows are asked for, so that each row shows when it is ready."""

    def __init__(self, outcomes: Iterator[QueryOutcome], meaning: str, name_width: int) -> None:
        super().__init__([], meaning)
        self._pending = outcomes
        self._name_width = min(max(name_width, len("name")), _LONGEST_NAME)

    def whole(self) -> list[QueryOutcome]:
        return list(self._outcomes())

    def paragraphs(self) -> Iterator[str]:
        yield f"{self.meaning}\n{self._line('name', 'seconds', 'count')}"
        for each in self._outcomes():
            total = each.status if each.total is None else f"{each.total:,}"
            yield self._line(printable(each.name), f"{each.seconds:.3f}", total)

    def record(self) -> Record:
        rows = [
            pattern_record(each.pattern)
            | {"count": each.total, "status": each.status, "seconds": each.seconds}
            for each in self._outcomes()
        ]
        return {"meaning": self.meaning, "results": rows}

    def table(self) -> Rows:
        cells = [
            [
                each.name,
                "" if each.total is None else each.total,
                each.status,
                f"{each.seconds:.6f}",
            ]
            for each in self._outcomes()
        ]
        return Rows(["name", "count", "status", "seconds"], [[np.array(cells, dtype=object)]])

    def _outcomes(self) -> Iterator[QueryOutcome]:
        yield from self.value
        for outcome in self._pending:
            self.value.append(outcome)
            if outcome.status != DONE:
                self.exit_status = LimitError.exit_status
            yield outcome

    def _line(self, name: str, seconds: str, total: str) -> str:
        return f"{name:{self._name_width}}  {seconds:>8}  {total:>22}"


@contextmanager
def _own_time_limit() -> Iterator[None]:
    activity.reset_time_limit(running=True)
    try:
        yield
    finally:
        activity.reset_time_limit(running=False)


def _name(pattern: Pattern) -> str:
    return pattern.name or str(pattern)
