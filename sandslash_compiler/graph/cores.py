"""Core order: the reverse of the order in which peeling removes the vertices."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.graph.keys import Array, load_passes
from sandslash_compiler.graph.work import Work

_DECLARATIONS = "void ss_peel(void *, void *, void *, void *, void *, void *, int64_t, int64_t);"
_PEELED_AT_ONCE = 1 << 12


def core_order(offsets: Array, neighbours: Array, work: Work) -> Array:
    """The vertices of these adjacency lists, from the densest core outwards."""
    call = load_passes("peel", _DECLARATIONS)
    degree = np.diff(offsets).astype(np.uint32)
    order = np.argsort(degree, kind="stable").astype(np.uint32)
    bin_start = np.searchsorted(degree[order], np.arange(degree.max(initial=0) + 1))
    arrays = offsets, neighbours, degree, order, inverse(order), bin_start
    for at in work.slices(len(order), _PEELED_AT_ONCE):
        call("ss_peel", *arrays, at.start, at.stop)
    return order[::-1]
