"""Motif significance, directed motifs, cliques and bicliques, beside the program made for each.

usage: python -m benchmarks.specialists DATA PEERS [GROUP ...] [--threads N] [--limit SECONDS]

DATA holds graphs/, jobs/ and formats/. Under PEERS it looks for fase/FASE, quick-cliques/bin/qc,
MC-BRB/MC-BRB and bclist/bclist (BCList++, taking FILE P Q and printing `seconds X` for its count).
Every peer is serial, and reports its own mining time. Ours is the `mine` of a warm process.
"""

import argparse
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

import sandslash_compiler as ss
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.dispatch import dispatch
from sandslash_compiler.jobs.kinds import maker
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor

Measured = tuple[float, int | None]  # seconds, and the answer if there is one to compare

SOCIAL = ["wiki-Vote", "ca-AstroPh", "email-Enron", "soc-Epinions1", "web-NotreDame"]
NETWORKS = 200


@dataclass(frozen=True)
class Case:
    """One job, how to sum up our answer, and how to time the peer."""

    name: str
    graph: ss.Graph
    job: Job
    answer: Callable[[Any], int | None]
    peer: Callable[[], Measured]


@dataclass(frozen=True)
class Bench:
    """Each public method is a group of cases."""

    data: Path
    peers: Path
    scratch: Path
    limit: float

    def significance(self) -> Iterator[Case]:
        for name, size in ("ecoli", 3), ("ecoli", 4), ("neural", 3):
            graph = _read(self.data / f"jobs/{name}.txt", directed=True)
            job = maker("motifs")(size, random=NETWORKS, seed=1)
            peer = partial(_igraph_significance, graph, size)
            yield Case(f"{size}-motifs of {name}", graph, job, lambda _: None, peer)

    def directed(self) -> Iterator[Case]:
        cases = ("jobs/neural.txt", 5), ("jobs/ecoli.txt", 5), ("jobs/ecoli.txt", 6)
        for path, size in (*cases, ("formats/konect/out.foodweb-baydry", 5)):
            graph = _read(self.data / path, directed=True)
            file = self._written(graph.edge_list() + 1, "")
            command = ["fase/FASE", "-s", size, "-d", "-i", file]
            peer = partial(self._run, command, r"Time \(ms\): (\S+)", 1, r"Occurrences: (\d+)")
            yield Case(
                f"{size}-motifs of {Path(path).name}", graph, maker("motifs")(size), _sum, peer
            )

    def maximal(self) -> Iterator[Case]:
        for name in SOCIAL:
            graph = _read(self.data / f"graphs/{name}.txt.gz")
            arcs = np.column_stack([graph.rows(), graph.neighbours])
            file = self._written(arcs, f"{graph.vertex_count}\n{len(arcs)}\n", ",")
            command = ["quick-cliques/bin/qc", f"--input-file={file}", "--algorithm=degeneracy"]
            peer = partial(self._run, command, r"in (\S+) seconds", 1, r"(\d+) maximal")
            yield Case(name, graph, maker("cliques")(maximal=True), _sum, peer)

    def maximum(self) -> Iterator[Case]:
        names = [
            f"graphs/{name}.txt.gz" for name in [*SOCIAL, "facebook_combined", "socfb-Cornell5"]
        ]
        for path in *names, "formats/dimacs/C125.9.clq", "formats/dimacs/keller4.weighted.clq":
            graph = _read(self.data / path)
            head = [4, graph.vertex_count, len(graph.neighbours)]
            np.concatenate([head, graph.degrees]).astype(np.int32).tofile(
                self.scratch / "b_degree.bin"
            )
            graph.neighbours.tofile(self.scratch / "b_adj.bin")
            command = ["MC-BRB/MC-BRB", "MC-BRB", self.scratch]
            seconds, size = r"Total Time: ([\d,]+)", r"Max\w* Clique Size: (\d+)"
            peer = partial(self._run, command, seconds, 1e-6, size)
            yield Case(Path(path).name, graph, maker("cliques")(maximum=True), len, peer)

    def bicliques(self) -> Iterator[Case]:
        for path, form, shapes in [
            ("jobs/foldoc-two-mode.txt.gz", "bipartite", [(2, 4), (3, 3), (5, 5), (4, 8)]),
            ("jobs/robertson_1929_matr.txt.gz", "matrix", [(2, 3), (3, 3), (4, 4), (6, 3)]),
            ("graphs/wiki-Vote.txt.gz", "bipartite", [(2, 3), (3, 3)]),
            ("graphs/ca-AstroPh.txt.gz", "bipartite", [(3, 3)]),
        ]:
            graph = _read(self.data / path, format=form)
            assert graph.labels is not None
            right = graph.labels == graph.label_code("right")
            edges, numbers = (
                graph.edge_list(),
                np.where(right, right.cumsum(), (~right).cumsum()) - 1,
            )
            edges = np.where(right[edges[:, :1]], edges[:, ::-1], edges)
            file = self._written(numbers[edges], f"{(~right).sum()} {right.sum()} {len(edges)}\n")
            for p, q in shapes:
                body = "; ".join(f"a{i}:left - b{j}:right" for i in range(p) for j in range(q))
                command = ["bclist/bclist", file, p, q]
                peer = partial(self._run, command, r"seconds (\S+)", 1, r"ans (\d+)")
                job = maker("count")(ss.Pattern(body))
                yield Case(f"{p} x {q} of {Path(path).name}", graph, job, _sum, peer)

    def _written(self, pairs: Any, header: str, between: str = " ") -> Path:
        path = self.scratch / "edges.txt"
        path.write_text(header + "".join(f"{u}{between}{v}\n" for u, v in pairs.tolist()))
        return path

    def _run(self, command: list[Any], seconds: str, unit: float, answer: str) -> Measured:
        words = [self.peers / command[0], *map(str, command[1:])]
        try:
            done = subprocess.run(
                words, capture_output=True, text=True, timeout=self.limit, cwd=self.scratch
            )
        except subprocess.TimeoutExpired:
            return self.limit, None
        said = done.stdout + done.stderr
        taken = float(re.findall(seconds, said)[-1].replace(",", "")) * unit
        return taken, int(re.findall(answer, said)[-1])


