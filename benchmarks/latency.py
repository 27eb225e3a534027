"""The fixed costs: of a command, in imports of numpy, and of a call in a warm process.

Run it on an installed package: `python -m benchmarks.latency`.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import sandslash_compiler as ss

FRIENDS = Path(__file__).parents[1] / "examples" / "graphs" / "friends.txt"
COMMANDS = (["count", "5-clique"], ["count", "a-b-c-d-a; a !- c"], ["motifs", "4"])
PATTERNS = ("triangle", "diamond", "4-cycle", "house", "a - b - c - d; b - d")
ROUNDS, GRAPHS = 7, 300


def seconds(work: Callable[..., Any], *arguments: Any, **keywords: Any) -> float:
    began = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - began


def python_seconds(*words: str | Path) -> float:
    """The time of one new process, with an empty cache."""
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "SANDSLASH_CACHE": cache}
        command = [sys.executable, *words]
        return seconds(subprocess.run, command, env=environment, capture_output=True, check=True)


def first_commands() -> None:
    for words in COMMANDS:
        rounds = [
            (
                python_seconds("-c", "import numpy"),
                python_seconds("-m", "sandslash_compiler", *words, FRIENDS),
            )
            for _ in range(ROUNDS)
        ]
        unit, whole = map(statistics.median, zip(*rounds, strict=True))
        print(f"{' '.join(words):30} {1000 * whole:6.0f} ms, {whole / unit:.2f} imports of numpy")


def small_graphs(seed: int) -> list[list[tuple[int, int]]]:
    """Lists of 30 edges among 15 vertices."""
    pairs, random = np.transpose(np.triu_indices(15, 1)), np.random.default_rng(seed)
    return [list(map(tuple, random.permutation(pairs)[:30].tolist())) for _ in range(GRAPHS)]


def warm_calls() -> None:
    building = statistics.median(seconds(ss.Graph.from_edges, edges) for edges in small_graphs(0))
    print(f"{'Graph.from_edges':30} {1000 * building:6.2f} ms")
    for seed, pattern in enumerate(PATTERNS, 1):
        graphs = map(ss.Graph.from_edges, small_graphs(seed))
        call = statistics.median(seconds(ss.count, pattern, graph) for graph in graphs)
        print(f"{'count ' + pattern:30} {1000 * call:6.2f} ms on a new graph")


if __name__ == "__main__":
    if "calls" not in sys.argv:
        first_commands()
    if "commands" not in sys.argv:
        warm_calls()
