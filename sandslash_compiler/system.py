"""Which systems the package runs on, and how much memory this one has."""

import os
import sys

from sandslash_compiler.errors import SandslashError

_NEEDED = ("register_at_fork", "geteuid", "uname", "sysconf", "RTLD_NOW")  # of `os`


def require_supported_system() -> None:
    """Refuse a system that lacks POSIX, or whose integers are not those of the C runtime."""
    if sys.platform in ("win32", "emscripten") or not all(hasattr(os, name) for name in _NEEDED):
        raise SandslashError(
            f"this system ({sys.platform}) is not supported: sandslash needs Linux; "
            "on Windows, install it under WSL"
        )
    if sys.maxsize < 2**63 - 1 or sys.byteorder != "little":
        raise SandslashError(
            "this system is not supported: sandslash needs a 64-bit Python on a little-endian CPU"
        )


def physical_memory() -> int:
    """The machine's memory, in bytes."""
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
