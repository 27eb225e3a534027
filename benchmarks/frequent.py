"""Frequent patterns of one graph with no cap on their edges, beside T-FSM and Minting.

usage: python -m benchmarks.frequent DATA PEERS [--limit SECONDS]

DATA holds graphs/. Under PEERS it looks for T-FSM/parallel/run, which is given a support, and for
Minting/Minting, which is serial, is given a number of patterns, and counts reading in its time.
"""

import argparse
import json
import os
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.formats import write_gfu, write_tve
from benchmarks.graphs import Dataset
from benchmarks.timing import Settings, Timing, best_of, failure, run

SUPPORTS = {"citeseer": (300, 260), "HPRD": (200, 150, 120), "yeast": (230, 200)}
TOPS = {"citeseer": (10, 20), "HPRD": (20, 50, 100), "yeast": (10, 20)}


def ours(data: Dataset, settings: Settings, flag: str, value: int) -> Timing:
    """The answer is the number of patterns at a support, or the least support of the top ones."""
    command = [sys.executable, "-m", "sandslash_compiler", "fsm", data.path, flag, value, "--json"]

    def once() -> Timing:
        if (done := run(command, settings, data.loading_seconds)).returncode:
            raise failure(done)
        report = json.loads(done.stdout)
        supports = [result["support"] for result in report["results"]]
        answer = min(supports) if flag == "--top" else len(supports)
        return Timing(report["seconds"]["mine"], answer=(answer,))

    return best_of(once, settings)


def peer(command: Sequence[object], seconds: str, answer: str, settings: Settings) -> Timing:
    def once() -> Timing:
        done = run(command, settings, 1)
        taken, said = re.search(seconds, done.stdout), re.search(answer, done.stdout)
        if not (taken and said):
            raise failure(done)
        return Timing(float(taken[1]), answer=(int(said[1]),))

    return best_of(once, settings)


def peers_files(data: Dataset) -> tuple[Path, Path]:
    """The graph as T-FSM reads it, and as Minting does."""
    assert data.labels is not None, "the graph must have vertex labels"
    labels, edges = data.labels[: data.vertex_count].tolist(), data.edges.tolist()
    vertices = list(zip(labels, np.diff(data.offsets).tolist(), strict=True))
    return (
        write_tve(data.folder / "graph.lg", vertices, [(a, b, 1) for a, b in edges]),
        write_gfu(data.folder / "graph.gfu", labels, [(a, b, 0) for a, b in edges]),
    )


def report(workload: str, mine: Timing, rival: str, theirs: Timing) -> None:
    cells = (f"{t.seconds:.4f} s {t.status} {t.answer or t.note}" for t in (mine, theirs))
    print(workload, rival, *cells, sep=" | ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.frequent", description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("peers", type=Path)
    parser.add_argument("--limit", type=float, default=20)
    asked = parser.parse_args()
    settings = Settings(len(os.sched_getaffinity(0)), asked.limit)
    with tempfile.TemporaryDirectory() as scratch:
        for name, supports in SUPPORTS.items():
            data = Dataset(next(asked.data.glob(f"graphs/{name}.*")), Path(scratch, name))
            tve, gfu = peers_files(data)
            for support in supports:
                command = [asked.peers / "T-FSM/parallel/run", "-file", tve, "-freq", support]
                command += "-thread", settings.threads
                theirs = peer(command, r"Mining Time: (\S+)", r"Patterns: (\d+)", settings)
                mine = ours(data, settings, "--min-support", support)
                report(f"{name} at support {support}", mine, "T-FSM", theirs)
            for top in TOPS[name]:
                command = [asked.peers / "Minting/Minting", "-d", gfu, "-k", top]
                theirs = peer(command, r"Elapsed Time (\S+)", r"Minimum MNI (\d+)", settings)
                mine = ours(data, settings, "--top", top)
                report(f"top {top} of {name}", mine, "Minting", theirs)


if __name__ == "__main__":
    main()
