"""What `sandslash compile` writes."""

import random
import re
import shutil
import subprocess

import pytest

import sandslash_compiler as ss
from core import oracle
from sandslash_compiler.analysis.graphlets import numbered_orbits
from sandslash_compiler.backend.emit.files import c_files
from sandslash_compiler.backend.lowering.program import lower
from sandslash_compiler.engines.nests.report import c_source
from sandslash_compiler.frontend.builtin import lookup
from sandslash_compiler.options import Options
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.planner import plan
from sandslash_compiler.planner.query import Query

WORLD = oracle.random_world(random.Random(7), 12, 0.6)
FEED = ss.Pattern("a -> b -> c -> d; a -> d; a - e - b")
LONE = ss.Pattern("a - b - c - a; without x { x - a; x - b; x - c }")


@pytest.fixture(params=["gcc", "clang"])
def program(request, tmp_path):
    if not shutil.which(request.param):
        pytest.skip(f"{request.param} is not installed")

    def run(patterns, job, edges=None):
        (tmp_path / "main.c").write_text(c_source(patterns, job, Options(), main=True))
        (tmp_path / "edges").write_text(
            edges or "# a comment\n" + "".join(f"{u}\t{v}\r\n" for u, v in WORLD.arcs)
        )
        flags = ["-O1", "-march=native", "-Wall", "-Wextra", "-Werror", "-pthread"]
        subprocess.run([request.param, *flags, "main.c", "-o", "main"], cwd=tmp_path, check=True)
        return subprocess.run(["./main", "edges"], cwd=tmp_path, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(
    "patterns", [[lookup("house").replace(induced=True), FEED], [lookup("5-clique"), LONE]]
)
def test_a_standalone_program_counts(patterns, program):
    assert program(patterns, "count").stdout.split() == [
        str(len(oracle.matches(p, WORLD))) for p in patterns
    ]


def test_a_standalone_program_lists_and_finds(program):
    rows = [tuple(map(int, line.split())) for line in program([FEED], "list").stdout.splitlines()]
    assert sorted(rows) == oracle.matches(FEED, WORLD) != []
    assert program([lookup("9-clique")], "exists").returncode == 1
    malformed = program([lookup("triangle")], "exists", "1 2\n3\n")
    assert (malformed.returncode, malformed.stderr[:8]) == (2, "edges:2:")


@pytest.mark.parametrize("program", ["gcc"], indirect=True)
def test_a_standalone_program_never_misreads(program):
    edges = "New York,Boston\nBoston, Salem\n\nSalem,New York\t\n"
    assert program([lookup("triangle")], "count", edges).stdout == "1\n"
    for edges in ("1 2\r2 3\r1 3\r", '"a,b",c\n', "Source,Target\na,b\n", "u v\n1 2\n"):
        assert program([lookup("triangle")], "count", edges).returncode == 2


@pytest.mark.parametrize("job", ["count", "list"])
def test_the_heading_ties_the_users_names_to_the_loops(job):
    pattern = ss.Pattern("hub - left - right - hub; hub - tip - left")
    heading = c_source([pattern], job, Options()).partition("*/")[0]
    assert all(
        words in heading
        for words in ("hub - left", "partial orders:", "matching order:", " = v0", " = v1")
    )


def test_a_users_text_never_becomes_code():
    hostile = "*/ #error oops ??/\n\\"
    pattern = ss.Pattern([("a", "b")], labels={"a": hostile}, name=hostile)
    source = c_source([pattern], "count", Options())
    assert "oops" in source.partition("*/")[0]
    assert "oops" not in source.partition("*/")[2]
    subprocess.run(
        ["cc", "-fsyntax-only", "-Wall", "-Werror", "-xc", "-"], input=source, text=True, check=True
    )
    with pytest.raises(ss.SandslashError, match="no labels"):
        c_source([pattern], "count", Options(), main=True)


def test_isomorphic_patterns_share_a_kernel(quick_builds, monkeypatch):
    graph, rng = WORLD.graph(), random.Random(8)
    assert ss.count(FEED, graph) == sum(map(len, ss.matches(FEED, graph)))
    monkeypatch.setattr(subprocess, "Popen", None)
    monkeypatch.setattr("sandslash_compiler.planner.planner.plan", None)
    for _ in range(5):
        other = oracle.renumbered(FEED, rng)
        rows = sorted(tuple(row) for batch in ss.matches(other, graph) for row in batch.tolist())
        assert rows == oracle.matches(other, WORLD)
        assert ss.count(other, graph) == len(rows)


def test_threads_that_share_a_hub_never_add_to_its_edges_plainly():
    """Two nests deal out a hub's edges differently. The lost update is too rare to run into."""
    context = PlanContext.of(Options(), None, 4)
    queries = [Query(*orbit) for orbit in numbered_orbits(4, "edge")]
    (program,) = plan("local", queries, context).programs
    own = "".join(c_files(lower(program, context)))
    guards = set(re.findall(r"ss_store\w*\(output.*, (.*)\);", own))
    assert guards - {"ss_is_contended(worker)"} == {"parts != SS_ALL_PARTS"}
