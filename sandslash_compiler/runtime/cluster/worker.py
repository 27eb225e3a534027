"""What runs on a worker: it builds kernels for its own CPU, and runs slices of tasks."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from distributed import get_worker

from sandslash_compiler.activity import Activity
from sandslash_compiler.errors import InputError, SandslashError
from sandslash_compiler.jit.texts import call_declaration
from sandslash_compiler.runtime.call import Call, load_kernels
from sandslash_compiler.runtime.cluster.payload import FileSpan
from sandslash_compiler.runtime.engine import PartWriter
from sandslash_compiler.runtime.partial import PartialResult
from sandslash_compiler.runtime.rows import RowBuffers
from sandslash_compiler.runtime.stage import WIDE, Arguments, Array
from sandslash_compiler.runtime.stream import stream_rows
from sandslash_compiler.runtime.watchdog import Watchdog

_RETURNED_ROW_BYTES = 32 << 20  # a slice claims no more tasks once it holds this much


@dataclass(frozen=True)
class SliceRequest:
    """Run these tasks, or as many of them as fit into so many seconds."""

    function: str
    arguments: Arguments  # without its arrays
    tasks: range
    threads: int
    seconds: float
    limit: int | None = None  # with this many rows, the whole stage is done
    part: Path | None = None  # write the rows here instead of returning them


@dataclass(frozen=True)
class SliceResult:
    """What a worker sends back: the tasks that it finished, and their results."""

    done: list[range]
    satisfied: bool  # no other task need run
    sums: Sequence[Array]
    batches: list[Array]
    part: Path | None
    seconds: float


class Mapped:
    """Hides a mapped array's size from Dask, which would spill it to disk."""

    def __init__(self, array: Array) -> None:
        self.array = array


def map_span(span: FileSpan) -> Mapped | None:
    """The array in this worker's own copy of the graph's file, if it has one."""
    array = span.open()
    return None if array is None else Mapped(array)


def is_mapped(mapped: Mapped | None) -> bool:
    """Lets the client learn whether `map_span` worked, without fetching the array."""
    return mapped is not None


def aligned(array: Array) -> Array:
    """Dask puts an array at any address, and C may load a 128-bit cell only from a round one."""
    return array.copy() if array.ctypes.data % WIDE.itemsize else array


def build(*sources: str) -> None:
    """Build and load kernels for this worker's CPU."""
    if not all(call_declaration() in source for source in sources):
        raise SandslashError("a worker has another release of sandslash-compiler than this machine")
    load_kernels(sources)


def run_slice(
    request: SliceRequest, source: str, write: PartWriter | None, *arrays: Array | Mapped
) -> SliceResult:
    """Run one slice of a stage's tasks. This is the Dask task."""
    build(source)
    began = time.monotonic()
    inputs = [array.array if isinstance(array, Mapped) else aligned(array) for array in arrays]
    result = PartialResult(replace(request.arguments, arrays=inputs))
    call = Call(
        load_kernels([source])[0], request.function, result.arguments, request.threads, result.sums
    )
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    done: list[range] = []

    def stop_if_unwanted() -> None:
        if task.state == "cancelled":  # by Ctrl-C, a time-out or the client's death
            call.stop()

    with Watchdog(Activity(), stop_if_unwanted) as watchdog:

        def run() -> None:
            try:
                done.extend(watchdog.run(call, request.tasks, request.seconds))
            except KeyboardInterrupt:
                raise SandslashError("a slice of the tasks was cancelled") from None

        part, enough = None, False
        if not request.arguments.row_width:
            run()
        else:
            buffers = RowBuffers(request.arguments.row_width, request.threads, request.limit)
            with closing(stream_rows(call, buffers, run)) as batches:
                if write and request.part:
                    part = _write_part(batches, write, request.part)
                else:
                    enough = _gather(batches, result, call, request.limit)
    seconds = time.monotonic() - began
    return SliceResult(done, enough or call.satisfied, result.sums, result.batches, part, seconds)


def _write_part(batches: Iterator[Array], write: PartWriter, path: Path) -> Path | None:
    if not path.parent.is_dir():
        raise InputError(f"{path.parent.parent}: a worker cannot see it; name a shared folder")
    first = next(batches, None)
    if first is None:
        return None
    write(chain([first], batches), path)
    return path


def _gather(batches: Iterator[Array], result: PartialResult, call: Call, limit: int | None) -> bool:
    """Whether the limit was reached."""
    rows = 0
    for batch in batches:
        result.batches.append(batch)
        rows += len(batch)
        if limit is not None and rows >= limit:
            return True
        if rows * batch[0].nbytes > _RETURNED_ROW_BYTES:
            call.pause()
    return False
