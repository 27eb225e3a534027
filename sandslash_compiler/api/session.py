"""What every call from Python shares: checked options, one executor, and the loaded graph."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sandslash_compiler.api.perform import perform
from sandslash_compiler.checks import P, T, checked_call, flag
from sandslash_compiler.frontend.jobs import Job, Listing, have_arrows, identity
from sandslash_compiler.frontend.spec import Spec
from sandslash_compiler.graph import Graph
from sandslash_compiler.io.reading import as_graph
from sandslash_compiler.notes import note
from sandslash_compiler.options import Keywords, checked_options
from sandslash_compiler.results.stats import stats_text
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array


def takes_options(callee: Callable[P, T]) -> Callable[P, T]:
    return checked_call(callee, Keywords.__annotations__)


@contextmanager
def session(
    source: Any, jobs: Sequence[Job | Spec], directed: bool | None, keywords: Mapping[str, Any]
) -> Iterator[tuple[Graph, Executor]]:
    options = checked_options(keywords)
    directed = None if directed is None else flag("directed", directed)
    with Executor(options) as ex:
        with ex.phase("load"):
            if have_arrows(jobs) and isinstance(source, str | os.PathLike):
                # Read as directed, so that no reversed arc is reported as a dropped repeat.
                graph = as_graph(source, directed=True, threads=ex.threads)
                graph = graph.with_directions(bool(directed))
            else:
                graph = as_graph(source, directed=directed, threads=ex.threads)
        if options.checkpoint:
            ex.identify(graph, identity(jobs, graph.directed))
        yield graph, ex
        if options.stats:
            note(stats_text(ex.stats))


def answer(job: Job, source: Any, directed: bool | None, keywords: Mapping[str, Any]) -> Any:
    with session(source, [job], directed, keywords) as (graph, ex):
        return perform(job, graph, ex)


def batches(
    job: Listing, source: Any, directed: bool | None, keywords: Mapping[str, Any]
) -> Iterator[Array]:
    """A bad argument is refused by this call, and not by the first request for a batch."""

    def stream() -> Iterator[Any]:
        with session(source, [job], directed, keywords) as (graph, ex):
            found = perform(job, graph, ex)
            yield None
            yield from found

    started = stream()
    next(started)
    return started
