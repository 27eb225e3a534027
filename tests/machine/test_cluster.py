"""Stages on a real cluster, whose workers may die."""

import errno
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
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

pytest.importorskip("distributed")
from sandslash_compiler.runtime.cluster import pool, task_queue

pytestmark = pytest.mark.xdist_group("cluster")

SLOW = Toy(1500, microseconds=1000, rows=2)


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    monkeypatch.setattr(task_queue, "_SLICE_SECONDS", 0.05)


def busy_workers(client):
    """The process ids of the workers that are in a slice."""

    def busy(dask_worker):
        return any("run_slice" in task.key for task in dask_worker.state.executing) and os.getpid()

    return [pid for pid in client.run(busy).values() if pid]


def with_a_worker_killed(client, job):
    with ThreadPoolExecutor() as threads:
        result = threads.submit(job)
        before = set(client.nthreads())
        os.kill(wait_until(lambda: busy_workers(client))[0], signal.SIGKILL)
        wait_until(lambda: before - set(client.nthreads()))
        return result.result()


@pytest.mark.parametrize(
    "stage", [Toy(0), Toy(1), Toy(5000), SLOW, Toy(function="tally_out_of_order")], ids=range(5)
)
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


def test_a_shared_folder_that_times_out_is_an_error(client, tmp_path):
    def write(batches, path):
        raise OSError(errno.ETIMEDOUT, os.strerror(errno.ETIMEDOUT))

    with (
        Executor(Options(client=client, timeout=15)) as executor,
        pytest.raises(InputError, match="timed out"),
    ):
        executor.write_parts(Toy(rows=1), GRAPH, tmp_path, ".npy", write)


@contextmanager
def pausing(client):
    """Gives a function that pauses a worker, as Dask does when memory is short."""

    def set_status(dask_worker, name):
        dask_worker.memory_manager.memory_pause_fraction = False  # or it would resume at once
        dask_worker.status = type(dask_worker.status)[name]

    def running():
        return client.sync(client.scheduler.ncores_running)

    def pause(address):
        client.run(set_status, name="paused", workers=[address])
        wait_until(lambda: address not in running())

    try:
        yield pause
    finally:
        client.run(set_status, name="running")
        wait_until(lambda: len(running()) == 2)


def test_a_paused_worker_holds_nothing_up(client):
    with pausing(client) as pause:
        pause(min(client.nthreads()))
        run_and_verify(Toy(5000), client=client, timeout=30)


@pytest.mark.parametrize("moment", ["aligned", "run_slice"])
def test_a_worker_that_pauses_as_it_is_given_work_gives_it_back(moment, client, monkeypatch):
    submit, paused = pool.WorkerPool._submit, []

    def pause_first(self, address, function, *arguments):
        if function.__name__ == moment and not paused:
            paused.append(pause(address))
        return submit(self, address, function, *arguments)

    monkeypatch.setattr(pool.WorkerPool, "_submit", pause_first)
    monkeypatch.setattr(task_queue, "_MAX_LOSSES", 0)  # a pause is no death
    with pausing(client) as pause:
        run_and_verify(Toy(5000), client=client, timeout=30)
    assert paused


def test_workers_that_pause_in_a_slice_finish_it(client):
    stage = Toy(2, microseconds=2_500_000)
    with pausing(client) as pause, ThreadPoolExecutor() as threads:
        result = threads.submit(run, stage, client=client, timeout=30)
        wait_until(lambda: len(busy_workers(client)) == 2)
        for address in client.nthreads():
            pause(address)
        stage.verify(result.result())


def test_a_worker_that_leaves_just_before_its_data_is_sent(client, monkeypatch):
    scatter, left = client.scatter, []

    def leave_first(values, workers, **options):
        if isinstance(values[0], np.ndarray) and not left:
            left.extend(workers)
            os.kill(client.run(os.getpid, workers=workers)[workers[0]], signal.SIGKILL)
            wait_until(lambda: workers[0] not in client.nthreads())
        return scatter(values, workers=workers, **options)

    monkeypatch.setattr(client, "scatter", leave_first)
    run_and_verify(Toy(5000), client=client)
    assert left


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
    queue = task_queue.TaskQueue(
        PartialResult(Arguments(1001, [], work=np.array([1000] + [1] * 1000)))
    )
    assert queue.take(thread_share=0.5) == range(1)
    assert len(queue.take(thread_share=0.5)) == pytest.approx(500, abs=2)


def test_tasks_that_kill_every_worker_are_given_up():
    queue = task_queue.TaskQueue(PartialResult(Arguments(10, [])))
    with pytest.raises(SandslashError, match="died"):
        for _ in range(10):
            queue.lose(queue.take(thread_share=0.5))
