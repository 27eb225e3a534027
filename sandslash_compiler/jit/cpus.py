"""Which CPU this is, and how many of them the process may really use."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from sandslash_compiler.system import control_groups

# The lines of /proc/cpuinfo that decide what -march=native means, on x86, Arm, POWER and RISC-V.
_IDENTIFYING = {
    *("vendor_id", "cpu family", "model", "model name", "flags"),
    *("CPU implementer", "CPU part", "Features", "cpu", "isa"),
}


def _affinity() -> set[int]:
    if hasattr(os, "sched_getaffinity"):
        return os.sched_getaffinity(0)
    return set(range(os.cpu_count() or 1))


# With any of these, OpenMP pins the calling thread to one CPU as soon as a kernel is loaded.
_PINNING = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY")
_AFFINITY_AT_START = _affinity()


@cache
def cpu_identity() -> str:
    """Equal on two machines only if code tuned for one runs on the other."""
    system = os.uname()
    lines = []
    try:
        with open("/proc/cpuinfo", encoding="utf-8", errors="replace") as description:
            for line in description:
                if not line.strip():  # the end of the first CPU
                    break
                if line.partition(":")[0].strip() in _IDENTIFYING:
                    lines.append(line)
    except OSError:
        pass
    return f"{system.sysname} {system.machine} {''.join(lines) or system.nodename}"


@cache
def cpu_features() -> frozenset[str]:
    """The instruction sets that Linux reports for an x86 CPU, such as `avx2`."""
    _, _, rest = cpu_identity().partition("\nflags")
    return frozenset(rest.partition("\n")[0].split())


def default_threads() -> int:
    """`OMP_NUM_THREADS`, else the usable CPUs."""
    outermost = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return (int(outermost) if outermost.isdecimal() else 0) or usable_cpus()


def usable_cpus() -> int:
    """The CPUs that affinity and a container's quota leave to this process."""
    allowed = _affinity()
    return math.ceil(min(len(_AFFINITY_AT_START if _is_pinned(allowed) else allowed), cpu_quota()))


@contextmanager
def unpinned() -> Iterator[None]:
    """Threads and processes that start in the block do not inherit OpenMP's pinning."""
    if not _is_pinned(allowed := _affinity()):
        yield
        return
    try:
        with suppress(OSError):  # those CPUs have since been taken away
            os.sched_setaffinity(0, _AFFINITY_AT_START)
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def _is_pinned(allowed: set[int]) -> bool:
    return allowed != _AFFINITY_AT_START and any(name in os.environ for name in _PINNING)


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """The tightest quota, in CPUs, of this process's control groups and their ancestors."""
    return min(map(_quota_of, control_groups("cpu", root)), default=math.inf)


def _quota_of(group: Path) -> float:
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((group / n).read_text() for n in names).split())
        except (OSError, ValueError):  # no such group here, or a quota of "max"
            continue
        if quota > 0:
            return quota / period
    return math.inf
