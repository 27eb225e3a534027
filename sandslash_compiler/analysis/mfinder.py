"""The ids that mfinder gives to directed motifs, and the names that biologists know them by."""

from collections.abc import Sequence
from functools import cache
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandslash_compiler.frontend.pattern import Pattern

_MOTIFS_AT_ONCE = 1 << 12
_KNOWN_AS = {
    (2, 2): "arc",
    (2, 6): "mutual pair",
    (3, 6): "fan-out",
    (3, 12): "cascade",
    (3, 36): "fan-in",
    (3, 38): "feed-forward loop",
    (3, 46): "regulating mutual",
    (3, 98): "feedback loop",
    (3, 108): "regulated mutual",
    (3, 110): "semi-clique",
    (3, 238): "clique",
    (4, 204): "bi-fan",
    (4, 904): "bi-parallel",
}


def mfinder_ids(motifs: Sequence[Pattern]) -> list[int]:
    """The ids of directed motifs of one size, which is at most 7.

    An arc from i to j among k vertices is bit `i * k + j`, and the id is the least such number over
    all orders of the vertices.
    """
    ids: list[int] = []
    for first in range(0, len(motifs), _MOTIFS_AT_ONCE):
        some, k = motifs[first : first + _MOTIFS_AT_ONCE], motifs[0].size
        arcs = np.zeros((len(some), k * k))
        rows = np.repeat(np.arange(len(some)), [len(motif.edges) for motif in some])
        arcs[rows, [edge.source * k + edge.target for motif in some for edge in motif.edges]] = 1
        ids += (arcs @ arc_values(k)).min(axis=1).astype(np.int64).tolist()
    return ids


@cache
def arc_values(size: int) -> NDArray[Any]:
    """What each bit is worth in each order that `permutations` gives. Floats hold it exactly."""
    places = np.array(list(permutations(range(size))))
    bits = places[:, :, None] * size + places[:, None, :]
    values: NDArray[Any] = 2.0 ** bits.reshape(len(places), -1).T
    return values


def known_as(motif: Pattern, mfinder_id: int) -> str:
    """The directed motif's usual name in words, or "" if it has none."""
    size = motif.size
    if size < 4 or len(motif.edges) > size or (size, mfinder_id) in _KNOWN_AS:
        return _KNOWN_AS.get((size, mfinder_id), "")
    sources = len({edge.source for edge in motif.edges})
    targets = len({edge.target for edge in motif.edges})
    if len(motif.edges) == size:
        return "feedback loop" if sources == targets == size else ""
    families = {(1, size - 1): "fan-out", (size - 1, 1): "fan-in", (size - 1, size - 1): "cascade"}
    return families.get((sources, targets), "")
