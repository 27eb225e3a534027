"""What the executor asks of the place where tasks run."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from sandslash_compiler.activity import ProgressStep
from sandslash_compiler.runtime.partial import PartialResult
from sandslash_compiler.runtime.stage import Array, Stage

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph

# Writes batches of a kernel's rows to a file. It pickles, to travel to workers.
PartWriter = Callable[[Iterator[Array], Path], object]


@dataclass(eq=False)
class Run:
    """One stage on one graph, under way."""

    stage: Stage
    graph: Graph
    result: PartialResult
    step: ProgressStep  # the engine gives it a gauge
    successor: Stage | None = None  # to which the engine changes over, between two tasks
    pause: Callable[[], None] = lambda: None  # the engine's way to get between two tasks soon

    def poll(self) -> None:
        """From any thread: ask the stage whether another can do the rest of its tasks sooner."""
        ask = getattr(self.stage, "successor", None)
        if ask and self.step.gauge and not self.successor:
            self.successor = ask(self.step.gauge())
        if self.successor:
            self.pause()

    def change_over(self) -> bool:
        """Between tasks: have the successor take the stage's place, if there is one."""
        if successor := self.successor:
            self.stage, self.successor = successor, None
        return successor is not None


class Engine(Protocol):
    """Runs the tasks of stages: on this machine, or on a cluster."""

    def build(self, sources: Sequence[str]) -> None:
        """Make these kernels ready to run."""

    def advance(self, run: Run, seconds: Callable[[], float]) -> Iterator[None]:
        """Run all remaining tasks, and yield now and then, at points where the result can be saved.

        It tries to reach the next such point within `seconds()`.
        """

    def stream(self, run: Run, limit: int | None) -> Generator[Array, None, None]:
        """The stage's rows, in batches. It may stop once it has given `limit` rows."""

    def write_parts(self, run: Run, write: PartWriter, folder: Path, suffix: str) -> Iterator[Path]:
        """Write new files in the folder, and give those that together hold each row once."""
