"""Runs an executable's steps on a graph, and keeps the tables that pass between them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sandslash_compiler import activity, jit
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.engines.nests import sweep_arguments
from sandslash_compiler.engines.nests.bindings import Bindings
from sandslash_compiler.engines.nests.relations import Relations
from sandslash_compiler.engines.nests.tiers import Tiering, runtime_source, share_of
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.huge_pages import copy_pays
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.ir.steps import (
    GraphArray,
    Input,
    JointInput,
    RuntimeSettings,
    Step,
    TableArray,
)
from sandslash_compiler.runtime import WIDE, Arguments, Executor
from sandslash_compiler.runtime.stage import Array

if TYPE_CHECKING:
    from sandslash_compiler.engines.conditions.joint import JointData

_CELL = np.dtype(np.uint64)
_FEW_ARCS = 1000
_UNBOUND = Bindings()


class Invocation(NamedTuple):
    """A stage, for the executor."""

    source: str
    function: str
    arguments: Callable[[Graph], Arguments]
    interpreter: RuntimeSettings | None = None  # the one that could run it, if it is a sweep
    successor: Callable[[float], Invocation | None] | None = None

    @property
    def identity(self) -> str | None:
        """In either tier, the bytecode among the arguments says what a sweep computes."""
        return self.interpreter and runtime_source(self.interpreter)


class KernelRun:
    """One run of an executable on a graph."""

    def __init__(
        self, kernel: Executable, graph: Graph, ex: Executor, bindings: Bindings = _UNBOUND
    ) -> None:
        self.kernel, self.graph, self.ex, self._joint = kernel, graph, ex, bindings.joint
        self.relations = Relations(graph, bindings.tests, bindings.start(kernel.order))
        self.ids = graph.ids if graph.ids.dtype == np.int64 else None  # a listing's; None: numbers
        self.count_type: np.dtype[Any] = WIDE if kernel.settings.wide else _CELL
        self.tables: dict[TableArray, Array] = {}
        self.totals: dict[int, int] = {}
        self._index: Mapping[GraphArray, Array] = {}
        self._tiering = Tiering(kernel, ex)

    def complete(self, keep: Sequence[int] = (), may_end_early: bool = False) -> KernelRun:
        """Run every step. Of the tables, only those in `keep` outlive their last reader."""
        steps = self.kernel.steps
        last_use = {
            item: number
            for number, step in enumerate(steps)
            for item in step.inputs
            if isinstance(item, TableArray) and (item.mirrored or item.weight.table not in keep)
        }
        with self.ex.phase("mine"), activity.step("mining", sum(map(share_of, steps))) as progress:
            if not may_end_early and self._wants_huge_pages():
                self.relations.move_to_huge_pages(self.ex.threads)
            for number, step in enumerate(steps):
                with progress.part(share_of(step)):
                    if GraphArray.INDEX_STARTS in step.inputs and not self._index:
                        self._index = triangle_index(self.graph, self.kernel.settings, self.ex)
                    self.absorb(step, self.ex.run(self.stage(number), self.graph).sums)
                for table in [table for table in self.tables if last_use.get(table) == number]:
                    del self.tables[table]
        return self

    def stage(self, number: int = 0, columns: Sequence[int] = ()) -> Invocation:
        """A step, in the best tier that is ready. A listing puts each level in these columns."""
        kernel = self.kernel
        step, bytecode = kernel.steps[number], kernel.bytecode[number] if kernel.bytecode else b""

        def arguments(graph: Graph) -> Arguments:
            arrays = [array for item in step.inputs for array in self._arrays(item)]
            tables = [*map(self._layout, step.outputs)]
            brief = kernel.trivial and len(graph.neighbours) < _FEW_ARCS
            return step_arguments(
                step, graph, arrays, tables, columns, bytecode, brief, self.relations.roots
            )

        def successor(share_done: float) -> Invocation | None:
            better = self._tiering.successor(number, share_done)
            return better and Invocation(*better, arguments, interpreter)

        interpreter = kernel.settings if bytecode else None
        entry = self._tiering.entry_point(number)
        is_final = entry.function == step.function
        return Invocation(*entry, arguments, interpreter, None if is_final else successor)

    def absorb(self, step: Step, sums: Sequence[Array]) -> None:
        """Keep what a step's stage gave."""
        *tables, digits, counters = sums
        self.tables |= zip(step.outputs, tables, strict=True)
        for total, four in zip(step.totals, digits.reshape(-1, 4).tolist(), strict=True):
            self.totals[total] = sum(digit << 32 * place for place, digit in enumerate(four))
        if self.ex.options.stats and step.file is not None:
            self.ex.stats.append({"search": step.summary, "visited": counters.tolist()})

    def _wants_huge_pages(self) -> bool:
        """Not for workers, which map the file themselves, nor for a search from a few roots."""
        options = self.ex.options
        if not self.graph.stored or options.scheduler or options.client:
            return False
        reading = (step for step in self.kernel.steps if Relation() in step.inputs)
        return self.relations.roots is None and copy_pays(self.graph, sum(s.cost for s in reading))

    def _arrays(self, item: Input) -> Sequence[Array]:
        graph = self.graph
        match item:
            case Relation():
                return self.relations.adjacency(item)[:3]
            case TableArray():
                return [self.tables[item]]
            case GraphArray.IDS:
                return [np.arange(graph.vertex_count) if self.ids is None else self.ids]
            case GraphArray():
                return [self._index[item]]
            case JointInput(()):
                return [self._joint_data.data]
            case JointInput(numbers, counts, guides):
                joint = self._joint_data
                return [joint.guide(numbers) if guides else joint.test(numbers, counts)]
        return [self.relations.predicate(item)]

    @cached_property
    def _joint_data(self) -> JointData:
        from sandslash_compiler.engines.conditions.joint import JointData

        assert self._joint
        return JointData(self._joint, self.relations.columns, self.relations.rows)

    def _layout(self, table: TableArray) -> tuple[int, np.dtype[Any]]:
        cell = np.dtype(np.uint32) if table.narrow else self.count_type
        if not table.edges:
            return self.graph.vertex_count, cell
        return len(self.relations.adjacency(table.edges).neighbours), cell


