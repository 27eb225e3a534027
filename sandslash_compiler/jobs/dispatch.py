"""The one way from a job to its answer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from sandslash_compiler.graph.raw import SIDE_NAMES

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.jobs.base import Answer, Job
    from sandslash_compiler.runtime import Executor


def dispatch(job: Job, graph: Graph, ex: Executor) -> Answer:
    """Runs a job. `graph` is directed or not as the user asked."""
    return job.run(seen_by(job, graph), ex)


def seen_by(job: Job, graph: Graph) -> Graph:
    """The graph as a job sees it: directed if all its patterns have arrows, else as asked.

    Arrows on a graph that has no directions are refused. A two-mode graph with no labels is
    labelled by side for a job that asks for `left`, `right` or labelled motifs, and for no other.
    """
    if graph.sides is not None and graph.labels is None and _wants_sides(job):
        from sandslash_compiler.engines.two_mode import labelled_by_side

        graph = labelled_by_side(graph)
    arrows = [pattern.directed for pattern in job.patterns]
    directed = graph.with_directions(True) if any(arrows) else graph
    return directed if all(arrows) else graph


def _wants_sides(job: Job) -> bool:
    labels = {label for pattern in job.patterns for label in pattern.labels}
    labels |= {clause.label for pattern in job.patterns for clause in pattern.anti_vertices}
    return not labels.isdisjoint(SIDE_NAMES) or getattr(job, "labelled", False)


def identity(jobs: Iterable[Job], directed: bool) -> str:
    """Tells the jobs of one run from another's, and stays the same across releases."""
    lines = (line for job in jobs for line in job.identity())
    return "\n".join(["directed" if directed else "undirected", *lines])
