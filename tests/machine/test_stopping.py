"""Ctrl-C and time-outs. Each piece of work here would take a quarter of an hour if not stopped."""

import os
import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import psutil
import pytest

from machine.toy import ENDLESS, GRAPH, Toy, run, run_and_verify, script, wait_until
from sandslash_compiler import activity
from sandslash_compiler.errors import LimitError, TimeLimitError
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor


@contextmanager
def signalled_soon(number, handler=signal.default_int_handler):
    run_and_verify()  # so that the signal meets the kernel, and not its compiler
    previous = signal.signal(number, handler)
    timer = threading.Timer(0.2, os.kill, (os.getpid(), number))
    timer.start()
    try:
        yield
    finally:
        timer.join()
        signal.signal(number, previous)


def in_one_task(executor):
    executor.run(ENDLESS, GRAPH)


def collecting_rows(executor):
    executor.run(replace(ENDLESS, rows=1), GRAPH)


def waiting_for_rows(executor):
    list(executor.stream(replace(ENDLESS, rows=1), GRAPH))


def reading_rows(executor):
    for _ in executor.stream(Toy(rows=10**15), GRAPH):
        time.sleep(0.01)


def in_python(executor):
    with executor.phase("compile"), activity.step("planning") as step:
        while True:
            time.sleep(0.01)
            step.advance()


def in_python_that_never_checks(executor):
    with executor.phase("compile"):
        for _ in range(90_000):
            time.sleep(0.01)


def in_a_call_that_cannot_poll(executor):
    over = threading.Event()
    try:
        with executor.phase("load"):
            activity.interruptible(over.wait)
    finally:
        over.set()


PLACES = [
    in_one_task,
    collecting_rows,
    waiting_for_rows,
    reading_rows,
    in_python,
    in_python_that_never_checks,
    in_a_call_that_cannot_poll,
]


@pytest.mark.parametrize("work", PLACES)
def test_a_time_out_stops_it_and_python_goes_on(work):
    run_and_verify()
    with pytest.raises(TimeLimitError, match=r"0\.1 s"), Executor(Options(timeout=0.1)) as executor:
        work(executor)
    run_and_verify()


@pytest.mark.parametrize("work", PLACES)
def test_ctrl_c_stops_it_and_python_goes_on(work):
    with signalled_soon(signal.SIGINT), pytest.raises(KeyboardInterrupt), Executor() as executor:
        work(executor)
    run_and_verify()


def test_a_time_out_leaves_the_readers_own_code_alone():
    run_and_verify()
    with Executor(Options(timeout=0.5)) as executor, pytest.raises(TimeLimitError):
        for _ in executor.stream(Toy(rows=10**15), GRAPH):
            try:
                for _ in range(110):
                    time.sleep(0.01)
            except TimeLimitError:
                pytest.fail("it was raised in the body of the loop")


def test_a_time_out_works_off_the_main_thread():
    with ThreadPoolExecutor() as pool, pytest.raises(TimeLimitError):
        pool.submit(run, ENDLESS, timeout=0.1).result()


def test_a_time_out_works_after_the_watching_thread_met_an_error(monkeypatch, caplog):
    def no_thread_for_a_build(_):
        raise LimitError("no more threads")

    run_and_verify()
    monkeypatch.setattr(Executor, "_tick", no_thread_for_a_build)
    with pytest.raises(TimeLimitError):
        run(Toy(1, microseconds=5_000_000), timeout=0.3)
    assert caplog.text.count("no more threads") == 1


def test_a_time_out_kills_the_compiler_and_its_children(tmp_path, monkeypatch):
    child = tmp_path / "child"
    monkeypatch.setenv("CC", script(tmp_path / "cc", f"sleep 900 & echo $! > {child}; wait"))
    monkeypatch.setenv("SANDSLASH_CACHE", str(tmp_path / "cache"))
    with pytest.raises(TimeLimitError):
        run(Toy(), timeout=0.5)

    def child_is_dead():
        try:
            return psutil.Process(int(child.read_text())).status() == psutil.STATUS_ZOMBIE
        except (psutil.NoSuchProcess, FileNotFoundError, ValueError):  # or it never started
            return True

    wait_until(child_is_dead)
    assert not list((tmp_path / "cache").glob("*unfinished*"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGUSR1])
