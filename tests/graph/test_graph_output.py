"""CSV, Parquet and .npy."""

import csv
import gzip
import os
import random
import subprocess
import sys

import numpy as np
import pytest
from graph_files import edges_of

from sandslash_compiler.errors import InputError, SandslashError
from sandslash_compiler.io.reading import read_graph
from sandslash_compiler.io.writers import atomic_file, write_table


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("rows", [0, 3, 70_000])
def test_integers(tmp_path, rows):
    rng = np.random.default_rng(rows)
    table = rng.integers(-(2**63), 2**63, (rows, 3)) >> rng.integers(0, 64, (rows, 3))
    edges = [-(2**63), 2**63 - 1, *(10**k - less for k in range(19) for less in (0, 1))]
    table.flat[: len(edges)] = edges[: table.size]
    batches = [table[:1], (table[1:, 0], table[1:, 1:])]
    assert write_table(tmp_path / "t.csv", "abc", batches) == rows
    assert rows_of(tmp_path / "t.csv") == [list("abc"), *table.astype(str).tolist()]
    write_table(tmp_path / "t.npy", "abc", batches)
    assert np.array_equal(np.load(tmp_path / "t.npy"), table)


def test_counts_stay_exact_and_formulas_stay_text(capsysbinary):
    ids = np.array(["=1+1", "-3", "-2.5e3", "@x", "+a", "'=b", "'c", "a,b"], object)
    write_table(None, ["id", "=n"], [(ids, np.full(len(ids), 2**127, object))])
    cells = ["'=1+1", "-3", "-2.5e3", "'@x", "'+a", "''=b", "'c", '"a,b"']
    assert capsysbinary.readouterr().out.decode() == "id,'=n\n" + "".join(
        f"{c},{2**127}\n" for c in cells
    )


@pytest.mark.parametrize("name", ["t.csv", "t.tsv", "t.csv.gz"])
@pytest.mark.parametrize("seed", range(8))
def test_any_id_reads_back_as_itself(tmp_path, name, seed):
    rng = random.Random(seed)
    ids = ["".join(rng.choices("=+-@'\",;|#% \t\n\xa0é1a", k=rng.randint(1, 4))) for _ in range(60)]
    edges = np.array([(rng.choice(ids), rng.choice(ids)) for _ in range(150)], object)
    write_table(tmp_path / name, ["from", "to"], [edges])
    due = {(u, v) for u, v in edges.tolist() if u != v}
    assert edges_of(read_graph(tmp_path / name, directed=True)) == due
    if name.endswith("gz"):
        assert gzip.decompress((tmp_path / name).read_bytes()).startswith(b"from,to\n")


def test_parquet(tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    batch = np.array(["=a", "b"], object), np.array([1, 2]), np.array([2**127, 3], object)
    assert write_table(tmp_path / "t.parquet", "abc", [batch, batch]) == 4
    due = {"a": ["=a", "b"] * 2, "b": [1, 2] * 2, "c": [2**127, 3] * 2}
    assert parquet.read_table(tmp_path / "t.parquet").to_pydict() == due
    write_table(tmp_path / "t.parquet", "ab", [])
    assert parquet.read_table(tmp_path / "t.parquet").to_pydict() == {"a": [], "b": []}


@pytest.mark.parametrize("later", ["a", "007", 2**63])
def test_parquet_never_narrows_a_later_batch(tmp_path, later):
    parquet = pytest.importorskip("pyarrow.parquet")
    batches = [np.array([1], object), np.array([later], object)]
    with pytest.raises(InputError, match="one type"):
        write_table(tmp_path / "t.parquet", "a", batches)
    write_table(tmp_path / "t.parquet", "a", batches[::-1])
    found = parquet.read_table(tmp_path / "t.parquet")["a"].to_pylist()
    assert list(map(str, found)) == [str(later), "1"]


def test_a_count_is_not_written_as_the_id_that_equals_it(tmp_path):
    write_table(tmp_path / "t.csv", "an", [(np.array([2.0, "b"], object), np.array([2, 2]))])
    assert rows_of(tmp_path / "t.csv")[1:] == [["2.0", "2"], ["b", "2"]]


@pytest.mark.parametrize("values", [["a"], [2**63]])
def test_npy_refuses_what_it_cannot_hold(tmp_path, values):
    with pytest.raises(InputError, match="only 64-bit integers"):
        write_table(tmp_path / "t.npy", "a", [np.array(values, object)])
    assert not list(tmp_path.iterdir())


def test_a_failure_leaves_the_old_file(tmp_path):
    def batches():
        yield np.ones((1, 1), int)
        raise KeyboardInterrupt

    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_table(tmp_path / "t.csv", "a", batches())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_links_and_permissions_are_kept(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    with atomic_file(tmp_path / "link") as file:
        file.write(b"new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_a_bad_path_is_refused_before_any_work(tmp_path):
    for path in tmp_path / "missing" / "t.csv", tmp_path:
        with pytest.raises(InputError, match="cannot be written"):
            write_table(path, "a", (1 / 0 for _ in "a"))


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk():
    with pytest.raises(SandslashError, match="No space left"):
        write_table("/dev/full", "a", [np.ones((1, 1), int)])


def test_a_closed_pipe_is_quiet():
    snippet = """
import contextlib, itertools, numpy
from sandslash_compiler.io.writers import write_table
with contextlib.suppress(BrokenPipeError):
    write_table(None, "a", itertools.repeat(numpy.ones((99, 1), int)))
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", snippet], **pipes) as process:
        assert process.stdout.readline() == b"a\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
