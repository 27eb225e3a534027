"""The contract between a kernel and whatever runs it.

A stage runs any range of its tasks and gives a partial result, and partial results merge: sums add
and rows concatenate. Progress, interruption, checkpoints and clusters need to know no more.
`runtime_c/call.h` is the same contract, seen from C.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from sandslash_compiler.frozen import frozen

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph

Array = NDArray[Any]

# An unsigned 128-bit integer, for sums that outgrow uint64.
WIDE = np.dtype([("low", "<u8"), ("high", "<u8")])


@frozen
class Arguments:
    """What a stage needs on one graph."""

    tasks: int
    arrays: Sequence[Array]  # read only; `call->arrays`
    numbers: Sequence[int] = ()  # `call->numbers`
    sums: Sequence[tuple[int, np.dtype[Any]]] = ()  # length and type of each of `call->sums`
    row_width: int = 0  # int64 cells in each row that the kernel emits
    # Each task's estimated share of the time, or how to compute that if asked. None means equal.
    work: Array | Callable[[], Array] | None = None
    # False if the sums depend on the threads' timing. Later stages could then not be resumed after
    # running this one again, so a checkpoint always keeps it.
    repeatable: bool = True
    # True if all tasks are sure to take less time than waking other threads would.
    brief: bool = False


@frozen
class StageResult:
    """The result of some or all of a stage's tasks."""

    sums: Sequence[Array]
    rows: Array


class EntryPoint(NamedTuple):
    """A C function, and the file that has it."""

    source: str
    function: str


# By source: what does the work of any function in it, on a machine that cannot build it.
StandIns = dict[str, Callable[[], EntryPoint]]


class Stage(Protocol):
    """One C function and how to call it. It holds no graph.

    A stage that several functions can run, with the same arguments, tasks and sums, may also have
    an `identity`: a text that stands for `source` and `function` in a checkpoint. It may then have
    a `successor` too, which is asked with the share that is done for a quicker stage to go on with.
    """

    @property
    def source(self) -> str:
        """A self-contained C file."""

    @property
    def function(self) -> str:
        """The name of an `int function(ss_call *)` in it."""

    def arguments(self, graph: Graph) -> Arguments:
        """The same in every run, whatever the number of threads. Workers get a copy."""


def stage_identity(stage: Stage) -> tuple[str, ...]:
    """The texts that say what a stage computes from its arguments."""
    identity: str | None = getattr(stage, "identity", None)
    return (identity,) if identity else (stage.source, stage.function)
