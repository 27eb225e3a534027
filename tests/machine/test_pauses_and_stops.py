"""Every engine, with a pause or a stop forced at each point where one can land.

A kernel looks for a pause only when it claims tasks. So the points are: before a call, between any
two claims, after the last claim while rows are delivered, and after the kernel has returned.
"""

import random
import re
from contextlib import suppress

import pytest

import sandslash_compiler as ss
from machine.jobs import JOBS, expected
from sandslash_compiler import jit
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.extension.subgraphs import counts_by_code
from sandslash_compiler.jit.prebuild import native_units
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor, checkpoint
from sandslash_compiler.runtime.call import Call

# A checkpoint holds no listed rows.
STREAMED = {"maximal listed", "list", "large list", "edge by edge"}


@pytest.fixture
def intercept(monkeypatch):
    """Has `around(call, enter)` run in place of each entry into a kernel."""

    def install(around):
        bind = Call.__init__

        def bind_and_wrap(call, library, function, *arguments):
            bind(call, library, function, *arguments)
            if function != "ss_start_threads":
                enter, call.name = call._function, function
                call._function = lambda state: around(call, lambda: enter(state))

        monkeypatch.setattr(Call, "__init__", bind_and_wrap)

    return install


@pytest.fixture
def pausing_rows(monkeypatch):
    """Has a pause land whenever a kernel delivers rows."""
    send_rows = Call.send_rows

    def send_and_pause(call, buffers, receive):
        send_rows(call, buffers, lambda rows: (call.pause(), receive(rows)))

    monkeypatch.setattr(Call, "send_rows", send_and_pause)


@pytest.mark.parametrize("threads", [1, 7])
@pytest.mark.parametrize("name", JOBS)
def test_a_pause_after_each_claim(name, threads, intercept):
    answer, entries = expected(name), []

    def paused(call, enter):
        entries.append(call)
        if entries.count(call) < (1000 if threads == 1 else 20):
            call.pause()
        return enter()

    intercept(paused)
    assert JOBS[name](threads=threads) == answer
    assert entries


@pytest.mark.parametrize("name", JOBS)
def test_a_pause_while_results_are_folded_or_once_they_are(name, intercept, pausing_rows):
    answer, entries = expected(name), []

    def paused_twice(call, enter):
        entries.append(call)
        if entries.count(call) < 3:
            call.pause()
        status = enter()
        call.pause()
        return status

    intercept(paused_twice)
    assert JOBS[name](threads=3) == answer


@pytest.mark.parametrize("name", [name for name in JOBS if name not in STREAMED])
def test_a_stop_gives_no_answer_and_the_job_resumes(name, intercept, tmp_path, monkeypatch):
    answer, chance, entries, stops = expected(name), random.Random(1), [], []

    def stopped_now_and_then(call, enter):
        entries.append(call)
        state = call._state
        state.end = chance.randint(state.first + 1, state.end)
        if chance.random() < 0.2:
            call.pause()
        stop = len(entries) % 4 == 1 and chance.choice(["before", "after"])
        if stop == "before":
            call.stop()
        status = enter()
        call.pause()  # which excuses the tasks that were cut off above
        if stop == "after":
            call.stop()  # the sums now hold tasks that must not be saved
        stops.append(call.stopped)
        return status

    intercept(stopped_now_and_then)
    monkeypatch.setattr(checkpoint.Checkpoint, "seconds_until_due", 0)
    monkeypatch.setattr(checkpoint, "_BYTES_PER_SECOND", 1e30)
    for _ in range(500):
        stops.clear()
        with suppress(KeyboardInterrupt):
            assert JOBS[name](checkpoint=tmp_path / "job", threads=chance.randint(1, 3)) == answer
            assert not any(stops)
            return
    pytest.fail("the job makes no headway")


def test_a_real_census_that_is_paused_while_it_folds(shared_data, tmp_path, pausing_rows):
    yeast = ss.read_graph(shared_data / "graphs" / "yeast.graph")
    with Executor(Options(threads=7, checkpoint=tmp_path / "job")) as executor:
        executor.identify(yeast, "labelled motifs")
        counts = counts_by_code(CodeLayout.of(4, yeast, labelled=True), yeast, executor)
    assert sum(counts.values()) == 20_801_930


def test_these_jobs_enter_every_native_kernel(intercept):
    entered = {"ss_start_threads"}
    intercept(lambda call, enter: entered.add(call.name) or enter())
    for job in JOBS.values():
        job(threads=1)
    sources = "".join(map(jit.native_source, native_units()))
    assert set(re.findall(r"^int (\w+)\(ss_call \*\w+\) \{", sources, re.MULTILINE)) <= entered
