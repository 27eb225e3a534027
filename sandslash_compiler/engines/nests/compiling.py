"""From queries to executables, through the cache. A hit neither plans nor lowers."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from sandslash_compiler import jit
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.engines.nests.tiers import are_built
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.query import Query
from sandslash_compiler.runtime import Executor


def kernels_for(
    job: str, queries: Sequence[Query], graph: Graph, ex: Executor, by_root: bool = False
) -> list[Executable]:
    """One executable for the queries that have formulas, and one for the others.

    With `by_root`, each total is a table that holds every root's share.
    """
    with ex.phase("compile"):
        context = PlanContext.of(ex.options, graph, max(query.shape.size for query in queries))

        def make() -> list[Executable]:
            from sandslash_compiler.backend.lowering.program import lower
            from sandslash_compiler.planner.planner import plan

            programs = plan(job, queries, context).programs
            if by_root:
                from sandslash_compiler.ir.by_root import totals_by_root

                programs = list(map(totals_by_root, programs))
            kernels = (Executable.of(program, lower(program, context)) for program in programs)
            return [kernel._replace(trivial=context.trivial) for kernel in kernels]

        key = _key(job, queries, context, by_root)
        built = ex.options.tier == "auto" and built_kernels(job, queries, context, by_root)
        return built or jit.remembered(key, lambda: jit.cached_value(key, make))


def built_kernels(
    job: str, queries: Sequence[Query], context: PlanContext, by_root: bool = False
) -> list[Executable]:
    """Those that `--tier compile` has left in the cache, whose plans are the best that we have."""
    if context.trivial:
        return []
    tuned = jit.stored_value(_key(job, queries, replace(context, tier="compile"), by_root)) or []
    return tuned if all(are_built(kernel.stored_c_files()) for kernel in tuned) else []


def _key(job: str, queries: Sequence[Query], context: PlanContext, by_root: bool) -> Hashable:
    """It is remembered in memory too, where it must not keep the graph alive."""
    return job, by_root, tuple(queries), replace(context, graph=None) if context.graph else context
