"""Runs one job's stages, wherever and however the options say."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from sandslash_compiler import activity, jit
from sandslash_compiler.notes import note
from sandslash_compiler.options import Options
from sandslash_compiler.runtime.call import out_of_memory
from sandslash_compiler.runtime.clock import Clock
from sandslash_compiler.runtime.digests import stage_digest
from sandslash_compiler.runtime.engine import Engine, PartWriter, Run
from sandslash_compiler.runtime.local import LocalEngine
from sandslash_compiler.runtime.partial import PartialResult
from sandslash_compiler.runtime.progress import ProgressBar, someone_is_watching
from sandslash_compiler.runtime.stage import Array, Stage, StageResult, StandIns
from sandslash_compiler.runtime.watchdog import Watchdog

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.runtime.background import BackgroundBuild
    from sandslash_compiler.runtime.checkpoint import Checkpoint


class _Phase:
    """A block in which the job is current. It is no generator, as a small job enters a dozen."""

    def __init__(
        self, name: str, clock: Clock, job: activity.Activity, bar: ProgressBar | None
    ) -> None:
        self._name, self._clock, self._job, self._bar = name, clock, job, bar

    def __enter__(self) -> None:
        self._outer_job = activity.CURRENT.get()
        self._outer_phase = self._clock.switch_to(self._name)
        activity.CURRENT.set(self._job)
        self._job.thread = threading.get_ident()

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if not self._outer_phase:
            self._job.thread = None
        activity.CURRENT.set(self._outer_job)
        self._clock.switch_to(self._outer_phase)
        if self._bar and not self._outer_phase and not self._job.steps:
            self._bar.erase()  # the caller may be about to print
        if isinstance(error, MemoryError):
            raise out_of_memory() from error


class Executor:
    """A context manager, one for each job.

    A driver is deterministic Python that calls `run` for one stage after another. Progress, Ctrl-C,
    time-outs, checkpoints and clusters are the executor's business alone.
    """

    def __init__(self, options: Options | None = None) -> None:
        self.options = options = options or Options()
        self.threads = options.threads or jit.default_threads()
        self.stats: list[Any] = []
        self.tiers: list[str] = []  # for each plan that ran: whether it was compiled, and why
        self.stand_ins: StandIns = {}  # for a cluster's workers
        self._clock = Clock()
        self.seconds = self._clock.seconds
        self._activity = activity.Activity(options.timeout)
        shown = someone_is_watching() if options.progress is None else options.progress
        self._bar = ProgressBar(self._activity) if shown else None
        self._watchdog = Watchdog(self._activity, self._tick)
        self._runs: list[Run] = []
        self._checkpoint: Checkpoint | None = None
        self._builds: list[BackgroundBuild] = []
        self._built: set[str] = set()
        self._caption = "mining"
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        if self._bar:
            self._cleanup.enter_context(self._bar)
        self._cleanup.enter_context(self._watchdog)
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._cleanup.close()
        for build in self._builds:
            build.cancel()
        if isinstance(error, MemoryError):
            raise out_of_memory() from error

    def phase(self, name: str) -> AbstractContextManager[None]:
        """Charge the block's time to `seconds[name]`, less that of phases inside it.

        The block must not span a generator's `yield`.
        """
        if name == self._clock.phase and activity.CURRENT.get() is self._activity:
            return nullcontext()
        return _Phase(name, self._clock, self._activity, self._bar)

    def check(self) -> None:
        """Raise `TimeLimitError` if the job is out of time."""
        self._activity.check()

    @contextmanager
    def advising(self, advice: str | None) -> Iterator[None]:
        """Give this advice in a note, once, if the block is projected to take minutes."""
        self._activity.advice = advice
        try:
            yield
        finally:
            self._activity.advice = None

    def describe(self, caption: str) -> None:
        """Set what the progress bar says during the stages to come."""
        self._caption = caption

    def identify(self, graph: Graph, job: str) -> None:
        """Open the checkpoint, if there is one. `job` is any text that tells jobs apart."""
        if self.options.checkpoint and not self._checkpoint:
            from sandslash_compiler.runtime.checkpoint import Checkpoint

            with self.phase("load"):
                fingerprint = activity.interruptible(lambda: graph.fingerprint)
                self._checkpoint = Checkpoint(Path(self.options.checkpoint), fingerprint, job)
            self._cleanup.callback(self._checkpoint.save)

    def build(self, sources: Iterable[str]) -> None:
        """Build, in parallel, kernels that stages will soon need."""
        if new := [source for source in dict.fromkeys(sources) if source not in self._built]:
            with self.phase("compile"):
                self._engine.build(new)
            self._built.update(new)

    def build_in_background(self, write: Callable[[], dict[int, str]]) -> BackgroundBuild:
        """From any thread: start to build the sources that `write` gives, until the job ends."""
        from sandslash_compiler.runtime.background import BackgroundBuild

        self._builds.append(BackgroundBuild(write))
        return self._builds[-1]

    def run(self, stage: Stage, graph: Graph) -> StageResult:
        """The result of all of a stage's tasks."""
        assert self._checkpoint or not self.options.checkpoint, "the job is not identified"
        with self.phase("mine"), self._running(stage, graph) as run:
            if self._checkpoint:
                self._resume(run, self._checkpoint)
            else:
                for _ in self._engine.advance(run, lambda: math.inf):
                    pass
            return run.result.finished()

    def stream(
        self, stage: Stage, graph: Graph, limit: int | None = None
    ) -> Generator[Array, None, Sequence[Array]]:
        """A stage's rows in batches, none of them empty. Closing it stops the kernel.

        It returns the sums of the tasks that ran on this machine.
        """
        self._say_that_listing_restarts()
        with self._running(stage, graph) as run, closing(self._engine.stream(run, limit)) as rows:
            while limit is None or limit > 0:
                with self.phase("mine"):
                    batch = next(rows, None)
                if batch is None:
                    break
                if limit is not None:
                    batch, limit = batch[:limit], limit - len(batch)
                yield batch
        return run.result.sums

    def write_parts(
        self, stage: Stage, graph: Graph, folder: Path, suffix: str, write: PartWriter
    ) -> list[Path]:
        """A stage's rows in part files, which a cluster's workers write themselves."""
        from sandslash_compiler.runtime.parts import collect_parts

        self._say_that_listing_restarts()
        with self.phase("mine"), self._running(stage, graph) as run:
            fill = partial(self._engine.write_parts, run, write, suffix=suffix)
            return collect_parts(folder, suffix, fill)

    @cached_property
    def _engine(self) -> Engine:
        if self.options.scheduler is None and self.options.client is None:
            return LocalEngine(self.threads, self._watchdog, bool(self.options.threads))
        from sandslash_compiler.runtime.cluster.connection import cluster_engine

        return self._cleanup.enter_context(cluster_engine(self.options, self.stand_ins))

    @contextmanager
    def _running(self, stage: Stage, graph: Graph) -> Iterator[Run]:
        self.build([stage.source])
        with self._activity.step(self._caption, total=1) as step:
            with self.phase("mine"):
                result = PartialResult(stage.arguments(graph))
            self._runs.append(run := Run(stage, graph, result, step))
            try:
                yield run
            finally:
                self._runs.remove(run)

    def _tick(self) -> None:
        for run in self._runs[:]:
            run.poll()
        # Only mining has a pace: a slow build says nothing of the job's length.
        if self._runs and (advice := self._activity.due_advice()):
            note(advice)
        if self._bar:
            self._bar.draw()

    def _resume(self, run: Run, checkpoint: Checkpoint) -> None:
        key, began = stage_digest(run.stage, run.result.arguments, run.graph), time.monotonic()
        checkpoint.restore(key, run.result)
        for _ in self._engine.advance(run, lambda: checkpoint.seconds_until_due):
            if checkpoint.seconds_until_due <= 0 or not run.result.remaining:
                checkpoint.record(key, run.result, time.monotonic() - began)

    def _say_that_listing_restarts(self) -> None:
        if self.options.checkpoint:
            note("a checkpoint holds no listed rows: if this listing is stopped, it starts again")
