"""Hunt for traps: requests that plan for longer than they mine, or that do not end.

Random patterns of up to 32 vertices meet extreme graphs: `python -m benchmarks.traps`. Times are
CPU seconds. Planning is what a first run takes more than a second, so clear the cache beforehand.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import networkx as nx

import sandslash_compiler as ss

Network = Any  # a networkx graph

GRAPHS: dict[str, Callable[[], Network]] = {
    "star": lambda: nx.star_graph(2000),
    "cycle": lambda: nx.cycle_graph(5000),
    "clique": lambda: nx.complete_graph(40),
    "bipartite": lambda: nx.complete_bipartite_graph(30, 60),
    "two hubs": lambda: nx.complete_multipartite_graph(1, 1, 5000),
    "wheel": lambda: nx.wheel_graph(1000),
    "grid": lambda: nx.grid_2d_graph(60, 60),
    "skewed": lambda: nx.powerlaw_cluster_graph(1000, 2, 0.3, seed=1),
}
FAMILIES: dict[str, Callable[[int, int], Network]] = {
    "path": lambda size, seed: nx.path_graph(size),
    "cycle": lambda size, seed: nx.cycle_graph(size),
    "star": lambda size, seed: nx.star_graph(size - 1),
    "clique": lambda size, seed: nx.complete_graph(size),
    "book": lambda size, seed: nx.complete_multipartite_graph(1, 1, size - 2),
    "biclique": lambda size, seed: nx.complete_bipartite_graph(2 + seed % 2, size - 2 - seed % 2),
    "tree": lambda size, seed: nx.barabasi_albert_graph(size, 1, seed=seed),
    "sparse": lambda size, seed: nx.barabasi_albert_graph(size, 2, seed=seed),
    "dense": lambda size, seed: nx.compose(
        nx.path_graph(size), nx.gnp_random_graph(size, 0.8, seed=seed)
    ),
}
SIZES = 4, 5, 6, 6, 7, 7, 8, 8, 9, 10, 12, 16, 24, 32
MEANINGS = "plain", "plain", "induced", "induced", "directed", "labelled"
JOBS = "count", "count", "count", "exists", "list"
_NOTICEABLE = 0.25  # seconds of planning


class Request(NamedTuple):
    job: str
    meaning: str
    family: str
    size: int
    graph: str
    seed: int

    def __str__(self) -> str:
        pattern = f"{self.meaning} {self.family} of {self.size}"
        return f"{self.job:6} {pattern:24} in {self.graph:9} (seed {self.seed})"


def requests(seeds: Iterable[int]) -> Iterator[Request]:
    for seed in seeds:
        choose = random.Random(seed).choice
        job, meaning, family = choose(JOBS), choose(MEANINGS), choose(list(FAMILIES))
        yield Request(job, meaning, family, choose(SIZES), choose(list(GRAPHS)), seed)


def dressed(network: Network, meaning: str, seed: int) -> Network:
    """With random directions or labels, if the meaning calls for them."""
    rng, network = random.Random(seed), nx.Graph(nx.convert_node_labels_to_integers(network).edges)
    if meaning == "directed":
        return nx.DiGraph(edge[:: rng.choice((1, -1))] for edge in network.edges)
    if meaning == "labelled":
        nx.set_node_attributes(network, {v: rng.choice("xy") for v in network}, "label")
    return network


def cpu_seconds(request: Request, graph: ss.Graph, limit: float) -> float:
    network = FAMILIES[request.family](request.size, request.seed)
    pattern = ss.Pattern(
        dressed(network, request.meaning, request.seed), induced=request.meaning == "induced"
    )
    options: Any = {"threads": 1, "tier": "interpret", "timeout": limit}
    began = time.process_time()
    if request.job == "count":
        ss.count(pattern, graph, **options)
    elif request.job == "exists":
        ss.exists(pattern, graph, **options)
    else:
        list(ss.matches(pattern, graph, limit=10, **options))
    return time.process_time() - began


def verdict(request: Request, graph: ss.Graph, limit: float) -> tuple[str, str]:
    """The kind of outcome, and its times."""
    try:
        first = cpu_seconds(request, graph, limit)
        mining = cpu_seconds(request, graph, 2 * limit) if first > _NOTICEABLE else first
    except ss.TimeLimitError:
        return "no end", ""
    except ss.LimitError:
        return "past a limit", ""
    is_long = first - mining > max(_NOTICEABLE, mining)
    return "long planning" if is_long else "quick", f"{first - mining:.2f} s, mining {mining:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.traps", description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=[0, 500], metavar=("FIRST", "END"))
    parser.add_argument("--limit", type=float, default=2, help="seconds, for one request")
    parser.add_argument("--only", type=int, nargs="+", metavar="SEED")
    options = parser.parse_args()
    graphs: dict[tuple[str, str], ss.Graph] = {}
    outcomes: Counter[str] = Counter()
    for request in requests(
        options.only or range(*options.seeds),
    ):
        if (key := (request.graph, request.meaning)) not in graphs:
            graphs[key] = ss.Graph.from_networkx(dressed(GRAPHS[key[0]](), key[1], 0))
        outcome, times = verdict(request, graphs[key], options.limit)
        outcomes[outcome] += 1
        if outcome in ("no end", "long planning"):
            print(f"{outcome:13} {request} {times}", flush=True)
    print(", ".join(f"{number} {outcome}" for outcome, number in outcomes.most_common()))


if __name__ == "__main__":
    main()
