"""A graph of hundreds of millions of edges: `python -m benchmarks.large FOLDER [STEP ...]`.

The steps are `generate`, `convert` and `count`.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from sandslash_compiler.io.writers import write_table

MEAN_DEGREE = 55  # that of SNAP's Friendster graph
COMMUNITY = 200
BLOCK = 1 << 20
PATTERNS = ("triangle", "4-clique")


def generate(path: Path, pairs: int) -> None:
    """Half the pairs follow a power law of exponent 2.5, and half lie in small communities."""
    random = np.random.RandomState(1)
    vertices = pairs * 2 // MEAN_DEGREE // COMMUNITY * COMMUNITY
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="needs 6 GB of space")
    parser.add_argument("steps", nargs="*", default=["generate", "convert", "count"])
    parser.add_argument("--pairs", type=int, default=220_000_000, help="before repeats are dropped")
    parser.add_argument("--pattern", action="append", help="default: triangle and 4-clique")
    arguments = parser.parse_args()
    text, stored = arguments.folder / "large.csv", arguments.folder / "large.ssg"
    if "generate" in arguments.steps:
        arguments.folder.mkdir(parents=True, exist_ok=True)
        generate(text, arguments.pairs)
    if "convert" in arguments.steps:
        time_command("convert", text, stored, "--bare")
        time_command("info", stored)
    if "count" in arguments.steps:
        for name in arguments.pattern or PATTERNS:
            time_command("count", name, stored)


if __name__ == "__main__":
    main()
