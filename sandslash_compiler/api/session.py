"""What every call from Python shares: checked options, and a session with the graph loaded."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sandslash_compiler.checks import P, T, checked_call
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.session import Session
from sandslash_compiler.notes import note
from sandslash_compiler.options import Keywords, checked_options
from sandslash_compiler.results.stats import stats_text


def takes_options(callee: Callable[P, T]) -> Callable[P, T]:
    """Marks a public function whose `**` takes the options, so that a wrong call is explained."""
    return checked_call(callee, Keywords.__annotations__)


@contextmanager
def session_on(
    source: Any, jobs: Sequence[Job], directed: bool | None, keywords: Mapping[str, Any]
) -> Iterator[Session]:
    """A session for these jobs, with the graph loaded. At its end it reports `stats`, if asked."""
    options = checked_options(keywords)
    with Session(jobs, options) as session:
        session.load(source, directed)
        yield session
        if options.stats:
            note(stats_text(session.ex.stats, session.ex.tiers))


def answer(job: Job, source: Any, directed: bool | None, keywords: Mapping[str, Any]) -> Any:
    """The value of a job's answer. One that streams keeps its session open until it is closed."""
    if not job.streams:
        with session_on(source, [job], directed, keywords) as session:
            return session.answer(job).value

    def stream() -> Iterator[Any]:
        with session_on(source, [job], directed, keywords) as session:
            batches = session.answer(job).value
            yield None
            yield from batches

    started = stream()
    next(started)  # so that this call refuses a bad argument, and not the first read of a batch
    return started
