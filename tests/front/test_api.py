"""The Python interface."""

import inspect
import os
import pickle
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import sandslash_compiler as ss

PAW = nx.Graph([("x", "y"), ("y", "z"), ("z", "x"), ("z", "tail")])
KARATE = nx.Graph(nx.karate_club_graph().edges)

# The public surface is frozen: add to this, and change nothing.
SIGNATURES = {
    "cliques": "graph * maximal maximum min_size listing limit where **options",
    "compile": "spec **options",
    "count": "pattern graph * induced mappings per each directed where through events **options",
    "estimate": "subject graph error * seed induced mappings directed where through events "
    "**options",
    "exists": "pattern graph * induced directed where through events **options",
    "explain": "pattern graph * induced job directed where through events **options",
    "frequent": "graph min_support max_edges * edge_labels maximal closed top with_graphs "
    "directed where **options",
    "graphlets": "k * per",
    "matches": "pattern graph * induced mappings limit sample seed directed where through events "
    "show **options",
    "motifs": "k graph * induced labelled sides disconnected per directed where through events "
    "**options",
    "orbits": "k graph * per directed where **options",
    "plot": "subject path * order",
    "read_graph": "source * directed format columns labels label_column edge_label_column "
    "graph_column attributes edge_attributes encoding threads timeout progress",
    "read_patterns": "path * format directed",
    "run": "program graph * values directed **options",
    "significance": "subject graph random * seed switches induced mappings labelled sides "
    "disconnected directed where **options",
    "write_matches": "pattern graph path * induced mappings limit sample seed directed where "
    "through events show **options",
    "Pattern": "edges * arcs anti_edges anti_arcs labels without vertices induced name where "
    "through events",
    "Spec": "patterns * induced listing mappings limit process terminate hooks max_size min_size "
    "support min_support select anti_monotonic labelled edge_labels maximal",
}
CLASSES = {
    "Counts",
    "Estimate",
    "Estimates",
    "Graph",
    "Hooks",
    "Kernel",
    "LocalCounts",
    "Significance",
}
ERRORS = {"SandslashError", "InputError", "BuildError", "LimitError", "TimeLimitError"}


def test_the_public_surface_is_as_pinned_and_documented():
    assert set(ss.__all__) == {*SIGNATURES, *CLASSES, *ERRORS}
    for name, pinned in SIGNATURES.items():
        parameters = inspect.signature(getattr(ss, name)).parameters.values()
        bare = [each.replace(annotation=each.empty, default=each.empty) for each in parameters]
        assert re.sub("[(),]", "", str(inspect.Signature(bare))) == pinned
    assert all(issubclass(getattr(ss, name), ss.SandslashError) for name in ERRORS)
    page = (Path(__file__).resolve().parents[2] / "docs" / "python.md").read_text()
    assert [name for name in ss.__all__ if not re.search(rf"`(ss\.)?{name}\b", page)] == []


def test_no_module_hides_a_public_name():
    modules = {path.stem for path in Path(ss.__file__).parent.iterdir()}
    assert modules.isdisjoint(ss.__all__)


def test_every_spelling_of_a_pattern(tmp_path):
    (tmp_path / "t.pat").write_text("pattern t { a - b - c - a }")
    edges = [(0, 1), (1, 2), (2, 0)]
    spellings = ["triangle", "p-q-r-p", edges, np.array(edges), nx.cycle_graph(3), iter(edges)]
    for pattern in [*spellings, ss.Pattern(edges), tmp_path / "t.pat"]:
        total = ss.count(pattern, KARATE)
        assert (total, type(total)) == (45, int)


def test_counts_are_looked_up_by_shape_or_name():
    census = ss.motifs(4, PAW)
    assert list(census.values()).count(0) == 5 and len(census) == 6
    for key in ("tailed-triangle", "paw", "q - p - r - s - p", nx.lollipop_graph(3, 1)):
        assert census[key] == 1
    assert "house" not in census and census.get("no such thing") is None and 7 not in census
    with pytest.raises(ss.SandslashError, match="no pattern like 'house'"):
        census["house"]
    assert pickle.loads(pickle.dumps(census)) == census
    assert census.to_pandas().set_index("name")["count"]["tailed-triangle"] == 1


def test_a_lookup_prefers_the_same_meaning():
    both = ss.count([ss.Pattern("wedge", induced=True, name="open"), "a - b - c"], PAW)
    assert (both["open"], both["p-q-r"], both[ss.Pattern("p-q-r", induced=True)]) == (2, 5, 2)


def test_frequent_patterns_are_looked_up_by_shape():
    graph = ss.Graph.from_edges([(0, 1), (1, 2), (2, 3)], labels=["a", "b", "b", "a"])
    supports = ss.frequent(graph, min_support=2, max_edges=1)
    assert (len(supports), supports["x:b - y:a"], supports["x:b - y:b"]) == (2, 2, 2)


def test_local_counts_have_their_ids_beside_them():
    local = ss.count("triangle", PAW, per="vertex")
    assert dict(zip(local.ids, local.counts[:, 0], strict=True)) == nx.triangles(PAW)
    assert local.to_pandas()["triangle"].to_dict() == nx.triangles(PAW)
    orbits = ss.orbits(4, KARATE)
    assert np.asarray(orbits).shape == (34, 15)
    assert orbits.to_pandas().iloc[:, 0].to_dict() == dict(KARATE.degree)
    per_edge = ss.count("triangle", PAW, per="edge").to_pandas()["triangle"]
    assert {frozenset(ends) for ends, n in per_edge.items() if not n} == {frozenset(["z", "tail"])}


