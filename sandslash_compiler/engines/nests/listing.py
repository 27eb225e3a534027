"""The matches themselves, and whether there is one."""

import numpy as np

from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.lister import Lister
from sandslash_compiler.engines.nests.compiling import kernels_for
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.query import canonical_numbers, query_of
from sandslash_compiler.runtime import Executor


def lister(pattern: Pattern, graph: Graph, ex: Executor, mappings: bool = False) -> Lister:
    graph = prepared([pattern], graph, ex)
    with ex.phase("compile"):
        query, numbers = query_of(pattern, ex.options.order), canonical_numbers(pattern)
    (kernel,) = kernels_for("mappings" if mappings else "list", [query], graph, ex)
    stage = KernelRun(kernel, graph, ex).stage(0, [numbers.index(v) for v in kernel.order])
    return Lister(stage, graph, None if graph.ids.dtype == np.int64 else graph.ids)


def exists(pattern: Pattern, graph: Graph, ex: Executor) -> bool:
    graph = prepared([pattern], graph, ex)
    with ex.phase("compile"):
        query = query_of(pattern, ex.options.order)
    (kernel,) = kernels_for("exists", [query], graph, ex)
    return KernelRun(kernel, graph, ex).complete().totals[0] > 0
