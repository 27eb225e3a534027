"""A thread that watches the clock and the signals while a job's own thread is in a kernel.

Running a kernel on the calling thread is quickest, but Python handles no signal until it returns.
It does write each signal's number to a pipe at once, and the watching thread listens there. All
jobs share that thread, as starting one takes longer than a small job. It ends soon after the last.
"""

import math
import os
import select
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from sandslash_compiler.activity import POLL_SECONDS, Activity, start_thread
from sandslash_compiler.notes import note
from sandslash_compiler.runtime.call import Call

_IDLE_SECONDS = 0.5  # for which the thread waits for another job


class Watchdog:
    """Has one job watched, for as long as it is entered. `on_tick` is called ten times a second."""

    def __init__(self, activity: Activity, on_tick: Callable[[], None] | None = None) -> None:
        self._activity = activity
        self._on_tick = on_tick
        self._pause_times: dict[Call, float] = {}
        self._on_duty = False
        self._ticking = threading.RLock()  # the collector may run `__exit__` on any thread

    def __enter__(self) -> Self:
        _watcher.add(self)
        self._on_duty = True
        return self

    def __exit__(self, *_: object) -> None:
        self._on_duty = False
        _watcher.watchdogs.discard(self)
        if self._ticking.acquire(timeout=1):  # so that no tick outlives the job
            self._ticking.release()

    def run(self, call: Call, tasks: range, seconds: float = math.inf) -> list[range]:
        """`call.run`, paused after about so many seconds, and stopped by Ctrl-C or the time-out."""
        try:
            self._pause_times[call] = time.monotonic() + seconds
            if self._on_duty and threading.current_thread() is threading.main_thread():
                finished = _watcher.run_listening(call, tasks)
            else:
                finished = call.run(tasks)
        finally:
            self._pause_times.pop(call, None)
        if call.stopped:
            self._activity.check()
            raise KeyboardInterrupt
        return finished

    def tick(self) -> None:
        """On the watching thread: act on the time."""
        with self._ticking:
            if not self._on_duty:
                return
            for call, pause_time in self._pause_times.copy().items():
                if self._activity.overdue:
                    call.stop()
                elif time.monotonic() > pause_time:
                    call.pause()
            self._activity.enforce()
            try:
                if self._on_tick:
                    self._on_tick()
            except Exception as error:  # every job needs this thread, to be stopped
                self._on_tick = None
                note(f"going on with no progress bar and no change of tier, after {error!r}")


class _Watcher:
    """The process's one watching thread, and the pipe on which it hears of signals."""

    def __init__(self) -> None:
        self.watchdogs: set[Watchdog] = set()
        self._lock = threading.RLock()  # a signal handler may start a job
        self._running = False
        self._last_used = 0.0
        self._pipe: tuple[int, ...] = ()
        self._listener: Call | None = None  # the main thread's call
        self._displaced_pipe = -1  # an event loop's, which must still hear of signals

    def add(self, watchdog: Watchdog) -> None:
        with self._lock:
            if not self._pipe:
                self._pipe = os.pipe()
                for end in self._pipe:
                    os.set_blocking(end, False)
            if not self._running:
                start_thread("watchdog", self._watch)
                self._running = True
            self.watchdogs.add(watchdog)
            self._last_used = time.monotonic()

    def run_listening(self, call: Call, tasks: range) -> list[range]:
        """`call.run` on the main thread, with signals sent to the pipe meanwhile."""
        if not self._running:  # in the child of a fork, for a job that its parent began
            return call.run(tasks)
        outer = self._listener, self._displaced_pipe
        displaced = None
        try:
            self._listener = call
            displaced = self._displaced_pipe = signal.set_wakeup_fd(self._pipe[1])
            return call.run(tasks)
        finally:
            if displaced is not None:
                signal.set_wakeup_fd(displaced)
            with self._lock:
                self._take_signals()  # none may be left, to stop a later job
                self._listener, self._displaced_pipe = outer

    def abandon(self) -> None:
        if self._listener:  # or signals would be written to whichever file gets the pipe's number
            signal.set_wakeup_fd(-1)
        for end in self._pipe:
            os.close(end)

    def _watch(self) -> None:
        pipe = select.poll()
        pipe.register(self._pipe[0], select.POLLIN)
        try:
            while True:
                pipe.poll(1000 * POLL_SECONDS)
                with self._lock:
                    self._act_on(self._take_signals())
                    if not self.watchdogs and time.monotonic() > self._last_used + _IDLE_SECONDS:
                        self._running = False
                        return
                for watchdog in self.watchdogs.copy():
                    watchdog.tick()
        except BaseException:
            self._running = False  # the next job starts another
            raise

    def _take_signals(self) -> bytes:
        try:
            signals = os.read(self._pipe[0], 1 << 16)
        except BlockingIOError:
            return b""
        if self._displaced_pipe not in (-1, self._pipe[1]):
            with suppress(OSError):
                os.write(self._displaced_pipe, signals)
        return signals

    def _act_on(self, signals: bytes) -> None:
        if not signals or not self._listener:
            return
        # Another handler may not raise, so it gets its turn by a pause, which loses no work.
        usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if signal.SIGINT in signals and usual:
            self._listener.stop()
        else:
            self._listener.pause()


def _start_afresh() -> None:
    """The child of a fork has no watching thread, and must not share its parent's pipe."""
    global _watcher
    _watcher.abandon()
    _watcher = _Watcher()


_watcher = _Watcher()
os.register_at_fork(after_in_child=_start_afresh)
