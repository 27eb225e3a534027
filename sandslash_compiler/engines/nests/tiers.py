"""Whether the interpreter or a compiled kernel runs each sweep (Kohn, Leis and Neumann, 2018).

Both take the same arguments and tasks, so a sweep can change over between any two tasks. `auto`
starts to interpret at once, and has the kernel built meanwhile if the work that is left repays it.
"""

from __future__ import annotations

import time
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from sandslash_compiler import jit
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.ir.steps import RuntimeSettings, Step
from sandslash_compiler.notes import note
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import EntryPoint

if TYPE_CHECKING:
    from sandslash_compiler.runtime.background import BackgroundBuild

# benchmarks/tiers.py measures these.
SLOWDOWN = 1.4  # of the interpreter, against a kernel
_SECONDS_PER_FILE, _SECONDS_PER_BYTE = 0.7, 1.2e-4  # of building, by the bytecode's length
_PESSIMISM = 2  # by which a projection of the time that is left may be too long
_NOTE = "the note on compilers"  # its key in the cache, by which it is given only once
_MAX_COST = 1e12  # stands in for that of a search which the planner could not estimate


def runtime_source(settings: RuntimeSettings) -> str:
    """The prebuilt unit with the interpreter, and with the steps that are no sweeps."""
    name = "interpreter_wide" if settings.wide else "interpreter"
    return jit.native_source(name, portable=not settings.simd)


def _interpreter(settings: RuntimeSettings) -> EntryPoint:
    return EntryPoint(runtime_source(settings), "ss_interpret")


def share_of(step: Step) -> float:
    """A step's weight in the progress of the whole."""
    return 0 if step.file is None else min(step.cost + 1, _MAX_COST)


def build_seconds(kernel: Executable, first_step: int = 0) -> float:
    """About how long one core takes to build the kernels from a step on."""
    files = {step.file for step in kernel.steps[first_step:]} - {None}
    length = sum(map(len, kernel.bytecode[first_step:]))
    return _SECONDS_PER_FILE * len(files) + _SECONDS_PER_BYTE * length


def building_pays(seconds_left: float, building: float, threads: int) -> bool:
    """Whether a run ends sooner if one of its threads gives way to the compiler for a while."""
    meanwhile = building * (threads - 1) / threads
    return building + (seconds_left - meanwhile) / SLOWDOWN < seconds_left


def foreseen(kernel: Executable, ex: Executor) -> str:
    """What `explain` says of the tier, by the planner's estimate."""
    if ex.options.tier != "auto":
        return f"{'compiled' if ex.options.tier == 'compile' else 'interpreted'}, as asked"
    if are_built(kernel.stored_c_files()):
        return "compiled, as the kernel is in the cache"
    if not jit.has_compiler():
        return "interpreted, as there is no C compiler"
    building = build_seconds(kernel)
    seconds = SLOWDOWN * sum(map(share_of, kernel.steps)) / 1e9 / ex.threads
    if building_pays(seconds, building, ex.threads):
        return f"interpreted while the kernel is built (about {building:.1f} s), then compiled"
    return f"interpreted, unless the run proves long enough to repay {building:.1f} s of building"


class Tiering:
    """Gives each step of one run its entry point, and says in `ex.tiers` what it chose and why."""

    def __init__(self, kernel: Executable, ex: Executor) -> None:
        self._kernel, self._ex = kernel, ex
        self._files: dict[int | None, str] = {}  # those that are built
        self._build: BackgroundBuild | None = None
        self._may_build = False
        self._started = time.monotonic()
        self._line = len(ex.tiers)
        ex.tiers.append(self._start())

    def entry_point(self, number: int) -> EntryPoint:
        """The best that is ready for the step with this number."""
        step = self._kernel.steps[number]
        if step.file in self._files:
            return EntryPoint(self._files[step.file], step.function)
        with self._ex.phase("compile"):
            interpreter = _interpreter(self._kernel.settings)
        return interpreter._replace(function=step.function) if step.file is None else interpreter

    def successor(self, number: int, share_done: float) -> EntryPoint | None:
        """Asked now and then while a step is interpreted: its kernel, once that is built."""
        seconds = time.monotonic() - self._started
        if self._may_build and not self._build and self._repays(number, share_done, seconds):
            self._build = self._ex.build_in_background(lambda: self._files_from(number))
        if self._build and self._build.sources and not self._files:
            self._make_optional(self._build.sources.values())
            self._files = dict(self._build.sources.items())
            self._say(f"interpreted for {seconds:.1f} s while the kernel was built, then compiled")
        return self.entry_point(number) if self._kernel.steps[number].file in self._files else None

    def _start(self) -> str:
        kernel, ex = self._kernel, self._ex
        with ex.phase("compile"):
            if kernel.hooked_files or ex.options.tier == "compile":
                self._use(kernel.c_files())
                return "compiled, as hooks are C" if kernel.hooked_files else "compiled, as asked"
            if ex.options.tier == "interpret":
                return "interpreted, as asked"
            if are_built(files := self._stored_files()):
                self._make_optional(files)
                self._use(files)
                return "compiled, as the kernel was in the cache"
            if not jit.has_compiler():
                jit.remembered(_NOTE, lambda: jit.cached_text(_NOTE, _say_what_a_compiler_adds))
                return "interpreted, as there is no C compiler"
        self._may_build = True
        return "interpreted, as the run ended before a kernel could repay its building"

    def _stored_files(self) -> list[str]:
        """For a trivial run the cache is asked only once, since that takes as long as the run."""
        kernel = self._kernel
        if not kernel.trivial:
            return kernel.stored_c_files()
        return jit.remembered((kernel.bytecode, kernel.settings), kernel.stored_c_files)

    def _use(self, files: list[str]) -> None:
        self._ex.build(files)
        self._files = dict(enumerate(files))

    def _make_optional(self, files: Iterable[str]) -> None:
        """Lets a cluster's worker interpret if it cannot build these."""
        self._ex.stand_ins |= dict.fromkeys(files, partial(_interpreter, self._kernel.settings))

    def _say(self, text: str) -> None:
        self._ex.tiers[self._line] = text

    def _files_from(self, number: int) -> dict[int, str]:
        files, steps = self._kernel.c_files(), self._kernel.steps[number:]
        return {step.file: files[step.file] for step in steps if step.file is not None}

    def _repays(self, number: int, share_done: float, seconds: float) -> bool:
        """By the pace so far, but for at most some times as long again as has been seen.

        If the projection is too short, the time spent so far stands in for it: then, as in the ski
        rental problem, the loss is bounded by the cost of one build.
        """
        shares = [share_of(step) for step in self._kernel.steps]
        done = sum(shares[:number]) + share_done * shares[number]
        projected = seconds * (sum(shares) - done) / max(done, 1e-9) / _PESSIMISM
        seconds_left = max(min(projected, 10 * seconds), seconds / 2)
        return building_pays(seconds_left, build_seconds(self._kernel, number), self._ex.threads)


def are_built(files: list[str]) -> bool:
    """Whether there are such C files, and none of them needs the compiler."""
    return bool(files) and all(map(jit.is_built, files))


def _say_what_a_compiler_adds() -> str:
    note(
        "no C compiler was found, so plans are interpreted; with gcc or clang, long counts would "
        "take about a third less time, and hooks and --tier compile would work"
    )
    return ""
