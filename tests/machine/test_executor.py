"""Running stages on this machine: results, the clock, streams and failures."""

import os
import threading
import time
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from machine.toy import ENDLESS, GRAPH, Toy, run, run_and_verify, save_rows, wait_until
from sandslash_compiler import activity
from sandslash_compiler.errors import InputError, LimitError, TimeLimitError
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import WIDE, Arguments, Executor, rows, watchdog
from sandslash_compiler.runtime.call import ENOUGH, NO_MEMORY, OVERFLOW
from sandslash_compiler.runtime.partial import PartialResult


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("stage", [Toy(0), Toy(1), Toy(1000), Toy(7, rows=20_000)], ids=range(4))
def test_every_task_runs_once(stage, threads):
    run_and_verify(stage, threads=threads)


def test_the_contract_is_clean_under_the_sanitizers(sanitized):
    sanitized("from machine.toy import *; run_and_verify(Toy(9, rows=20_000), threads=3)")


def test_a_kernel_may_end_early():
    assert run(Toy(status=ENOUGH), threads=1).sums[1][-1] == 0


@pytest.mark.parametrize(("status", "said"), [(NO_MEMORY, "memory"), (OVERFLOW, "limit")])
def test_a_kernel_that_fails_gives_no_count(status, said):
    with pytest.raises(LimitError, match=said):
        run(Toy(status=status))
    with Executor() as executor, pytest.raises(LimitError, match=said):
        list(executor.stream(Toy(rows=1, status=status), GRAPH))


def test_no_memory_for_rows_is_an_error_and_not_fewer_rows(monkeypatch):
    def lend(_):
        raise MemoryError

    monkeypatch.setattr(rows.RowBuffers, "lend", lend)
    with pytest.raises(LimitError, match="memory"):
        run(Toy(rows=1))
    with Executor() as executor, pytest.raises(LimitError, match="memory"):
        list(executor.stream(Toy(rows=1), GRAPH))


def test_no_memory_for_sums_is_an_error():
    class Greedy(Toy):
        def arguments(self, graph):
            return replace(super().arguments(graph), sums=[(2**55, WIDE)])

    with pytest.raises(LimitError, match="memory"):
        run(Greedy())


def test_no_memory_for_threads_is_an_error_and_python_goes_on(python):
    printed = python(
        """
import resource, psutil
from machine.toy import *
from sandslash_compiler import LimitError
run_and_verify(threads=2)
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 200_000_000, -1))
try:
    run(Toy(), threads=500)
except LimitError as error:
    print(error)
run_and_verify(threads=2)
"""
    )
    assert "no room for 500 threads" in printed


def test_room_for_threads_is_checked_again_after_a_fork(python):
    printed = python(
        """
import resource, psutil
from machine.toy import *
from sandslash_compiler import LimitError
run_and_verify(threads=100)
if not os.fork():
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 50_000_000, -1))
    try:
        run(Toy(), threads=100)
    except LimitError as error:
        print(error, flush=True)
    os._exit(0)
os.wait()
""",
        CC="gcc",
    )
    assert "no room for 100 threads" in printed


def test_an_inner_phase_is_not_charged_to_the_outer(monkeypatch):
    moments = iter([0, 1, 11, 13])
    with Executor() as executor, monkeypatch.context() as patch:
        patch.setattr("sandslash_compiler.runtime.clock.perf_counter", lambda: next(moments))
        with executor.phase("write"), executor.phase("mine"):
            pass
    assert executor.seconds == {"load": 0, "compile": 0, "mine": 10, "write": 3}


def test_batches_stay_intact_while_they_or_their_views_are_kept():
    stage = Toy(40, rows=50_000)
    kept, copies = [], []
    with Executor(Options(threads=2)) as executor:
        for number, batch in enumerate(executor.stream(stage, GRAPH)):
            copies.append(batch.copy())
            if number % 3 == 0:
                kept.append((batch[::2, 1:], number))
    assert all(np.array_equal(view, copies[number][::2, 1:]) for view, number in kept)
    every = np.concatenate(copies)
    assert np.array_equal(np.sort(every[:, 0] * stage.rows + every[:, 1]), np.arange(2_000_000))


@pytest.mark.parametrize("limit", [0, 1, 10, 100_000])
def test_a_limit_ends_an_endless_stream(limit):
    with Executor() as executor:
        batches = list(executor.stream(Toy(rows=10**15), GRAPH, limit))
    assert sum(map(len, batches)) == limit
    assert all(map(len, batches))


def test_a_slow_reader_holds_the_kernel_back(monkeypatch):
    lent, lend = [], rows.RowBuffers.lend
    monkeypatch.setattr(rows.RowBuffers, "lend", lambda self: lent.append(0) or lend(self))
    with (
        Executor(Options(threads=2)) as executor,
        closing(executor.stream(Toy(rows=10**15), GRAPH)) as batches,
    ):
        next(batches)
        time.sleep(0.2)
        assert len(lent) < 16


def test_a_job_leaves_no_thread_or_descriptor_behind(monkeypatch):
    monkeypatch.setattr(watchdog, "_IDLE_SECONDS", 0)
    run_and_verify()
    descriptors = len(os.listdir("/dev/fd"))
    with Executor() as executor, closing(executor.stream(Toy(rows=10**15), GRAPH)) as batches:
        next(batches)
    wait_until(lambda: not any("sandslash" in thread.name for thread in threading.enumerate()))
    assert len(os.listdir("/dev/fd")) <= descriptors
    assert activity.CURRENT.get() is None
    with pytest.raises(TimeLimitError):  # the next job has a watchdog again
        run(ENDLESS, timeout=0.05)


def test_python_exits_with_a_stream_still_open(python):
    printed = python(
        "from machine.toy import *\n"
        "batches = Executor().__enter__().stream(Toy(rows=10**15), GRAPH)\n"
        "print(next(batches).shape[1])"
    )
    assert printed == "4\n"


def test_part_files_hold_the_rows_and_are_never_mixed_with_older_ones(tmp_path):
    stage = Toy(rows=3)
    with Executor() as executor:
        parts = executor.write_parts(stage, GRAPH, tmp_path, ".npy", save_rows)
        assert parts == list(tmp_path.iterdir()) == [tmp_path / "part-00000.npy"]
        stage.verify_rows(np.load(parts[0]))
        with pytest.raises(InputError, match="already"):
            executor.write_parts(stage, GRAPH, tmp_path, ".npy", save_rows)


def test_wide_sums_carry_and_narrow_ones_wrap():
    result = PartialResult(Arguments(1, [], sums=[(1, WIDE), (1, np.dtype(np.uint64))]))
    for _ in range(3):
        result.add([np.array([(2**64 - 1, 5)], WIDE), np.array([2**64 - 1], np.uint64)])
    assert [total.tolist() for total in result.sums] == [[(2**64 - 3, 17)], [2**64 - 3]]


def test_shares_follow_the_estimated_work():
    result = PartialResult(Arguments(4, [], work=lambda: np.array([5, 3, 1, 1])))
    assert result.share_done(position=1) == pytest.approx(0.5)
    result.strike(range(1, 3))
    assert result.remaining == [range(1), range(3, 4)]
    assert result.share_done() == pytest.approx(0.4)
    assert result.leading(range(4), 0.01) == range(1)
    assert result.leading(range(4), 0.7) == range(2)
