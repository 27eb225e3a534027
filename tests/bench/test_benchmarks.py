import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def benchmarks(monkeypatch):
    monkeypatch.delenv("PEERS", raising=False)

    def run(*words):
        command = [sys.executable, "-m", "benchmarks", *map(str, words)]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)

    return run


def test_a_small_run_is_confirmed_by_networkx(benchmarks, tmp_path):
    saved = tmp_path / "run.json"
    done = benchmarks("--vertices", 100, "--only", "clique4", "--json", saved)
    assert done.returncode == 0, done.stdout + done.stderr
    [row] = json.loads(saved.read_text())["rows"]
    assert row["ours"]["answer"] == row["rivals"]["networkx"]["answer"] != []
    assert "| clique4 | generated |" in done.stdout
    assert benchmarks("--load", saved).stdout == done.stdout


def test_a_peer_that_disagrees_is_named_and_not_timed(benchmarks, tmp_path, monkeypatch):
    peer = tmp_path / "kClist" / "kClistNodeParallel"
    peer.parent.mkdir()
    peer.write_text("#!/bin/sh\necho 'Number of 4-cliques: 1; mining seconds 2.0'\n")
    peer.chmod(0o755)
    monkeypatch.setenv("PEERS", str(tmp_path))
    done = benchmarks("--vertices", 100, "--only", "clique4", "--no-libraries")
    assert done.returncode == 1
    assert "kClist gives another answer" in done.stdout
    assert "speed-up" not in done.stdout


def test_losses_are_reported(benchmarks, tmp_path):
    saved = tmp_path / "run.txt"
    saved.write_text("clique4:a  0.2000 s  0.5x kClist\nclique5:a  0.1000 s  18.0x kClist\n")
    assert "| cliques | peer | 2 | 3.0x | **0.50x** |" in benchmarks("--load", saved).stdout


def test_the_page_shows_the_recorded_results():
    program = (
        "from benchmarks.page import *\n"
        "text, records = PAGE.read_text(), load_records()\n"
        "assert filled(text, records) == text, 'run python -m benchmarks.page'\n"
        "assert all(f' {record.table}: ' in text for record in records), 'a table is not shown'"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_search_for_traps_covers_every_connected_pattern():
    command = [sys.executable, "-m", "benchmarks.plans", "examples/graphs/friends.txt", "--sizes=4"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("6 patterns")
