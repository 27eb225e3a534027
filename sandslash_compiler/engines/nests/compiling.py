"""From queries to kernels, through the cache. A hit neither plans nor generates."""

import base64
import pickle
from collections.abc import Sequence

from sandslash_compiler import jit
from sandslash_compiler.backend.steps import Executable
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.query import Query
from sandslash_compiler.runtime import Executor


def kernels_for(job: str, queries: Sequence[Query], graph: Graph, ex: Executor) -> list[Executable]:
    with ex.phase("compile"):
        context = PlanContext.of(ex.options, graph, max(query.shape.size for query in queries))

        def make() -> str:
            from sandslash_compiler.backend.kernel import generate
            from sandslash_compiler.planner.planner import plan

            programs = plan(job, queries, context).programs
            return base64.b64encode(pickle.dumps([generate(p, context) for p in programs])).decode()

        # The cache is private to its user, and is trusted to hold libraries too.
        text = jit.cached_text((job, tuple(queries), context), make)
        kernels: list[Executable] = pickle.loads(base64.b64decode(text))
        ex.build(file for kernel in kernels for file in kernel.files)
    return kernels


def runtime_file(parts: tuple[str, ...], wide: bool, ex: Executor) -> str:
    """A file that holds only the runtime, with these further parts of it."""

    def make() -> str:
        from sandslash_compiler.backend.kernel import c_file

        return c_file([], parts, wide, ex.options)

    with ex.phase("compile"):
        return jit.cached_text((parts, wide, sorted(ex.options.disable)), make)
