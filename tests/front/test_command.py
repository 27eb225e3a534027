"""The command: its output, its JSON and its exit statuses."""

import csv
import io
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import sandslash_compiler as ss
from sandslash_compiler.cli.commands import COMMANDS
from sandslash_compiler.cli.flags import ARGUMENTS
from sandslash_compiler.cli.parsing import parse

FRIENDS = "examples/graphs/friends.txt"
PHASES = {"load", "compile", "mine", "write"}


@pytest.fixture(autouse=True)
def small_files(sandslash):
    Path("paw.txt").write_text("1 2\n2 3\n3 1\n3 40\n")
    Path("path.lg").write_text("t # 1\nv 0 a\nv 1 a\nv 2 b\ne 0 2\ne 1 2\n")
    Path("two.pat").write_text("pattern closed { a-b-c-a }\npattern open induced { a-b-c }\n")
    Path("hook.pat").write_text("search s on triangle {\n to_add %{ return true; %}\n}\n")


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def test_count_in_json(sandslash):
    answer = sandslash("count", "triangle", "paw.txt", "--json").json
    (result,) = answer["results"]
    assert (answer["graph"]["vertices"], answer["graph"]["edges"]) == (4, 4)
    assert (result["name"], result["count"]) == ("triangle", 1)
    assert result["edges"] == [[0, 1], [0, 2], [1, 2]]
    assert answer["seconds"].keys() == PHASES and min(answer["seconds"].values()) >= 0


@pytest.mark.parametrize(
    ("flags", "said", "count"),
    [
        ([], ["Matches", "non-induced", "undirected"], "5"),
        (["--induced"], ["; induced"], "2"),
        (["--mappings"], ["Mappings"], "10"),
        (["--directed"], ["; directed"], "5"),
    ],
)
def test_output_for_people_says_its_meanings(sandslash, flags, said, count):
    meaning, _, row = sandslash("count", "wedge", *flags, "paw.txt").out.splitlines()
    assert all(word in meaning for word in said)
    assert row.split()[:2] == ["wedge", count]


def test_a_huge_count_prints_in_full(sandslash):
    Path("star.txt").write_text("".join(f"0 {leaf}\n" for leaf in range(1, 701)))
    assert "105,607,126,843,102,415,300" in sandslash("count", "9-star", "star.txt").out


def test_a_file_with_several_patterns(sandslash):
    results = sandslash("count", "two.pat", "paw.txt", "--json").json["results"]
    assert [(row["name"], row["count"]) for row in results] == [("closed", 1), ("open", 2)]
    header, *listed = rows(sandslash("list", "two.pat", "paw.txt", "--pattern", "open").out)
    assert header == ["a", "b", "c"]
    assert sorted(map(sorted, listed)) == [["1", "3", "40"], ["2", "3", "40"]]


def test_csv_goes_to_a_file_beside_json(sandslash):
    answer = sandslash("count", "two.pat", "paw.txt", "--per", "vertex", "-o", "t.csv", "--json")
    assert {"graph", "seconds"} <= answer.json.keys()
    assert Path("t.csv").read_text().split() == [
        "id,closed,open",
        "1,1,1",
        "2,1,1",
        "3,1,2",
        "40,0,2",
    ]


def test_a_listing_into_a_folder_is_in_parts(sandslash):
    (part,) = sandslash("list", "wedge", "paw.txt", "-o", "out/", "--json").json["parts"]
    assert len(rows(Path(part).read_text())) == 1 + 5
    assert sandslash("list", "wedge", "paw.txt", "-o", "other/", "--limit", 1).status == 2


def test_orbits_per_edge_name_both_ends(sandslash):
    header, *table = rows(sandslash("orbits", 3, "paw.txt", "--per", "edge").out)
    assert (header[:2], len(header), len(table)) == (["source", "target"], 4, 4)


def test_exists_answers_by_its_status_but_not_under_run(sandslash):
    assert sandslash("exists", "triangle", "paw.txt", "--json").json["exists"] is True
    assert sandslash("exists", "4-clique", "paw.txt").status == 1
    assert (
        sandslash("run", "exists 4-clique", "paw.txt", "--json").json["jobs"][0]["exists"] is False
    )


