"""A user's program, written against the first release. It must never be edited to keep it working.

`expected.txt` is what that release printed, and the stored files beside it are that release's too.
"""

import contextlib
import io
import json
import shutil
import sys
from pathlib import Path

import networkx as nx
import numpy as np

import sandslash_compiler as ss
from sandslash_compiler.cli import main

HERE, SCRATCH = Path(__file__).parent, Path(sys.argv[1])


def show(what, value):
    print(f"{what}: {value}")


def rows(batches):
    return sorted(sorted(row) for batch in batches for row in batch.tolist())


def command(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main([*map(str, words), "--json"])
    return status, json.loads(out.getvalue())


teams, genes = (ss.read_graph(HERE / f"{name}.ssg") for name in ("teams", "genes"))
show("graphs", [(g.vertex_count, g.edge_count, g.directed, g.label_names) for g in (teams, genes)])
show("ids", (teams.ids[teams.input_order][:4].tolist(), sorted(genes.ids.tolist())[:3]))

diamond = ss.Pattern([(0, 1), (0, 2), (1, 2), (0, 3), (1, 3)])
show("pattern", (diamond.size, diamond.vertices, str(diamond), diamond.replace(name="d").to_text()))
show(
    "counts",
    [ss.count(diamond, teams, induced=i, mappings=m) for i in (False, True) for m in (False, True)],
)
show("several", list(ss.count(["house", "a - b - c; a !- c", "12-star"], teams).values()))
show("options", ss.count("house", teams, threads=2, disable="lg,filter", orientation="core"))
show("order", ss.count("diamond", teams, order=["a", "b", "c", "d"], timeout=60, progress=False))
local = ss.count("triangle", teams, per="edge")
show("local", (local.columns, local.id_columns, local.ids[:2].tolist(), int(local.counts.sum())))
show("listed", rows(ss.matches("7-clique", teams))[:3])
show("exists", (ss.exists("6-clique", teams), ss.exists("a -> b -> c -> a", genes)))
show("motifs", {motif.name: n for motif, n in ss.motifs(4, teams).items()})
show("triads", {motif.name: n for motif, n in ss.motifs(3, genes, directed=True).items()})
show("labelled", sorted(ss.motifs(3, teams, labelled=True, induced=False).values())[-5:])
show("orbits", np.asarray(ss.orbits(4, teams)).sum(axis=0).tolist())
show("cliques", ss.cliques(teams))
found = ss.frequent(teams, 40, 2)
show("frequent", (found.measure, found.meaning, sorted(found.values())))
show(
    "networkx",
    (
        ss.count(nx.cycle_graph(4), nx.karate_club_graph()),
        len(ss.frequent(nx.complete_bipartite_graph(3, 4), 7, 3)),
    ),
)
show(
    "edges",
    ss.count("a:x - b", ss.Graph.from_edges([(1, 2), (2, 3)], labels={1: "x", 2: "x", 3: "y"})),
)

kernel = ss.compile(ss.Spec(patterns=[diamond], induced=False, listing=False))
show("kernel", (list(kernel.run(teams).values()), "ss_" in kernel.source))
hooks = ss.Hooks(parameters={"least": 9}, to_add="return degree(u) >= least;")
show("hooks", list(ss.compile(ss.Spec(patterns=["triangle"], hooks=hooks)).run(teams).values()))
show("explain", "automorphisms:  4" in ss.explain("diamond", teams, job="list"))
show("patterns", [pattern.name for pattern in ss.read_patterns(HERE / "tour.pat")])
for name, graph in (("tour", teams), ("teams", teams), ("regulation", genes), ("motifs4", teams)):
    answers = ss.run(HERE / f"{name}.pat", graph, allow_c=True)
    show(name, [sorted(a.values()) if hasattr(a, "values") else np.shape(a) or a for a in answers])

resumed = shutil.copy(HERE / "house.checkpoint", SCRATCH)
show("checkpoint", ss.count("house", teams, checkpoint=resumed))
status, report = command(
    "count", "a - b - c - a", HERE / "teams.ssg", "--induced", "--disable", "mnc"
)
show(
    "count command",
    (status, report["graph"]["edges"], report["results"][0]["count"], sorted(report["seconds"])),
)
status, report = command("exists", "40-clique", HERE / "teams.ssg")
show("exists command", (status, report["exists"]))
command("list", "7-clique", HERE / "teams.ssg", "-o", SCRATCH / "listed.csv")
show("list command", (SCRATCH / "listed.csv").read_text().splitlines()[0])
for error in (lambda: ss.count("5-cliqe", teams), lambda: ss.read_graph(SCRATCH / "missing")):
    try:
        error()
    except ss.SandslashError as caught:
        show("error", (type(caught).__name__, caught.exit_status))
