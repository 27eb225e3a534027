"""Fit the cost model's unit prices to this machine: `python -m benchmarks.prices GRAPH...`.

Each table and total of some censuses is timed alone, on one thread. Its estimate is linear in the
prices, and nudging one price shows how much of that step it holds. The prices are then fitted for
the least relative error, with a pull towards the present ones, which decides where the plans do not
tell two steps apart.
"""

import argparse
import time
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import sandslash_compiler as ss
from benchmarks.plans import connected_patterns
from sandslash_compiler import jit
from sandslash_compiler.analysis.graphlets import numbered_orbits
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.backend.lowering.program import lower
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.nest import Nest
from sandslash_compiler.ir.program import Program, destination
from sandslash_compiler.options import Options
from sandslash_compiler.planner import planner
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.cost.native import native
from sandslash_compiler.planner.query import Query, query_of
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Stage, StageResult

NAMES = [name for name in vars(jit.constants("planner/prices.h")) if name != "PRICES"]
# Rules that are switched off in turn, so that each kind of step has plans that it dominates.
VARIANTS = (), ("fringe", "index"), ("bits", "index"), ("bits", "cone")
_NUDGE = 1e-5
_PULL = 0.5
_SHORTEST = 3e6  # nanoseconds; below that, starting a sweep is much of its time


class Sample(NamedTuple):
    shares: list[float]  # of the estimate, by price
    estimate: float
    measured: float


class Unfused(Program):
    """Each table and each total has a sweep to itself."""

    def sweeps(self) -> list[list[Nest]]:
        groups: dict[Hashable, list[Nest]] = {}
        for nest in self.nests:
            groups.setdefault(destination(nest), []).append(nest)
        return list(groups.values())


class Stopwatch(Executor):
    """Keeps each function's time in nanoseconds: of a short one, the least of three runs."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self.times: dict[str, int] = {}

    def run(self, stage: Stage, graph: Graph) -> StageResult:
        times: list[int] = []
        while len(times) < 3 and sum(times) < 3e8:
            began = time.process_time_ns()
            result = super().run(stage, graph)
            times.append(time.process_time_ns() - began)
        self.times[stage.function] = min(times)
        return result


def jobs(sizes: list[int]) -> Iterator[tuple[str, list[Query]]]:
    for size in sizes:
        yield "count", [*map(query_of, connected_patterns([size]))]
        if size <= 5:
            yield "local", [Query(*orbit) for orbit in numbered_orbits(size, "vertex")]


def planned(job: str, queries: list[Query], context: PlanContext) -> Program:
    return Unfused(**vars(planner.plan(job, queries, context).programs[0]))


def estimates(program: Program) -> Counter[tuple[Nest, ...]]:
    """For each sweep, by its nests."""
    return Counter(
        {
            tuple(replace(nest, cost=0) for nest in nests): sum(nest.cost for nest in nests)
            for nests in program.sweeps()
        }
    )


def samples(job: str, queries: list[Query], graph: Graph, options: Options) -> Iterator[Sample]:
    context = PlanContext.of(replace(options, tier="compile"), graph, queries[-1].shape.size)
    program, prices, nudged = planned(job, queries, context), native().lib.ss_price, []
    for number in range(len(NAMES)):
        usual = prices[number]
        prices[number] = usual * (1 + _NUDGE)
        nudged.append(estimates(planned(job, queries, context)))
        prices[number] = usual
    with Stopwatch(options) as ex:
        KernelRun(Executable.of(program, lower(program, context)), graph, ex).complete()
    for number, (nests, cost) in enumerate(estimates(program).items()):
        if cost > _SHORTEST and all(nests in each for each in nudged):  # else a plan has changed
            shares = [(each[nests] / cost - 1) / _NUDGE for each in nudged]
            yield Sample(shares, cost, ex.times[f"sweep{number}"])


def fitted(found: list[Sample]) -> tuple[Any, float, Any]:
    """A factor for each price, one for the whole machine, and each sample's error with them."""
    shares = np.clip([sample.shares for sample in found], 0, 1)
    ratios = np.log([sample.measured / sample.estimate for sample in found])
    fixed = np.maximum(1 - shares.sum(axis=1), 0)  # the steps that have no named price
    logs, speed = np.zeros(len(NAMES)), float(ratios.mean())
    for _ in range(50):  # Gauss-Newton, on logarithms so that prices stay positive
        parts = shares * np.exp(logs)
        totals = parts.sum(axis=1) + fixed
        errors = ratios - speed - np.log(totals)
        slopes = np.column_stack([parts / totals[:, None], np.ones(len(found))])
        pull = _PULL * np.eye(len(NAMES), len(NAMES) + 1)
        step = np.linalg.lstsq(np.vstack([slopes, pull]), [*errors, *(-_PULL * logs)], rcond=None)[
            0
        ]
        logs, speed = logs + step[:-1] / 2, speed + step[-1] / 2
    return np.exp(logs), float(np.exp(speed)), errors


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.prices", description=__doc__)
    parser.add_argument("graphs", type=Path, nargs="+")
    parser.add_argument("--sizes", type=int, nargs="+", default=[5], choices=range(4, 7))
    parser.add_argument("--tier", default="compile", choices=["compile", "interpret"])
    options = parser.parse_args()
    found = [
        sample
        for graph in map(ss.read_graph, options.graphs)
        for (job, queries), off in product(jobs(options.sizes), VARIANTS)
        for sample in samples(job, queries, graph, Options(1, frozenset(off), tier=options.tier))
    ]
    if not found:
        raise SystemExit("no plan takes long enough to be timed; give a larger graph")
    factors, speed, errors = fitted(found)
    before = np.log([sample.measured / sample.estimate for sample in found])
    print(f"{len(found)} sweeps take {speed:.2f} times their estimates, on the whole.")
    print(
        f"Apart from that they are off by {np.exp(before.std()):.2f}x, and once fitted by", end=" "
    )
    print(f"{np.exp(errors.std()):.2f}x.\n\n| price | now | fitted | largest share of a sweep |")
    print("| --- | --: | --: | --: |")
    for number, name in enumerate(NAMES):
        now, share = native().lib.ss_price[number], max(each.shares[number] for each in found)
        print(f"| {name} | {now:.3g} | {now * factors[number]:.3g} | {share:.0%} |")


if __name__ == "__main__":
    main()
