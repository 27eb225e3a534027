"""Names for arrays and stages that depend on their content alone."""

from __future__ import annotations

import hashlib
from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.runtime.stage import Arguments, Array, Stage, stage_identity

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph

_STEP_BYTES = 64 << 20


def raw_bytes(array: Array) -> Array:
    """What a kernel sees of an array. A contiguous one is not copied."""
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)


def _content_digest(array: Array) -> str:
    content, digest = raw_bytes(array), hashlib.sha256()
    for start in range(0, len(content), _STEP_BYTES):
        digest.update(content[start : start + _STEP_BYTES].data)
        activity.check()
    return digest.hexdigest()


def array_digest(array: Array, graph: Graph) -> str:
    """Remembered for the graph's own arrays. A driver may change any other between stages."""
    for name in ("offsets", "neighbours", "higher"):
        if array is getattr(graph, name):
            if (key := ("digest", name)) not in graph.derived:
                graph.derived[key] = _content_digest(array)
            return str(graph.derived[key])
    return _content_digest(array)


def stage_digest(stage: Stage, arguments: Arguments, graph: Graph) -> str:
    """Equal for two stages only if each task of one adds just what that task of the other does."""
    parts = [
        *stage_identity(stage),
        f"{arguments.tasks} {arguments.row_width}",
        " ".join(str(int(number)) for number in arguments.numbers),
        " ".join(f"{length}{np.dtype(dtype).str}" for length, dtype in arguments.sums),
        *(array_digest(array, graph) for array in arguments.arrays),
    ]
    return hashlib.sha256("\0".join(parts).encode(errors="replace")).hexdigest()
