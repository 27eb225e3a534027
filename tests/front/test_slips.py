"""What newcomers get wrong, and what they are told."""

from pathlib import Path

import networkx as nx
import pytest

import sandslash_compiler as ss

KARATE = nx.karate_club_graph()


@pytest.fixture(autouse=True)
def small_files(sandslash):
    Path("paw.txt").write_text("1 2\n2 3\n3 1\n3 40\n")


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: ss.Pattern([(0, 1)], label={0: "x"}), "Pattern has no keyword 'label'.*'labels'"),
        (lambda: ss.Pattern("wedge").replace(induce=True), "did you mean 'induced'"),
        (lambda: ss.Spec(pattern="triangle"), "Spec has no keyword 'pattern'.*'patterns'"),
        (lambda: ss.Hooks(to_ad="return true;"), "did you mean 'to_add'"),
        (lambda: ss.read_graph("paw.txt", lables="x.csv"), "did you mean 'labels'"),
        (lambda: ss.read_graph("paw.txt", sep=";"), "it takes source, directed, format"),
        (lambda: ss.Graph.from_networkx(KARATE, label="club"), "did you mean 'labels'"),
        (lambda: ss.Graph(KARATE), "Graph.from_networkx"),
        (lambda: ss.count("wedge", KARATE, induce=True), "did you mean 'induced'"),
        (lambda: ss.count("wedge", KARATE, thread=1), "did you mean 'threads'"),
        (lambda: ss.count("wedge"), r"call it as count\(pattern, graph,"),
        (lambda: ss.count("wedge", KARATE, True), "keyword="),
        (lambda: ss.frequent(KARATE, max_edges=2), "min_support"),
        (lambda: ss.compile("wedge").run(), r"Kernel.run\(graph,"),
    ],
)
def test_a_wrong_call_is_explained(call, complaint):
    with pytest.raises(ss.InputError, match=complaint) as caught:
        call()
    assert isinstance(caught.value, TypeError)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: ss.Graph.from_edges([(0, 1)], edge_labels={(0, 1): "x"}), "each edge in turn"),
        (lambda: ss.Graph.from_networkx(KARATE, edge_labels={(0, 1): "x"}), "^edge_labels must"),
        (lambda: ss.Graph.from_edges([(0, 1)], directed="no"), "True or False"),
        (lambda: ss.read_graph("paw.txt").with_directions("no"), "True or False"),
        (lambda: ss.read_graph("paw.txt").save(None), "takes a path"),
        (lambda: ss.count(ss.read_graph("paw.txt"), "wedge"), "a pattern must be"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_refused(call, complaint):
    with pytest.raises(ss.InputError, match=complaint):
        call()


def test_a_label_that_the_graph_lacks_is_shown_beside_its_own(caplog):
    graph = ss.Graph.from_edges([(0, 1), (1, 2)], labels=[1.0, 2.5, float("nan")])
    assert ss.count("a:1 - b", graph) == 0
    assert "its labels are '1.0', '2.5'" in caplog.text


def test_a_type_error_in_a_callback_is_the_callers_own():
    with pytest.raises(TypeError) as caught:
        ss.compile(ss.Spec(["triangle"], process=lambda: None)).run(KARATE)
    assert not isinstance(caught.value, ss.SandslashError)


def test_the_edges_of_a_networkx_graph_are_a_list_of_pairs():
    assert ss.count("triangle", KARATE.edges) == 45


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("a:transcription factor - b", "needs quotes"),
        ("a:NF/kB - b", "needs quotes"),
        ("a:+ - b", "needs quotes"),
        ("a -[AP-MS]- b", "needs quotes"),
        ("a -[+]-> b", "needs quotes"),
        ("a -- b", "one hyphen"),
        ("(a)-->(b)", "plain words"),
        ("pattern p { a - b\ncount p", "'}' missing"),
    ],
)
def test_a_slip_in_a_pattern_has_its_remedy(text, hint):
    with pytest.raises(ss.InputError, match=hint):
        ss.Pattern(text)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["count", "examples/graphs/genes.csv", "triangle"], "the pattern comes first"),
        (["list", "paw.txt", "a -> b"], "the pattern comes first"),
        (["motifs", "paw.txt", 4], "usage: sandslash motifs K GRAPH"),
        (["fsm", "paw.txt", "--min-support", 0.1], "a whole number"),
        (["count", "wedge", "paw.txt", "--timeout", "5m"], "a number of seconds"),
        (["list", "wedge", "paw.txt", "-o", "out.xlsx"], "end the name with .csv"),
        (["count", "wedge", "paw.txt", "-o", "out.csv.bz2"], "end the name with .csv"),
        (["explain", "count motifs(6)"], "up to 5 vertices"),
        (["compile", "count motifs(4)", "--directed"], "up to 3 vertices"),
        (["compile", "count motifs(3) labelled"], "without labels"),
        (["explain", "count cliques()"], "sandslash run"),
    ],
)
def test_a_slip_in_a_command_has_its_remedy(sandslash, words, complaint):
    outcome = sandslash(*words)
    assert outcome.status == 2 and complaint in outcome.err
    assert not list(Path().glob("out.*"))


@pytest.mark.parametrize(
    ("words", "name", "complaint"),
    [
        (["count", "wedge"], "out.xlsx", "end the name with .csv"),
        (["orbits", 4], "out.zip", "end the name with .csv"),
        (["motifs", 4], "out.npy", "cannot hold the patterns' names"),
        (["motifs", 4], "out.PNG", "--plot"),
        (["fsm", "--min-support", 1], "out.json", "--json"),
        (["list", "wedge"], "out.pat", "Only totals"),
    ],
)
def test_an_unwritable_format_is_refused_before_the_graph_is_read(
    sandslash, words, name, complaint
):
    outcome = sandslash(*words, "paw.txt", "-o", name)
    assert outcome.status == 2 and outcome.err.startswith(name) and complaint in outcome.err
    assert not Path(name).exists()


def test_text_ids_are_refused_for_npy_before_the_count(sandslash, monkeypatch):
    monkeypatch.setattr("sandslash_compiler.jobs.session.dispatch", None)
    Path("names.txt").write_text("ann bob\nbob cy\ncy ann\n")
    outcome = sandslash("count", "triangle", "names.txt", "--per", "vertex", "-o", "out.npy")
    assert outcome.status == 2 and "only 64-bit integers" in outcome.err


def test_a_census_is_shown_as_its_motifs(sandslash):
    Path("census.pat").write_text("count motifs(3)\n")
    for command in ("explain", "compile"):
        shown = sandslash(command, "census.pat").out
        assert "Pattern wedge" in shown and "Pattern triangle" in shown
        assert "once, induced" in shown and "once, non-induced" not in shown
    assert "once, non-induced" in sandslash("explain", "count motifs(3) non_induced").out
    assert "Pattern 030T" in sandslash("explain", "census.pat", "--directed").out


@pytest.mark.parametrize("header", ["TF,Target gene", "Regulator name,Target", "from,to node id"])
def test_a_header_may_say_what_only_one_end_is(header):
    Path("genes.csv").write_text(f"{header}\nA,B\nB,C\nA,C\n")
    assert sorted(ss.read_graph("genes.csv").ids) == ["A", "B", "C"]
