"""Runs tasks on this machine's threads."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from sandslash_compiler.jit import Library
from sandslash_compiler.runtime.call import Call, load_kernels, start_threads
from sandslash_compiler.runtime.engine import PartWriter, Run
from sandslash_compiler.runtime.rows import RowBuffers
from sandslash_compiler.runtime.stage import Array
from sandslash_compiler.runtime.stream import stream_rows
from sandslash_compiler.runtime.watchdog import Watchdog


class LocalEngine:
    """The `Engine` of a job without a cluster."""

    def __init__(self, threads: int, watchdog: Watchdog, as_asked: bool) -> None:
        """If the user has not asked for this number of threads, a brief stage gets only one."""
        self._as_asked = as_asked
        self._threads = threads
        self._watchdog = watchdog
        self._libraries: dict[str, Library] = {}

    def build(self, sources: Sequence[str]) -> None:
        """Load the kernels, and start their threads."""
        libraries = load_kernels(sources)
        self._libraries.update(zip(sources, libraries, strict=True))
        start_threads(libraries[0], self._threads)

    def advance(self, run: Run, seconds: Callable[[], float]) -> Iterator[None]:
        """Call the kernel until no task remains, and yield after each call."""
        result, call = run.result, self._call(run)
        if width := result.arguments.row_width:
            call.send_rows(RowBuffers(width, self._threads), result.batches.append)
        while result.remaining:
            _change_over(run, call)
            result.strike(*self._watchdog.run(call, result.remaining[0], seconds()))
            if call.satisfied:
                result.cancel_remaining()
            yield

    def stream(self, run: Run, limit: int | None) -> Generator[Array, None, None]:
        """The rows, from a kernel that runs on a thread of its own."""
        result, call = run.result, self._call(run)

        def run_all() -> None:
            while result.remaining and not (call.stopped or call.satisfied):
                _change_over(run, call)
                result.strike(*call.run(result.remaining[0]))

        buffers = RowBuffers(result.arguments.row_width, self._threads, limit)
        return stream_rows(call, buffers, run_all)

    def write_parts(self, run: Run, write: PartWriter, folder: Path, suffix: str) -> Iterator[Path]:
        """Write all rows to one file."""
        path = folder / f"all{suffix}"
        with closing(self.stream(run, None)) as batches:
            write(batches, path)
        yield path

    def _call(self, run: Run) -> Call:
        stage, result = run.stage, run.result
        library = self._libraries[stage.source]
        threads = 1 if result.arguments.brief and not self._as_asked else self._threads
        call = Call(library, stage.function, result.arguments, threads, result.sums)
        run.step.gauge = lambda: result.share_done(call.position)
        run.pause = call.pause
        return call


def _change_over(run: Run, call: Call) -> None:
    if run.change_over():
        call.bind(load_kernels([run.stage.source])[0], run.stage.function)
