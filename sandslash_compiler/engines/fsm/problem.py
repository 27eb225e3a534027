"""What is to be mined, and the kernel that does it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from sandslash_compiler import jit

_RUNTIME = (
    "call.h",
    "fsm/shape.h",
    "fsm/canonical.h",
    "fsm/relations.h",
    "fsm/indexer.c",
    "fsm/frontier.h",
    "fsm/children.h",
    "fsm/candidate.h",
    "fsm/witness.h",
    "fsm/choices.h",
    "fsm/cases.h",
    "fsm/sweep.h",
    "fsm/support.h",
    "fsm/stages.c",
)


@dataclass(frozen=True)
class Problem:
    threshold: int
    directed: bool
    labelled: bool
    edge_labels: bool

    @property
    def source(self) -> str:
        return kernel_source(self.directed, self.edge_labels)


@cache
def kernel_source(directed: bool, edge_labels: bool) -> str:
    """One kernel serves every graph, threshold and size bound."""

    def generate() -> str:
        from sandslash_compiler.backend.render import render

        runtime = jit.runtime_text(*_RUNTIME)
        return render("fsm.c.j2", directed=directed, edge_labels=edge_labels, runtime=runtime)

    return jit.cached_text(("fsm", directed, edge_labels), generate)
