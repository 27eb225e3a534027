"""What every sampler gives: a summary of some draws. `runtime_c/sampling/draws.h` writes it."""

from __future__ import annotations

import math
import struct
from dataclasses import dataclass
from hashlib import blake2b
from typing import NamedTuple, Protocol

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.errors import LimitError
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array

HEADER = "sampling/draws.h"
MIN_DRAWS = 4096  # behind any estimate


@dataclass(frozen=True)
class Draws:
    """Sums over some draws, whose mean weight estimates the number of matches.

    `total`, `squares` and `credits` are in units of the largest weight, so that none overflows.
    """

    count: int = 0
    hits: int = 0
    largest: float = 0
    total: float = 0
    squares: float = 0
    work: float = 0  # list entries read, at about two nanoseconds each
    search: float = 0  # over `count`, the work of visiting every match
    credits: tuple[float, ...] = ()  # each proposal's part in `squares`

    @property
    def mean(self) -> float:
        """The estimate."""
        return self.largest * (self.total / self.count)

    @property
    def effective_hits(self) -> float:
        """How many hits of equal weight would say as much (Kish's effective sample size)."""
        return self.total**2 / self.squares if self.hits else 0


class Batch(NamedTuple):
    """One round of draws, and the mappings that were accepted under a ceiling."""

    draws: Draws
    mappings: Array  # in the graph's own numbers, with a column for each pattern vertex
    priorities: Array  # a mapping stays accepted under any ceiling up to its priority


class Sampler(Protocol):
    """Draws matches of one pattern in one graph."""

    bound: float  # there are no more matches than this
    first_round: int  # how many draws to start with

    def draw(self, count: int, seed: int, ceiling: float = 0) -> Batch:
        """Makes `count` draws. With a ceiling, each hit is accepted as weight / ceiling."""

    def max_weight(self) -> float:
        """No draw weighs more."""

    def adapt(self, draws: Draws) -> None:
        """Learns from the last draws how to make the next ones."""

    def minimise_max_weight(self) -> None:
        """From now on, draws so that `max_weight` is `bound`."""

    def exact_work(self, draws: Draws) -> float:
        """Roughly the work of counting by a search."""


class UnitStage(NamedTuple):
    """A function of a native unit, with arguments that are ready."""

    source: str
    function: str
    ready: Arguments

    def arguments(self, graph: Graph) -> Arguments:
        """The same for any graph, since they were made for one."""
        return self.ready


def merged(parts: list[Draws]) -> Draws:
    """The summary of all these draws. It does not depend on their order."""
    largest = max(part.largest for part in parts)
    scaled = [(part, part.largest / largest) for part in parts if part.hits]
    credits = ([credit * unit**2 for credit in part.credits] for part, unit in scaled)
    return Draws(
        sum(part.count for part in parts),
        sum(part.hits for part in parts),
        largest,
        math.fsum(part.total * unit for part, unit in scaled),
        math.fsum(part.squares * unit**2 for part, unit in scaled),
        math.fsum(part.work for part in parts),
        math.fsum(min(part.search, 1e200) for part in parts),
        tuple(map(math.fsum, zip(*credits, strict=True))),
    )


def run_draws(stage: UnitStage, count: int, size: int, graph: Graph, ex: Executor) -> Batch:
    """Runs a stage that makes `count` draws. Its mappings have a column for each level."""
    at = jit.constants(HEADER)
    rows = ex.run(stage, graph).rows
    cells = rows.view(np.float64)
    accepted = np.flatnonzero(cells[:, at.ROW_HITS] < 0)
    accepted = accepted[np.argsort(cells[accepted, at.ROW_PRIORITY])]  # whatever the threads did
    tasks = [
        Draws(
            hits=int(row[at.ROW_HITS]),
            largest=row[at.ROW_LARGEST],
            total=row[at.ROW_SUM],
            squares=row[at.ROW_SQUARES],
            work=row[at.ROW_WORK],
            search=row[at.ROW_SEARCH],
            credits=tuple(row[at.ROW_CREDITS :]),
        )
        for row in cells[cells[:, at.ROW_HITS] >= 0, : at.SUMMARY_WIDTH].tolist()
    ]
    if any(math.isinf(task.largest) for task in tasks):
        raise too_many_matches()
    mappings = rows[accepted, at.ROW_VERTICES : at.ROW_VERTICES + size]
    return Batch(merged([Draws(count), *tasks]), mappings, cells[accepted, at.ROW_PRIORITY])


def too_many_matches() -> LimitError:
    """The error for a number that no float holds."""
    return LimitError("this pattern may have more than 1e308 matches, which no estimate can hold")


def row_width(size: int) -> int:
    """The cells in each row of a sampler for patterns of this size."""
    at = jit.constants(HEADER)
    return int(max(at.ROW_VERTICES + size, at.SUMMARY_WIDTH))


def as_number(value: float) -> int:
    """A double's bits, for `call->numbers`."""
    return int(struct.unpack("q", struct.pack("d", value))[0])


def derived_seed(*parts: int) -> int:
    """A seed that is unrelated to that of any other parts."""
    return int.from_bytes(blake2b(repr(parts).encode(), digest_size=8).digest(), "little") >> 1
