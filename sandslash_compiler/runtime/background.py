"""Builds kernels while a job goes on without them."""

from collections.abc import Callable
from contextlib import suppress

from sandslash_compiler import activity
from sandslash_compiler.errors import SandslashError
from sandslash_compiler.runtime.call import load_kernels


class BackgroundBuild:
    """Writes and builds some C files on a thread of its own.

    `sources` stays empty until they are all loaded, and for good if they cannot be built: the job
    has another way to its answer.
    """

    def __init__(self, write: Callable[[], dict[int, str]]) -> None:
        self.sources: dict[int, str] = {}
        self._activity = activity.Activity()
        self._thread = activity.start_thread("build", lambda: self._build(write))

    def cancel(self) -> None:
        """Kills the compiler if it is still running, and waits for it to be gone."""
        self._activity.expire()
        self._thread.join()

    def _build(self, write: Callable[[], dict[int, str]]) -> None:
        activity.CURRENT.set(self._activity)
        with suppress(SandslashError):
            sources = write()
            load_kernels(list(sources.values()))
            self.sources = sources
