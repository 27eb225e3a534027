"""Minimum-image support from listed embeddings. `engines.fsm` finds it without listing any."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sandslash_compiler.runtime.stage import Array


def image_support(batches: Iterable[Array], orbits: Iterable[Sequence[int]]) -> int:
    """The fewest distinct vertices that any orbit's columns hold.

    With one row for each match, a pattern vertex has the images of all of its orbit. With a row for
    each mapping, each column can be an orbit of its own.
    """
    images: dict[tuple[int, ...], set[Any]] = {tuple(orbit): set() for orbit in orbits}
    for batch in batches:
        for orbit, seen in images.items():
            ids = batch[:, orbit].ravel()
            seen.update(ids if ids.dtype == object else np.unique(ids).tolist())
    return min(map(len, images.values()))
