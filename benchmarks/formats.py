"""Writes graphs in the formats that several peers read. Vertices are numbered from 0."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = Sequence[Sequence[object]]


def write_tve(path: Path, vertices: Rows, edges: Rows) -> Path:
    """A vertex is its label and an edge its ends, each with any further fields."""
    rows: list[Sequence[object]] = [("t", len(vertices), len(edges))]
    rows += (("v", v, *fields) for v, fields in enumerate(vertices))
    return _write(path, [*rows, *(("e", *fields) for fields in edges)])


def write_gfu(path: Path, labels: Sequence[object], edges: Rows) -> Path:
    """As BICE and Minting read it."""
    return _write(path, [*zip(["#0", len(labels), *labels, len(edges)]), *edges])


def write_csr(prefix: Path, offsets: NDArray[Any], neighbours: NDArray[Any]) -> Path:
    """GraphMiner's three files, which GraphMini and ScaleGPM read too."""
    offsets.tofile(f"{prefix}.vertex.bin")
    neighbours.tofile(f"{prefix}.edge.bin")
    sizes = f"{len(offsets) - 1}\n{len(neighbours)}\n4 8 1 2\n{np.diff(offsets).max()}\n0\n0\n0\n"
    Path(f"{prefix}.meta.txt").write_text(sizes)
    return prefix


def _write(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    path.write_text("".join(f"{' '.join(map(str, row))}\n" for row in rows))
    return path
