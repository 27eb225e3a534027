"""Deals a stage's tasks out to workers in slices, and accepts each task's result exactly once."""

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from distributed import Client

from sandslash_compiler import activity
from sandslash_compiler.runtime.cluster import worker
from sandslash_compiler.runtime.cluster.cargo import Piece, array_pieces, writer_piece
from sandslash_compiler.runtime.cluster.crew import Crew, WorkerLost
from sandslash_compiler.runtime.cluster.deck import Deck
from sandslash_compiler.runtime.engine import PartWriter, Run
from sandslash_compiler.runtime.stage import Array


class ClusterEngine:
    def __init__(self, client: Client, threads: int | None) -> None:
        self._crew = Crew(client)
        self._threads = threads
        self._sources: dict[str, Piece] = {}

    def close(self) -> None:
        self._crew.close()

    def build(self, sources: Sequence[str]) -> None:
        """A worker that misses this builds each kernel when it first needs it."""
        for source in sources:
            self._sources[source] = Piece(f"source-{len(self._sources)}", source, in_use=object)
        with activity.step("compiling on the workers"):
            try:
                building = set()
                for address in self._crew.idle():
                    with suppress(WorkerLost):
                        self._crew.start(address, worker.build, *map(self._sources.get, sources))
                        building.add(address)
                while building:
                    for address in self._crew.finished():
                        building.remove(address)
                        with suppress(WorkerLost):
                            self._crew.result(address)
            finally:
                self._crew.stand_down()

    def advance(self, run: Run, seconds: Callable[[], float]) -> Iterator[None]:
        with closing(self._outcomes(run)) as outcomes:
            for outcome in outcomes:
                run.result.add(outcome.sums)
                run.result.batches += outcome.batches
                yield

    def stream(self, run: Run, limit: int | None) -> Generator[Array, None, None]:
        with closing(self._outcomes(run, limit=limit)) as outcomes:
            for outcome in outcomes:
                yield from outcome.batches

    def write_parts(self, run: Run, write: PartWriter, folder: Path, suffix: str) -> Iterator[Path]:
        def new_part() -> Path:
            return folder / f"{os.urandom(8).hex()}{suffix}"

        with closing(self._outcomes(run, writer_piece(write), new_part)) as outcomes:
            parts = [outcome.part for outcome in outcomes if outcome.part]
        if not parts:  # an empty listing still has a header
            parts.append(new_part())
            write(iter(()), parts[0])
        yield from parts

    def _outcomes(
        self,
        run: Run,
        writer: Piece | None = None,
        new_part: Callable[[], Path | None] = lambda: None,
        limit: int | None = None,
    ) -> Generator[worker.Outcome, None, None]:
        """Each accepted outcome, with its tasks struck off the result."""
        crew, result = self._crew, run.result
        run.step.gauge = result.share_done
        cargo = [self._sources[run.stage.source], writer, *array_pieces(run)]
        bare = replace(result.arguments, arrays=(), work=None)
        deck, dealt = Deck(result), dict[str, range]()
        try:
            for piece in cargo:
                if isinstance(piece, Piece):
                    crew.forewarn(piece)
            while result.remaining:
                for address in crew.idle():
                    own_threads = crew.threads.get(address, 1)
                    if tasks := deck.deal(own_threads / max(sum(crew.threads.values()), 1)):
                        threads, seconds = self._threads or own_threads, deck.slice_seconds()
                        order = worker.Order(
                            run.stage.function, bare, tasks, threads, seconds, limit, new_part()
                        )
                        try:
                            crew.start(address, worker.run_slice, order, *cargo)
                            dealt[address] = tasks
                        except WorkerLost:
                            deck.lose(tasks)
                for address in crew.finished():
                    try:
                        outcome = crew.result(address)
                    except WorkerLost:
                        deck.lose(dealt[address])
                        continue
                    deck.settle(dealt[address], outcome)
                    yield outcome
                    if not result.remaining:
                        return
        finally:
            crew.stand_down()
