"""Questions with conditions, as whole commands beside dotmotif, DuckDB and raphtory.

usage: python -m benchmarks.conditions DATA [--peers PYTHON] [--runs N] [--through GRAPH]

DATA holds jobs/. PYTHON is an interpreter that has the three peers. Each time is the best of some
runs of a whole process, from the compressed files to the printed count. With --through, it times
triangles and 4-cycles through single vertices of a loaded graph instead.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

import sandslash_compiler as ss

LARVA = ["larva_edges.csv.gz", "--edge-attributes", "weight", "--attributes", "larva_nodes.csv.gz"]
LOOP = "a -> b -> c; a -> c"
NEURON = 16223537

DUCKDB = """
import duckdb
duckdb.execute("set enable_progress_bar = false")
E = "read_csv('larva_edges.csv.gz', header=false, names=['s', 't', 'w'])"
TABLES = {{
    "e": f"select * from {{E}} where s != t",
    "n": "select #1 as id, simple_group g, hemisphere h from read_csv('larva_nodes.csv.gz')",
    "m": "select src s, dst t, time from read_csv('CollegeMsg.txt.gz', delim=' ')",
}}
for name in {tables!r}:
    duckdb.execute(f"create table {{name}} as {{TABLES[name]}}")
print(duckdb.execute({query!r}).fetchone()[0])
"""
DOTMOTIF = """
import csv, gzip, networkx
from dotmotif import GrandIsoExecutor, Motif
graph = networkx.DiGraph()
rows = csv.reader(gzip.open("larva_edges.csv.gz", "rt"))
graph.add_edges_from((s, t, {{"weight": float(w)}}) for s, t, w in rows if s != t)
for row in csv.DictReader(gzip.open("larva_nodes.csv.gz", "rt")):
    graph.add_node(row[""], id=row[""], group=row["simple_group"], side=row["hemisphere"])
print(GrandIsoExecutor(graph=graph).count(Motif({motif!r})))
"""
RAPHTORY = """
import gzip, raphtory
from raphtory.algorithms import global_temporal_three_node_motif
graph = raphtory.Graph()
for line in list(gzip.open("CollegeMsg.txt.gz", "rt"))[1:]:
    source, target, time = map(int, line.split())
    graph.add_edge(time, source, target)
print(global_temporal_three_node_motif(graph, 3600)[35])  # the cycle, among its 40 motifs
"""


class Question(NamedTuple):
    """Our arguments, and the program of each peer that can ask the same."""

    name: str
    arguments: Sequence[str]
    programs: dict[str, str]


def questions() -> list[Question]:
    """Five on a fly larva's connectome, and four on messages with times."""

    def sql(tables: str, query: str, what: str = "count(*)") -> dict[str, str]:
        return {"DuckDB": DUCKDB.format(tables=tables, query=f"select {what} from {query}")}

    def motif(*lines: str) -> dict[str, str]:
        """dotmotif has no lists: its `in` looks for a part of some text."""
        return {"dotmotif": DOTMOTIF.format(motif="\n".join(lines))}

    def in_turn(arcs: Sequence[str], seconds: int) -> list[str]:
        times = [f"({arc}).time" for arc in arcs]
        where = f"{' < '.join(times)} and {times[-1]} - {times[0]} <= {seconds}"
        return ["; ".join(arcs), "CollegeMsg.txt.gz", "--where", where]

    loops = "e x, e y, e z{} where x.t = y.s and x.s = z.s and y.t = z.t and {}".format
    strong = "x.w >= 5 and y.w >= 5 and z.w >= 5"
    strong_arcs = [f"{arc} [weight >= 5]" for arc in ("A -> B", "B -> C", "A -> C")]
    ends = "a.id = x.s and b.id = x.t and c.id = y.t"
    typed = "a.simple_group in ('PNs', 'LHNs') and b.simple_group == c.simple_group"
    later = "{1}.time > {0}.time and {1}.time <= x.time + {2}".format
    ring = f"m x join m y on y.s = x.t and y.t != x.s and {later('x', 'y', 3600)} join m z on "
    ring += f"z.s = y.t and {later('y', 'z', 3600)}"
    ring3 = ["a -> b", "b -> c", "c -> a"]
    return [
        Question(
            "strong feed-forward loops",
            [LOOP, *LARVA, "--where", "edge.weight >= 5"],
            sql("e", loops("", strong)) | motif(*strong_arcs),
        ),
        Question(
            "by cell type and side",
            [
                f"{LOOP}; where edge.weight >= 5 and {typed} and a.hemisphere != c.hemisphere",
                *LARVA,
            ],
            sql(
                "en",
                loops(", n a, n b, n c", f"{strong} and {ends} and a.g in ('PNs', 'LHNs')")
                + " and b.g = c.g and a.h != c.h",
            )
            | motif(*strong_arcs, 'A.group in "PNs LHNs"', "B.group = C.group", "A.side != C.side"),
        ),
        Question(
            "from one neuron",
            [
                f"{LOOP}; where a == {NEURON} and (a -> b).weight >= 10",
                *LARVA,
                "--where",
                "(b -> c).weight >= 5",
            ],
            sql("e", loops("", f"x.s = {NEURON} and x.w >= 10 and y.w >= 5"))
            | motif("A -> B [weight >= 10]", strong_arcs[1], "A -> C", f'A.id = "{NEURON}"'),
        ),
        Question(
            "through one neuron",
            [LOOP, *LARVA, "--through", str(NEURON)],
            sql("e", loops("", f"{NEURON} in (x.s, x.t, y.t)")),
        ),
        Question(
            "overlapping conditions",
            [
                "a -> b; a -> c; where b.simple_group in ('KCs', 'MBONs')",
                *LARVA,
                "--where",
                "c.simple_group in ('MBONs', 'MBINs')",
            ],
            sql(
                "en",
                "e x, e y, n b, n c where x.s = y.s and x.t != y.t and b.id = x.t and c.id = y.t "
                "and b.g in ('KCs', 'MBONs') and c.g in ('MBONs', 'MBINs')",
            )
            | motif(
                *("A -> B", "A -> C"),
                *('B.group in "KCs MBONs"', 'C.group in "MBONs MBINs"'),
            ),
        ),
        Question(
            "rings of three messages",
            [*in_turn(ring3, 3600), "--events"],
            sql("m", f"{ring} and z.t = x.s") | {"raphtory": RAPHTORY},
        ),
        Question(
            "the people in those rings",
            in_turn(ring3, 3600),
            sql("m", f"{ring} and z.t = x.s", "count(distinct (x.s, y.s, z.s))"),
        ),
        Question(
            "rings of four messages",
            [*in_turn([*ring3[:2], "c -> d", "d -> a"], 3600), "--events"],
            sql(
                "m",
                f"{ring} and z.t != x.s and z.t != x.t join m u on u.s = z.t and u.t = x.s "
                f"and {later('z', 'u', 3600)}",
            ),
        ),
        Question(
            "three senders to one",
            [*in_turn(["a -> x", "b -> x", "c -> x"], 600), "--events"],
            sql(
                "m",
                # Left to itself, DuckDB joins in an order that takes several times as long.
                "(with pairs as materialized (select x.s a, y.s b, x.t, x.time t0, y.time t1 from "
                f"m x join m y on y.t = x.t and y.s != x.s and {later('x', 'y', 600)}) select 1 "
                "from pairs join m z on z.t = pairs.t and z.s != a and z.s != b and z.time > t1 "
                "and z.time <= t0 + 600)",
            ),
        ),
    ]