def test_run_gives_an_object_for_each_job(sandslash):
    Path("jobs.pat").write_text(
        "pattern loop { a -> b -> c -> a }\n"
        "count loop, wedge\ncount motifs(3)\nlist loop\ncount cliques()\n"
    )
    counts, census, listing, cliques = sandslash("run", "jobs.pat", "paw.txt", "--json").json[
        "jobs"
    ]
    assert [row["count"] for row in counts["results"]] == [1, 5]
    assert {row["name"]: row["count"] for row in census["results"]} == {"wedge": 2, "triangle": 1}
    assert [sorted(row) for row in listing["rows"]] == [[1, 2, 3]]
    assert {row["size"]: row["count"] for row in cliques["results"]}[3] == 1
    assert all(job["seconds"].keys() == PHASES for job in (counts, census, listing, cliques))
    directed = sandslash("run", "jobs.pat", "paw.txt", "--json", "--directed").json["jobs"]
    assert len(directed[1]["results"]) == 13


def test_frequent_patterns_can_be_saved_and_counted(sandslash):
    found = sandslash("fsm", "path.lg", "--min-support", 1, "--json", "-o", "found.pat").json
    assert [(sorted(row["labels"]), row["support"]) for row in found["results"]] == [
        (["a", "b"], 1),
        (["a", "a", "b"], 1),
    ]
    counted = sandslash("count", "found.pat", "path.lg", "--json").json
    assert [row["count"] for row in counted["results"]] == [2, 1]


def test_a_checkpoint_belongs_to_one_question(sandslash):
    words = ("paw.txt", "--checkpoint", "saved.json", "--json")
    for _ in range(2):
        assert sandslash("count", "wedge", *words).json["results"][0]["count"] == 5
    for other in (["triangle"], ["wedge", "--mappings"], ["wedge", "--induced"]):
        assert sandslash("count", *other, *words).status == 2


def test_stats(sandslash):
    words = ("count", "4-cycle", FRIENDS, "--stats", "--disable", "lc")
    assert sandslash(*words, "--json").json["stats"][0]["visited"][0] > 0
    assert "level 1" in sandslash(*words).out


def test_compile_and_explain(sandslash):
    assert sandslash("compile", "diamond", "-o", "k.c").status == 0
    assert (
        Path("k.c").read_text()
        == sandslash("compile", "diamond").out
        == ss.compile("diamond").source
    )
    explained = sandslash("explain", "diamond", "--induced", "paw.txt", "--json").json
    assert "diamond" in explained["explanation"] and explained["graph"]["edges"] == 4


def test_convert_and_info(sandslash):
    assert sandslash("convert", "path.lg", "path.ssg").status == 0
    graph = sandslash("info", "path.ssg", "--json").json["graph"]
    assert (graph["vertices"], graph["edges"], graph["labels"]) == (3, 2, {"a": 2, "b": 1})
    assert "a (2), b (1)" in sandslash("info", "path.ssg").out