def step_arguments(
    step: Step,
    graph: Graph,
    inputs: Sequence[Array],
    tables: Sequence[tuple[int, np.dtype[Any]]] = (),
    numbers: Sequence[int] = (),
    bytecode: bytes = b"",
    brief: bool = False,
    roots: Array | None = None,
) -> Arguments:
    """A step's own inputs, tables and numbers, among those that every step gets.

    A sweep starts from the `roots`, or without them from every vertex.
    """
    common = jit.in_slots(
        "worker.h",
        SS_HUB_SHARES=sweep_arguments.EVEN_SHARES
        if brief
        else sweep_arguments.hub_shares(graph, step, roots),
        SS_ROOTS=sweep_arguments.listed(roots),
        SS_BYTECODE=np.frombuffer(bytecode, np.int32),
    )
    return Arguments(
        sweep_arguments.root_tasks(graph.vertex_count if roots is None else len(roots))
        if step.tasks is None
        else step.tasks,
        [*common, *inputs],
        [*sweep_arguments.limits(graph, step.oriented), *step.numbers, *numbers],
        [*tables, (4 * len(step.totals), _CELL), (step.counters, _CELL)],
        step.row_width,
        (lambda: sweep_arguments.task_work(graph, step, roots)) if step.tasks is None else None,
        brief=brief,
    )


def run_routine(
    function: str, arguments: Arguments, settings: RuntimeSettings, graph: Graph, ex: Executor
) -> Sequence[Array]:
    """The sums of one of the runtime's own steps."""
    with ex.phase("compile"):
        source = runtime_source(settings)
    return ex.run(Invocation(source, function, lambda _: arguments), graph).sums


def triangle_index(
    graph: Graph, settings: RuntimeSettings, ex: Executor
) -> Mapping[GraphArray, Array]:
    """Each edge's common neighbours: one sweep finds how many there are, and one finds them."""
    inputs = [graph.offsets, graph.neighbours, graph.higher]

    def entries(function: str, length: int) -> Array:
        arguments = step_arguments(Step(function, ()), graph, inputs)
        arguments = replace(arguments, sums=[(length, np.dtype(np.uint32))])
        return run_routine(function, arguments, settings._replace(wide=False), graph, ex)[0]

    sizes = entries("ss_size_index", len(graph.neighbours))
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    inputs.append(starts)
    members = entries("ss_fill_index", int(starts[-1]))
    return {GraphArray.INDEX_STARTS: starts, GraphArray.INDEX_MEMBERS: members}
