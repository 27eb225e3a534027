"""A file that is read again for a further column, and must not have changed meanwhile."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

from sandslash_compiler.errors import InputError


class FileChangedError(InputError):
    """The file is no longer the one that was read."""


class UnchangedFile(NamedTuple):
    """A path, and the size and time that its file had."""

    path: str
    stamp: tuple[int, int]

    @staticmethod
    def at(source: Any) -> UnchangedFile | None:
        """None for what cannot be read twice: a pipe, an open file, an object."""
        if not isinstance(source, str | os.PathLike) or source == "-" or not os.path.isfile(source):
            return None
        status = os.stat(source)
        return UnchangedFile(os.path.abspath(source), (status.st_size, status.st_mtime_ns))

    def checked_path(self) -> str:
        """The path, if the file there is still the same."""
        if UnchangedFile.at(self.path) != self:
            raise FileChangedError(
                f"{self.path}: has changed or gone since the graph was read, and a condition needs "
                "more of it; read the graph again"
            )
        return self.path
