"""A whole plan: nests into functions, functions into sweeps, and sweeps into files."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil

from sandslash_compiler import activity
from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.lowering.actions import outputs_of
from sandslash_compiler.backend.lowering.context import SweepContext, table_array
from sandslash_compiler.backend.lowering.function import lower_body
from sandslash_compiler.backend.lowering.lists import neighbours
from sandslash_compiler.ir.nest import Loop, Nest, nest_parts
from sandslash_compiler.ir.ops import ROOT, For, Function, LocalSearch, Slot, Statement
from sandslash_compiler.ir.program import Program, destination, tables_read
from sandslash_compiler.ir.steps import (
    Input,
    LoweredProgram,
    OutputLayout,
    RuntimeSettings,
    Step,
    Sweep,
)
from sandslash_compiler.planner.context import PlanContext

_NESTS_IN_FILE = 40  # files build in parallel, and gcc is slow on huge functions
# With more of any, the time to build outweighs the last gains from inlining and unrolling.
_FEW_NESTS, _FEW_LOOPS, _FEW_STATEMENTS = 12, 7, 90
_FEW_NESTS_IF_THOROUGH = 160  # where only the mining time counts


def lower(
    program: Program, context: PlanContext, hook_rows_from: int | None = None
) -> LoweredProgram:
    """The steps that run a plan. Hooks may supply the neighbour lists from some level on."""
    settings = _settings(program, context)
    steps: list[Step] = []
    sweeps: list[Sweep] = []
    added: set[Weight] = set()
    mirrored: frozenset[Weight] = frozenset()
    file = nests_in_file = 0
    hoisted, one_sided = False, program.one_sided_tables()
    for number, nests in enumerate(_sweep_groups(program)):
        activity.check()
        if nests_in_file and nests_in_file + len(nests) > _NESTS_IN_FILE:
            file, nests_in_file = file + 1, 0
        nests_in_file += len(nests)
        due = [
            weight
            for weight in dict.fromkeys(w for nest in nests for w in tables_read(nest))
            if program.tables[weight.table].relation
            and weight.reversed() in added
            and weight not in mirrored
            and weight.table not in one_sided
        ]
        if due:
            steps.append(_mirror_step(program, due, added))
            mirrored |= frozenset(due)
        sweep = SweepContext(
            program, context.options, settings, mirrored, outputs_of(nests), hook_rows_from
        )
        sweeps.append(_lower_sweep(f"sweep{number}", nests, sweep, context.hubs, file))
        steps.append(sweeps[-1].step)
        added.update(sweep.outputs)
        hoisted |= sweep.hoisted
    return LoweredProgram(tuple(steps), tuple(sweeps), settings, hoisted)


def _settings(program: Program, context: PlanContext) -> RuntimeSettings:
    deep = any(len(nest.loops) > _FEW_LOOPS and not nest.local_vertices for nest in program.nests)
    few = _FEW_NESTS_IF_THOROUGH if context.thorough and context.graph else _FEW_NESTS
    level = 2 if deep or len(program.nests) > few else 3
    simd, marks, gallop = map(context.options.enabled, ("simd", "mnc", "gallop"))
    has_hooks = any(nest.loops[0].visited for nest in program.nests)
    if has_hooks and context.is_instant(program.cost):  # it must be built, and that is the wait
        level, simd = 1, False
    return RuntimeSettings(program.wide, simd, marks, gallop, level)


def _sweep_groups(program: Program) -> Iterator[list[Nest]]:
    """Rounds, cut to size. The nests that fill one table stay together."""
    for nests in program.sweeps():
        size = len(nests) / ceil(len(nests) / _NESTS_IN_FILE)
        chunk: list[Nest] = []
        for _, group in groupby(nests, destination):
            chunk += group
            if len(chunk) >= size:
                yield chunk
                chunk = []
        if chunk:
            yield chunk


def _mirror_step(program: Program, weights: Sequence[Weight], added: set[Weight]) -> Step:
    """Gives each edge what was added at its other end too, as `runtime_c/mirror.h` lays it out."""
    outputs = tuple(table_array(program, weight, mirrored=True) for weight in weights)
    inputs: list[Input] = []
    numbers: list[int] = []
    for weight, edges, narrow, _ in outputs:
        assert edges
        other = table_array(program, weight.reversed())
        own = table_array(program, weight) if weight in added else other
        inputs += edges, edges.reversed(), own, other
        numbers += int(narrow), int(weight in added)
    return Step("ss_mirror", tuple(inputs), outputs, numbers=tuple(numbers), tasks=len(outputs))


def _lower_sweep(name: str, nests: list[Nest], sweep: SweepContext, hubs: bool, file: int) -> Sweep:
    groups: dict[object, list[Nest]] = {}
    for nest in nests:
        groups.setdefault((nest.local_vertices, nest.loops[0].header), []).append(nest)
    functions = tuple(
        _lower_function(f"{name}_{number}", group, sweep, hubs)
        for number, group in enumerate(groups.values())
    )
    tables = tuple(table_array(sweep.program, weight) for weight in sweep.outputs)
    outputs = tuple(
        OutputLayout(sweep.input(edges) if edges else -1, narrow, sweep.outputs[weight])
        for weight, edges, narrow, _ in tables
    )
    needs = sweep.scratch.counts() | {
        "largest_clique": sweep.largest_clique,
        "totals": len(sweep.totals),
        "counters": sweep.counters,
        "row_width": sweep.row_width,
        "outputs": len(outputs),
    }
    levels = (part.level for nest in nests for part in nest_parts(nest) if isinstance(part, Loop))
    step = Step(
        name,
        tuple(sweep.inputs),
        tables,
        tuple(sweep.totals),
        sweep.counters,
        sweep.row_width,
        depth=min(3, 1 + max(levels)),
        oriented=all(nest.local_vertices and nest.local_vertices.less_than for nest in nests),
        cost=sum(nest.cost for nest in nests),
        summary="; ".join(nest.purpose for nest in nests),
        file=file,
    )
    return Sweep(step, functions, {what: n for what, n in needs.items() if n}, outputs)


def _lower_function(name: str, nests: list[Nest], sweep: SweepContext, hubs: bool) -> Function:
    purposes, local = tuple(nest.purpose for nest in nests), nests[0].local_vertices
    body = lower_body(nests, sweep, local)
    if not local:
        return Function(name, purposes, body)
    # A vertex has few lesser neighbours, so a matrix over those always fits.
    in_lists = lower_body(nests, sweep, None) if hubs and not local.less_than else ()
    graph = Slot("relation", sweep.input(local.intersect[0].relation))
    level = sweep.settings.level
    search = LocalSearch(
        neighbours(graph, ROOT, bool(local.less_than), bool(local.greater_than)),
        max(1, min(nest.min_local_vertices for nest in nests)),
        body,
        (1, 2, 4)[: level if _length(body) < _FEW_STATEMENTS else min(level, 2)],
    )
    return Function(name, purposes, in_lists, search)


def _length(body: Sequence[Statement]) -> int:
    return sum(1 + _length(each.body) if isinstance(each, For) else 1 for each in body)
