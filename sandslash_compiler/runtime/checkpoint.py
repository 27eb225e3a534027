"""Saves a job's stages, finished or not, so that the same job can go on from them.

A stage is filed under a digest of its code and input. A run with other plans, such as a later
release's, finds nothing under its own digests and starts afresh: it cannot misread a record.

Version 2 has the layout of version 1, and vouches that each task outside `remaining` was reported
as finished. Version 1 could mark tasks as done that never ran, and left no sign of it.
"""

import base64
import hashlib
import json
import os
import time
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from sandslash_compiler.errors import InputError, SandslashError
from sandslash_compiler.io.writers import atomic_file
from sandslash_compiler.notes import note, remark
from sandslash_compiler.runtime.digests import raw_bytes
from sandslash_compiler.runtime.partial import PartialResult
from sandslash_compiler.runtime.stage import Array

FORMAT, VERSION = "sandslash-checkpoint", 2
_OPENING = json.dumps({"format": FORMAT})[:-1].encode()

_SHORTEST_INTERVAL, _LONGEST_INTERVAL = 0.25, 30.0
_WORK_PER_SAVE = 20  # mine for at least this many times as long as the last save took
_BYTES_PER_SECOND = 10e6  # a stage that makes its result faster is simply run again


class Checkpoint:
    """One job's checkpoint file."""

    def __init__(self, path: Path, graph: str, job: str) -> None:
        """Opens or starts the file. `graph` and `job` are any texts that identify them."""
        self._path = path
        self._identity = {"graph": _digest(graph), "job": _digest(job)}
        self._stages: dict[str, Any] = self._read()
        self._unsaved = self._warned = False
        self._opened = self._due = time.monotonic()
        self._write()  # better to hear now than in an hour that it cannot be written

    @property
    def seconds_until_due(self) -> float:
        """The time until the next save."""
        return self._due - time.monotonic()

    def restore(self, key: str, result: PartialResult) -> None:
        """Bring a fresh result up to where the stage was, if it is on record."""
        if record := self._stages.get(key):
            result.remaining = [range(*bounds) for bounds in record["remaining"]]
            for total, text in zip(result.sums, record["sums"], strict=True):
                total[:] = _decode(text, total.dtype)
            if width := result.arguments.row_width:
                result.batches = [_decode(record["rows"], np.dtype(np.int64)).reshape(-1, width)]

    def record(self, key: str, result: PartialResult, seconds: float) -> None:
        """Take note of a stage that has run for so long, and save if a save is due."""
        size = sum(array.nbytes for array in (*result.sums, *result.batches))
        began = time.monotonic()
        if size <= 4096 + seconds * _BYTES_PER_SECOND or not result.arguments.repeatable:
            self._stages[key] = {
                "remaining": [[tasks.start, tasks.stop] for tasks in result.remaining],
                "sums": [_encode(total) for total in result.sums],
                "rows": _encode(result.rows()),
            }
            self._unsaved = True
        if began >= self._due:
            self.save()
            self._schedule(began)

    def save(self) -> None:
        """Write the file. A failure is only noted, as the answer matters more."""
        try:
            if self._unsaved:
                self._write()
        except SandslashError as error:
            if not self._warned:
                note(f"going on without saving the checkpoint: {error}")
            self._warned = True

    def _schedule(self, began_saving: float) -> None:
        now = time.monotonic()
        interval = min(max(_SHORTEST_INTERVAL, (now - self._opened) / 10), _LONGEST_INTERVAL)
        self._due = now + max(interval, _WORK_PER_SAVE * (now - began_saving))

    def _write(self) -> None:
        content = {"format": FORMAT, "version": VERSION, **self._identity, "stages": self._stages}
        with atomic_file(self._path) as file:
            file.write(json.dumps({**content, "seal": _seal(content)}).encode() + b"\n")
        self._unsaved = False

    def _read(self) -> dict[str, Any]:
        if os.path.exists(self._path) and not os.path.isfile(self._path):
            raise self._refusal("this is no ordinary file", "name one for the checkpoint")
        try:
            with open(self._path, "rb") as file:
                opening = file.read(len(_OPENING))
                if not opening:
                    return {}
                if opening != _OPENING:
                    raise self._refusal("this file is not a checkpoint", "name another")
                content = json.loads(opening + file.read())
        except FileNotFoundError:
            return {}
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}", "name another") from None
        except (ValueError, RecursionError):
            content = {}
        version = content.get("version")
        if isinstance(version, int) and version > VERSION:
            raise self._refusal(f"this checkpoint has version {version}", "upgrade sandslash")
        if content.pop("seal", None) != _seal(content):
            raise self._refusal("this checkpoint is damaged", "delete it to start again")
        for key, subject in (("graph", "graph"), ("job", "job or spec")):
            if content[key] != self._identity[key]:
                raise self._refusal(
                    f"this checkpoint is from another {subject}", "delete it, or name another file"
                )
        if version == 1:
            if content["stages"]:
                note(
                    f"{self._path}: the release that wrote this checkpoint could lose tasks, and "
                    "its stages cannot be shown to be whole; running them again"
                )
            return {}
        remark(f"resuming from the checkpoint {self._path}")
        return dict(content["stages"])

    def _refusal(self, reason: str, remedy: str) -> InputError:
        return InputError(f"{self._path}: {reason}; {remedy}")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()


def _seal(content: dict[str, Any]) -> str:
    return _digest(json.dumps(content, sort_keys=True))


def _encode(array: Array) -> str:
    return base64.b64encode(zlib.compress(raw_bytes(array).data, 1)).decode()


def _decode(text: str, dtype: np.dtype[Any]) -> Array:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype)
