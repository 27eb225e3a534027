"""The wait for a new pattern in a warm process: `python -m benchmarks.planning`.

Every connected pattern of four to six vertices is counted once on graphs of 10,000 edges, and then
again on a like graph. Clear the cache beforehand, or the first counts will find their plans there.
"""

import statistics
import time
from collections.abc import Callable
from typing import Any

import networkx as nx

import sandslash_compiler as ss
from benchmarks.plans import connected_patterns

GRAPHS: dict[str, Callable[[int], Any]] = {
    "skewed, clustered": lambda seed: nx.powerlaw_cluster_graph(2500, 4, 0.3, seed=seed),
    "skewed": lambda seed: nx.barabasi_albert_graph(2000, 5, seed=seed),
    "even": lambda seed: nx.gnm_random_graph(2000, 10_000, seed=seed),
}


def milliseconds(patterns: list[ss.Pattern], graph: ss.Graph) -> list[float]:
    times = []
    for pattern in patterns:
        began = time.perf_counter()
        ss.count(pattern, graph)
        times.append(1000 * (time.perf_counter() - began))
    return times


def main() -> None:
    print("| graph | meaning | median ms | nine in ten | longest | median on a like graph |")
    print("| --- | --- | --: | --: | --: | --: |")
    for name, make in GRAPHS.items():
        graph, alike = (ss.Graph.from_networkx(make(seed)) for seed in (1, 2))
        ss.count("7-path", graph)
        for induced in (False, True):
            patterns = [each.replace(induced=induced) for each in connected_patterns([4, 5, 6])]
            new, known = (sorted(milliseconds(patterns, each)) for each in (graph, alike))
            cells = (
                statistics.median(new),
                new[9 * len(new) // 10],
                new[-1],
                statistics.median(known),
            )
            meaning = "induced" if induced else "non-induced"
            print(f"| {name} | {meaning} | {' | '.join(f'{cell:.1f}' for cell in cells)} |")


if __name__ == "__main__":
    main()
