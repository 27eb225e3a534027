"""Which C compiler to call. Finding and identifying it starts no process."""

import os
import shlex
from functools import cache
from typing import NamedTuple

from sandslash_compiler.errors import BuildError, InputError
from sandslash_compiler.jit.cpus import cpu_identity

_USUAL_COMPILERS = ("cc", "gcc", "clang")


class Toolchain(NamedTuple):
    """All that decides which library a source becomes, and so a part of its key in the cache."""

    command: tuple[str, ...]
    extra_flags: tuple[str, ...]
    build: str  # changes when the compiler is replaced
    cpu: str


def current_toolchain() -> Toolchain:
    """The toolchain that the environment names."""
    setting = os.environ.get
    return _find(setting("CC", ""), setting("SANDSLASH_CFLAGS", ""), setting("PATH", os.defpath))


def has_compiler() -> bool:
    """Whether there is a C compiler to call."""
    try:
        current_toolchain()
    except BuildError:
        return False
    return True


@cache
def _find(compiler: str, flags: str, search_path: str) -> Toolchain:
    words = [compiler] if os.path.isfile(compiler) else _split("CC", compiler)
    for name in words[:1] or _USUAL_COMPILERS:
        for folder in [""] if os.sep in name else search_path.split(os.pathsep):
            program = os.path.abspath(os.path.join(folder, name))
            if os.path.isfile(program) and os.access(program, os.X_OK):
                status = os.stat(program)
                return Toolchain(
                    command=(program, *words[1:]),
                    extra_flags=tuple(_split("SANDSLASH_CFLAGS", flags)),
                    build=f"{os.path.realpath(program)} {status.st_size} {status.st_mtime_ns}",
                    cpu=cpu_identity(),
                )
    missing = f"the C compiler {words[0]!r}, named by CC, was not" if words else "no C compiler was"
    raise BuildError(
        f"{missing} found; install gcc or clang (on Debian or Ubuntu: apt install gcc), "
        "or set CC to one"
    )


def _split(variable: str, value: str) -> list[str]:
    try:
        return shlex.split(value)
    except ValueError as error:
        raise InputError(f"cannot read {variable}={value!r}: {error}") from None
