"""Which systems the package runs on, and how much of this one it may use."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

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


def usable_memory(root: Path = Path("/")) -> int:
    """The machine's memory, or a container's limit if that is less."""
    limits = [physical_memory()]
    for group in control_groups("memory", root):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # there is no such limit
                limits.append(int((group / name).read_text()))
    return min(limits)


def control_groups(controller: str, root: Path) -> Iterator[Path]:
    """The folders that may hold a controller's limits on this process, with their ancestors."""
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for membership in memberships:
        _, listed, path = membership.split(":", 2)
        if not listed or controller in (names := listed.split(",")):  # version 2 names none
            # The kernel's order of the controllers need not be that of their folder's name.
            mounts = {listed, controller, ",".join(reversed(names))} if listed else {""}
            group = Path(path.lstrip("/"))
            for ancestor in (group, *group.parents):
                yield from (root / "sys/fs/cgroup" / mount / ancestor for mount in mounts)
