"""A graph of hundreds of millions of edges: `python -m benchmarks.large FOLDER [STEP ...]`.

The steps are `generate`, `convert`, `count`, and `project`, which extrapolates to a larger machine.
"""

import argparse
import heapq
import json
import os
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import numpy as np

import sandslash_compiler as ss
from sandslash_compiler.engines.nests.counting import count
from sandslash_compiler.io.writers import write_table
from sandslash_compiler.runtime import Executor, Stage, StageResult
from sandslash_compiler.runtime.call import Call, load_kernels
from sandslash_compiler.runtime.partial import PartialResult

FRIENDSTER_EDGES, FRIENDSTER_MEAN_DEGREE = 1_806_000_000, 55
CORES = 56
COMMUNITY = 200
BLOCK = 1 << 20
PATTERNS = {"triangle": 3, "4-clique": 4}


def generate(path: Path, pairs: int) -> None:
    """Half the pairs follow a power law of exponent 2.5, and half lie in small communities."""
    random = np.random.RandomState(1)
    vertices = pairs * 2 // FRIENDSTER_MEAN_DEGREE // COMMUNITY * COMMUNITY
    shuffled = random.permutation(vertices)

    def block() -> np.ndarray:
        ends = (random.uniform(size=(BLOCK, 2)) ** 3 * vertices).astype(np.int64)
        community = random.randint(vertices // COMMUNITY, size=(BLOCK // 2, 1))
        ends[::2] = community * COMMUNITY + random.randint(COMMUNITY, size=(BLOCK // 2, 2))
        return shuffled[ends]

    write_table(path, ["source", "target"], (block() for _ in range(pairs // BLOCK)))


def time_command(*words: object) -> None:
    command = [sys.executable, "-m", "sandslash_compiler", *map(str, words), "--json"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        printed = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    print(*words, f"{time.perf_counter() - began:.2f} s, {usage.ru_maxrss * 1024 / 1e9:.2f} GB")
    print(json.dumps(json.loads(printed)), flush=True)


class RangeTimer(Executor):
    """Runs each stage on one thread, in short ranges of tasks, and keeps each range's time."""

    def __init__(self) -> None:
        super().__init__()
        self.stages: list[list[float]] = []

    def run(self, stage: Stage, graph: ss.Graph) -> StageResult:
        with self.phase("compile"):
            [library] = load_kernels([stage.source])
        result = PartialResult(stage.arguments(graph))
        call = Call(library, stage.function, result.arguments, 1, result.sums)
        # The first tasks belong to the hubs, and get the shortest ranges.
        bounds = np.unique((np.linspace(0, 1, 2000) ** 2 * result.arguments.tasks).astype(int))
        self.stages.append([])
        for first, end in pairwise(bounds.tolist()):
            began = time.perf_counter()
            call.run(range(first, end))
            self.stages[-1].append(time.perf_counter() - began)
            result.strike(range(first, end))
        return result.finished()


def finishing_time(times: list[float], cores: int) -> float:
    """When the last core is done, if each takes the next range as soon as it is free."""
    busy_until = [0.0] * cores
    for seconds in times:
        heapq.heapreplace(busy_until, busy_until[0] + seconds)
    return max(busy_until)


def project(path: Path, name: str) -> None:
    graph = ss.read_graph(path)
    size = PATTERNS[name]
    clique = ss.Pattern([(a, b) for a in range(size) for b in range(a)])
    with RangeTimer() as timer:
        [found] = count([clique], graph, timer)
    times = [seconds for stage in timer.stages for seconds in stage]
    serial = max(timer.seconds["mine"] - sum(times), 0)
    spread = serial + sum(finishing_time(stage, CORES) for stage in timer.stages)
    scaled = spread * FRIENDSTER_EDGES / graph.edge_count
    print(
        f"{name}: {found:,}; measured: {sum(times):.2f} s of tasks on one thread, longest range "
        f"{max(times):.3f} s, {serial:.2f} s outside tasks; projected to {CORES} cores: "
        f"{spread:.2f} s, and at Friendster's size {scaled:.1f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="needs 6 GB of space")
    parser.add_argument("steps", nargs="*", default=["generate", "convert", "count", "project"])
    parser.add_argument("--pairs", type=int, default=220_000_000, help="before repeats are dropped")
    parser.add_argument("--pattern", choices=PATTERNS, action="append")
    arguments = parser.parse_args()
    text, stored = arguments.folder / "large.csv", arguments.folder / "large.ssg"
    if "generate" in arguments.steps:
        arguments.folder.mkdir(parents=True, exist_ok=True)
        generate(text, arguments.pairs)
    if "convert" in arguments.steps:
        time_command("convert", text, stored)
        time_command("info", stored)
    for name in arguments.pattern or PATTERNS:
        if "count" in arguments.steps:
            time_command("count", name, stored)
        if "project" in arguments.steps:
            project(stored, name)


if __name__ == "__main__":
    main()
