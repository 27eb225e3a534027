"""Stages on a real cluster, whose workers may die."""

import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from machine.toy import ENDLESS, GRAPH, Toy, run, run_and_verify, save_rows, wait_until
from sandslash_compiler.errors import InputError, LimitError, SandslashError, TimeLimitError
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.call import ENOUGH, OVERFLOW
from sandslash_compiler.runtime.cluster import connection
from sandslash_compiler.runtime.partial import PartialResult

deck = pytest.importorskip("sandslash_compiler.runtime.cluster.deck")
pytestmark = pytest.mark.xdist_group("cluster")

SLOW = Toy(1500, microseconds=1000, rows=2)


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    monkeypatch.setattr(deck, "_SLICE_SECONDS", 0.05)


def busy_workers(client):
    """The process ids of the workers that are in a slice."""

    def busy(dask_worker):
        return any("run_slice" in task.key for task in dask_worker.state.executing) and os.getpid()

    return [pid for pid in client.run(busy).values() if pid]


def with_a_worker_killed(client, job):
    with ThreadPoolExecutor() as pool:
        result = pool.submit(job)
        before = set(client.nthreads())
        os.kill(wait_until(lambda: busy_workers(client))[0], signal.SIGKILL)
        wait_until(lambda: before - set(client.nthreads()))
        return result.result()


@pytest.mark.parametrize("stage", [Toy(0), Toy(1), Toy(5000), SLOW], ids=range(4))
def test_every_task_counts_once(stage, client):
    run_and_verify(stage, client=client)


def test_an_address_serves_as_well_as_a_client(client):
    run_and_verify(scheduler=client.scheduler.address)


def test_a_killed_worker_changes_no_sum_and_repeats_no_row(client):
    SLOW.verify(with_a_worker_killed(client, lambda: run(SLOW, client=client)))


def test_a_killed_worker_repeats_no_row_in_part_files(client, tmp_path):
    with Executor(Options(client=client)) as executor:
        parts = with_a_worker_killed(
            client, lambda: executor.write_parts(SLOW, GRAPH, tmp_path, ".npy", save_rows)
        )
    assert len(parts) > 1
    assert parts == sorted(tmp_path.iterdir())
    SLOW.verify_rows(np.concatenate([np.load(part) for part in parts]))


def test_rows_stream_back_and_a_limit_ends_an_endless_task(client):
    with Executor(Options(client=client)) as executor:
        Toy(rows=3).verify_rows(np.concatenate(list(executor.stream(Toy(rows=3), GRAPH))))
        assert sum(map(len, executor.stream(Toy(rows=10**15), GRAPH, limit=1000))) == 1000


def test_a_kernels_early_end_or_failure_ends_the_stage(client):
    assert 0 < run(Toy(status=ENOUGH), client=client).sums[1].sum() < 100
    with pytest.raises(LimitError):
        run(Toy(status=OVERFLOW), client=client)


def test_a_time_out_frees_the_workers_and_their_memory(client):
    with Executor(Options(client=client)) as executor:
        executor.build([ENDLESS.source])
    with pytest.raises(TimeLimitError):
        run(ENDLESS, client=client, timeout=0.5)
    wait_until(lambda: not busy_workers(client))
    wait_until(lambda: not any(client.has_what().values()))


def test_a_checkpoint_from_a_cluster_resumes_on_one_machine(client, tmp_path):
    stage = replace(SLOW, tasks=4000)
    with pytest.raises(TimeLimitError):
        run(stage, client=client, checkpoint=tmp_path / "job", timeout=1)
    run_and_verify(stage, checkpoint=tmp_path / "job", threads=16)


def test_a_large_array_travels_to_each_worker_once(client, monkeypatch):
    sent, scatter = [], client.scatter

    def spy(values, workers, **options):
        sent.extend(workers if isinstance(values[0], np.ndarray) else [])
        return scatter(values, workers=workers, **options)

    monkeypatch.setattr(client, "scatter", spy)
    stages = [Toy(5000, rows=rows) for rows in range(3)]  # equal arrays, but not the same objects
    with Executor(Options(client=client)) as executor:
        for stage in stages:
            stage.verify(executor.run(stage, GRAPH))
    assert sorted(sent) == sorted(client.nthreads())


def test_a_scheduler_that_is_not_there_gets_a_clear_message(monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        with pytest.raises(SandslashError, match="no Dask scheduler answers"):
            run(Toy(), scheduler=f"tcp://127.0.0.1:{unanswered.getsockname()[1]}")
    with pytest.raises(InputError, match="Client"):
        run(Toy(), client="not one")


def test_slices_follow_the_estimated_work():
    cards = deck.Deck(PartialResult(Arguments(1001, [], work=np.array([1000] + [1] * 1000))))
    assert cards.deal(strength=0.5) == range(1)
    assert len(cards.deal(strength=0.5)) == pytest.approx(500, abs=2)


def test_tasks_that_kill_every_worker_are_given_up():
    cards = deck.Deck(PartialResult(Arguments(10, [])))
    with pytest.raises(SandslashError, match="died"):
        for _ in range(10):
            cards.lose(cards.deal(strength=0.5))
