"""The interpreter's mining time over the compiled kernel's, on one plan, and the time to build.

usage: python -m benchmarks.tiers TASK:GRAPH ...
"""

import os
import statistics
import sys
import tempfile
from functools import cache
from unittest import mock

import sandslash_compiler as ss
from benchmarks.tasks import Task, parse_task
from sandslash_compiler.jobs import census, orbits, totals
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.dispatch import dispatch
from sandslash_compiler.options import TIERS, Options
from sandslash_compiler.planner import context
from sandslash_compiler.runtime import Executor

_RUNS = 3


def job_of(task: Task) -> Job:
    """The job behind a task that is planned."""
    if task.group == "motifs":
        return census.Motifs(task.size)
    if task.group == "orbits":
        return orbits.Orbits(task.size)
    return totals.Count((ss.Pattern(list(task.edges), induced=task.induced),))


def timed(job: Job, graph: ss.Graph, tier: str) -> tuple[float, float, str]:
    """The best mining time, the longest time to plan and build, and the answer."""
    runs = []
    for _ in range(_RUNS):
        with Executor(Options(tier=tier)) as ex:
            answer = dispatch(job, graph, ex).value
        runs.append(ex.seconds)
    text = repr(answer.counts.sum(axis=0) if isinstance(answer, ss.LocalCounts) else answer)
    return min(run["mine"] for run in runs), max(run["compile"] for run in runs), text


def main(workloads: list[str]) -> int:
    """Prints a Markdown table. The status is 1 if the tiers ever disagree."""
    print("| task | graph | compiled | interpreted | ratio | building |")
    print("| --- | --- | --: | --: | --: | --: |")
    ratios, read = [], cache(ss.read_graph)
    for name, _, path in (workload.partition(":") for workload in workloads):
        job, graph = job_of(parse_task(name)), read(path)
        interpreted, _, answer = timed(job, graph, "interpret")
        compiled, building, same = timed(job, graph, "compile")
        if answer != same:
            print(f"{name} on {path}: the tiers disagree", file=sys.stderr)
            return 1
        ratios.append(interpreted / compiled)
        cells = (
            f"{compiled:.3g} s",
            f"{interpreted:.3g} s",
            f"{ratios[-1]:.2f}x",
            f"{building:.1f} s",
        )
        print(
            f"| {name} | {os.path.basename(path).split('.')[0]} | {' | '.join(cells)} |", flush=True
        )
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}x, worst {max(ratios):.2f}x")
    return 0


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    with (
        tempfile.TemporaryDirectory() as empty,
        mock.patch.object(context, "THOROUGH_TIERS", TIERS),
    ):
        os.environ.setdefault("SANDSLASH_CACHE", empty)
        sys.exit(main(sys.argv[1:]))
