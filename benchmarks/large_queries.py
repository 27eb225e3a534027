"""Large queries, beside the specialists in subgraph matching, and with each technique off.

usage: python -m benchmarks.large_queries first|hard|ablation GRAPH [--peers DIR] [--limit SECONDS]

first: the first 100,000 mappings of random walks over 50 to 200 vertices of the labelled GRAPH,
beside DAF/DAF and BICE/BICE_M_100k. hard: whether one random unlabelled graph lies in another, near
the phase transition, beside glasgow/glasgow_subgraph_solver; GRAPH is not read. ablation: counts of
random walks over 24 and 32 vertices. Peers are serial, and give their own time without the reading
of files. Ours is the whole call in a warm process. A run that is stopped counts as the limit.
"""

import argparse
import logging
import random
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import networkx as nx

import sandslash_compiler as ss
from benchmarks.formats import write_gfu, write_tve
from sandslash_compiler.engines.matching.stage import TECHNIQUES

FIRST = 100_000
FLOOR = 0.001  # seconds; the Glasgow solver reports nothing finer
# The pattern's vertices and density, and the graph's.
HARD = [(12, 0.7, 100, 0.3), (20, 0.3, 100, 0.2), (20, 0.3, 100, 0.12), (30, 0.2, 100, 0.25)]


class Timed(NamedTuple):
    """An answer, or None if the run was stopped, and its time."""

    answer: Any
    seconds: float


def timed(work: Callable[..., Any], limit: float) -> Timed:
    """One call of ours."""
    began = time.perf_counter()
    try:
        return Timed(work(timeout=limit), time.perf_counter() - began)
    except ss.TimeLimitError:
        return Timed(None, limit)


