"""Runs the C compiler: several at once, each in a private folder, all stoppable."""

import errno
import os
import re
import selectors
import shlex
import signal
import subprocess
import tempfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import product
from pathlib import Path
from typing import NamedTuple

from sandslash_compiler import activity
from sandslash_compiler.errors import BuildError
from sandslash_compiler.jit.cache import SCRATCH_PREFIX, current_cache, digest
from sandslash_compiler.jit.cpus import unpinned, usable_cpus
from sandslash_compiler.jit.diagnostics import CompileError
from sandslash_compiler.jit.texts import runtime_text
from sandslash_compiler.jit.toolchain import Toolchain

_REQUIRED = ("-shared", "-fPIC", "-pipe", "-pthread", "-Werror=implicit-function-declaration")
# Best first. Without OpenMP, kernels run on a pool of POSIX threads.
_THREADING = ("-fopenmp", "")
_TUNING = ("-march=native", "-mcpu=native", "")
_LEVEL_LINE = re.compile(r"^/\* flags: (-O[0-3]) \*/$", re.MULTILINE)
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class Compilation(NamedTuple):
    """A source, and the flags that it gets besides the toolchain's and the required ones."""

    source: str
    flags: tuple[str, ...]


_Built = Generator[tuple[Compilation, bytes], None, None]


def build(sources: Sequence[str], toolchain: Toolchain, loads: Callable[[bytes], bool]) -> _Built:
    """Each source's shared library, tuned for this machine, as soon as it is ready."""
    flags = current_cache().text(digest("best flags", toolchain), lambda: _probe(toolchain, loads))
    return compile_all([Compilation(source, (*flags.split(),)) for source in sources], toolchain)


def _probe(toolchain: Toolchain, loads: Callable[[bytes], bool]) -> str:
    """The best flags that this compiler accepts. It may link an OpenMP that the loader lacks."""
    for flags in map(" ".join, product(_THREADING, _TUNING)):
        try:
            trial = Compilation(runtime_text("probe.c"), (*flags.split(),))
            [(_, binary)] = compile_all([trial], toolchain)
        except CompileError as error:
            diagnostics = error.diagnostics
        else:
            if "-fopenmp" not in flags or loads(binary):
                return flags
    raise BuildError(
        f"{shlex.join(toolchain.command + toolchain.extra_flags)} cannot build a shared library; "
        f"install gcc or clang with the C library's headers, or set CC\n{diagnostics}".rstrip()
    )


def compile_all(compilations: Sequence[Compilation], toolchain: Toolchain) -> _Built:
    """Each compilation with its shared library, as soon as that is ready.

    They run in the cache, which sweeps up after a killed process, or else among temporary files.
    """
    # A long build should not start last.
    waiting = sorted(compilations, key=lambda wanted: len(wanted.source), reverse=True)
    for parent in dict.fromkeys([current_cache().folder, None]):
        try:
            for wanted, binary in _compile_in(parent, list(waiting), toolchain):
                waiting.remove(wanted)
                yield wanted, binary
            return
        except OSError as error:
            if error.errno is None:  # not the system's: a signal handler's TimeoutError, say
                raise
            failure = error
    raise BuildError(
        f"cannot build a kernel with {toolchain.command[0]}: {failure.strerror}; check CC, and "
        "that SANDSLASH_CACHE or TMPDIR names a folder with free space"
    )


def _compile_in(parent: Path | None, waiting: list[Compilation], toolchain: Toolchain) -> _Built:
    with ExitStack() as stack:
        running = stack.enter_context(selectors.DefaultSelector())
        while waiting or running.get_map():
            while waiting and len(running.get_map()) < usable_cpus():
                wanted, cleanup = waiting.pop(0), stack.enter_context(ExitStack())
                scratch = tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX, dir=parent)
                folder = Path(cleanup.enter_context(scratch))
                with unpinned():
                    process = cleanup.enter_context(_compiler(wanted, folder, toolchain))
                assert process.stdout
                job = wanted, folder, process, bytearray(), cleanup
                running.register(process.stdout, selectors.EVENT_READ, job)
            activity.check()
            for ready, _ in running.select(activity.POLL_SECONDS):
                wanted, folder, process, said, cleanup = ready.data
                if more := os.read(ready.fd, 1 << 16):
                    said += more
                    continue
                running.unregister(ready.fd)
                with cleanup:
                    binary = _outcome(process.wait(), said.decode(errors="replace"), folder)
                yield wanted, binary


@contextmanager
def _compiler(
    wanted: Compilation, folder: Path, toolchain: Toolchain
) -> Iterator[subprocess.Popen[bytes]]:
    source, flags = wanted
    (folder / "kernel.c").write_bytes(source.encode(errors="replace"))
    level = asked[1] if (asked := _LEVEL_LINE.search(source)) else "-O3"
    options = [level, *_REQUIRED, *flags, *toolchain.extra_flags]
    with subprocess.Popen(
        [*toolchain.command, *options, "kernel.c", "-o", "kernel.so", "-lm"],
        cwd=folder,
        env={**os.environ, "TMPDIR": str(folder), "LC_ALL": "C"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        process_group=0,  # the compiler's own children must die with it
    ) as process:
        try:
            yield process
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def _outcome(status: int, diagnostics: str, folder: Path) -> bytes:
    if status == 0:  # as it always is in a process that ignores SIGCHLD
        with suppress(FileNotFoundError):
            return (folder / "kernel.so").read_bytes()
    for code in _DISK_FULL:
        if os.strerror(code) in diagnostics:
            raise OSError(code, os.strerror(code))
    if status < 0:
        raise BuildError(f"the C compiler was killed ({signal.strsignal(-status)}); try again")
    raise CompileError(diagnostics)
