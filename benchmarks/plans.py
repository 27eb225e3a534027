"""Look for traps: patterns for which the planner passes over a much quicker plan."""

import argparse
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import sandslash_compiler as ss
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.backend.lowering.program import lower
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.ir.program import Program
from sandslash_compiler.options import Options
from sandslash_compiler.planner import planner
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.query import Query, query_of
from sandslash_compiler.runtime import Executor

_MAX_TERMS = 1000
_HOPELESS = 10  # a plan whose estimate is this many times the chosen one's is not tried

Planning = Callable[[Query, PlanContext], Program | None]


class Trial(NamedTuple):
    pattern: str
    seconds: float
    rival: str  # the quickest of the other plans, if any was quicker
    gain: float


def _chosen(query: Query, context: PlanContext) -> Program:
    return planner.plan("count", [query], context).programs[0]


def _search(query: Query, context: PlanContext) -> Program:
    return planner.searched("count", {0: query}, context)


def _formula(query: Query, context: PlanContext) -> Program | None:
    return planner.derived({0: query}, context, _MAX_TERMS)


_OTHERS: dict[str, tuple[Planning, frozenset[str]]] = {
    "search": (_search, frozenset()),
    "formula": (_formula, frozenset()),
    "no bit matrix": (_chosen, frozenset({"bits"})),
}


def _mine(
    program: Program, context: PlanContext, graph: ss.Graph, limit: float
) -> tuple[float, int]:
    """The quicker of two runs, and the count."""
    kernel, times = Executable.of(program, lower(program, context)), []
    with Executor() as ex:
        ex.build(kernel.c_files())
    for _ in range(2):
        with Executor(Options(tier="compile", timeout=limit)) as ex:
            totals = KernelRun(kernel, graph, ex).complete().totals
        times.append(ex.seconds["mine"])
    (formula,) = kernel.formulas
    return min(times), formula.evaluate(totals)


def trial(pattern: ss.Pattern, graph: ss.Graph, limit: float) -> Trial:
    query, context_for = query_of(pattern), partial(PlanContext.of, graph=graph, size=pattern.size)
    chosen = _chosen(query, context := context_for(Options()))
    seconds, count = _mine(chosen, context, graph, limit)
    best = Trial(str(pattern), seconds, "", 1)
    for name, (planning, off) in _OTHERS.items():
        if off and not any(nest.local_vertices for nest in chosen.nests):
            continue
        other = planning(query, context := context_for(Options(disable=off)))
        if not other or other.nests == chosen.nests or other.cost > _HOPELESS * chosen.cost:
            continue
        try:
            theirs, their_count = _mine(other, context, graph, seconds + 0.1)
        except ss.TimeLimitError:
            continue
        if their_count != count:
            raise SystemExit(f"{pattern}: {count} as planned, but {their_count} by {name}")
        if seconds / theirs > best.gain:
            best = best._replace(rival=name, gain=seconds / theirs)
    return best


def connected_patterns(sizes: list[int]) -> Iterator[ss.Pattern]:
    for each in nx.graph_atlas_g():
        if len(each) in sizes and nx.is_connected(each):
            yield ss.Pattern(list(each.edges))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.plans", description=__doc__)
    parser.add_argument("graph", type=Path)
    parser.add_argument("--sizes", type=int, nargs="+", default=[5, 6], choices=range(3, 8))
    parser.add_argument("--limit", type=float, default=120, help="seconds, for one count")
    options = parser.parse_args()
    graph = ss.read_graph(options.graph)
    trials = [trial(each, graph, options.limit) for each in connected_patterns(options.sizes)]
    times = [each.seconds for each in trials]
    print(f"{len(times)} patterns: median {statistics.median(times):.3g} s, sum {sum(times):.3g} s")
    for title, field in (("The slowest", "seconds"), ("The most to gain", "gain")):
        print(f"\n{title}:\n\n| pattern | s | quicker plan | by |\n| --- | --: | --- | --: |")
        for each in sorted(trials, key=lambda each: -getattr(each, field))[:10]:
            gain = f"{each.gain:.1f}x" * bool(each.rival)
            print(f"| `{each.pattern}` | {each.seconds:.3g} | {each.rival} | {gain} |")


if __name__ == "__main__":
    main()