def peer(command: Iterable[object], answer: str, milliseconds: str, limit: float) -> Timed:
    """One run of a peer, from whose output the two expressions take its answer and its time."""
    try:
        done = subprocess.run([*map(str, command)], capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return Timed(None, limit)
    said, spent = re.search(answer, done.stdout), re.search(milliseconds, done.stdout)
    return Timed(said[1], float(spent[1]) / 1000) if said and spent else Timed(None, limit)


def walked(graph: Any, size: int, sparse: bool, rng: random.Random) -> Any:
    """The subgraph that a random walk visits: with all its edges, or with just those walked."""
    while True:
        at, edges = rng.choice(list(graph)), nx.empty_graph()
        for _ in range(50 * size if graph[at] else 0):
            edges.add_edge(at, at := rng.choice(list(graph[at])))
            if len(edges) == size:
                found = graph.edge_subgraph(edges.edges) if sparse else graph.subgraph(edges)
                return nx.convert_node_labels_to_integers(found)


def first(options: argparse.Namespace, folder: Path) -> Iterator[tuple[str, dict[str, Timed]]]:
    """The first mappings of large labelled queries."""
    graph, data = _labelled(options.graph)
    tve, gfu = _tve(data, folder / "data.graph"), _gfu(data, folder / "data.gfu")
    for name, query in _walks(data, (50, 100, 150, 200), options.each):

        def rows(timeout: float, query: Any = query) -> int:
            found = ss.matches(query, graph, mappings=True, limit=FIRST, timeout=timeout)
            return sum(map(len, found))

        daf = [options.peers / "DAF/DAF", "-d", tve, "-q", _tve(query, folder / "q"), "-m", FIRST]
        bice = [options.peers / "BICE/BICE_M_100k", "-dg", gfu, "-qg", _gfu(query, folder / "b")]
        runs = {
            "ours": timed(rows, options.limit),
            "DAF": peer(daf, r"#Matches: (\d+)", r"Total time: (\S+)", options.limit),
            "BICE": peer(bice, r"Matches: (\d+)", r"Processing Time \(ms\): (\S+)", options.limit),
        }
        capped = {
            n: r._replace(answer=r.answer and min(int(r.answer), FIRST)) for n, r in runs.items()
        }
        yield name, capped


def hard(options: argparse.Namespace, folder: Path) -> Iterator[tuple[str, dict[str, Timed]]]:
    """Whether there is a match, where that is hardest to tell."""
    for size, density, vertices, share in HARD:
        patterns = (nx.gnp_random_graph(size, density, seed) for seed in range(1000))
        for seed, pattern in zip(
            range(options.each), filter(nx.is_connected, patterns), strict=False
        ):
            data = nx.gnp_random_graph(vertices, share, seed)
            files = _lad(pattern, folder / "pattern"), _lad(data, folder / "data")
            command = [options.peers / "glasgow/glasgow_subgraph_solver", "--format", "lad", *files]
            said, seconds = peer(
                command, r"status = (true|false)", r"runtime = (\d+)", options.limit
            )
            exists = partial(ss.exists, pattern, ss.Graph.from_networkx(data), threads=1)
            runs = {
                "ours": timed(exists, options.limit),
                "Glasgow": Timed(said and said == "true", seconds),
            }
            yield f"G({size}, {density}) in G({vertices}, {share}) #{seed}", runs


def ablation(options: argparse.Namespace, _: Path) -> Iterator[tuple[str, dict[str, Timed]]]:
    """Counts with one technique off at a time."""
    graph, data = _labelled(options.graph)
    for name, query in _walks(data, (24, 32), options.each):
        count = partial(ss.count, ss.Pattern(query), graph, threads=1)
        timed(count, options.limit)  # or the first column would pay for what the others reuse
        without = {off: partial(count, disable=off) for off in ["filter", *TECHNIQUES.split()]}
        yield (
            name,
            {off: timed(run, options.limit) for off, run in {"ours": count, **without}.items()},
        )


def _walks(data: Any, sizes: Iterable[int], each: int) -> Iterator[tuple[str, Any]]:
    rng = random.Random(1)
    for size in sizes:
        for kind in "sparse", "dense":
            for number in range(each):
                yield f"{kind} {size} #{number}", walked(data, size, kind == "sparse", rng)


def _labelled(path: Path) -> tuple[ss.Graph, Any]:
    """The graph with whole numbers for its ids and labels, as the peers need."""
    read = ss.read_graph(path)
    assert read.labels is not None, "the graph must have vertex labels"
    data = nx.empty_graph()
    data.add_nodes_from((v, {"label": label}) for v, label in enumerate(read.labels.tolist()))
    data.add_edges_from(read.edge_list().tolist())
    return ss.Graph.from_networkx(data), data


def _tve(graph: Any, path: Path) -> Path:
    return write_tve(path, [(label,) for _, label in graph.nodes(data="label")], list(graph.edges))


def _gfu(graph: Any, path: Path) -> Path:
    return write_gfu(path, [label for _, label in graph.nodes(data="label")], list(graph.edges))


def _lad(graph: Any, path: Path) -> Path:
    rows = "".join(f"{len(graph[v])} {' '.join(map(str, graph[v]))}\n" for v in graph)
    path.write_text(f"{len(graph)}\n{rows}")
    return path


def main() -> int:
    """Prints a row for each case, and then each column's time over ours. 1 if answers differ."""
    groups = {group.__name__: group for group in (first, hard, ablation)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("group", choices=groups)
    parser.add_argument("graph", type=Path)
    parser.add_argument("--peers", type=Path, default=Path("peers"))
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--each", type=int, default=5, help="cases of each kind")
    options = parser.parse_args()
    logging.getLogger("sandslash_compiler").setLevel(logging.ERROR)
    ss.exists("12-path", nx.path_graph(12))  # loads the engine
    rows, differ = [], False
    with tempfile.TemporaryDirectory() as folder:
        for name, runs in groups[options.group](options, Path(folder)):
            rows.append(runs)
            answers = {run.answer for run in runs.values()} - {None}
            differ |= len(answers) > 1
            cells = (
                f"{n} {'>' if r.answer is None else ''}{r.seconds:.3f}" for n, r in runs.items()
            )
            print(name, *cells, *answers, sep="  ", flush=True)
    for name in rows[0]:
        ratios = [max(row[name].seconds, FLOOR) / max(row["ours"].seconds, FLOOR) for row in rows]
        solved = sum(row[name].answer is not None for row in rows)
        print(f"{name}: solved {solved} of {len(rows)}, in {geometric_mean(ratios):.2f}x our time")
    return int(differ)


if __name__ == "__main__":
    raise SystemExit(main())
