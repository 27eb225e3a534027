"""The limits, tasks and estimates of work that `runtime_c/worker.h` expects for every sweep."""

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.steps import Step
from sandslash_compiler.planner import context
from sandslash_compiler.runtime.stage import Array

_C = jit.constants("worker.h")
HUBS: int = _C.SS_HUBS
PARTS: int = _C.SS_PARTS
MAX_IN_POOL: int = _C.SS_IN_POOL
SCRATCH_BYTES: int = _C.SS_SCRATCH_BYTES  # for all threads together, or twice the graph's size
COPIES_BYTES: int = _C.SS_COPIES_BYTES  # for private copies of tables, or the graph's size
EVEN_SHARES = np.full(HUBS, 1 / HUBS)
_EVERY_ROOT = np.zeros(1, np.uint32)


def listed(roots: Array | None) -> Array:
    """The number of roots and then the roots, or a zero for every vertex."""
    return _EVERY_ROOT if roots is None else np.append(len(roots), roots).astype(np.uint32)


def root_tasks(roots: int) -> int:
    """A task for each root, but several for each hub."""
    return roots + min(roots, HUBS) * (PARTS - 1)


def matrix_limit(graph: Graph, oriented: bool) -> int:
    """The most local vertices that get a bit matrix. A vertex's lesser neighbours always do."""
    most, most_lesser = _longest_lists(graph)
    return most_lesser if oriented else max(most_lesser, min(most, context.MAX_IN_MATRIX))


def limits(graph: Graph, oriented: bool) -> list[int]:
    """The numbers that every step starts with."""
    most, size = _longest_lists(graph)[0], graph.offsets.nbytes + graph.neighbours.nbytes
    return jit.in_slots(
        "worker.h",
        SS_VERTICES=graph.vertex_count,
        SS_MAX_NEIGHBOURS=most,
        SS_MATRIX_LIMIT=matrix_limit(graph, oriented),
        SS_POOL_LIMIT=min(MAX_IN_POOL, len(graph.neighbours) + most),
        SS_SCRATCH_LIMIT=max(SCRATCH_BYTES, 2 * size),
        SS_COPIES_LIMIT=max(COPIES_BYTES, size),
    )


def hub_shares(graph: Graph, step: Step, roots: Array | None = None) -> Array:
    """Each hub's likely share of a sweep's work, by which threads share its parts."""
    sizes = _list_sizes(graph, step, roots)
    stride = 1 + len(sizes) // 1024
    hubs, others = (
        part.astype(float) ** step.depth for part in (sizes[:HUBS], sizes[HUBS::stride])
    )
    shares: Array = hubs / (1 + hubs.sum() + stride * others.sum())
    return shares


def task_work(graph: Graph, step: Step, roots: Array | None = None) -> Array:
    """A root's work grows with its own list, and with the lists that its members lead to."""
    sizes = _list_sizes(graph, step, roots).astype(np.float32)
    work = 1 + sizes * (sizes.sum() / max(len(sizes), 1) + sizes) ** max(step.depth - 1.5, 0)
    return np.concatenate([np.repeat(work[:HUBS] / PARTS, PARTS), work[HUBS:]])


def _list_sizes(graph: Graph, step: Step, roots: Array | None) -> Array:
    sizes = graph.higher if step.oriented else graph.degrees
    return sizes if roots is None else sizes[roots]


def _longest_lists(graph: Graph) -> tuple[int, int]:
    if "extremes" not in graph.derived:
        most, most_lesser = graph.degrees.max(initial=0), graph.higher.max(initial=0)
        graph.derived["extremes"] = int(most), int(most_lesser)
    longest: tuple[int, int] = graph.derived["extremes"]
    return longest