def test_a_handler_that_does_not_raise_loses_no_work(number):
    heard = []
    with signalled_soon(number, lambda *_: heard.append(number)):
        run_and_verify(Toy(1000, microseconds=1000), threads=2)
    assert heard == [number]


def test_a_handler_that_raises_need_not_wait_for_the_whole_stage():
    def handler(*_):
        raise SystemExit

    with signalled_soon(signal.SIGUSR1, handler), pytest.raises(SystemExit):
        run(Toy(10**6, microseconds=1000))


def test_a_handlers_timeout_error_ends_a_build(tmp_path, monkeypatch):
    def handler(*_):
        raise TimeoutError

    monkeypatch.setenv("CC", script(tmp_path / "cc", "sleep 0.1; kill -USR1 $PPID; sleep 900"))
    previous = signal.signal(signal.SIGUSR1, handler)
    try:
        with pytest.raises(TimeoutError):
            run(Toy())
    finally:
        signal.signal(signal.SIGUSR1, previous)


def test_an_event_loop_still_hears_of_signals():
    reading, writing = socket.socketpair()
    with reading, writing:
        writing.setblocking(False)
        reading.settimeout(60)
        previous = signal.set_wakeup_fd(writing.fileno())
        try:
            with signalled_soon(signal.SIGINT), pytest.raises(KeyboardInterrupt):
                run(ENDLESS)
        finally:
            assert signal.set_wakeup_fd(previous) == writing.fileno()
        assert reading.recv(1) == bytes([signal.SIGINT])


def test_a_ctrl_c_that_ended_one_job_does_not_stop_the_next(python):
    python(
        """
import signal
from machine.toy import *
from sandslash_compiler.runtime import watchdog
from sandslash_compiler.runtime.call import Call

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell ignores it
run_and_verify()
usual, Call.run = Call.run, lambda _, tasks: tasks and signal.raise_signal(signal.SIGINT)
with Executor() as executor, watchdog._watcher._lock:  # which keeps the watching thread away
    try:
        executor.run(Toy(), GRAPH)
    except KeyboardInterrupt:
        Call.run = usual
    assert not watchdog._watcher._take_signals()
run_and_verify(Toy(100, microseconds=1000))
"""
    )


def test_a_time_out_works_in_the_child_of_a_fork(python):
    printed = python(
        """
from machine.toy import *
from sandslash_compiler import TimeLimitError

run_and_verify()
if not os.fork():
    try:
        run(ENDLESS, timeout=0.05)
    except TimeLimitError:
        print("stopped", flush=True)
    os._exit(0)
os.wait()
"""
    )
    assert printed == "stopped\n"


def test_a_child_forked_during_a_kernel_writes_no_signal_to_its_files(python):
    printed = python(
        """
import signal, tempfile, threading
from machine.toy import *
from sandslash_compiler.runtime.call import Call

def fork():
    if not os.fork():
        files = [tempfile.TemporaryFile() for _ in range(20)]
        signal.signal(signal.SIGUSR1, lambda *_: None)
        signal.raise_signal(signal.SIGUSR1)
        print(sum(os.fstat(file.fileno()).st_size for file in files), flush=True)
        os._exit(0)
    os.wait()

def run_after_a_fork(call, tasks, usual=Call.run):
    if tasks:
        (thread := threading.Thread(target=fork)).start()
        thread.join()
    return usual(call, tasks)

Call.run = run_after_a_fork
run_and_verify()
"""
    )
    assert printed == "0\n"


def test_a_listing_that_is_read_after_a_fork_ends_in_the_child_alone(python):
    printed = python(
        """
from machine.toy import *
from sandslash_compiler import SandslashError

with Executor(Options(timeout=10)) as executor:
    batches = executor.stream(Toy(rows=10**15), GRAPH)
    next(batches)
    if not os.fork():
        try:
            list(batches)
        except SandslashError as error:
            print(error, flush=True)
        os._exit(0)
    os.wait()
    next(batches)
"""
    )
    assert "after a fork" in printed
