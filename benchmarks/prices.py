"""Fit the cost model's unit prices to this machine: `python -m benchmarks.prices GRAPH...`.

Many plans are timed on one thread. A plan's estimate is linear in the prices, and nudging one price
shows how much of that step the plan holds. The prices are then fitted for the least relative error,
with a pull towards the present ones, which decides where the plans do not tell two steps apart.
"""

import argparse
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import sandslash_compiler as ss
from benchmarks.plans import connected_patterns
from sandslash_compiler import jit
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.backend.lowering.program import lower
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.ir.printer import pseudo_code
from sandslash_compiler.ir.program import Program
from sandslash_compiler.options import Options
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.cost.native import native
from sandslash_compiler.planner.planner import plan
from sandslash_compiler.planner.query import query_of
from sandslash_compiler.runtime import Executor

NAMES = [name for name in vars(jit.constants("planner/prices.h")) if name != "PRICES"]
# Rules that are switched off in turn, so that each kind of step has plans that it dominates.
VARIANTS = (), ("bits",), ("bits", "cone", "index"), ("cut",)
_NUDGE = 1e-4
_PULL = 0.3
_SHORTEST = 5e6  # nanoseconds; below that, starting a sweep is much of its time


class Sample(NamedTuple):
    shares: list[float]  # of the estimate, by price
    estimate: float
    measured: float


def planned(pattern: ss.Pattern, context: PlanContext) -> Program:
    return plan("count", [query_of(pattern)], context).programs[0]


def price_shares(pattern: ss.Pattern, context: PlanContext, cost: float) -> list[float]:
    prices, shares = native().lib.ss_price, []
    for number in range(len(NAMES)):
        usual = prices[number]
        prices[number] = usual * (1 + _NUDGE)
        shares.append((planned(pattern, context).cost / cost - 1) / _NUDGE)
        prices[number] = usual
    return shares


def nanoseconds(program: Program, context: PlanContext, graph: ss.Graph, tier: str) -> float:
    """The CPU time of the quicker of two runs."""
    kernel, times = Executable.of(program, lower(program, context)), []
    for _ in range(2):
        with Executor(Options(threads=1, tier=tier)) as ex:
            began = time.process_time_ns()
            KernelRun(kernel, graph, ex).complete()
            times.append(time.process_time_ns() - began)
    return min(times)


def samples(graph: ss.Graph, sizes: list[int], tier: str, limit: float) -> Iterator[Sample]:
    seen = set()
    for pattern, off in product(connected_patterns(sizes), VARIANTS):
        options = Options(disable=frozenset(off), tier="compile")
        context = PlanContext.of(options, graph, pattern.size)
        program = planned(pattern, context)
        loops = str([pseudo_code(nest) for nest in program.nests])
        if (loops, "cone" in off) in seen or not _SHORTEST < program.cost < limit * 1e9:
            continue
        seen.add((loops, "cone" in off))
        shares = price_shares(pattern, context, program.cost)
        if all(-0.01 < share < 1.01 for share in shares):  # else a nudge has changed the plan
            yield Sample(shares, program.cost, nanoseconds(program, context, graph, tier))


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
    parser.add_argument("--sizes", type=int, nargs="+", default=[3, 4, 5], choices=range(3, 8))
    parser.add_argument("--tier", default="compile", choices=["compile", "interpret"])
    parser.add_argument("--limit", type=float, default=1, help="estimated seconds, for one plan")
    options = parser.parse_args()
    found = [
        sample
        for graph in map(ss.read_graph, options.graphs)
        for sample in samples(graph, options.sizes, options.tier, options.limit)
    ]
    if not found:
        raise SystemExit("no plan takes long enough to be timed; give a larger graph")
    factors, speed, errors = fitted(found)
    before = np.log([sample.measured / sample.estimate for sample in found])
    print(f"{len(found)} plans take {speed:.2f} times their estimates, on the whole.")
    print(
        f"Apart from that they are off by {np.exp(before.std()):.2f}x, and once fitted by", end=" "
    )
    print(f"{np.exp(errors.std()):.2f}x.\n\n| price | now | fitted | largest share of a plan |")
    print("| --- | --: | --: | --: |")
    for number, name in enumerate(NAMES):
        now, share = native().lib.ss_price[number], max(each.shares[number] for each in found)
        print(f"| {name} | {now:.3g} | {now * factors[number]:.3g} | {share:.0%} |")


if __name__ == "__main__":
    main()
