"""`.pat` files, pattern bodies, and patterns in graph files."""

import random
from pathlib import Path

import pytest

from sandslash_compiler import InputError, Pattern, read_patterns, run
from sandslash_compiler.frontend.parser import parse
from sandslash_compiler.jobs.census import Motifs
from sandslash_compiler.jobs.cliques import CliqueCensus
from sandslash_compiler.jobs.exists import Exists
from sandslash_compiler.jobs.files import jobs_of
from sandslash_compiler.jobs.fsm import Frequent
from sandslash_compiler.jobs.listing import Listing
from sandslash_compiler.jobs.local_count import LocalCount
from sandslash_compiler.jobs.orbits import Orbits
from sandslash_compiler.jobs.totals import Count

PROGRAM = """\
# Every kind of statement.
option threads 2; option disable lc, lg
count diamond, { x - y } induced
pattern diamond {
    a - b - c - a   # shadows the built-in
    a - d - b
}
pattern open_triad induced { a - b - c }
pattern bridge { a:government - b:"café #1" - c:* }
list bridge limit 10
exists 14-clique, open_triad non-induced
count triangle per edge mappings
count motifs(4) labelled
count orbits(5) per edge
count cliques()
mine frequent max_edges 3 min_support 300 maximal
"""


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, name="p.pat", encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def test_every_statement():
    program = parse(PROGRAM)
    diamond, triad, bridge = program.patterns
    assert bridge.labels == ("government", "café #1", None)
    assert (triad.name, triad.induced, diamond.induced) == ("open_triad", True, False)
    assert program.options == {"threads": 2, "disable": "lc,lg"}
    assert tuple(jobs_of(program)) == (
        Count((diamond.replace(induced=True), Pattern("x - y", induced=True))),
        Listing((bridge,), limit=10),
        Exists((Pattern("14-clique"),)),
        Exists((Pattern("a - b - c"),)),
        LocalCount((Pattern("triangle"),), "edge", mappings=True),
        Motifs(4, labelled=True),
        Orbits(5, "edge"),
        CliqueCensus(),
        Frequent(300, 3, maximal=True),
    )


def test_own_patterns_shadow_built_ins_and_are_counted_by_default():
    own = Pattern("a - b")
    assert jobs_of(parse("pattern triangle { a - b }\ncount triangle")) == [Count((own,))]
    assert jobs_of(parse("pattern p { a-b } pattern q { a-b }")) == [Count((own, own))]


def test_labels_are_text():
    assert Pattern("a:007-b:7-c:-1-d:1.50-e:'x y'").labels == ("007", "7", "-1", "1.50", "x y")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \t\n\n"])
def test_files_as_people_save_them(encoding, line_end):
    name = saved(PROGRAM.replace("\n", line_end).rstrip(), encoding=encoding)
    assert tuple(read_patterns(name)) == parse(PROGRAM).patterns


@pytest.mark.parametrize(
    ("text", "line", "complaint"),
    [
        ("pattern p {\n a - b - c\n b !- a\n}", 3, "contradicts"),
        ("pattern p {\n a -[x]-> b\n\n b !<-[x]- a }", 4, "contradicts"),
        ("\npattern p {\n a - b\n c - d\n}", 2, "disconnected"),
        ("pattern p {\n a:x - b\n a:y }", 3, "two labels"),
        ("pattern p {\n a - b\n without x {\n x - c } }", 4, "no vertex of the pattern"),
        ("pattern p { a - b\n without x { a - b } }", 2, "must touch x"),
        ("pattern p { a - b\n without a { a - b } }", 2, "new name"),
        ("pattern p { a - b - c\n a !<-> c }", 2, "two things"),
        ("pattern p {\n a -\n b }", 2, "expected a vertex"),
        ("pattern p {\n a - b\n", 2, "closed"),
        ("pattern p { a:\u201cx\u201d - b }", 1, "plain quotes"),
        ('pattern p { a:"x\\q" - b }', 1, "backslash"),
        ("pattern p { a \u2013 b }", 1, "plain hyphen"),
        ("pattern p { a - b }\npattern p { a - b }", 2, "twice"),
        ("\n\npatern p { a - b }", 3, "did you mean 'pattern'"),
        ("pattern broker { a - b }\ncount borker", 2, "did you mean 'broker'"),
        ("list triangle limt 3", 1, "did you mean 'limit'"),
        ("list triangle limit", 1, "needs a value"),
        ("list triangle limit many", 1, "whole number"),
        ("list triangle limit 3 limit 4", 1, "contradicts"),
        ("count triangle induced non_induced", 1, "contradicts"),
        ("list motifs(4)", 1, "only 'count'"),
        ("count motifs()", 1, r"motifs\(4\)"),
        ("mine frequent max_edges 2", 1, "threshold"),
        ("mine frequent min_support 0", 1, "at least 1"),
        ("count triangle\noption disable lx", 2, "no optimisation"),
        ("option allow_c\ncount triangle", 1, "no option"),
        ("\nsearch s on triangle { to_add %{ }", 2, "never closed"),
        ("# nothing\n", 1, "no pattern"),
    ],
)
def test_errors_name_the_line(text, line, complaint):
    with pytest.raises(InputError, match=rf"^p\.pat:{line}: .*{complaint}"):
        read_patterns(saved(text))


def test_hooks_are_never_dropped_silently():
    with pytest.raises(InputError, match="only run applies"):
        Pattern(saved("search s on triangle { to_add %{ return false; %} }"))


