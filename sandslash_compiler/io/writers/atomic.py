"""Files that appear whole or not at all."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from sandslash_compiler.errors import InputError, SandslashError


@contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` if the block ends well, and else leaves no trace.

    A device or a pipe cannot be replaced, and is written to directly.
    """
    name = os.fspath(path)
    mode = os.stat(name).st_mode if os.path.exists(name) else None
    direct = mode is not None and not stat.S_ISREG(mode)
    target = os.path.realpath(name)  # a symbolic link stays one
    private = os.path.join(os.path.dirname(target), f".sandslash-{os.urandom(8).hex()}.part")
    if name.endswith(os.sep):
        raise InputError(f"{name}: cannot be written: give the name of a file, not of a folder")
    if mode is not None and not os.access(name, os.W_OK):
        raise InputError(f"{name}: cannot be written: it is read-only")
    try:
        file = open(name, "wb") if direct else open(private, "xb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{name}: cannot be written: {error.strerror}") from None
    try:
        with file:
            if mode is not None and not direct:
                os.chmod(private, stat.S_IMODE(mode))
            yield file
            if not direct:
                file.flush()
                os.fsync(file.fileno())
        if not direct:
            os.replace(private, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SandslashError(f"{name}: was not written: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            os.unlink(private)
