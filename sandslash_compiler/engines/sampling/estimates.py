"""Estimates the counts of some patterns, or counts them exactly where that is quicker."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence

from sandslash_compiler import activity
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.sampling.draws import derived_seed
from sandslash_compiler.engines.sampling.estimation import Estimation
from sandslash_compiler.engines.sampling.intervals import Interval
from sandslash_compiler.errors import TimeLimitError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor

ExactCounter = Callable[[Sequence[Pattern]], Sequence[int]]

_WORTH_EXACTNESS = 5e6  # so much more work is not noticed
_WORK_FOR_ANY_ESTIMATE = 2e7
_PLANNING_WORK = 1e8  # for each pattern: it is not priced unless its draws would take longer
_LARGEST_PRICED = 6  # past this, planning is slow, and the price of pivoting is no guide
_LARGEST_PRICED_AT_ONCE = 4  # these are planned sooner than any draw is made
_WORK_PER_NANOSECOND = 0.5


def estimates(
    patterns: Sequence[Pattern],
    graph: Graph,
    ex: Executor,
    error: float,
    seed: int,
    count_exactly: ExactCounter,
    exact_cost: float = math.inf,
) -> list[Interval]:
    """An interval for each pattern's matches. At a time-out they are those reached so far.

    `exact_cost` is the nanoseconds of counting them all at once, if the caller knows a way.
    """
    prepared(patterns, graph, ex, any_size=True, joint=True)
    exact_work = _WORK_PER_NANOSECOND * exact_cost
    least_work = sum(_WORK_FOR_ANY_ESTIMATE + p.size * len(graph.neighbours) for p in patterns)
    if exact_work > least_work and _can_be_priced(patterns, _LARGEST_PRICED_AT_ONCE):
        with ex.phase("compile"):
            exact_work = min(exact_work, _planned_work(patterns, graph))
    if exact_work <= least_work:
        return list(map(Interval.exactly, count_exactly(patterns)))
    runs = [
        Estimation(pattern, graph, ex, error, derived_seed(seed, number))
        for number, pattern in enumerate(patterns)
    ]
    try:
        with ex.phase("mine"):
            for run in runs:  # each gets a first interval before any gets a narrow one
                _advance(run, time.monotonic())
                if len(runs) > 1:
                    run.release()
            together = len(runs) > 1 and _exact_is_quicker(runs, graph, ex, exact_work)
            exact = runs if together else [run for run in runs if not _sample(run, graph, ex)]
        totals = count_exactly([run.pattern for run in exact]) if exact else []
        for run, total in zip(exact, totals, strict=True):
            run.interval = Interval.exactly(total)
    except TimeLimitError:
        if not all(run.interval for run in runs):
            raise
    return [run.interval for run in runs if run.interval]


def _sample(run: Estimation, graph: Graph, ex: Executor) -> bool:
    """Draws until the run is finished. False as soon as an exact count looks quicker."""
    priced_at, started = 0.0, time.monotonic()
    try:
        while run.draws.count and run.search_work > run.work_left + _WORTH_EXACTNESS:
            if run.is_finished:
                return True
            if run.work_left > 4 * priced_at:
                priced_at = run.work_left
                if _exact_is_quicker([run], graph, ex):
                    return False
            _advance(run, started)
        return not run.draws.count  # then it was shown to have no match
    finally:
        run.release()


def _advance(run: Estimation, started: float) -> None:
    """One round, shown as a part of the draws that began at the time `started`."""
    total = max(run.draws_wanted, run.draws.count + run.next_round)
    with activity.step(_caption(run), total) as step:
        step.started, step.done = started, run.draws.count
        with step.part(run.next_round):
            run.advance()


def _caption(run: Estimation) -> str:
    name, interval = run.pattern.name or "the pattern", run.interval
    if interval is None:
        return f"estimating {name}"
    if not interval.hits:
        return f"{name}: no hit yet, under {interval.high:.2g}"
    return f"{name}: {interval.low:.3g} to {interval.high:.3g}"


def _exact_is_quicker(
    runs: Sequence[Estimation], graph: Graph, ex: Executor, known_work: float = math.inf
) -> bool:
    """Whether counting all of these patterns takes no longer than finishing their draws."""
    sampling = math.fsum(run.work_left for run in runs)
    searching = math.fsum(run.search_work for run in runs)
    if min(searching, known_work) <= sampling + _WORTH_EXACTNESS * len(runs):
        return True
    patterns = [run.pattern for run in runs]
    planning = _PLANNING_WORK * len(runs)
    if sampling < planning or not _can_be_priced(patterns, _LARGEST_PRICED):
        return False
    with ex.phase("compile"):
        return planning + _planned_work(patterns, graph) <= sampling


def _can_be_priced(patterns: Sequence[Pattern], most_vertices: int) -> bool:
    return all(each.size <= most_vertices and not each.is_conditional for each in patterns)


def _planned_work(patterns: Sequence[Pattern], graph: Graph) -> float:
    """The planner's price, under fixed options, so that no option changes an estimate."""
    from sandslash_compiler.options import Options
    from sandslash_compiler.planner.context import PlanContext
    from sandslash_compiler.planner.planner import plan
    from sandslash_compiler.planner.query import query_of

    context = PlanContext.of(Options(threads=1), graph, max(each.size for each in patterns))
    programs = plan("count", list(dict.fromkeys(map(query_of, patterns))), context).programs
    return _WORK_PER_NANOSECOND * sum(program.cost for program in programs)
