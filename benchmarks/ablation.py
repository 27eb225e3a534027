"""Time the product with each optimisation switched off, on a workload that it is meant for."""

import json
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from random import Random

from benchmarks.graphs import Dataset
from benchmarks.product import arguments, time_product
from benchmarks.results import Row
from benchmarks.tasks import parse_task
from benchmarks.timing import Settings, Timing
from sandslash_compiler.engines.matching.stage import TECHNIQUES

_WORKLOADS = {
    "sb": "clique4",
    "dag": "clique4",
    "mo": "wheel5",
    "df": "octahedron",
    "mnc": "clique3",
    "mec": "labelled-motifs3",
    "lg": "clique5",
    "lc": "house",
    "pivot": "clique10",
    "simd": "clique3",
    "reuse": "fan6",
    "gallop": "induced-octahedron",
    "bits": "clique5",
    "cone": "prism",
    "fringe": "octahedron",
    "index": "orbits5",
    "tail": "book5",
    "cut": "cycle4",
    "basis": "induced-house",
    "bound": "exists-clique40",
    **dict.fromkeys(["space", "filter", *TECHNIQUES.split()], "labelled-query12"),
}


def ablate(data: Dataset, settings: Settings, names: list[str]) -> Iterator[Row]:
    @cache
    def timing(workload: str, *options: str) -> Timing:
        verb, *words = _arguments(workload, data)
        return time_product([verb, *options, *words], data, settings, compiling=5)

    for name in names or _WORKLOADS:
        workload = _WORKLOADS.get(name, "motifs5")  # a census uses most rules
        if data.labels is not None or not workload.startswith("labelled-"):
            without = timing(workload, "--disable", name)
            yield Row(workload, data.name, timing(workload), {name: without}, ablation=True)


def _arguments(workload: str, data: Dataset) -> list[object]:
    if workload.startswith("exists-clique"):
        return ["exists", f"{workload.removeprefix('exists-clique')}-clique"]
    if workload.startswith("labelled-motifs"):
        return ["motifs", "--labelled", workload.removeprefix("labelled-motifs")]
    if workload.startswith("labelled-query"):
        return ["count", _labelled_query(data, int(workload.removeprefix("labelled-query")))]
    return arguments(parse_task(workload), data)


def _labelled_query(data: Dataset, size: int) -> str:
    """The subgraph that a seeded random walk from the largest hub visits, as a pattern body."""

    def neighbours(vertex: int) -> list[int]:
        return list(map(int, data.neighbours[data.offsets[vertex] : data.offsets[vertex + 1]]))

    assert data.labels is not None
    random, here, visited = Random(1), 0, {0}
    for _ in range(100 * size):
        if len(visited) < size:
            visited.add(here := random.choice(neighbours(here)))
    names = {v: f"v{v}:{json.dumps(data.label_names[data.labels[v]])}" for v in sorted(visited)}
    pairs = combinations(names, 2)
    return "; ".join(f"{names[a]} - {names[b]}" for a, b in pairs if b in neighbours(a))
