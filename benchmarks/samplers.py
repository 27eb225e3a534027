"""Estimates to 2% at 95% confidence, beside dpcolor on cliques and ScaleGPM on other patterns.

usage: python -m benchmarks.samplers DATA PEERS [--only dpcolor|ScaleGPM] [--limit SECONDS]

DATA holds graphs/. Under PEERS it looks for dpcolor/bin/{run,makeCSR,changeToD} and
scale-gpm/sansa/bin/ns_final (whose house and dumbbell must draw from half of its arcs, or it
crashes). All run on one thread, and none is charged for reading the graph.
ScaleGPM stops by its own rule. dpcolor has none, so a first run finds its rate of hits, and the
timed run makes just the draws that 2% then needs. Ours is a whole job in a warm process.
Times are CPU seconds.
"""

import argparse
import logging
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import sandslash_compiler as ss
from benchmarks.formats import write_csr

ERROR, Z = 0.02, 1.96
DUMBBELL = "a - b - c - a; c - d - e - f - d"
CLIQUES = {
    "facebook_combined": (10, 12, 20),
    "socfb-Cornell5": (8, 15),
    "soc-Epinions1": (8, 15),
    "email-Enron": (10,),
    "web-NotreDame": (12,),
}
OTHERS = ("house", DUMBBELL, "6-path", "8-path")
OTHER_GRAPHS = ("email-Enron", "socfb-Cornell5", "web-NotreDame")

Measured = tuple[float, float]  # seconds, and the estimate


class Peers:
    """Runs the two peers on one graph."""

    def __init__(self, graph: ss.Graph, folder: Path, scratch: Path, limit: float) -> None:
        self.graph, self.folder, self.scratch, self.limit = graph, folder, scratch, limit

    def dpcolor(self, size: int) -> Measured:
        """Its colour-path sampler, with its exact count of the sparse part."""
        programs, here, n = self.folder / "dpcolor/bin", self.scratch, self.graph.vertex_count
        if not (here / "s.txt").exists():
            sources = np.repeat(np.arange(n), self.graph.degrees)
            edges = np.column_stack([sources, self.graph.neighbours])
            edges = edges[edges[:, 0] < edges[:, 1]]
            np.savetxt(here / "g.txt", edges, "%d", header=f"{n} {len(edges)}", comments="")
            self._run(programs / "makeCSR", here / "g.txt", here / "e", here / "i")
            self._run(programs / "changeToD", "-edge", here / "e", "-idx", here / "i", "-v", n)
            (here / "edeg.bin").rename(here / "edge.bin")
            (here / "ideg.bin").rename(here / "idx.bin")
            (here / "s.txt").write_text(f"{n}\n")

        def cells(draws: int) -> list[str]:
            words = ["-f", f"{here}/", "-k", size, "-N", draws, "-cccpath"]
            return self._run(programs / "run", *words).split("|")

        hit_rate = float(cells(100_000)[-6].split()[0])
        timed = cells(max(int((Z / ERROR) ** 2 * (1 - hit_rate) / hit_rate), 1000))
        return float(timed[-2]), float(timed[-5])

    def scalegpm(self, name: str) -> Measured:
        """Its online neighbour sampler."""
        prefix = write_csr(self.scratch / "graph", self.graph.offsets, self.graph.neighbours)
        kind = {"house": "house", DUMBBELL: "dumbbell"}.get(name, "path")
        program = self.folder / "scale-gpm/sansa/bin/ns_final"
        before = os.times().children_user
        said = self._run(program, prefix, 10_000, ss.Pattern(name).size, kind, ERROR, Z, 0, 0)
        (count,) = re.findall(r"estimated count: (\S+)", said)
        return os.times().children_user - before, float(count)

    def _run(self, *words: object) -> str:
        return subprocess.run(
            list(map(str, words)),
            capture_output=True,
            text=True,
            check=True,
            timeout=self.limit,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
        ).stdout


def compare(pattern: str, name: str, peers: Peers, peer: Callable[[], Measured]) -> None:
    """Prints one row. Our time is the middle one of three seeds."""
    runs = []
    for seed in range(3):
        start = time.process_time()
        found = ss.estimate(pattern, peers.graph, ERROR, seed=seed, threads=1)
        runs.append((time.process_time() - start, found.estimate))
    ours, estimate = sorted(runs)[1]
    try:
        seconds, theirs = peer()
        cells = f"{seconds:.3f} | {seconds / ours:.1f} | {theirs / estimate:.3f}"
    except subprocess.TimeoutExpired:
        cells = f"over {peers.limit:g} | over {peers.limit / ours:.0f} | "
    print(f"| {pattern} | {name} | {ours:.3f} | {cells} |", flush=True)


def main() -> None:
    """Prints the table."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.samplers", description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("peers", type=Path)
    parser.add_argument("--only", choices=["dpcolor", "ScaleGPM"])
    parser.add_argument("--limit", type=float, default=5)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    print("| pattern | graph | ours, s | peer, s | ratio | its estimate over ours |")
    print("| --- | --- | --: | --: | --: | --: |")
    for peer, names in ("dpcolor", CLIQUES), ("ScaleGPM", OTHER_GRAPHS):
        for name in names if options.only in (None, peer) else ():
            graph = ss.read_graph(next(options.data.glob(f"graphs/{name}.*")))
            with tempfile.TemporaryDirectory() as scratch:
                peers = Peers(graph, options.peers, Path(scratch), options.limit)
                for size in CLIQUES[name] if peer == "dpcolor" else ():
                    compare(f"{size}-clique", name, peers, partial(peers.dpcolor, size))
                for pattern in OTHERS if peer == "ScaleGPM" else ():
                    compare(pattern, name, peers, partial(peers.scalegpm, pattern))


if __name__ == "__main__":
    main()
