"""The workers that are alive, and the payloads that each one holds."""

from __future__ import annotations  # Future is generic only in later releases of Dask

import math
import queue
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

import numpy as np
from distributed import Client, Future, KilledWorker

from sandslash_compiler import activity
from sandslash_compiler.errors import SandslashError
from sandslash_compiler.notes import note
from sandslash_compiler.runtime.cluster import worker
from sandslash_compiler.runtime.cluster.payload import Payload

_REFRESH_SECONDS = 1.0
_PATIENCE_SECONDS = 3.0
_NO_WORKERS = "the scheduler has no workers; waiting for one (start it with `dask worker`)"
_ALL_PAUSED = (
    "every worker is paused for lack of memory; waiting for one that is not "
    "(start it with `dask worker --memory-limit 0`)"
)


class WorkerLost(Exception):
    """A worker died or left, and took its work with it."""


class WorkerPaused(WorkerLost):
    """Dask paused a worker, for lack of memory, before it began the work."""


class WorkerPool:
    """Runs one function at a time on each worker.

    Dask says who is alive or paused, moves the data and cancels. It is not left to place or repeat
    tasks: a slice takes all of its worker's threads, and reads arrays that the worker has mapped
    from its own disk. So each task is pinned, and a worker's end shows here, as `WorkerLost`.
    """

    def __init__(self, client: Client) -> None:
        self.threads: dict[str, int] = {}  # of each worker that takes new tasks, by address
        self._paused: set[str] = set()
        self._client = client
        self._held: dict[str, dict[str, Future[Any]]] = {}
        self._in_use: dict[str, Callable[[], object]] = {}
        self._looking: dict[tuple[str, str], Future[Any]] = {}
        self._running: dict[str, Future[Any]] = {}
        self._finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._last_refresh = 0.0

    def idle(self) -> list[str]:
        """The workers that have nothing to do. While none takes tasks, it waits for one."""
        began, told = time.monotonic(), False
        self._refresh_workers()
        while not self.threads and not self._running:
            if not told and time.monotonic() - began > _PATIENCE_SECONDS:
                note(_ALL_PAUSED if self._paused else _NO_WORKERS)
                told = True
            time.sleep(activity.POLL_SECONDS)
            activity.check()
            self._refresh_workers()
        return [address for address in self.threads if address not in self._running]

    def prefetch(self, payload: Payload) -> None:
        """Have all workers look for their own copy at once, as checking a file takes a while."""
        for address in self.idle() if payload.span else ():
            if payload.name not in self._held.get(address, ()):
                self._looking[address, payload.name] = self._look(payload, address)

    def start(self, address: str, function: Callable[..., Any], *arguments: Any) -> None:
        """Call the function on a worker, with the value of each `Payload` in its place."""
        try:
            shipped = [self._ship(a, address) if isinstance(a, Payload) else a for a in arguments]
            future = self._running[address] = self._submit(address, function, *shipped)
        except (OSError, CancelledError, KilledWorker, WorkerLost):
            raise self._loss_of(address) from None
        future.add_done_callback(self._finished.put)

    def finished(self) -> list[str]:
        """Waits a moment, and gives the workers whose `result` is ready."""
        activity.check()
        try:
            self._finished.get(timeout=activity.POLL_SECONDS)
        except queue.Empty:
            self._refresh_workers()
        return [
            a for a, future in self._running.items() if future.done() or self._is_stuck(future, a)
        ]

    def result(self, address: str) -> Any:
        """What the worker's function returned or raised. The worker is then idle again."""
        future = self._running.pop(address)
        try:
            return self._await(future, address)
        except (CancelledError, KilledWorker, WorkerLost):
            raise self._loss_of(address) from None
        finally:
            future.release()

    def cancel_all(self) -> None:
        """Stop all that is running, and free the payloads that no later stage can ask for."""
        self._looking.clear()
        while self._running:
            self._running.popitem()[1].release()
        for name in [name for name, in_use in self._in_use.items() if in_use() is None]:
            del self._in_use[name]
            for held in self._held.values():
                held.pop(name, None)

    def close(self) -> None:
        """Stop all that is running, and free every payload."""
        self.cancel_all()
        self._held.clear()

    def _ship(self, payload: Payload, address: str) -> Future[Any]:
        self._in_use[payload.name] = payload.in_use
        held = self._held.setdefault(address, {})
        if payload.name not in held:
            mapped = self._map(payload, address)
            held[payload.name] = self._send(payload, address) if mapped is None else mapped
        return held[payload.name]

    def _map(self, payload: Payload, address: str) -> Future[Any] | None:
        if payload.span is None:
            return None
        mapped = self._looking.pop((address, payload.name), None) or self._look(payload, address)
        found = self._await(self._submit(address, worker.is_mapped, mapped), address)
        return mapped if found else None

    def _look(self, payload: Payload, address: str) -> Future[Any]:
        return self._submit(address, worker.map_span, payload.span)

    def _send(self, payload: Payload, address: str) -> Future[Any]:
        scatter = partial(self._client.scatter, workers=[address], hash=False, timeout=2)
        try:
            sent: list[Future[Any]] = activity.interruptible(lambda: scatter([payload.value]))
        except KeyError:  # the scheduler no longer knows the address
            raise WorkerLost from None
        if isinstance(payload.value, np.ndarray):  # once now, rather than in every slice
            return self._submit(address, worker.aligned, sent[0])
        return sent[0]

    def _submit(self, address: str, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = self._client.submit(
            function, *arguments, workers=[address], pure=False
        )
        return future

    def _await(self, future: Future[Any], address: str) -> Any:
        patience = activity.POLL_SECONDS
        while not self._is_stuck(future, address):
            failed = future.status == "error"
            try:
                # Fetching a large result takes time, and a time-out would only start it again.
                return future.result(timeout=_PATIENCE_SECONDS * 10 if future.done() else patience)
            except TimeoutError:
                if failed:  # it is the task's own, as from a network file system
                    raise
                activity.check()
                self._refresh_workers()
        raise WorkerLost

    def _is_stuck(self, future: Future[Any], address: str) -> bool:
        """Whether to give up on it. A paused worker ends what it has begun, and begins no more."""
        if address not in self._paused:
            return address not in self.threads
        if future.done():
            return False
        try:
            stacks = activity.interruptible(lambda: self._client.call_stack(keys=[future.key]))
        except (OSError, KeyError):
            return True
        return not stacks and not future.done()

    def _loss_of(self, address: str) -> WorkerLost:
        self._held.pop(address, None)
        self._last_refresh = -math.inf
        self._refresh_workers()
        return WorkerPaused() if address in self._paused else WorkerLost()

    def _refresh_workers(self) -> None:
        if self.threads and time.monotonic() - self._last_refresh < _REFRESH_SECONDS:
            return
        try:
            if self._client.status != "running":
                raise ConnectionError
            alive = activity.interruptible(self._client.nthreads)
            self.threads = activity.interruptible(self._threads_of_running_workers)
        except (OSError, CancelledError, RuntimeError):
            raise SandslashError(
                "lost the Dask scheduler; with a checkpoint, the same command goes on from here"
            ) from None
        self._last_refresh = time.monotonic()
        self._paused = alive.keys() - self.threads.keys()
        for address in self._held.keys() - alive.keys():
            del self._held[address]

    def _threads_of_running_workers(self) -> dict[str, int]:
        scheduler: Any = self._client.scheduler
        return dict(self._client.sync(scheduler.ncores_running))
