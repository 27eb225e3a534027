"""From a Spec to a kernel, which can show its C and run on any graph."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Unpack

from sandslash_compiler.api.session import answer, takes_options
from sandslash_compiler.frontend.spec import Spec
from sandslash_compiler.jobs.session import Session
from sandslash_compiler.jobs.specs import job_of
from sandslash_compiler.options import Keywords, checked_options


@takes_options
def compile(spec: Any, **options: Unpack[Keywords]) -> Kernel:
    """The kernel for a `Spec`, or for counting a pattern. The options hold for each of its runs."""
    return Kernel(spec if isinstance(spec, Spec) else Spec(spec), options)


class Kernel:
    """A compiled Spec. `compile` makes one."""

    def __init__(self, spec: Spec, keywords: Mapping[str, Any]) -> None:
        self.spec = spec
        self._keywords = dict(keywords)
        self._options = checked_options(keywords)
        self._job = job_of(spec, {})

    @cached_property
    def source(self) -> str:
        """The C text, planned for a skewed sparse graph. A run plans for the graph that it has."""
        with Session([self._job], self._options) as session:
            return session.source(self._job)

    @takes_options
    def run(
        self,
        graph: Any,
        *,
        values: Mapping[str, Any] | None = None,
        directed: bool | None = None,
        **options: Unpack[Keywords],
    ) -> Any:
        """`Counts`; but batches of matches for a listing that has no `process` or `terminate`.

        With hooks the answer is their findings, and `values` holds their parameters and arrays.
        """
        job = self._job if values is None else job_of(self.spec, values)
        return answer(job, graph, directed, {**self._keywords, **options})

    def __repr__(self) -> str:
        return f"<Kernel for {self.spec!r}>"
