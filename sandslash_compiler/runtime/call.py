"""The Python side of `runtime_c/call.h`."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Sequence
from functools import cache
from types import TracebackType
from typing import Any

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.errors import LimitError
from sandslash_compiler.jit.cpus import unpinned
from sandslash_compiler.jit.texts import call_declaration
from sandslash_compiler.runtime.partial import TaskAccountingError
from sandslash_compiler.runtime.rows import RowBuffers
from sandslash_compiler.runtime.stage import Arguments, Array

_C = jit.constants("call.h")
DONE, STOPPED, ENOUGH = _C.SS_DONE, _C.SS_STOPPED, _C.SS_ENOUGH
NO_MEMORY, OVERFLOW = _C.SS_NO_MEMORY, _C.SS_OVERFLOW

_RANGES_PER_THREAD = 16  # room for `ss_report_finished`


class _Team(threading.local):
    """How many threads this one has led. OpenMP keeps a team for each thread that calls it."""

    def __init__(self) -> None:
        self.sizes = {True: 1, False: 1}  # by whether they are OpenMP's or the pool's


_team = _Team()
os.register_at_fork(before=lambda: _team.sizes.update({True: 1, False: 1}))  # a fork ends them


def out_of_memory() -> LimitError:
    """The error for any allocation that fails during a job."""
    return LimitError("out of memory; free some, or use fewer threads, as each has its own tables")


def overflow() -> LimitError:
    """The error for a count that does not fit in 128 bits."""
    return LimitError("the count passes the limit of 2^128 - 1")


def load_kernels(sources: Sequence[str]) -> list[jit.Library]:
    """The libraries of sources that include `call.h`."""
    return jit.load_all(sources, call_declaration())


def start_threads(library: jit.Library, threads: int) -> None:
    """Start the library's threads now, so that the first stage does not wait for them."""
    if threads > _team.sizes[library.uses_openmp]:
        Call(library, "ss_start_threads", Arguments(0, ()), threads, ()).run(range(0))


@cache
def _thread_pool(library: jit.Library) -> Any:
    """The library's `run_on_pool`: none for OpenMP, which keeps threads of its own."""
    if library.uses_openmp:
        return library.ffi.NULL
    pool = jit.load(jit.native_source("thread_pool"), "").address("ss_run_on_pool")
    return library.ffi.cast("void(*)(void *(*)(void *), void *, int)", pool)


def _check_accounts(tasks: range, finished: list[range], count: int, paused: bool) -> None:
    """`finished` must be `count` distinct tasks of those given, and all of them unless paused."""
    if finished == [tasks] and count == len(tasks):
        return
    inner = (end for part in finished for end in (part.start, part.stop))
    bounds = [tasks.start, *inner, tasks.stop]
    if bounds != sorted(bounds):
        raise TaskAccountingError(f"a kernel that was given {tasks} finished {finished}")
    due = sum(map(len, finished)) if paused else len(tasks)
    if not count == due == sum(map(len, finished)):
        raise TaskAccountingError(f"a kernel finished {count} of its {due} tasks")


class Call:
    """One kernel function bound to its arguments. Every `run` adds to the same sums.

    While one thread is in `run`, any other may read `position`, `pause` or `stop`.
    """

    def __init__(
        self,
        library: jit.Library,
        function: str,
        arguments: Arguments,
        threads: int,
        sums: Sequence[Array],
    ) -> None:
        ffi = self._ffi = library.ffi
        self._sums = sums
        self._failures: list[BaseException] = []
        # C holds bare pointers to all of these.
        self._inputs = [ffi.from_buffer(np.ascontiguousarray(a)) for a in arguments.arrays]
        self._fields = {
            "arrays": ffi.new("void *[]", self._inputs),
            "numbers": ffi.new("int64_t[]", [int(number) for number in arguments.numbers]),
            "sums": ffi.new("void *[]", [ffi.from_buffer(array) for array in sums]),
            "threads": threads,
            "reported": ffi.new("int64_t[][2]", room := _RANGES_PER_THREAD * (threads + 8)),
            "reported_room": room,
        }
        self._state = ffi.new("ss_call *", self._fields)
        self.bind(library, function)

    def bind(self, library: jit.Library, function: str) -> None:
        """Have later runs call this function."""
        self._library = library
        self._function = self._ffi.cast("int(*)(ss_call *)", library.address(function))
        if self._state.threads > 1:
            self._state.run_on_pool = _thread_pool(library)

    def send_rows(self, buffers: RowBuffers, receive: Callable[[Array], object]) -> None:
        """Have the kernel's threads pass each batch of rows to `receive`, which may block."""
        # The closures leave `self` out: a cycle would keep large sums alive until a collection.
        ffi, state, failures = self._ffi, self._state, self._failures

        def deliver(_: Any, full: Any, rows: int, last: int) -> Any:
            if rows:
                receive(buffers.take_back(int(ffi.cast("uintptr_t", full)), rows))
            if last or state.status != DONE:
                return ffi.NULL
            return ffi.cast("int64_t *", buffers.lend())

        def fail(_: object, error: BaseException, __: TracebackType | None) -> None:
            failures.append(error)
            state.status = STOPPED

        signature = "int64_t *(ss_call *, int64_t *, int64_t, int)"
        state.deliver = self._fields["deliver"] = ffi.callback(signature, deliver, onerror=fail)
        state.buffer_rows = buffers.rows

    def run(self, tasks: range) -> list[range]:
        """Run the tasks, or after a pause some of them. Gives those that were finished, in order.

        They are as the kernel reported them, unless the call is then `stopped` or `satisfied`.
        """
        state = self._state
        self._gather_team()
        state.finished = state.reported_count = 0
        state.first = state.next = tasks.start
        state.end = tasks.stop
        status = self._function(state)
        paused, state.pause = state.pause, False
        if self._failures:
            raise self._failures.pop()
        if status == NO_MEMORY:
            raise out_of_memory()
        if status == OVERFLOW:
            raise overflow()
        finished = [range(tasks.start, state.next)] if state.next > tasks.start else []
        if count := state.reported_count:
            finished = [range(*ends) for ends in sorted(map(tuple, state.reported[0:count]))]
        if status == DONE:
            _check_accounts(tasks, finished, state.finished, paused)
        return finished

    @property
    def position(self) -> int:
        """The first task that no thread has begun, were they all taken in order."""
        return int(max(self._state.next, self._state.first + self._state.finished))

    @property
    def stopped(self) -> bool:
        """If so, tasks were left half done, and the sums mean nothing."""
        return bool(self._state.status == STOPPED)

    @property
    def satisfied(self) -> bool:
        """Whether the kernel has found all that it wanted, so that no other task need run."""
        return bool(self._state.status == ENOUGH)

    def pause(self) -> None:
        """End `run` once the tasks that have begun are done. It is harmless at any moment."""
        self._state.pause = True

    def stop(self) -> None:
        """End `run` now, and for good."""
        if self._state.status == DONE:
            self._state.status = STOPPED

    def _gather_team(self) -> None:
        threads, openmp = self._state.threads, self._library.uses_openmp
        if (more := threads - _team.sizes[openmp]) > 0:
            has_room = self._ffi.cast("bool(*)(intptr_t)", self._library.address("ss_has_room"))
            if not has_room(more):
                raise LimitError(f"the system has no room for {threads} threads; use fewer")
            if not openmp:  # which places its threads itself
                start = self._library.address("ss_start_threads")
                with unpinned():
                    self._ffi.cast("int(*)(ss_call *)", start)(self._state)
        if threads > 1:
            _team.sizes[openmp] = threads
