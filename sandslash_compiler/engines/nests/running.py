"""Runs a kernel's steps on a graph, and keeps the tables that pass between them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.analysis.predicates import Predicate
from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.steps import (
    IDS,
    INDEX_MEMBERS,
    INDEX_STARTS,
    Executable,
    Mirror,
    Sweep,
)
from sandslash_compiler.engines.nests.relations import Relations
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.planner import context
from sandslash_compiler.runtime import WIDE, Arguments, Executor
from sandslash_compiler.runtime.stage import Array

HUBS, PARTS = 256, 64  # as in runtime_c/worker.h
MAX_IN_POOL = 1 << 30
SCRATCH_BYTES = 1 << 30  # for all threads together, or twice the graph's size if that is more
COPIES_BYTES = 1 << 28  # the same for private copies of tables, or the graph's size


class Invocation(NamedTuple):
    """A stage, for the executor."""

    source: str
    function: str
    arguments: Callable[[Graph], Arguments]


class KernelRun:
    def __init__(self, kernel: Executable, graph: Graph, ex: Executor) -> None:
        self.kernel, self.graph, self.ex = kernel, graph, ex
        self.relations = Relations(graph, kernel.searched)
        self.count_type: np.dtype[Any] = WIDE if kernel.wide else np.dtype(np.uint64)
        self.added: dict[Weight, Array] = {}  # at one end of each edge, or to each vertex
        self.mirrored: dict[Weight, Array] = {}
        self.totals: dict[int, int] = {}
        self.index: dict[str, Array] = {}

    def complete(self, keep: Sequence[int] = ()) -> "KernelRun":
        """Run every step. Of the tables, only those in `keep` outlive their last reader."""
        steps = self.kernel.steps
        shares = [step.share if isinstance(step, Sweep) else 0 for step in steps]
        last_use = {
            item.table: number
            for number, step in enumerate(steps)
            for item in (step.inputs if isinstance(step, Sweep) else step.tables)
            if isinstance(item, Weight)
        }
        with self.ex.phase("mine"), activity.step("mining", sum(shares)) as progress:
            for number, step in enumerate(steps):
                with progress.part(shares[number]):
                    self._sweep(step) if isinstance(step, Sweep) else self._mirror(step)
                for weight in [w for w in self.mirrored if last_use[w.table] == number]:
                    del self.mirrored[weight]
                for weight in [
                    w for w in self.added if last_use.get(w.table) == number and w.table not in keep
                ]:
                    del self.added[weight]
        return self

    def stage(self, sweep: Sweep, columns: Sequence[int] = ()) -> Invocation:
        """`columns` says where each level's vertex goes in an emitted row."""
        return Invocation(
            self.kernel.files[sweep.file], sweep.function, lambda _: self._arguments(sweep, columns)
        )

    def _sweep(self, sweep: Sweep) -> None:
        if INDEX_STARTS in sweep.inputs and not self.index:
            self._build_index(sweep.file)
        self.absorb(sweep, self.ex.run(self.stage(sweep), self.graph).sums)

    def absorb(self, sweep: Sweep, sums: Sequence[Array]) -> None:
        """Keep what a sweep's stage gave."""
        *tables, digits, counters = sums
        self.added |= dict(zip(sweep.outputs, tables, strict=True))
        for total, four in zip(sweep.totals, digits.reshape(-1, 4).tolist(), strict=True):
            self.totals[total] = sum(digit << 32 * place for place, digit in enumerate(four))
        if self.ex.options.stats:
            self.ex.stats.append({"search": sweep.summary, "visited": counters.tolist()})

    def _arguments(self, sweep: Sweep, columns: Sequence[int]) -> Arguments:
        graph = self.graph
        arrays = [_hub_shares(graph, sweep)]
        for item in sweep.inputs:
            if isinstance(item, Relation):
                arrays += self.relations.adjacency(item)[:3]
            elif isinstance(item, Weight):
                arrays.append(self.mirrored[item] if item in self.mirrored else self.added[item])
            elif item in self.index:
                arrays.append(self.index[item])
            elif item == IDS:
                arrays.append(
                    graph.ids if graph.ids.dtype == np.int64 else np.arange(graph.vertex_count)
                )
            elif isinstance(item, Predicate):
                arrays.append(self.relations.predicate(item))
        cell = np.dtype(np.uint64)
        sums = [
            *map(self._layout, sweep.outputs),
            (4 * len(sweep.totals), cell),
            (sweep.counters, cell),
        ]
        tasks = graph.vertex_count + min(graph.vertex_count, HUBS) * (PARTS - 1)
        numbers = [*limits(graph, sweep.oriented), *columns]
        return Arguments(tasks, arrays, numbers, sums, sweep.row_width, lambda: _work(graph, sweep))

    def _build_index(self, file: int) -> None:
        def entries(function: str, length: int) -> Array:
            sweep = Sweep(function, (Relation(), *self.index), file=file)
            arguments = replace(self._arguments(sweep, ()), sums=[(length, np.dtype(np.uint32))])
            return self.ex.run(
                Invocation(self.kernel.files[file], function, lambda _: arguments), self.graph
            ).sums[0]

        sizes = entries("ss_size_index", len(self.graph.neighbours))
        self.index[INDEX_STARTS] = starts = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, out=starts[1:])
        self.index[INDEX_MEMBERS] = entries("ss_fill_index", int(starts[-1]))

    def _mirror(self, mirror: Mirror) -> None:
        arrays: list[Array] = []
        numbers = [self.graph.vertex_count]
        for weight in mirror.tables:
            relation = self.kernel.tables[weight.table].seen_from(weight.side)
            other = self.added[weight.reversed()]
            arrays += self.relations.adjacency(relation)[:3]
            arrays += [
                self.relations.adjacency(relation.reversed()).offsets,
                self.added.get(weight, other),
                other,
            ]
            numbers += [other.itemsize, weight in self.added]
        arguments = Arguments(
            len(mirror.tables), arrays, numbers, [self._layout(w) for w in mirror.tables]
        )
        stage = Invocation(self.kernel.files[mirror.file], "ss_mirror", lambda _: arguments)
        self.mirrored |= dict(zip(mirror.tables, self.ex.run(stage, self.graph).sums, strict=True))

    def _layout(self, weight: Weight) -> tuple[int, np.dtype[Any]]:
        table = self.kernel.tables[weight.table]
        cell = np.dtype(np.uint32) if table.narrow else self.count_type
        if not table.relation:
            return self.graph.vertex_count, cell
        return len(self.relations.adjacency(table.seen_from(weight.side)).neighbours), cell


