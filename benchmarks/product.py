"""Time the `sandslash` command."""

import csv
import json
import sys
from collections.abc import Sequence
from typing import Any

from benchmarks.graphs import Dataset
from benchmarks.tasks import Task
from benchmarks.timing import (
    Answer,
    Settings,
    Timing,
    best_of,
    column_totals,
    failure,
    run,
    sorted_counts,
)

_ORBITS_FILE = "orbits.csv"
_COMPILED = {"SANDSLASH_TIER": "compile"}


def arguments(task: Task, data: Dataset) -> list[object]:
    """The command's words, less the graph."""
    if task.group == "fsm":
        return ["fsm", "--max-edges", task.size, "--min-support", task.support]
    if task.group == "motifs":
        return ["motifs", task.size]
    if task.group == "orbits":
        return ["orbits", "-o", data.folder / _ORBITS_FILE, task.size]
    body = "; ".join(f"{a}-{b}" for a, b in task.edges)
    return ["count", *["--induced"] * task.induced, body]


def time_product(
    words: Sequence[object], data: Dataset, settings: Settings, compiling: float = 120
) -> Timing:
    """The mining time of compiled kernels. `compiling` is allowed beyond the limit."""
    command = [sys.executable, "-m", "sandslash_compiler", *words, data.path, "--json"]

    def once() -> Timing:
        done = run(command, settings, compiling + data.loading_seconds, _COMPILED)
        if done.returncode > 1 or not done.stdout:  # 1 is how `exists` says no
            raise failure(done)
        report = json.loads(done.stdout)
        return Timing(report["seconds"]["mine"], answer=_answer(words[0], report, data))

    return best_of(once, settings)


def _answer(verb: object, report: dict[str, Any], data: Dataset) -> Answer:
    if verb == "exists":
        return (int(report["exists"]),)
    if verb == "orbits":
        with (data.folder / _ORBITS_FILE).open(newline="") as table:
            return column_totals(row[1:] for row in list(csv.reader(table))[1:])
    results = report["results"]
    if verb == "fsm":
        # Peregrine reports only the largest frequent patterns, so those are compared.
        largest = max((len(result["edges"]) for result in results), default=0)
        return sorted_counts(r["support"] for r in results if len(r["edges"]) == largest)
    return sorted_counts(result["count"] for result in results)
