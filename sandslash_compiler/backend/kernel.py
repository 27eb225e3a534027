"""From a program to C files: nests into functions, functions into sweeps, sweeps into files."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import Any, NamedTuple

from sandslash_compiler import activity, jit
from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.backend.actions import outputs_of
from sandslash_compiler.backend.context import SweepContext
from sandslash_compiler.backend.function import write_body
from sandslash_compiler.backend.guest import Guest
from sandslash_compiler.backend.render import macros, render
from sandslash_compiler.backend.steps import INDEX_STARTS, Executable, Mirror, Sweep
from sandslash_compiler.ir.nest import Loop, Nest, nest_parts
from sandslash_compiler.ir.program import Program, destination, tables_read
from sandslash_compiler.options import Options
from sandslash_compiler.planner.context import PlanContext

RUNTIME = ("call.h", "lists.h", "marks.h", "counts.h", "bits.h", "worker.h")
_NESTS_IN_FILE = 40  # files build in parallel, and gcc is slow on huge functions
# With more of either, the time to build outweighs the last gains from inlining.
_FEW_NESTS, _FEW_LOOPS = 12, 7
_UNPRICED_SHARE = 1e12  # of the progress bar, for a search whose cost is not estimated


class _Written(NamedTuple):
    step: Sweep
    text: str
    nests: int
    has_cliques: bool


def generate(
    program: Program, plan_context: PlanContext, one_file: bool = False, guest: Guest | None = None
) -> Executable:
    files: list[list[_Written]] = [[]]
    steps: list[Sweep | Mirror] = []
    added: set[Weight] = set()
    mirrored: set[Weight] = set()
    for number, nests in enumerate(_sweeps(program)):
        activity.check()
        if (
            files[-1]
            and not one_file
            and sum(w.nests for w in files[-1]) + len(nests) > _NESTS_IN_FILE
        ):
            files.append([])
        read = dict.fromkeys(w for nest in nests for w in tables_read(nest))
        due = [
            w
            for w in read
            if program.tables[w.table].relation and w.reversed() in added and w not in mirrored
        ]
        steps += [Mirror(tuple(due), len(files) - 1)] if due else []
        written = _write_sweep(f"sweep{number}", nests, program, plan_context, guest)
        files[-1].append(written)
        steps.append(written.step._replace(file=len(files) - 1))
        mirrored.update(due)
        added.update(written.step.outputs)
    texts = []
    for number, sweeps in enumerate(files):
        extras = ["cliques.h"] * any(sweep.has_cliques for sweep in sweeps)
        extras += ["index.h"] * any(INDEX_STARTS in sweep.step.inputs for sweep in sweeps)
        extras += ["mirror.h"] * any(
            isinstance(step, Mirror) and step.file == number for step in steps
        )
        own = [sweep.text for sweep in sweeps]
        texts.append(
            c_file(
                guest.around(own) if guest else own,
                extras,
                program.wide,
                plan_context.options,
                _level(program, plan_context),
            )
        )
    searched = tuple(dict.fromkeys(program.searches))
    order = program.outlines[0].order if program.searches else ()
    return Executable(
        tuple(texts), tuple(steps), program.tables, program.formulas, program.wide, searched, order
    )


def c_file(
    sweeps: Sequence[str],
    extras: Sequence[str],
    wide: bool,
    options: Options,
    level: int = 3,
) -> str:
    """A self-contained file: the runtime, these further parts of it, and the sweeps.

    A lower level of optimisation builds sooner: 2 inlines less, and 1 has no vector instructions.
    """
    return render(
        "kernel.c.j2",
        enabled=options.enabled,
        wide=wide,
        level=level,
        runtime=jit.runtime_text(*RUNTIME, *extras),
        sweeps=sweeps,
    )


def _level(program: Program, plan_context: PlanContext) -> int:
    deep = any(len(nest.loops) > _FEW_LOOPS and not nest.local_vertices for nest in program.nests)
    if plan_context.is_instant(program.cost):
        return 1
    return 2 if deep or len(program.nests) > _FEW_NESTS else 3


def _sweeps(program: Program) -> Iterator[list[Nest]]:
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


def _write_sweep(
    name: str, nests: list[Nest], program: Program, plan_context: PlanContext, guest: Guest | None
) -> _Written:
    context = SweepContext(
        program,
        plan_context.options,
        _level(program, plan_context),
        outputs=outputs_of(nests),
        guest=guest,
    )
    groups: dict[object, list[Nest]] = {}
    for nest in nests:
        groups.setdefault((nest.local_vertices, nest.loops[0].header), []).append(nest)
    functions = [
        _write_function(f"{name}_{i}", group, context, plan_context)
        for i, group in enumerate(groups.values())
    ]
    outputs = [
        {
            "edges": context.input(table.seen_from(weight.side)) if table.relation else 0,
            "narrow": table.narrow,
            "scattered": scattered,
        }
        for weight, scattered in context.outputs.items()
        for table in [program.tables[weight.table]]
    ]
    needs: dict[str, object] = {
        **context.scratch.counts(),
        "largest_clique": context.largest_clique,
        "totals": len(context.totals),
        "counters": context.levels,
        "row_width": context.row_width,
        "outputs": len(outputs),
    }
    needs |= {name: name for name in ("guest_start", "guest_finish") if guest}
    every_part = [part for nest in nests for part in nest_parts(nest)]
    step = Sweep(
        name,
        tuple(context.inputs),
        tuple(context.outputs),
        tuple(context.totals),
        context.levels,
        context.row_width,
        depth=min(3, 1 + max(part.level for part in every_part if isinstance(part, Loop))),
        oriented=all(nest.local_vertices and nest.local_vertices.less_than for nest in nests),
        share=min(sum(nest.cost for nest in nests) + 1, _UNPRICED_SHARE),
        summary="; ".join(nest.purpose for nest in nests),
    )
    text = macros("sweep.c.j2").sweep(name, functions, needs, outputs)
    return _Written(step, text, len(nests), any(function["has_cliques"] for function in functions))


def _write_function(
    name: str, nests: list[Nest], context: SweepContext, plan_context: PlanContext
) -> dict[str, Any]:
    universe = nests[0].local_vertices
    body = write_body(nests, context, universe)
    function = {
        "name": name,
        "purposes": [nest.purpose for nest in nests],
        "body": body,
        "has_cliques": body.has_cliques,
    }
    if not universe:
        return function | {"universe": None}
    # A vertex has few neighbours of higher degree, so a matrix over those always fits.
    fallback = (
        write_body(nests, context, None) if plan_context.hubs and not universe.less_than else None
    )
    widths = (1, 2, 4)[: context.level if len(body.lines) < 120 else min(context.level, 2)]
    return function | {
        "universe": "under" if universe.less_than else "over" if universe.greater_than else "",
        "relation": context.input(universe.intersect[0].relation),
        "least": min(nest.min_local_vertices for nest in nests),
        "widths": widths,
        "fallback": fallback,
    }
