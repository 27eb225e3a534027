"""The number of cliques of every size, from one run of pivoting."""

from collections import Counter
from math import comb

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.nests.running import run_routine, step_arguments
from sandslash_compiler.engines.nests.sweep_arguments import matrix_limit
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.steps import RuntimeSettings, Step
from sandslash_compiler.runtime import Executor


def clique_counts(graph: Graph, ex: Executor) -> dict[int, int]:
    """From single vertices up to the largest clique."""
    graph = prepared([], graph, ex)
    with ex.phase("mine"):
        side = matrix_limit(graph, oriented=True) + 2
        cell = jit.constants("clique_sizes.h")
        counters = cell.SS_LEAF_DIGITS * side * side
        step = Step("ss_clique_sizes", (), counters=counters, depth=3, oriented=True)
        arguments = step_arguments(step, graph, [graph.offsets, graph.neighbours, graph.higher])
        settings = RuntimeSettings(simd=ex.options.enabled("simd"))
        leaves = run_routine(step.function, arguments, settings, graph, ex)[-1]
        counts: Counter[int] = Counter()
        for place in np.flatnonzero(leaves).tolist():
            held, spare, digit = map(
                int, np.unravel_index(place, (side, side, cell.SS_LEAF_DIGITS))
            )
            times = int(leaves[place]) << cell.SS_LEAF_DIGIT_BITS * digit
            for chosen in range(spare + 1):
                counts[held + chosen] += times * comb(spare, chosen)
        return dict(sorted(counts.items()))
