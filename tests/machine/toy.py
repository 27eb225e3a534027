"""A stage that exercises the executor and knows no pattern."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import WIDE, Arguments, Executor

SOURCE = jit.runtime_text("call.h", "ranges.h") + Path(__file__).with_suffix(".c").read_text()


@dataclass(frozen=True)
class ToyGraph:
    fingerprint: str = "toy"
    offsets = neighbours = higher = stored = None


@dataclass(frozen=True)
class Toy:
    tasks: int = 100
    microseconds: int = 0  # for each task
    rows: int = 0  # for each task
    status: int = 0  # to stop with
    seed: int = 0
    function: str = "tally"
    source: str = SOURCE
    identity: str | None = None

    @cached_property
    def values(self):
        return np.random.default_rng(self.seed).integers(2**64, size=self.tasks, dtype=np.uint64)

    def arguments(self, graph):
        counter = np.dtype(np.uint64)
        return Arguments(
            self.tasks,
            [self.values],
            [self.microseconds, self.rows, self.status],
            [(4, counter), (self.tasks, counter), (1, WIDE)],
            row_width=4 if self.rows else 0,
        )

    def verify(self, partial):
        digits, visits, wide = partial.sums
        total = sum(self.values.tolist())
        assert sum(digit << 32 * place for place, digit in enumerate(digits.tolist())) == total
        assert visits.tolist() == [1] * self.tasks
        assert wide.tolist() == [(total % 2**64, total >> 64)]
        self.verify_rows(partial.rows)

    def verify_rows(self, rows):
        expected = [[task, copy] for task in range(self.tasks) for copy in range(self.rows)]
        assert sorted(rows[:, :2].tolist()) == expected


GRAPH = ToyGraph()
ENDLESS = Toy(tasks=2, microseconds=10**9)


def run(stage, graph=GRAPH, job="toy", **options):
    with Executor(Options(**options)) as executor:
        executor.identify(graph, job)
        return executor.run(stage, graph)


def run_and_verify(stage=None, **options):
    stage = stage or Toy()
    stage.verify(run(stage, **options))


def save_rows(batches, path):
    np.save(path, np.concatenate([np.empty((0, 4), np.int64), *batches]))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (met := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return met


def start_python(snippet, *arguments, **variables):
    """An interpreter that has this module's names, for the test to signal or to kill."""
    return subprocess.Popen(
        [sys.executable, "-c", f"from machine.toy import *\n{snippet}", *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": str(Path(__file__).parents[1]), **variables},
        stdout=subprocess.PIPE,
        text=True,
    )


def script(path, body):
    """A shell script that stands in for the C compiler."""
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o700)
    return str(path)
