"""The matches themselves, and whether there is one."""

from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.lister import Lister
from sandslash_compiler.engines.nests.bindings import bound
from sandslash_compiler.engines.nests.compiling import kernels_for
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.query import canonical_numbers, query_of
from sandslash_compiler.runtime import Executor


def lister(pattern: Pattern, graph: Graph, ex: Executor, mappings: bool = False) -> Lister:
    """A stage that emits the matches' vertices. Each comes once, however many rows it has."""
    run, columns = listing_run(pattern, graph, ex, mappings)
    return Lister(run.stage(0, columns), run.graph, run.graph.ids if run.ids is None else None)


def listing_run(
    pattern: Pattern, graph: Graph, ex: Executor, mappings: bool
) -> tuple[KernelRun, list[int]]:
    """The run whose one step lists the matches, and the column of each of its levels."""
    pattern = pattern.replace(events=False) if pattern.events else pattern
    graph = prepared([pattern], graph, ex, joint=True)
    with ex.phase("compile"):
        query, numbers = query_of(pattern, ex.options.order), canonical_numbers(pattern)
        if mappings and query.shape.joint:
            query = query._replace(shape=query.shape.unordered())
        queries, bindings = bound([pattern], [query])
    (kernel,) = kernels_for("mappings" if mappings else "list", queries, graph, ex)
    return KernelRun(kernel, graph, ex, bindings), [numbers.index(v) for v in kernel.order]


def exists(pattern: Pattern, graph: Graph, ex: Executor) -> bool:
    """Whether there is a match."""
    pattern = pattern.replace(events=False) if pattern.events else pattern
    graph = prepared([pattern], graph, ex, joint=True)
    with ex.phase("compile"):
        queries, bindings = bound([pattern], [query_of(pattern, ex.options.order)])
    (kernel,) = kernels_for("exists", queries, graph, ex)
    return KernelRun(kernel, graph, ex, bindings).complete(may_end_early=True).totals[0] > 0
