"""Rows from a kernel that is still running."""

import atexit
import os
import queue
import threading
from collections.abc import Callable, Generator
from contextlib import suppress

from sandslash_compiler import activity
from sandslash_compiler.errors import SandslashError
from sandslash_compiler.runtime.call import Call
from sandslash_compiler.runtime.rows import RowBuffers
from sandslash_compiler.runtime.stage import Array

_WAITING_BATCHES = 8


def stream_rows(
    call: Call, buffers: RowBuffers, run: Callable[[], object]
) -> Generator[Array, None, None]:
    """Does `run` on a thread of its own, which waits whenever the reader falls behind."""
    ready: queue.Queue[Array | BaseException | None] = queue.Queue(_WAITING_BATCHES)

    def produce() -> None:
        try:
            run()
        except BaseException as error:
            ready.put(error)
        else:
            ready.put(None)

    def end() -> None:
        call.stop()
        while producer.is_alive() and producer is not threading.current_thread():
            with suppress(queue.Empty):
                while True:
                    ready.get_nowait()
            producer.join(0.001)

    process = os.getpid()
    call.send_rows(buffers, ready.put)
    producer = activity.start_thread("rows", produce)
    atexit.register(end)  # no kernel may call into an interpreter that is shutting down
    try:
        while True:
            activity.check()
            if os.getpid() != process:  # the child has no producer
                raise SandslashError("a listing cannot go on after a fork; begin it in the child")
            try:
                batch = ready.get(timeout=activity.POLL_SECONDS)
            except queue.Empty:
                continue
            if batch is None:
                return
            if isinstance(batch, BaseException):
                raise batch
            yield batch
    finally:
        end()
        atexit.unregister(end)
