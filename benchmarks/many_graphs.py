"""Collections of graphs: `python -m benchmarks.many_graphs frequent|rings FOLDER`.

`frequent` mines gSpan's samples, which FOLDER must hold, beside `$PEERS/gaston` and
`$PEERS/gBolt/gbolt`. Each peer must time its mining alone, and print that time last: Gaston takes a
support and a file, and gBolt a file and a share. `rings` generates molecule-sized graphs in FOLDER,
and counts the rings of 3 to 8 vertices in each.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from sandslash_compiler.io.writers import write_table

SAMPLES = {"Chemical_340": (340, [170, 34, 7]), "Compound_422": (422, [211, 127, 42, 25])}
RUNS = 3
GRAPHS_AT_ONCE = 10_000


def command(*words: object) -> tuple[dict[str, float], float, int]:
    """The `seconds` of our command, its whole time, and its peak memory in MB."""
    began = time.perf_counter()
    arguments = [sys.executable, "-m", "sandslash_compiler", *map(str, words), "--json"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        tail = b""
        while block := process.stdout.read(1 << 20):
            tail = (tail + block)[-1000:]
        usage = os.wait4(process.pid, 0)[2]
    seconds = json.loads(tail.rpartition(b'"seconds":')[2].strip()[:-1])
    return seconds, time.perf_counter() - began, usage.ru_maxrss >> 10


def peer(program: str, *words: object, limit: float) -> str:
    path = Path(os.environ.get("PEERS", "."), program)
    if not path.exists():
        return "not built"
    times: list[float] = []
    try:
        while len(times) < RUNS and sum(times) < 1:
            printed = subprocess.check_output(
                [path, *map(str, words)], stderr=subprocess.DEVNULL, timeout=limit
            )
            times.append(float(printed.split()[-1].rstrip(b"s")))
    except subprocess.TimeoutExpired:
        return f"over {limit:g}"
    return f"{min(times):.4f}"


def frequent(folder: Path, limit: float) -> None:
    print("| collection | support | 1 thread | all threads | MB | Gaston | gBolt |")
    print("| --- | --: | --: | --: | --: | --: | --: |")
    for name, (graphs, supports) in SAMPLES.items():
        path = folder / name
        for support in supports:
            words = "fsm", path, "--min-support", support, "--edge-labels"
            repeats = range(RUNS if support > graphs // 12 else 1)
            alone = [command(*words, "--threads", 1) for _ in repeats]
            together = [command(*words) for _ in repeats]
            cells = [f"{min(run[0]['mine'] for run in runs):.4f}" for runs in (alone, together)]
            cells += str(together[0][2]), peer("gaston", support, path, limit=limit)
            cells += [peer("gBolt/gbolt", path, (support + 0.5) / graphs, limit=limit)]
            print(f"| {name} | {support} | {' | '.join(cells)} |", flush=True)


def molecules(count: int) -> Iterator[np.ndarray]:
    """Rows of a graph and two ends: branched chains of 10 to 40 vertices, with some rings."""
    random = np.random.RandomState(1)
    for first in range(0, count, GRAPHS_AT_ONCE):
        bonds = random.randint(9, 40, min(GRAPHS_AT_ONCE, count - first))
        graphs = np.repeat(first + np.arange(len(bonds)), bonds)
        atoms = np.arange(len(graphs)) - np.repeat(bonds.cumsum() - bonds, bonds) + 1
        parents = np.maximum(atoms - random.geometric(0.75, len(atoms)), 0)
        earlier = atoms - random.randint(3, 9, len(atoms))
        closing = (random.uniform(size=len(atoms)) < 0.12) & (earlier >= 0) & (earlier != parents)
        yield np.column_stack([graphs, atoms, parents])
        yield np.column_stack([graphs, atoms, earlier])[closing]


def rings(folder: Path, counts: list[int]) -> None:
    patterns = folder / "rings.pat"
    cycles = {n: " - ".join(f"v{v % n}" for v in range(n + 1)) for n in range(3, 9)}
    patterns.write_text("".join(f"pattern ring{n} {{ {body} }}\n" for n, body in cycles.items()))
    print("| graphs | load | compile | mine | write | whole command | MB |")
    print("| --: | --: | --: | --: | --: | --: | --: |")
    for count in counts:
        if not (path := folder / f"molecules-{count}.csv").exists():
            write_table(path, ["graph", "source", "target"], molecules(count))
        flags = "--graph-column", "graph", "--per", "graph", "-o", folder / "rings.csv"
        seconds, whole, memory = command("count", patterns, path, *flags)
        cells = (f"{each:.2f}" for each in [*seconds.values(), whole])
        print(f"| {count:,} | {' | '.join(cells)} | {memory:,} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["frequent", "rings"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--graphs", type=int, nargs="+", default=[100_000, 300_000, 1_000_000])
    parser.add_argument("--limit", type=float, default=60, help="seconds for one run of a peer")
    asked = parser.parse_args()
    if asked.what == "frequent":
        frequent(asked.folder, asked.limit)
    else:
        rings(asked.folder, asked.graphs)


if __name__ == "__main__":
    main()