def limits(graph: Graph, oriented: bool) -> list[int]:
    """The numbers that every sweep starts with."""
    if "extremes" not in graph.derived:
        graph.derived["extremes"] = (
            int(graph.degrees.max(initial=0)),
            int(graph.higher.max(initial=0)),
        )
    most, most_higher = graph.derived["extremes"]
    in_matrix = most_higher if oriented else max(most_higher, min(most, context.MAX_IN_MATRIX))
    size = graph.offsets.nbytes + graph.neighbours.nbytes
    pool = min(MAX_IN_POOL, len(graph.neighbours) + most)
    return [
        graph.vertex_count,
        most,
        in_matrix,
        pool,
        max(SCRATCH_BYTES, 2 * size),
        max(COPIES_BYTES, size),
    ]


def _hub_shares(graph: Graph, sweep: Sweep) -> Array:
    sizes = graph.higher if sweep.oriented else graph.degrees
    stride = 1 + graph.vertex_count // 1024
    hubs, others = (
        part.astype(float) ** sweep.depth for part in (sizes[:HUBS], sizes[HUBS::stride])
    )
    shares: Array = hubs / (1 + hubs.sum() + stride * others.sum())
    return shares


def _work(graph: Graph, sweep: Sweep) -> Array:
    """A root's work grows with its own list, and with the lists that its members lead to."""
    sizes = (graph.higher if sweep.oriented else graph.degrees).astype(np.float32)
    work = 1 + sizes * (sizes.mean() + sizes) ** max(sweep.depth - 1.5, 0)
    return np.concatenate([np.repeat(work[:HUBS] / PARTS, PARTS), work[HUBS:]])
