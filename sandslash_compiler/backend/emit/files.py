"""Lowered sweeps as self-contained C files: the kernel first, then the runtime that it uses."""

from collections.abc import Sequence
from typing import NamedTuple

from sandslash_compiler.backend.emit.runtime_subset import runtime_subset
from sandslash_compiler.backend.emit.statements import c_expression, c_lines
from sandslash_compiler.backend.render import macros, render
from sandslash_compiler.ir.steps import LoweredProgram, RuntimeSettings, Sweep


class HookText(NamedTuple):
    """The C that a user's hooks add to a file. It defines `hooks_start` and `hooks_finish`."""

    declarations: str  # of what the kernel calls
    prologue: str  # follows the runtime
    definitions: str  # ends the file


def c_files(program: LoweredProgram, hooks: HookText | None = None) -> list[str]:
    """A file for each group of sweeps, so that they build in parallel."""
    numbers = dict.fromkeys(sweep.step.file for sweep in program.sweeps)
    groups = ([sweep for sweep in program.sweeps if sweep.step.file == n] for n in numbers)
    return [c_file(sweeps, program.settings, hooks) for sweeps in groups]


def c_file(
    sweeps: Sequence[Sweep],
    settings: RuntimeSettings,
    hooks: HookText | None = None,
    main: str = "",
) -> str:
    """One file with these sweeps. `main` is further C that ends it."""
    c = macros("sweep.c.j2")
    kernel = "\n".join(
        c.function(function, c_lines, c_expression)
        for sweep in sweeps
        for function in sweep.functions
    )
    entry_points = [c.entry_point(sweep, hooks is not None) for sweep in sweeps]
    rest = [hooks.prologue, *entry_points, hooks.definitions] if hooks else [*entry_points, main]
    ending = "\n".join(filter(None, rest))
    kernel = f"{hooks.declarations}\n{kernel}" if hooks else kernel
    runtime = runtime_subset(kernel, ending)
    return render("kernel.c.j2", settings=settings, kernel=kernel, runtime=runtime, ending=ending)