def best_run(command: Sequence[str], folder: Path, runs: int) -> tuple[float, str]:
    """The least wall time, and what was printed. A slow program is run only once."""
    seconds: list[float] = []
    while len(seconds) < runs and sum(seconds) < 3:
        began = time.perf_counter()
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        seconds.append(time.perf_counter() - began)
    return min(seconds), done.stdout


def compare(folder: Path, python: str | None, peers: Sequence[str], runs: int) -> None:
    """Prints a row for each question."""
    ours = [sys.executable, "-m", "sandslash_compiler", "count", "--json"]
    for name, arguments, programs in questions():
        if python and programs.keys().isdisjoint(peers):
            continue
        seconds, printed = best_run([*ours, *arguments], folder, runs)
        count = json.loads(printed)["results"][0]["count"]
        cells = [f"{name:28}{count:>9,}{seconds:7.3f} s"]
        for peer in (peer for peer in programs if python and peer in peers):
            theirs, printed = best_run([str(python), "-c", programs[peer]], folder, runs)
            differs = "" if int(printed) == count else f", but counts {int(printed):,}"
            cells.append(f"{peer} {theirs:.3f} s ({theirs / seconds:.2f}x{differs})")
        print("   ".join(cells), flush=True)


def through(path: Path) -> None:
    """Prints the times for 200 vertices that are drawn at random, each asked about once."""
    graph = ss.read_graph(path)
    first, *ids = np.random.default_rng(1).choice(graph.ids, 201, replace=False).tolist()
    for pattern in "triangle", "4-cycle":
        ss.count(pattern, graph, through=first)
        times = []
        for vertex in ids:
            began = time.perf_counter()
            ss.count(pattern, graph, through=vertex)
            times.append(1000 * (time.perf_counter() - began))
        share = sum(each < 5 for each in times) / len(times)
        print(f"{pattern:9} median {median(times):.2f} ms, most {max(times):.1f} ms", end="")
        print(f"; {share:.0%} take under 5 ms")


def main() -> None:
    """Runs the comparison that the arguments ask for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--peers", metavar="PYTHON")
    parser.add_argument("--only", nargs="+", default=["DuckDB", "dotmotif", "raphtory"])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--through", type=Path, metavar="GRAPH")
    arguments = parser.parse_args()
    if arguments.through:
        through(arguments.through)
    else:
        compare(arguments.data / "jobs", arguments.peers, arguments.only, arguments.runs)


if __name__ == "__main__":
    main()
