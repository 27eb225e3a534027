"""Each kind of job gives one answer: whole, resumed, on a cluster or short of memory."""

import csv
import shutil
from math import comb
from pathlib import Path

import numpy as np
import pytest

import sandslash_compiler as ss
from machine.jobs import FRIENDS, JOBS, expected, friends
from sandslash_compiler.cli import main

on_the_cluster = pytest.mark.xdist_group("cluster")


def test_the_command_refuses_a_foreign_checkpoint(tmp_path, capsys):
    def status(*words):
        return main([*map(str, words), "--checkpoint", str(tmp_path / "job")])

    (smaller := tmp_path / "smaller.txt").write_text("1 2\n2 3\n3 1\n")
    assert status("count", "triangle", FRIENDS) == 0
    assert status("count", "triangle", FRIENDS, "--threads", 3) == 0
    assert status("count", "triangle", smaller) == 2
    assert "another graph" in capsys.readouterr().err
    for other in (["count", "wedge"], ["exists", "triangle"], ["count", "--mappings", "triangle"]):
        assert status(*other, FRIENDS) == 2
        assert "another job" in capsys.readouterr().err


def test_failed_allocations_give_an_error_or_the_right_answer(python):
    header = Path(__file__).with_name("failing_allocator.h")
    python(
        """
import os
import sandslash_compiler as ss
from machine.jobs import JOBS, expected

for name in ("census", "labelled", "list", "frequent"):
    answer, errors = expected(name), 0
    for odds in [1, 2, 3, 5, 10, 20, 50, 100, 300] * 3:
        os.environ["FAIL_ONE_IN"] = str(odds)
        try:
            assert JOBS[name](threads=3) == answer, name
        except ss.LimitError:
            errors += 1
    del os.environ["FAIL_ONE_IN"]
    assert errors, name
""",
        SANDSLASH_CFLAGS=f"-O0 -include '{header}'",
    )


@on_the_cluster
@pytest.mark.parametrize("name", JOBS)
def test_a_job_on_a_cluster(name, client):
    assert JOBS[name](client=client) == expected(name)


@on_the_cluster
def test_128_bit_tables_travel_between_stages_on_a_cluster(client):
    star = ss.Graph.from_edges([(0, leaf) for leaf in range(1, 2001)])
    found = ss.count("6-star", star, per="vertex", client=client)
    assert found.counts[:, 0].tolist() == [comb(2000, 6), *[comb(1999, 5)] * 2000]


@on_the_cluster
def test_the_command_lists_to_part_files_on_a_cluster(client, tmp_path):
    words = ["list", "4-clique", str(FRIENDS), "-o", f"{tmp_path}/"]
    assert main([*words, "--scheduler", client.scheduler.address]) == 0
    tables = [list(csv.reader(part.read_text().splitlines())) for part in tmp_path.iterdir()]
    assert {tuple(table[0]) for table in tables} == {tuple("abcd")}
    rows = [list(map(int, row)) for table in tables for row in table[1:]]
    assert sorted(rows) == expected("list")


@on_the_cluster
@pytest.mark.parametrize("shared", [True, False])
def test_a_worker_maps_a_stored_graph_if_it_has_the_same_file(
    shared, client, tmp_path, monkeypatch
):
    friends().save(path := tmp_path / "friends.ssg")
    graph = ss.read_graph(path)
    if not shared:  # the workers find something else at that path
        (tmp_path / "other").write_bytes(bytes(path.stat().st_size))
        shutil.move(tmp_path / "other", path)
    sent, scatter = [], client.scatter
    monkeypatch.setattr(client, "scatter", lambda v, **how: sent.extend(v) or scatter(v, **how))
    assert ss.count("house", graph, client=client) == expected("count")
    arrays = [value for value in sent if isinstance(value, np.ndarray)]
    assert any(np.shares_memory(array, graph.neighbours) for array in arrays) != shared
