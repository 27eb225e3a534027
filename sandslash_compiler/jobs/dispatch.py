"""The one way from a job to its answer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.jobs.base import Answer, Job
    from sandslash_compiler.runtime import Executor


def dispatch(job: Job, graph: Graph, ex: Executor) -> Answer:
    """Runs a job. `graph` is directed or not as the user asked."""
    return job.run(seen_by(job, graph), ex)


def seen_by(job: Job, graph: Graph) -> Graph:
    """The graph as a job sees it: directed if all its patterns have arrows, else as asked.

    Arrows on a graph that has no directions are refused.
    """
    arrows = [pattern.directed for pattern in job.patterns]
    directed = graph.with_directions(True) if any(arrows) else graph
    return directed if all(arrows) else graph


def identity(jobs: Iterable[Job], directed: bool) -> str:
    """Tells the jobs of one run from another's, and stays the same across releases."""
    lines = (line for job in jobs for line in job.identity())
    return "\n".join(["directed" if directed else "undirected", *lines])
