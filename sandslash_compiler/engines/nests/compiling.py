"""From queries to executables, through the cache. A hit neither plans nor lowers."""

import base64
import pickle
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from sandslash_compiler import jit
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.query import Query
from sandslash_compiler.runtime import Executor

Value = TypeVar("Value")


def kernels_for(
    job: str, queries: Sequence[Query], graph: Graph, ex: Executor, by_root: bool = False
) -> list[Executable]:
    """One executable for the queries that have formulas, and one for the others.

    With `by_root`, each total is a table that holds every root's share.
    """
    options = ex.options
    if options.checkpoint:  # it can be resumed in any tier only if all have one plan
        options = replace(options, tier="compile")
    with ex.phase("compile"):
        context = PlanContext.of(options, graph, max(query.shape.size for query in queries))

        def make() -> list[Executable]:
            from sandslash_compiler.backend.lowering.program import lower
            from sandslash_compiler.planner.planner import plan

            programs = plan(job, queries, context).programs
            if by_root:
                from sandslash_compiler.ir.by_root import totals_by_root

                programs = list(map(totals_by_root, programs))
            kernels = (Executable.of(program, lower(program, context)) for program in programs)
            return [kernel._replace(trivial=context.trivial) for kernel in kernels]

        # Memory must not keep the graph alive.
        key = (
            job,
            by_root,
            tuple(queries),
            replace(context, graph=None) if context.graph else context,
        )
        return jit.remembered(key, lambda: cached_value(key, make))


def cached_value(key: object, make: Callable[[], Value]) -> Value:
    """Like `jit.cached_text`, for any value. The cache is private, and trusted with libraries."""
    made: list[Value] = []

    def pickled() -> str:
        made.append(make())
        return base64.b64encode(pickle.dumps(made[0])).decode()

    text = jit.cached_text(key, pickled)
    return made[0] if made else pickle.loads(base64.b64decode(text))
