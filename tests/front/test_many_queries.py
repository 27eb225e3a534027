"""A folder of queries, or a file of several, against one graph."""

import csv
import json
from pathlib import Path

import pytest

import sandslash_compiler as ss

GRAPH = "examples/graphs/friends.txt"


@pytest.fixture
def folder(sandslash):
    Path("set").mkdir()
    for name, pattern in ("q1.pat", "33-star"), ("q2.pat", "40-path"), ("q10.pat", "45-star"):
        Path("set", name).write_text(str(ss.Pattern(pattern)))
    Path("set/.hidden").write_text("(")
    return "set"


def test_a_query_that_times_out_has_its_row_and_the_rest_go_on(sandslash, folder):
    outcome = sandslash("count", folder, GRAPH, "--timeout", 1, "--json", "--threads", 1)
    rows = [(r["name"], r["status"], r["count"]) for r in json.loads(outcome.out)["results"]]
    assert outcome.status == 3
    assert rows == [
        ("q1", "done", ss.count("33-star", GRAPH)),
        ("q2", "timed out", None),
        ("q10", "done", ss.count("45-star", GRAPH)),
    ]


def test_a_count_past_the_limit_has_its_row():
    star = ss.Graph.from_edges([(0, leaf) for leaf in range(1, 300)])
    huge, small = ss.count(["100-star", "wedge"], star, each=True)
    assert (huge.total, small.total, small.status) == (None, 299 * 298 // 2, "done")
    assert "2^128" in huge.status


def test_a_file_of_several_graphs(sandslash):
    edge = "t # 1\nv 0\nv 1\ne 0 1\n"
    Path("two.txt").write_text(f"t # 0\nv 0\nv 1\nv 2\ne 0 1\ne 1 2\ne 2 0\n{edge}t # -1\n")
    words = "count", "two.txt", GRAPH, "--pattern-format", "tve"
    assert sandslash(*words, "-o", "rows.csv").status == 0
    with open("rows.csv") as file:
        rows = [(row["name"], int(row["count"])) for row in csv.DictReader(file)]
    assert rows == [("two_1", ss.count("triangle", GRAPH)), ("two_2", 1980)]
    assert "1,980" in sandslash(*words, "--pattern", "two_2").out


def test_faults_are_named_before_anything_runs(sandslash, folder):
    Path("empty").mkdir()
    assert "no pattern file" in sandslash("count", "empty", GRAPH).err
    assert "--pattern NAME" in sandslash("exists", folder, GRAPH).err
    assert "leave out --per" in sandslash("count", folder, GRAPH, "--each", "--per", "edge").err
    Path("set/q3.pat").write_text("a - b\nb - b")
    outcome = sandslash("count", folder, GRAPH, "--timeout", 5)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("set/q3.pat:2:")