def test_matches_stop_at_the_limit():
    assert sum(map(len, ss.matches("triangle", KARATE, limit=7))) == 7
    assert list(ss.matches("triangle", KARATE, limit=0)) == []
    assert ss.exists("5-clique", KARATE) and not ss.exists("6-clique", KARATE)


@pytest.mark.parametrize("name", ["one.csv", "parts/"])
def test_matches_are_written_to_a_file_or_to_parts(name, tmp_path):
    (path,) = ss.write_matches("triangle", PAW, f"{tmp_path}/{name}")
    header, row = path.read_text().split()
    assert (header, sorted(row.split(","))) == ("a,b,c", ["x", "y", "z"])


def test_arrows_imply_directions_only_for_their_own_job(tmp_path):
    (tmp_path / "g.txt").write_text("1 2\n2 1\n2 3\n")
    text = "count { a -> b }, { a - b }; count motifs(3); list { a <-> b }; exists triangle"
    counts, census, listed, found = ss.run(text, tmp_path / "g.txt")
    assert (list(counts.values()), len(census), found) == ([3, 2], 2, False)
    assert np.sort(listed).tolist() == [[1, 2]]
    assert ss.run("option directed; count motifs(3)", tmp_path / "g.txt")[0]["111U"] == 1


def test_a_kernel_shows_its_source_and_runs_on_any_graph():
    kernel = ss.compile(ss.Spec(patterns=[ss.Pattern("wedge")], induced=True, listing=False))
    assert "ss_call" in kernel.source
    assert [kernel.run(graph)["wedge"] for graph in (PAW, nx.star_graph(4))] == [2, 6]
    listing = ss.compile(ss.Spec(patterns=["triangle"], listing=True))
    assert sum(map(len, listing.run(KARATE, threads=2))) == 45


def test_process_sees_every_batch_and_terminate_ends_the_run():
    seen = []
    hooks = {"listing": True, "process": lambda pattern, batch: seen.extend(batch.tolist())}
    whole = ss.compile(ss.Spec(["triangle", "edge"], **hooks)).run(KARATE)
    assert (list(whole.values()), len(seen), whole.stopped) == ([45, 78], 45 + 78, False)

    spec = ss.Spec(["triangle", "edge"], listing=True, terminate=lambda pattern, batch: True)
    cut = ss.compile(spec).run(KARATE)
    assert cut.stopped and "edge" not in cut and "stopped early" in str(cut)

    totals = {}
    ss.compile(ss.Spec(["triangle"], process=totals.__setitem__)).run(KARATE)
    assert totals == {ss.Pattern("triangle"): 45}


def test_an_error_in_a_callback_is_the_callers_own():
    spec = ss.Spec(["triangle"], listing=True, process=lambda pattern, batch: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        ss.compile(spec).run(KARATE)


CALLS = {
    ss.count: {"pattern": "triangle", "graph": PAW},
    ss.matches: {"pattern": "triangle", "graph": PAW},
    ss.write_matches: {"pattern": "triangle", "graph": PAW, "path": os.devnull},
    ss.exists: {"pattern": "triangle", "graph": PAW},
    ss.explain: {"pattern": "triangle"},
    ss.motifs: {"k": 3, "graph": PAW},
    ss.orbits: {"k": 4, "graph": PAW},
    ss.cliques: {"graph": PAW},
    ss.frequent: {"graph": PAW, "min_support": 1},
    ss.run: {"program": "count triangle", "graph": PAW},
    ss.compile: {"spec": "triangle"},
    ss.plot: {"subject": "triangle"},
    ss.read_patterns: {"path": "triangle"},
    ss.read_graph: {"source": Path(__file__).resolve().parents[2] / "examples/graphs/genes.csv"},
    ss.Pattern: {"edges": [(0, 1)]},
    ss.Spec: {"patterns": ["triangle"]},
}
OPTIONS = (
    "threads disable order orientation stats timeout checkpoint client progress allow_c thread"
)


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
@pytest.mark.parametrize("wrong", [object(), -1.5, b"\0", np.zeros((2, 2, 2))], ids=type)
def test_a_wrong_argument_is_always_our_error(call, wrong):
    names = " ".join(inspect.signature(call).parameters).replace("options", OPTIONS)
    for name in names.split():
        with pytest.raises(ss.InputError):
            call(**{**CALLS[call], name: wrong})
            pytest.fail(f"{name} took it")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"patterns": ["triangle"], "max_size": 3}, "only for a Spec without patterns"),
        ({"max_size": 3, "mappings": True}, "only for a Spec with patterns"),
        ({"patterns": ["triangle"], "limit": 3}, "listing=True"),
        ({"patterns": ["triangle", "wedge"], "listing": True}, "process"),
    ],
)
def test_nothing_in_a_spec_is_ignored(arguments, complaint):
    with pytest.raises(ss.InputError, match=complaint):
        ss.compile(ss.Spec(**arguments))
