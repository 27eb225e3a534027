"""Core order: the reverse of the order in which peeling removes the vertices."""

from __future__ import annotations

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.graph.build import renumbered
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.graph.keys import Passes
from sandslash_compiler.graph.work import working

_DECLARATIONS = "void ss_peel(void *, void *, void *, void *, void *, void *, int64_t, int64_t);"
_PEELED_AT_ONCE = 1 << 12


def by_core(graph: Graph) -> Graph:
    call = Passes(jit.native_source("peel"), _DECLARATIONS)
    degree = graph.degrees.astype(np.uint32)
    order = np.argsort(degree, kind="stable").astype(np.uint32)
    bin_start = np.searchsorted(degree[order], np.arange(degree.max(initial=0) + 1))
    arrays = graph.offsets, graph.neighbours, degree, order, inverse(order), bin_start
    with working("finding the cores") as work:
        for at in work.part(0, 0.5).slices(len(order), _PEELED_AT_ONCE):
            call("ss_peel", *arrays, at.start, at.stop)
        return renumbered(graph, order[::-1], work.part(0.5, 1))
