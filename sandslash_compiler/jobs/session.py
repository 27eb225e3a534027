"""One run, from Python or from the command: its executor, its graph and its checkpoint."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any, Self

from sandslash_compiler.checks import flag
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.attributes import Wanted
from sandslash_compiler.io.reading import as_graph, read_graph
from sandslash_compiler.jobs.base import Answer, Job
from sandslash_compiler.jobs.dispatch import dispatch, identity, seen_by
from sandslash_compiler.jobs.misleading import note_misleading
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor


class Session:
    """A context manager in which one graph is loaded, and `jobs` are answered or explained."""

    def __init__(self, jobs: Sequence[Job], options: Options) -> None:
        self.jobs = jobs
        self.ex = Executor(options)
        self.graph: Graph | None = None  # directed or not as the user asked

    def __enter__(self) -> Self:
        self.ex.__enter__()
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.ex.__exit__(kind, error, traceback)

    def load(self, source: Any, directed: bool | None, **reading: Any) -> Graph:
        """Loads the graph, and gives it as it was read. `reading` is for `read_graph`."""
        directed = None if directed is None else flag("directed", directed)
        patterns = [pattern for job in self.jobs for pattern in job.patterns]
        # Read as directed, so that no reversed arc is reported as a dropped repeat.
        read_arcs = any(pattern.directed for pattern in patterns) and not _is_graph(source)
        read = read_graph if reading else as_graph
        with self.ex.phase("load"):
            reading["wanted"] = self._wanted()
            loaded = read(
                source, directed=read_arcs or directed, threads=self.ex.threads, **reading
            )
            self.graph = loaded.with_directions(bool(directed)) if read_arcs else loaded
        note_misleading(patterns, loaded)
        return loaded

    def _wanted(self) -> Wanted | str:
        """The attributes that the jobs use. A graph that is described or converted needs all."""
        return reduce(or_, (job.wanted() for job in self.jobs)) if self.jobs else "all"

    def answer(self, job: Job) -> Answer:
        """Runs one of the session's jobs on the loaded graph."""
        assert self.graph is not None
        if self.ex.options.checkpoint:
            self.ex.identify(self.graph, identity(self.jobs, self.graph.directed))
        with self.ex.advising(job.advice(self.graph)):
            return dispatch(job, self.graph, self.ex)

    def explain(self, job: Job) -> str:
        """A job's plan, for the loaded graph if there is one."""
        return job.explain(self.graph and seen_by(job, self.graph), self.ex)

    def source(self, job: Job, main: bool = False, directed: bool = False) -> str:
        """A job's C."""
        with self.ex.phase("compile"):
            return job.source(self.ex.options, main, directed)


def _is_graph(source: object) -> bool:
    """Whether it is a graph already, of ours or another library's, and so is directed or not."""
    methods = ("with_directions", "is_directed", "isDirected", "weighted_edge_list")
    return any(hasattr(type(source), method) for method in methods)
