"""Do the 95% intervals of `--estimate` hold the exact count 95% of the time?

usage: python -m benchmarks.calibration [DATA] [--runs N] [--only FAMILY] [--exact FILE]

Every run draws until its own rule stops it, even where the command would count exactly instead. A
run that passes a fixed amount of work is cut short, as by a time-out, and its interval is judged
too. DATA holds graphs/ and expected/large-queries.json; without it only the built graphs are used.
Exits 1 if under 93% of all intervals hold the count, or under 85% of a family's.
"""

import argparse
import json
import logging
import random
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import sandslash_compiler as ss
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.engines.sampling.estimation import Estimation
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor

Edges = list[tuple[int, int]]

ERRORS = (0.05, 0.1, 0.2)  # asked for in turn
MAX_WORK = 1e8
MIN_OVERALL, MIN_IN_A_FAMILY = 0.93, 0.85


class Case(NamedTuple):
    """A pattern and a graph, and the count if it is known."""

    name: str
    pattern: ss.Pattern
    graph: Callable[[], ss.Graph]
    known: int | None = None


def noise(vertices: range, edges: int, seed: int) -> Edges:
    """Random edges."""
    rng = random.Random(seed)
    return [(rng.choice(vertices), rng.choice(vertices)) for _ in range(edges)]


def power_law() -> Edges:
    """A few hubs hold most of the edges."""
    rng, weights = random.Random(1), [(v + 1) ** -0.9 for v in range(1500)]
    ends = rng.choices(range(1500), weights, k=6000)
    return list(zip(ends[::2], ends[1::2], strict=True))


def hub_and_clique() -> Edges:
    """Nearly all trees are at the hub, and nearly all dense patterns in the small clique."""
    star = [(0, leaf) for leaf in range(1, 3000)]
    return [*star, *noise(range(1, 3000), 900, 2), *combinations(range(2998, 3011), 2)]


def one_odd_edge() -> Edges:
    """Every odd cycle of the dense part runs through one edge. A decoy has lighter ones."""
    return [*product(range(12), range(12, 60)), (0, 1), *noise(range(60, 160), 450, 3)]


def book_and_grid() -> Edges:
    """Two hubs share 1,000 neighbours, among which long cycles and paths cannot run."""
    book = product((0, 1), range(2, 1002))
    grid = [(v, v + step) for v in range(1000, 1900) for step in (1, 30, 31)]
    return [*book, *grid]


def cliques_in_noise() -> Edges:
    """A dense part with many colour paths and few cliques, beside one true clique."""
    return [*noise(range(110), 4200, 4), *combinations(range(200, 214), 2)]


SKEWED = {
    power_law: "4-cycle house 6-cycle prism !6-cycle 7-path 5-clique 9-star",
    hub_and_clique: "diamond 5-cycle 4-wheel prism 7-cycle 4-clique 6-path 10-clique",
    one_odd_edge: "tailed-triangle 5-cycle 7-cycle house bowtie !house",
    book_and_grid: "4-cycle 6-cycle 8-cycle 7-path house 2-3-biclique",
    cliques_in_noise: "4-clique 6-clique 8-clique 9-clique 10-clique",
}
REAL = {
    "small patterns": {
        "email-Enron": "4-cycle diamond house 5-cycle !house !4-cycle 4-wheel",
        "wiki-Vote": "4-clique tailed-triangle bowtie 5-cycle",
        "HPRD": "prism 6-cycle !5-path 2-3-biclique",
    },
    "large patterns": {
        "citeseer": "7-cycle 8-cycle 9-cycle 10-cycle 8-path !8-path !7-cycle",
        "email-Enron": "8-path 7-cycle 9-star",
    },
    "cliques": {
        "facebook_combined": "5-clique 6-clique 10-clique",
        "ca-AstroPh": "7-clique 10-clique",
        "soc-Epinions1": "7-clique 9-clique",
        "email-Enron": "6-clique 8-clique 10-clique",
    },
}
# These take the exact engines minutes.
KNOWN = {
    "10-clique in facebook_combined": 87_960_396_758_107,
    "8-path in email-Enron": 387_262_135_446_319_349,
    "7-cycle in email-Enron": 19_989_730_372_317,
}


