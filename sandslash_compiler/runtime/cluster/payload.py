"""What a stage needs on a worker, in parts that each travel once."""

import mmap
import os
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sandslash_compiler.errors import SandslashError
from sandslash_compiler.io.store import reopen
from sandslash_compiler.runtime.digests import array_digest, raw_bytes
from sandslash_compiler.runtime.engine import PartWriter, Run
from sandslash_compiler.runtime.stage import Array

_INLINE_BYTES = 4096  # a smaller array goes with every slice


@dataclass(frozen=True)
class FileSpan:
    """Where an array lies in a graph's file, which a worker may be able to map for itself."""

    path: str
    checksum: str
    offset: int
    length: int

    def open(self) -> Array | None:
        """None unless this machine has the very same graph there."""
        try:
            file = _mapped_file(reopen(self.path, self.checksum, directed=False).offsets)
        except SandslashError:
            return None
        return np.frombuffer(file, np.uint8, self.length, self.offset) if file else None


@dataclass(frozen=True)
class Payload:
    """A value that each worker receives once, and keeps under this name."""

    name: str
    value: Any
    span: FileSpan | None = None
    # Whether a later stage might still ask for it.
    in_use: Callable[[], object] = lambda: None


def array_payloads(run: Run) -> list[Payload | Array]:
    """The stage's arrays, in order."""
    return [
        raw_bytes(array) if array.nbytes < _INLINE_BYTES else _array_payload(array, run)
        for array in run.result.arguments.arrays
    ]


def writer_payload(write: PartWriter) -> Payload:
    """The function with which workers write part files."""
    return Payload(f"writer-{os.urandom(8).hex()}", write)


def _array_payload(array: Array, run: Run) -> Payload:
    content, graph = raw_bytes(array), run.graph
    file = _mapped_file(content)
    if not (graph.stored and file and file is _mapped_file(graph.offsets)):
        return Payload(array_digest(array, graph), content, in_use=weakref.ref(array))
    offset = content.ctypes.data - np.frombuffer(file, np.uint8).ctypes.data
    span = FileSpan(*graph.stored, offset, len(content))
    return Payload(repr(span), content, span, in_use=weakref.ref(array))


def _mapped_file(array: Array) -> mmap.mmap | None:
    owner: Any = array
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.base if isinstance(owner, np.ndarray) else owner.obj
    return owner if isinstance(owner, mmap.mmap) else None
