"""The number of cliques of every size, from one run of pivoting."""

from collections import Counter
from math import comb

import numpy as np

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
        step = Step("ss_clique_sizes", (), counters=side * side, depth=3, oriented=True)
        arguments = step_arguments(step, graph, [graph.offsets, graph.neighbours, graph.higher])
        settings = RuntimeSettings(simd=ex.options.enabled("simd"))
        leaves = run_routine(step.function, arguments, settings, graph, ex)[-1]
        counts: Counter[int] = Counter()
        for place in np.flatnonzero(leaves).tolist():
            held, spare = divmod(place, side)
            for chosen in range(spare + 1):
                counts[held + chosen] += int(leaves[place]) * comb(spare, chosen)
        return dict(sorted(counts.items()))