def cases_of(words: str, where: str, graph: Callable[[], ss.Graph]) -> Iterator[Case]:
    """A case for each built-in name. A `!` before it stands for induced."""
    for word in words.split():
        name = f"{word} in {where}"
        pattern = ss.Pattern(word.lstrip("!"), induced=word.startswith("!"))
        yield Case(name, pattern, graph, KNOWN.get(name))


def families(data: Path | None) -> Iterator[tuple[str, list[Case]]]:
    """The families of cases, by name."""
    for make, words in SKEWED.items():
        name = make.__name__.replace("_", " ")
        yield name, list(cases_of(words, name, partial(_built, make)))
    if data is None:
        return
    for family, graphs in REAL.items():
        loaders = {name: partial(_read, next(data.glob(f"graphs/{name}.*"))) for name in graphs}
        yield family, [c for name in graphs for c in cases_of(graphs[name], name, loaders[name])]
    queries = json.loads((data / "expected/large-queries.json").read_text())
    cases = []
    for query in [query for query in queries if query.get("mappings")][::3]:
        labels = {v: str(label) for v, label in enumerate(query["labels"])}
        pattern = ss.Pattern([tuple(edge) for edge in query["edges"]], labels=labels)
        count = query["mappings"] // automorphism_count(pattern)
        cases.append(Case(query["name"], pattern, partial(_read, data / query["graph"]), count))
    yield "labelled queries", cases


def trials(case: Case, count: int, seeds: Iterable[int]) -> Iterator[tuple[bool, bool]]:
    """For each seed: whether the interval holds the count, and whether the run was cut short."""
    for seed in seeds:
        with Executor(Options(progress=False)) as ex:
            run = Estimation(case.pattern, case.graph(), ex, ERRORS[seed % len(ERRORS)], seed)
            while not run.is_finished and run.draws.work < MAX_WORK:
                run.advance()
        assert run.interval
        yield run.interval.low <= count <= run.interval.high, not run.is_finished


@cache
def _built(make: Callable[[], Edges]) -> ss.Graph:
    return ss.Graph.from_edges(make())


@cache
def _read(path: Path) -> ss.Graph:
    return ss.read_graph(path)


def main() -> int:
    """Prints a row for each family, and gives the exit status."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.calibration", description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--runs", type=int, default=150, help="for each family")
    parser.add_argument("--only", help="one family")
    parser.add_argument("--exact", type=Path, help="keeps the exact counts between runs")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    kept = options.exact and options.exact.exists()
    counts: dict[str, int] = json.loads(options.exact.read_text()) if kept else {}
    print("| family | cases | runs | hold the count | cut short | worst case |")
    print("| --- | --: | --: | --: | --: | --- |")
    shares: list[float] = []
    everything: list[bool] = []
    for family, cases in families(options.data):
        if options.only not in (None, family):
            continue
        each, by_case = -(-options.runs // len(cases)), {}
        for number, case in enumerate(cases):
            if case.name not in counts:
                counts[case.name] = case.known or ss.count(case.pattern, case.graph())
                if options.exact:
                    options.exact.write_text(json.dumps(counts))
            seeds = range(number * each, (number + 1) * each)
            by_case[case.name] = list(trials(case, counts[case.name], seeds))
        held, cut = zip(*(run for runs in by_case.values() for run in runs), strict=True)
        hits, worst = min((sum(ok for ok, _ in runs), name) for name, runs in by_case.items())
        shares.append(sum(held) / len(held))
        everything += held
        cells = f"{len(cases)} | {len(held)} | {shares[-1]:.1%} | {sum(cut)}"
        print(f"| {family} | {cells} | {worst}: {hits} of {each} |", flush=True)
    overall = sum(everything) / len(everything)
    print(f"| all | | {len(everything):,} | {overall:.1%} | | |")
    return int(overall < MIN_OVERALL or min(shares) < MIN_IN_A_FAMILY)


if __name__ == "__main__":
    raise SystemExit(main())
