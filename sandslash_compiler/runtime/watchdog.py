"""A thread that watches the clock and the signals while the job's own thread is in a kernel.

Running a kernel on the calling thread is quickest, but Python handles no signal until it returns.
It does write each signal's number to a pipe at once, and the watchdog listens there.
"""

import os
import selectors
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from sandslash_compiler.activity import POLL_SECONDS, Activity, start_thread
from sandslash_compiler.runtime.call import Call

_NO_SIGNAL = b"\0"


class Watchdog:
    def __init__(self, activity: Activity, on_tick: Callable[[], None] | None = None) -> None:
        self._activity = activity
        self._on_tick = on_tick
        self._watched: dict[Call, float] = {}  # with the time at which to pause each
        self._displaced_pipe = -1  # an event loop's, which must still hear of signals
        self._on_duty = False

    def __enter__(self) -> Self:
        self._reading, self._writing = os.pipe()
        os.set_blocking(self._writing, False)
        self._on_duty = True
        self._thread = start_thread("watchdog", self._watch)
        return self

    def __exit__(self, *_: object) -> None:
        self._on_duty = False
        with suppress(BrokenPipeError):  # it woke by itself, and has gone already
            os.write(self._writing, _NO_SIGNAL)
        if self._thread is not threading.current_thread():  # the collector runs anywhere
            self._thread.join(1)
        os.close(self._writing)

    def run(self, call: Call, tasks: range, seconds: float = float("inf")) -> list[range]:
        """`call.run`, paused after about so many seconds, and stopped by Ctrl-C or the time-out."""
        listening = self._on_duty and threading.current_thread() is threading.main_thread()
        displaced = None
        try:
            self._watched[call] = time.monotonic() + seconds
            if listening:
                displaced = self._displaced_pipe = signal.set_wakeup_fd(self._writing)
            finished = call.run(tasks)
        finally:
            if displaced is not None:
                signal.set_wakeup_fd(displaced)
            self._watched.pop(call, None)
        if call.stopped:
            self._activity.check()
            raise KeyboardInterrupt
        return finished

    def _watch(self) -> None:
        with open(self._reading, "rb", buffering=0) as pipe, selectors.PollSelector() as selector:
            selector.register(pipe, selectors.EVENT_READ)
            while True:
                signals = pipe.read(256) if selector.select(POLL_SECONDS) else b""
                self._pass_on(signals.replace(_NO_SIGNAL, b""))
                if not self._on_duty:
                    return
                self._steer(signals)
                self._activity.enforce()
                if self._on_tick:
                    self._on_tick()

    def _pass_on(self, signals: bytes) -> None:
        if signals and self._displaced_pipe != -1:
            with suppress(OSError):
                os.write(self._displaced_pipe, signals)

    def _steer(self, signals: bytes) -> None:
        # Another handler may not raise, so it gets its turn by a pause, which loses no work.
        interrupted = (
            signal.SIGINT in signals
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        for call, pause_at in self._watched.copy().items():
            if interrupted or self._activity.overdue:
                call.stop()
            elif signals or time.monotonic() > pause_at:
                call.pause()