def test_damaged_text_is_parsed_or_refused():
    rng = random.Random(2)
    outcomes = set()
    for _ in range(400):
        text = list(PROGRAM)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text[at : at + rng.randrange(4)] = rng.choice(["", *"{}()[]-<>!:;,\"'\\#*\n\0é9 "])
        try:
            outcomes.add(type(jobs_of(parse("".join(text), "p.pat"))))
        except InputError as error:
            assert str(error).startswith("p.pat:")
            outcomes.add(InputError)
    assert outcomes == {list, InputError}


@pytest.mark.parametrize(
    ("word", "complaint"),
    [
        ("5-cliqe", "did you mean '5-clique'"),
        ("clique-5", "did you mean '5-clique'"),
        ("tailed-triange", "did you mean 'tailed-triangle'"),
        ("triangel", "did you mean 'triangle'"),
        ("six-cycle", "did you mean 'K-cycle'"),
        ("4-motif", "no built-in pattern"),
        ("missing.pat", "no such pattern file"),
        ("nowhere/a-b", "no such pattern file"),
        ("my-querry.pat", "did you mean 'my-query.pat'"),
    ],
)
def test_a_near_miss_is_never_a_pattern(word, complaint):
    saved("a - b", "my-query.pat")
    with pytest.raises(InputError, match=complaint):
        Pattern(word)


@pytest.mark.parametrize("body", ["a-b", "0-1", "u1-u2", "hub-leaf", "star - path", "start-end"])
def test_a_short_body_is_no_near_miss(body):
    assert Pattern(body).size == 2


def test_a_built_in_comes_before_a_file_and_a_file_before_a_body():
    for name in ("triangle", "a-b"):
        saved("x - y - z - w", name)
    assert (Pattern("triangle").size, Pattern("a-b").size) == (3, 4)


@pytest.mark.parametrize(
    ("text", "format", "body"),
    [
        ("# a path\n2 1\n1 0\n", None, "2 - 1 - 0"),
        ("Source,Target\r\nu,v\r\nv,w\r\n", None, "u - v - w"),
        ("t u\nu v\n", None, "t - u - v"),
        ("0 1 {}\n1 2 {}\n", None, "0 - 1 - 2"),
        ("YAL-1 -3\n", None, "0 - 1"),
        ("a - b\nb - c\n", None, "a - b - c"),
        ("a-b; b-c\n", None, "a - b - c"),
        ("a -b\n", None, "a - b"),
        ("a:x - b\n", None, "a:x - b"),
        ("pattern p {\n a - b\n}\n", None, "a - b"),
        ("t 3 2\nv 0 5 1\nv 1 6 2\nv 2 5 1\ne 0 1 0\ne 1 2 0\n", None, "0:5 - 1:6 - 2:5"),
        ("t # 0\nv 0 a\nv 1 b\ne 0 1 0\nt # -1\n", None, "0:a -[0]- 1:b"),
        ("t 2 1\nv 0 -1 1\nv 1 4 1\ne 0 1\n", None, "0:-1 - 1:4"),
        ("1 2\n2 3\n1 3 1\n", "peregrine", "1 - 2 - 3; 1 !- 3"),
        ("1 7 2 -1\n", "peregrine", "1:7 - 2"),
        ("3 1 1\n1 2\n2 3 1\n", "peregrine", "1 - 2; without 3 { 3 - 1; 3 - 2 }"),
    ],
)
def test_other_files(text, format, body):
    assert read_patterns(saved(text, "query"), format=format) == [Pattern(body)]


@pytest.mark.parametrize(
    ("text", "line", "complaint"),
    [
        ("1 2\n2 3\n1 3 1\n", 3, "--pattern-format peregrine"),
        ("1 2\n2 2\n", 2, "itself"),
        ("t # 0\nv 0 a\nv 1 a\ne 0 1\nt # 1\nv 0 a\ne 0 0\n", 7, "itself"),
        ("t # 0\nv 0 a\nv 1 a\ne 0\n", 4, "a row of a query graph"),
        ("t 3 3\nv 0 a\nv 1 a\nv 2 a\ne 0 1\ne 1 2\n", 1, "promises"),
        ("t # 0\nv 0 a\nv 1 a\ne 0 1\ne 1 2\n", 5, "no 'v' row"),
    ],
)
def test_bad_graph_files(text, line, complaint):
    with pytest.raises(InputError, match=f"^query:{line}: .*{complaint}"):
        Pattern(saved(text, "query"))


def test_a_family_and_patterns_are_answered_in_their_order():
    triangle = [(0, 1), (1, 2), (2, 0)]
    cliques, counts, census = run("count cliques(), wedge, motifs(3), triangle", triangle)
    assert cliques == {1: 3, 2: 3, 3: 1}
    assert (counts["wedge"], counts["triangle"], census["wedge"]) == (3, 1, 0)


@pytest.mark.parametrize(("first", "doubted"), [("4 5", True), ("5 4", False)])
def test_a_first_row_that_could_be_counts_is_an_edge_with_a_note(tmp_path, caplog, first, doubted):
    (path := tmp_path / "p.txt").write_text(f"{first}\n1 2\n2 3\n3 4\n4 1\n1 3\n")
    assert len(Pattern(path).edges) == 6
    assert ("p.txt:1: this row was read as an edge" in caplog.text) == doubted