def _sum(counts: Any) -> int:
    return int(sum(counts.values()))


@cache
def _read(path: Path, **how: Any) -> ss.Graph:
    return ss.read_graph(path, **how)


def _igraph_significance(graph: ss.Graph, size: int) -> Measured:
    """With as many attempted switches as ours. igraph does not keep the mutual degrees."""
    from sandslash_compiler.jobs.significance import SWITCHES

    original = import_module("igraph").Graph(graph.edge_list().tolist(), directed=True)
    began = time.perf_counter()
    for _ in range(NETWORKS):
        network = original.copy()
        network.rewire(SWITCHES * len(graph.neighbours) // 2)
        network.motifs_randesu(size)
    return time.perf_counter() - began, None


def _ours(case: Case, threads: int | None) -> Measured:
    runs: list[Measured] = []
    while len(runs) < 3 and sum(seconds for seconds, _ in runs) < 1:
        with Executor(Options(threads=threads, progress=False)) as ex:
            answer = case.answer(dispatch(case.job, case.graph, ex).value)
        runs.append((ex.seconds["mine"], answer))
    return min(runs, key=lambda run: run[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("peers", type=Path)
    parser.add_argument("groups", nargs="*")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--limit", type=float, default=20, help="seconds for one run of a peer")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(asked.data, asked.peers.resolve(), Path(scratch), asked.limit)
        for group in asked.groups or [
            "significance",
            "directed",
            "maximal",
            "maximum",
            "bicliques",
        ]:
            ratios = []
            for case in getattr(bench, group)():
                (ours, got), (theirs, due) = _ours(case, asked.threads), case.peer()
                ratios.append(theirs / ours)
                remark = "" if due in (None, got) else f"  DIFFERS: {got} and {due}"
                remark += "  (the peer was stopped)" if theirs == asked.limit else ""
                print(f"{case.name:40}{ours:9.4f} s {theirs:9.4f} s {ratios[-1]:8.1f}x{remark}")
            print(f"{group}: {geometric_mean(ratios):.1f}x, as a geometric mean\n", flush=True)


if __name__ == "__main__":
    main()
