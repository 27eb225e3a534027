"""The workers that are alive, and the pieces that each one holds."""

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
from sandslash_compiler.runtime.cluster.cargo import Piece

_ROLL_CALL_SECONDS = 1.0
_PATIENCE_SECONDS = 3.0


class WorkerLost(Exception):
    """A worker died or left, and took its work with it."""


class Crew:
    """Every task is pinned to one worker, and every piece has one copy under its name.

    So Dask neither moves nor repeats anything: a worker's death shows here, as `WorkerLost`.
    """

    def __init__(self, client: Client) -> None:
        self.threads: dict[str, int] = {}  # of each living worker, by address
        self._client = client
        self._held: dict[str, dict[str, Future[Any]]] = {}
        self._in_use: dict[str, Callable[[], object]] = {}
        self._looking: dict[tuple[str, str], Future[Any]] = {}
        self._running: dict[str, Future[Any]] = {}
        self._finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._last_roll_call = 0.0

    def idle(self) -> list[str]:
        """The workers that have nothing to do. While there are none at all, it waits for one."""
        began, told = time.monotonic(), False
        self._call_roll()
        while not self.threads and not self._running:
            if not told and time.monotonic() - began > _PATIENCE_SECONDS:
                note("the scheduler has no workers; waiting for one (start it with `dask worker`)")
                told = True
            time.sleep(activity.POLL_SECONDS)
            activity.check()
            self._call_roll()
        return [address for address in self.threads if address not in self._running]

    def forewarn(self, piece: Piece) -> None:
        """Have all workers look for their own copy at once, as checking a file takes a while."""
        for address in self.idle() if piece.span else ():
            if piece.name not in self._held.get(address, ()):
                self._looking[address, piece.name] = self._look(piece, address)

    def start(self, address: str, function: Callable[..., Any], *arguments: Any) -> None:
        """Call the function on a worker, with the value of each `Piece` in its place."""
        try:
            shipped = [self._ship(a, address) if isinstance(a, Piece) else a for a in arguments]
            future = self._running[address] = self._submit(address, function, *shipped)
        except (OSError, CancelledError, KilledWorker):
            self._forget(address)
            raise WorkerLost from None
        future.add_done_callback(self._finished.put)

    def finished(self) -> list[str]:
        """Waits a moment, and gives the workers whose `result` is ready."""
        activity.check()
        try:
            self._finished.get(timeout=activity.POLL_SECONDS)
        except queue.Empty:
            self._call_roll()
        return [a for a, future in self._running.items() if future.done() or a not in self.threads]

    def result(self, address: str) -> Any:
        future = self._running.pop(address)
        try:
            return self._await(future, address)
        except (CancelledError, KilledWorker, WorkerLost):
            self._forget(address)
            raise WorkerLost from None
        finally:
            future.release()

    def stand_down(self) -> None:
        """Stop all that is running, and free the pieces that no later stage can ask for."""
        self._looking.clear()
        while self._running:
            self._running.popitem()[1].release()
        for name in [name for name, in_use in self._in_use.items() if in_use() is None]:
            del self._in_use[name]
            for held in self._held.values():
                held.pop(name, None)

    def close(self) -> None:
        self.stand_down()
        self._held.clear()

    def _ship(self, piece: Piece, address: str) -> Future[Any]:
        self._in_use[piece.name] = piece.in_use
        held = self._held.setdefault(address, {})
        if piece.name not in held:
            held[piece.name] = self._map(piece, address) or self._send(piece, address)
        return held[piece.name]

    def _map(self, piece: Piece, address: str) -> Future[Any] | None:
        if piece.span is None:
            return None
        mapped = self._looking.pop((address, piece.name), None) or self._look(piece, address)
        found = self._await(self._submit(address, worker.is_mapped, mapped), address)
        return mapped if found else None

    def _look(self, piece: Piece, address: str) -> Future[Any]:
        return self._submit(address, worker.map_span, piece.span)

    def _send(self, piece: Piece, address: str) -> Future[Any]:
        scatter = partial(self._client.scatter, workers=[address], hash=False, timeout=2)
        sent: list[Future[Any]] = activity.interruptible(lambda: scatter([piece.value]))
        if isinstance(piece.value, np.ndarray):  # once now, rather than in every slice
            return self._submit(address, worker.aligned, sent[0])
        return sent[0]

    def _submit(self, address: str, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = self._client.submit(
            function, *arguments, workers=[address], pure=False
        )
        return future

    def _await(self, future: Future[Any], address: str) -> Any:
        patience = activity.POLL_SECONDS
        while address in self.threads:
            try:
                # Fetching a large result takes time, and a time-out would only start it again.
                return future.result(timeout=_PATIENCE_SECONDS * 10 if future.done() else patience)
            except TimeoutError:
                activity.check()
                self._call_roll()
        raise WorkerLost

    def _forget(self, address: str) -> None:
        self._held.pop(address, None)
        self._last_roll_call = 0

    def _call_roll(self) -> None:
        if self.threads and time.monotonic() - self._last_roll_call < _ROLL_CALL_SECONDS:
            return
        try:
            if self._client.status != "running":
                raise ConnectionError
            self.threads = activity.interruptible(self._client.nthreads)
        except (OSError, CancelledError, RuntimeError):
            raise SandslashError(
                "lost the Dask scheduler; with a checkpoint, the same command goes on from here"
            ) from None
        self._last_roll_call = time.monotonic()
        for address in self._held.keys() - self.threads.keys():
            del self._held[address]
