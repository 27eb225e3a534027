"""Hands a stage's tasks out to workers in slices, and accepts each task's result exactly once."""

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from distributed import Client

from sandslash_compiler import activity
from sandslash_compiler.errors import BuildError
from sandslash_compiler.notes import remark
from sandslash_compiler.runtime.cluster import worker
from sandslash_compiler.runtime.cluster.payload import Payload, array_payloads, writer_payload
from sandslash_compiler.runtime.cluster.pool import WorkerLost, WorkerPaused, WorkerPool
from sandslash_compiler.runtime.cluster.task_queue import TaskQueue
from sandslash_compiler.runtime.engine import PartWriter, Run
from sandslash_compiler.runtime.stage import Array, EntryPoint, StandIns


class ClusterEngine:
    """The `Engine` of a job on a Dask cluster."""

    def __init__(self, client: Client, threads: int | None, stand_ins: StandIns) -> None:
        self._pool = WorkerPool(client)
        self._threads = threads
        self._sources: dict[str, Payload] = {}
        self._stand_ins = stand_ins
        self._interpreting: set[str] = set()  # the workers that have failed to build a kernel

    def close(self) -> None:
        """Free all that the job holds on the workers."""
        self._pool.close()

    def build(self, sources: Sequence[str]) -> None:
        """Have the workers build the kernels. One that joins later builds them on first use."""
        for source in sources:
            self._source_payload(source)
        with activity.step("compiling on the workers"):
            try:
                building = set()
                for address in self._pool.idle():
                    with suppress(WorkerLost):
                        self._pool.start(address, worker.build, *map(self._sources.get, sources))
                        building.add(address)
                while building:
                    for address in self._pool.finished():
                        building.remove(address)
                        try:
                            self._pool.result(address)
                        except WorkerLost:
                            continue
                        except BuildError as error:
                            if not all(source in self._stand_ins for source in sources):
                                raise
                            self._let_interpret(address, error)
            finally:
                self._pool.cancel_all()

    def advance(self, run: Run, seconds: Callable[[], float]) -> Iterator[None]:
        """Merge each slice's result as it comes back, and yield after each."""
        with closing(self._outcomes(run)) as outcomes:
            for outcome in outcomes:
                run.result.add(outcome.sums)
                run.result.batches += outcome.batches
                yield

    def stream(self, run: Run, limit: int | None) -> Generator[Array, None, None]:
        """The rows of each slice, as it comes back."""
        with closing(self._outcomes(run, limit=limit)) as outcomes:
            for outcome in outcomes:
                yield from outcome.batches

    def write_parts(self, run: Run, write: PartWriter, folder: Path, suffix: str) -> Iterator[Path]:
        """Have the workers write a file for each slice that has rows."""

        def new_part() -> Path:
            return folder / f"{os.urandom(8).hex()}{suffix}"

        with closing(self._outcomes(run, writer_payload(write), new_part)) as outcomes:
            parts = [outcome.part for outcome in outcomes if outcome.part]
        if not parts:  # an empty listing still has a header
            parts.append(new_part())
            write(iter(()), parts[0])
        yield from parts

    def _let_interpret(self, address: str, error: BuildError) -> None:
        if address not in self._interpreting:
            self._interpreting.add(address)
            remark(f"the worker {address} interprets, as it cannot build a kernel: {error}")

    def _source_payload(self, source: str) -> Payload:
        new = Payload(f"source-{len(self._sources)}", source, in_use=object)
        return self._sources.setdefault(source, new)

    def _outcomes(
        self,
        run: Run,
        writer: Payload | None = None,
        new_part: Callable[[], Path | None] = lambda: None,
        limit: int | None = None,
    ) -> Generator[worker.SliceResult, None, None]:
        """Each accepted outcome, with its tasks struck off the result."""
        pool, result = self._pool, run.result
        run.step.gauge = result.share_done
        first, given = EntryPoint(run.stage.source, run.stage.function), dict[str, EntryPoint]()
        last_resort = self._stand_ins.get(first.source, lambda: first)()
        payloads = [self._sources[first.source], writer, *array_payloads(run)]
        bare = replace(result.arguments, arrays=(), work=None)
        queue, assigned = TaskQueue(result), dict[str, range]()
        try:
            for payload in payloads:
                if isinstance(payload, Payload):
                    pool.prefetch(payload)
            while result.remaining:
                run.change_over()
                best = EntryPoint(run.stage.source, run.stage.function)
                for address in pool.idle():
                    entry = given[address] = last_resort if address in self._interpreting else best
                    payloads[0] = self._source_payload(entry.source)
                    own_threads = pool.threads.get(address, 1)
                    if tasks := queue.take(own_threads / max(sum(pool.threads.values()), 1)):
                        threads, seconds = self._threads or own_threads, queue.slice_seconds()
                        request = worker.SliceRequest(
                            entry.function, bare, tasks, threads, seconds, limit, new_part()
                        )
                        try:
                            pool.start(address, worker.run_slice, request, *payloads)
                            assigned[address] = tasks
                        except WorkerLost as loss:
                            _take_back(queue, tasks, loss)
                for address in pool.finished():
                    try:
                        outcome = pool.result(address)
                    except WorkerLost as loss:
                        _take_back(queue, assigned[address], loss)
                        continue
                    except BuildError as error:
                        if given[address] == last_resort:
                            raise
                        self._let_interpret(address, error)
                        queue.put_back(assigned[address])
                        continue
                    queue.complete(assigned[address], outcome)
                    yield outcome
                    if not result.remaining:
                        return
        finally:
            pool.cancel_all()


def _take_back(queue: TaskQueue, tasks: range, loss: WorkerLost) -> None:
    if isinstance(loss, WorkerPaused):
        queue.put_back(tasks)
    else:
        queue.lose(tasks)
