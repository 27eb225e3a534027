"""A folder of part files, which holds a whole listing or none of it."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from sandslash_compiler.errors import InputError


def collect_parts(folder: Path, suffix: str, write: Callable[[Path], Iterator[Path]]) -> list[Path]:
    """Has `write` fill a hidden folder, then numbers the files that it vouches for.

    Whatever else is there, such as a dead worker's half-written file, is thrown away.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.glob("part-*")):
            raise InputError(f"{folder}: it holds part files already; remove them, or name another")
        with tempfile.TemporaryDirectory(
            prefix=".unfinished-", dir=folder, ignore_cleanup_errors=True
        ) as scratch:
            Path(scratch).chmod(folder.stat().st_mode)  # workers may run as another user
            written = list(write(Path(scratch).resolve()))
            return [
                path.rename(folder / f"part-{number:05}{suffix}")
                for number, path in enumerate(written)
            ]
    except OSError as error:
        raise InputError(f"{folder}: cannot write part files there: {error.strerror}") from None