def test_cache(python, tmp_path):
    snippet = """
from sandslash_compiler.cli import main
for words in ("count triangle paw.txt", "cache info --json", "cache clear", "cache info --json"):
    main(words.split())"""
    printed = python(snippet, SANDSLASH_CACHE=tmp_path / "cache").splitlines()
    full, empty = (line for line in printed if line.startswith("{"))
    assert '"kernels": 0' in empty and '"kernels": 0' not in full


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("", "usage"),
        ("cuont triangle paw.txt", "did you mean 'count'"),
        ("count triangle", "GRAPH"),
        ("count triangle paw.txt extra", "extra"),
        ("count triangle paw.txt --induce", "did you mean '--induced'"),
        ("count triangle paw.txt --limit 3", "but for list"),
        ("count triangle paw.txt --per vertx", "did you mean 'vertex'"),
        ("count triangle paw.txt --disable lc,simdd", "did you mean 'simd'"),
        ("count triangle paw.txt --threads 0", "at least 1"),
        ("count triangle paw.txt --threads two", "--threads"),
        ("count triangle paw.txt --timeout nan", "seconds"),
        ("count triangle paw.txt --order a,b,z", "order"),
        ("count triangle paw.txt --plot x.docx", ".png"),
        ("count triangle missing.txt", "missing.txt"),
        (f"count {FRIENDS} triangle", "the pattern comes first"),
        ("count a:x-b paw.txt", "label"),
        ("count hook.pat paw.txt", "--allow-c"),
        ("count hook.pat paw.txt --allow-c", "sandslash run"),
        ("run hook.pat paw.txt", "hook.pat:1: "),
        ("run two.pat paw.txt --set k=1", "no search declares"),
        ("list triangle paw.txt --json", "-o FILE"),
        ("list triangle paw.txt --limit -1", "at least 0"),
        ("list triangle paw.txt -o paw.txt", "would be lost"),
        ("list triangle path.lg --attributes paw.txt -o paw.txt", "would be lost"),
        ("list triangle paw.txt -o nowhere/x.csv", "no folder"),
        ("list two.pat paw.txt", "--pattern NAME"),
        ("exists two.pat paw.txt --pattern opne", "did you mean 'open'"),
        ("motifs 99 missing.txt", "at most"),
        ("motifs 3 paw.txt --estimate 0.1 --where vertex.degree>1 --plot x.png", "exact totals"),
        ("orbits 7 missing.txt", "at most 6"),
        ("fsm path.lg", "--min-support"),
        ("fsm path.lg --min-support 0", "at least 1"),
        ("compile triangle --job lst", "did you mean 'list'"),
        ("convert paw.txt paw.csv", ".ssg"),
        ("cache clean", "did you mean 'clear'"),
    ],
)
def test_bad_usage(sandslash, words, complaint):
    outcome = sandslash(*words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert complaint in outcome.err


def test_a_time_out_gives_no_answer(sandslash):
    outcome = sandslash("count", "12-path", FRIENDS, "--disable", "lc", "--timeout", 0.2, "--json")
    assert (outcome.status, outcome.out) == (3, "")
    assert "time-out" in outcome.err


def test_a_closed_pipe_ends_the_run_quietly():
    command = [sys.executable, "-m", "sandslash_compiler", "list", "5-path", FRIENDS]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"a,b,c,d,e"
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    assert process.returncode == 0


@pytest.mark.parametrize(("redirection", "status"), [(">&-", 0), ("| true", 0), ("> /dev/full", 3)])
def test_standard_output_that_takes_nothing(redirection, status):
    if "full" in redirection and not Path("/dev/full").exists():
        pytest.skip("there is no /dev/full")
    command = f"{shlex.quote(sys.executable)} -m sandslash_compiler info paw.txt {redirection}"
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], capture_output=True)
    assert done.returncode == status and b"Traceback" not in done.stderr


def test_a_cached_count_imports_no_heavy_library(python):
    snippet = """
import sys
from sandslash_compiler.cli import main
main(["count", "triangle", "paw.txt"])
print({"jinja2", "lark", "networkx", "pandas", "matplotlib", "pycparser"} & set(sys.modules))"""
    python(snippet)
    assert python(snippet).splitlines()[-1] == "set()"


@pytest.mark.parametrize("name", COMMANDS)
def test_help_shows_examples_that_parse(sandslash, name):
    shown = sandslash(name, "--help").out
    for example in COMMANDS[name].examples:
        assert example in shown
        assert parse(shlex.split(example)).handler == COMMANDS[name].handler


def test_the_manual_names_every_command_and_flag():
    page = (Path(__file__).resolve().parents[2] / "docs" / "command-line.md").read_text()
    flags = [key.split()[0] for key in ARGUMENTS if key.startswith("-")]
    assert [word for word in [*COMMANDS, *flags] if word not in page] == []


def test_the_c_of_vertex_extension_follows_directions(sandslash):
    words = "compile", "examples/low_level/cliques_by_pruning.pat"
    assert "" != sandslash(*words, "--directed").out != sandslash(*words).out
