"""Reading and writing: `python -m benchmarks.loading STEP FILE`. Each run is one measurement.

`numbers` and `names` generate an edge list of `--edges` rows. The other steps are timed.
"""

import argparse
import resource
import time
import timeit
from collections.abc import Iterator
from importlib import import_module
from itertools import combinations
from pathlib import Path

import numpy as np

from sandslash_compiler.graph import Graph
from sandslash_compiler.io.reading import read_graph
from sandslash_compiler.io.writers import write_table

EDGES_PER_VERTEX = {"numbers": 39, "names": 5}  # the first is that of the actor graph
BLOCK = 1_000_000


def generate(path: Path, kind: str, edges: int) -> None:
    """Skewed degrees, with neither the rows nor the ids in any order."""
    random = np.random.RandomState(1)
    ids = random.permutation(edges // EDGES_PER_VERTEX[kind])
    if kind == "names":
        ids = np.array([f"ENSP{number:011}" for number in ids], object)

    def blocks() -> Iterator[np.ndarray]:
        for _ in range(edges // BLOCK):
            yield ids[(random.uniform(size=(BLOCK, 2)) ** 2 * len(ids)).astype(np.int64)]

    write_table(path, ["source", "target"], blocks())


def time_reading(path: Path) -> None:
    began = time.perf_counter()
    edges = read_graph(path).edge_count
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    print(f"{seconds:.3f} s; an edge: {seconds / edges * 1e9:.0f} ns, {peak / edges:.1f} bytes")


def time_pandas(path: Path) -> None:
    pandas = import_module("pandas")  # it ships no types
    began = time.perf_counter()
    table = pandas.read_csv(path)
    pandas.factorize(pandas.concat([table["source"], table["target"]]))
    print(f"{time.perf_counter() - began:.3f} s")


def time_tiny(_: Path) -> None:
    """A warm `Graph.from_edges` of 30 edges. The file is not used."""
    edges = list(combinations(range(20), 2))[::6][:30]
    seconds = min(timeit.repeat(lambda: Graph.from_edges(edges), number=50, repeat=40)) / 50
    print(f"{seconds * 1e3:.3f} ms")


def time_writing(path: Path) -> None:
    batch = np.random.RandomState(1).randint(10**6, size=(BLOCK, 4))
    began = time.perf_counter()
    rows = write_table(path, list("abcd"), [batch] * 30)
    print(f"{time.perf_counter() - began:.3f} s for {rows:,} rows")


def main() -> None:
    timed = {"read": time_reading, "pandas": time_pandas, "write": time_writing, "tiny": time_tiny}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=[*EDGES_PER_VERTEX, *timed])
    parser.add_argument("file", type=Path)
    parser.add_argument("--edges", type=int, default=BLOCK)
    arguments = parser.parse_args()
    if arguments.step in timed:
        timed[arguments.step](arguments.file)
    else:
        generate(arguments.file, arguments.step, arguments.edges)


if __name__ == "__main__":
    main()
