"""The one way from a request to a job, and from a job to its answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial, wraps
from importlib import import_module
from inspect import Parameter, signature
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.jobs.base import Answer, Job
    from sandslash_compiler.runtime import Executor

_CONDITIONS = ("where", "through", "events")


@cache
def maker(kind: str) -> Callable[..., Job]:
    """The function `job` of the module that has this name. The name is never a user's raw text.

    Besides its own settings, it then takes those of `_CONDITIONS`.
    """
    make: Callable[..., Job] = import_module(f"{__package__}.{kind}").job

    @wraps(make)
    def conditionally(*subjects: Any, **settings: Any) -> Job:
        where, through, events = (settings.pop(name, None) for name in _CONDITIONS)
        if where is None and through is None and (events is None or events is False):
            return make(*subjects, **settings)
        from sandslash_compiler.jobs.conditions import conditional_job

        return conditional_job(partial(make, **settings), subjects, where, through, events)

    return conditionally


def settings_of(kind: str) -> dict[str, Parameter]:
    """The settings that a kind of job takes, by name."""
    parameters = signature(maker(kind)).parameters.values()
    own = {each.name: each for each in parameters if each.kind == each.KEYWORD_ONLY}
    return own | {name: Parameter(name, Parameter.KEYWORD_ONLY) for name in _CONDITIONS}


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
