"""Two habits of libgomp, gcc's OpenMP runtime, that do not suit a Python process."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_SPINS = "10000"  # a fraction of a millisecond: enough to bridge the gap between two stages
_OMP_PAUSE_SOFT = 1
_loading = threading.RLock()  # a signal handler may start a job, or fork


@contextmanager
def brief_spinning() -> Iterator[None]:
    """If libgomp is loaded in the block, its idle threads soon sleep, unless the user has chosen.

    By default they spin for milliseconds. Whenever one shares a core with a thread that it waits
    for, a call of microseconds takes that long.
    """
    with _loading:
        if "GOMP_SPINCOUNT" in os.environ or "OMP_WAIT_POLICY" in os.environ:
            yield
            return
        # Not through `os.environ`, where a thread that is copying it would meet a KeyError.
        os.putenv("GOMP_SPINCOUNT", _SPINS)
        try:
            yield
        finally:
            os.unsetenv("GOMP_SPINCOUNT")


def _before_fork() -> None:
    """A child has none of its parent's threads, and libgomp would wait for them for ever."""
    import ctypes

    _loading.acquire()
    with suppress(OSError, AttributeError):  # it is not loaded, or is older than OpenMP 5
        ctypes.CDLL("libgomp.so.1", os.RTLD_NOLOAD).omp_pause_resource_all(_OMP_PAUSE_SOFT)


os.register_at_fork(
    before=_before_fork, after_in_parent=_loading.release, after_in_child=_loading.release
)
