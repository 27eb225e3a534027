"""The number of cliques of every size, from one run of pivoting."""

from collections import Counter
from math import comb

import numpy as np

from sandslash_compiler.backend.steps import Executable, Sweep
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.nests.compiling import runtime_file
from sandslash_compiler.engines.nests.running import KernelRun, limits
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.runtime import Executor


def clique_counts(graph: Graph, ex: Executor) -> dict[int, int]:
    """From single vertices up to the largest clique."""
    graph = prepared([], graph, ex)
    source = runtime_file(("cliques.h", "clique_sizes.h"), False, ex)
    with ex.phase("mine"):
        side = limits(graph, oriented=True)[2] + 2
        sweep = Sweep(
            "ss_clique_sizes", (Relation(),), counters=side * side, depth=3, oriented=True
        )
        stage = KernelRun(Executable((source,), (sweep,), (), (), False), graph, ex).stage(sweep)
        leaves = ex.run(stage, graph).sums[-1]
        counts: Counter[int] = Counter()
        for place in np.flatnonzero(leaves).tolist():
            held, spare = divmod(place, side)
            for chosen in range(spare + 1):
                counts[held + chosen] += int(leaves[place]) * comb(spare, chosen)
        return dict(sorted(counts.items()))
