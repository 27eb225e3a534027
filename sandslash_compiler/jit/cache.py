"""The kernel cache: a private folder of bounded size, whose entries are named by a hash.

An entry is written under a name of its own and renamed into place, so there is no lock to go stale.
It ends in a digest of its content, so a damaged one is a miss. The cache only saves time: whatever
goes wrong with it, the job goes on without it.
"""

import hashlib
import os
import re
import stat
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from sandslash_compiler.errors import InputError
from sandslash_compiler.notes import note

Value = TypeVar("Value")

SCRATCH_PREFIX = "sandslash-unfinished-"
_ENTRY = re.compile(r"[0-9a-f]{40}\.(so|txt)")
_DIGEST_BYTES = hashlib.sha256().digest_size
_DEFAULT_MEGABYTES = 512
_MAX_IN_MEMORY = 512  # values
_ABANDONED_SECONDS = 24 * 3600


class CacheInfo(NamedTuple):
    """Where the cache is, and how full."""

    folder: Path | None  # None when no folder is both private and usable
    kernels: int
    bytes: int
    limit_bytes: int


def digest(*parts: object) -> str:
    """A name for whatever the parts determine. Their `repr` must be the same in every process."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:40]


class Cache:
    """Entries in one folder. Without a folder, it stores nothing."""

    def __init__(self, folder: Path | None, limit_bytes: int) -> None:
        self.folder = folder
        self.limit_bytes = limit_bytes
        self._unchecked_bytes = 0  # written by this process since it last trimmed
        self._trimmed = False
        self._in_memory: dict[Hashable, Any] = {}

    def read(self, name: str) -> bytes | None:
        """An entry's content, or None if it is missing, damaged or open to other users."""
        if self.folder is None:
            return None
        path = f"{self.folder}/{name}"  # a Path takes longer to join than the file to open
        try:
            with open(path, "rb") as entry:
                if not _is_private(os.fstat(entry.fileno())):
                    return None
                stored = entry.read()
        except OSError:
            return None
        with suppress(OSError):
            os.utime(path)  # the least recently used entries are the first to go
        content, seal = stored[:-_DIGEST_BYTES], stored[-_DIGEST_BYTES:]
        return content if hashlib.sha256(content).digest() == seal else None

    def write(self, name: str, content: bytes) -> bool:
        """Store an entry, and say whether that worked."""
        if self.folder is None:
            return False
        self._unchecked_bytes += len(content)
        if self._is_time_to_trim(name, len(content)):
            self.trim(self.limit_bytes - len(content), _ABANDONED_SECONDS)
        scratch = self.folder / f"{SCRATCH_PREFIX}{os.urandom(8).hex()}"
        try:
            with open(os.open(scratch, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as entry:
                entry.write(content + hashlib.sha256(content).digest())
            scratch.replace(self.folder / name)
        except OSError as error:
            _note_once(f"cannot write to the kernel cache {self.folder}: {error.strerror}")
            return False
        finally:
            with suppress(OSError):
                scratch.unlink()
        return True

    def stored_text(self, key: str) -> str | None:
        """The text stored under the key, if there is one."""
        stored = self.read(f"{key}.txt")
        return None if stored is None else stored.decode(errors="surrogatepass")

    def text(self, key: str, make: Callable[[], str]) -> str:
        """The text stored under the key, which is made and stored if need be."""
        if (stored := self.stored_text(key)) is not None:
            return stored
        made = make()
        self.write(f"{key}.txt", made.encode(errors="surrogatepass"))
        return made

    def remembered(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """What `make` gives, kept in this process's memory. It must never be changed."""
        value: Value | None = self._in_memory.get(key)
        if value is None:
            if len(self._in_memory) >= _MAX_IN_MEMORY:
                self._in_memory.clear()
            value = self._in_memory[key] = make()
        return value

    def forget(self) -> None:
        """Drop what `remembered` keeps."""
        self._in_memory.clear()

    def trim(self, keep_bytes: int, abandoned_seconds: float) -> None:
        """Drop the oldest entries, and what killed builds left behind. Other files are not ours."""
        import shutil

        self._unchecked_bytes, self._trimmed = 0, True
        for path, status in sorted(self._files(), key=lambda file: -file[1].st_mtime):
            if path.name.startswith(SCRATCH_PREFIX):
                unwanted = time.time() - status.st_mtime > abandoned_seconds
            else:
                keep_bytes -= status.st_size
                unwanted = keep_bytes < 0
            if unwanted:
                with suppress(OSError):
                    shutil.rmtree(path) if stat.S_ISDIR(status.st_mode) else path.unlink()

    def info(self) -> CacheInfo:
        """Count and measure the entries."""
        sizes = {path: status.st_size for path, status in self._files() if path.suffix}
        kernels = sum(path.suffix == ".so" for path in sizes)
        return CacheInfo(self.folder, kernels, sum(sizes.values()), self.limit_bytes)

    def _is_time_to_trim(self, name: str, size: int) -> bool:
        """Trimming looks at every entry, which may take longer than a whole job.

        After a build, that hardly shows. Else it is left to chance, so that many short processes
        together trim about as often as one that wrote it all.
        """
        interval = self.limit_bytes // 16
        if self._unchecked_bytes > interval or (name.endswith(".so") and not self._trimmed):
            return True
        return int.from_bytes(os.urandom(8)) % (interval + 1) < size

    def _files(self) -> Iterator[tuple[Path, os.stat_result]]:
        for path in self.folder.glob("*") if self.folder else ():
            if _ENTRY.fullmatch(path.name) or path.name.startswith(SCRATCH_PREFIX):
                with suppress(OSError):  # another process has just removed it
                    yield path, path.lstat()


def current_cache() -> Cache:
    """The cache that the environment names."""
    return _open_cache(
        os.environ.get("SANDSLASH_CACHE") or _usual_folder(), os.environ.get("SANDSLASH_CACHE_MB")
    )


def remembered(key: Hashable, make: Callable[[], Value]) -> Value:
    """What `make` gives, kept in memory for as long as the current cache is in use."""
    return current_cache().remembered(key, make)


def cache_info() -> CacheInfo:
    """Where the current cache is, and how full."""
    return current_cache().info()


def clear_cache() -> CacheInfo:
    """Empty the cache, and say what it held."""
    held = cache_info()
    current_cache().forget()
    current_cache().trim(keep_bytes=0, abandoned_seconds=600)
    return held


def _usual_folder() -> str | None:
    parent = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(parent):  # the specification has a relative one ignored
        parent = os.path.expanduser("~/.cache")
    return os.path.join(parent, "sandslash") if os.path.isabs(parent) else None


@cache
def _open_cache(wanted: str | None, megabytes: str | None) -> Cache:
    if megabytes and not megabytes.isdecimal():
        raise InputError(f"SANDSLASH_CACHE_MB is {megabytes!r}; set it to a whole number")
    limit_bytes = int(megabytes or _DEFAULT_MEGABYTES) * 10**6
    if wanted:
        folder = Path(os.path.realpath(os.path.expanduser(wanted)))
        objection = _objection_to(folder)
        if objection is None:
            return Cache(folder, limit_bytes)
        note(
            f"not using {folder} as the kernel cache: {objection}; "
            "set SANDSLASH_CACHE to a folder that only you can write to"
        )
    spare = Path(os.environ.get("TMPDIR") or "/tmp").resolve() / f"sandslash-{os.geteuid()}"
    return Cache(None if _objection_to(spare) else spare, limit_bytes)


def _objection_to(folder: Path) -> str | None:
    """Why the folder cannot be the cache, if so. Whoever can write to it can run code as us."""
    try:
        _make_private(folder)
        if not _is_private(folder.lstat()):
            return "other users can write to it"
        for parent in folder.parents:
            if parent.stat().st_mode & (stat.S_IWOTH | stat.S_ISVTX) == stat.S_IWOTH:
                return f"other users can write to {parent}"
    except OSError as error:
        return error.strerror
    return None if os.access(folder, os.W_OK | os.X_OK) else "it is read-only"


def _make_private(folder: Path) -> None:
    """Missing parents too, which `mkdir` would leave as open as the umask does."""
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
    except FileNotFoundError:
        _make_private(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)


def _is_private(status: os.stat_result) -> bool:
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


_note_once = cache(note)
