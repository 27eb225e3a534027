"""Optimisation remarks: which rules a lowered program holds, and why it does without the others."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.ir.nest import Loop, Routine, Size, nest_parts
from sandslash_compiler.ir.ops import Apply, nodes
from sandslash_compiler.ir.program import Program
from sandslash_compiler.ir.steps import LoweredProgram
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.formula.basis import MAX_VERTICES, anti_edges, expandable
from sandslash_compiler.planner.planner import Plan
from sandslash_compiler.rules import RULES

_DEARER = "it was estimated to cost more"
_VISITS = "the job needs every match"


class Remark(NamedTuple):
    """What `explain` says of one rule."""

    rule: str
    applied: bool
    text: str  # what it does, or why not


def remarks(
    program: Program,
    lowered: LoweredProgram,
    shapes: Sequence[Shape],
    job: str,
    plan: Plan,
    context: PlanContext,
) -> Iterator[Remark]:
    """One for each rule of the loop nests."""
    held = _operations(lowered)
    applied = {rule.name: not held.isdisjoint(rule.operations) for rule in RULES if rule.operations}
    applied |= _in_the_plan(program, lowered, shapes, context)
    settings = lowered.settings
    for name, is_on in (
        ("simd", settings.simd),
        ("mnc", settings.marks),
        ("gallop", settings.gallop),
    ):
        applied[name] &= is_on
    reasons = _particular_reasons(program, shapes, job, plan, context)
    for rule in (rule for rule in RULES if rule.name in applied):
        if applied[rule.name]:
            yield Remark(rule.name, True, rule.summary)
        elif not context.options.enabled(rule.name):
            yield Remark(rule.name, False, "switched off")
        else:
            yield Remark(rule.name, False, reasons.get(rule.name) or rule.otherwise)


def _operations(lowered: LoweredProgram) -> set[str]:
    functions = [function for sweep in lowered.sweeps for function in sweep.functions]
    searches = [function.local for function in functions if function.local]
    bodies = [f.body for f in functions] + [(local.vertices, *local.body) for local in searches]
    return {node.operation for body in bodies for node in nodes(body) if isinstance(node, Apply)}


def _in_the_plan(
    program: Program, lowered: LoweredProgram, shapes: Sequence[Shape], context: PlanContext
) -> dict[str, bool]:
    """The rules that no one operation shows."""
    loops = [part for nest in program.nests for part in nest_parts(nest) if isinstance(part, Loop)]
    factors = [factor for loop in loops for factor in loop.factors]
    enabled = context.options.enabled
    return {
        "sb": any(group_order(shape) > 1 for shape in shapes) and enabled("sb"),
        "mo": not context.forced_order and enabled("mo"),
        "df": bool(program.searches) and any(_filters(loop) for loop in loops),
        "reuse": lowered.hoisted,
        "tail": bool(program.searches) and any(isinstance(f, Size | Routine) for f in factors),
        "cut": bool(program.totals),
        "basis": bool(program.totals) and any(map(anti_edges, shapes)),
    }


def _filters(loop: Loop) -> bool:
    sizes = (each for each in loop.requires if isinstance(each.value, Size) and each.most is None)
    return bool(loop.min_degree) or any(sizes)


def _particular_reasons(
    program: Program, shapes: Sequence[Shape], job: str, plan: Plan, context: PlanContext
) -> dict[str, str | None]:
    """Those that say more than a rule's usual one."""
    apex = any(len(s.neighbours(v)) == s.size - 1 >= 3 for s in shapes for v in range(s.size))
    five_clique = any(shape.size == 5 and shape.is_clique(range(5)) for shape in shapes)
    underived = _why_not_derived(shapes, job, plan, context)
    return {
        "bits": _DEARER if apex else None,
        "index": "no inner loop intersects the lists of an edge's two ends"
        if program.indexed
        else None,
        "pivot": "the job is no count" if job != "count" else _DEARER if five_clique else None,
        "bound": "the job is a count" if job == "count" else None,
        "tail": _VISITS if job == "list" else None,
        "cut": underived,
        "basis": underived if any(map(anti_edges, shapes)) else None,
    }


def _why_not_derived(shapes: Sequence[Shape], job: str, plan: Plan, context: PlanContext) -> str:
    reasons = [
        (job != "count", _VISITS if job == "list" else "the first match ends the job"),
        (
            context.trivial or context.is_instant(plan.programs[-1].cost),
            "on so small a graph, a search ends sooner than planning would",
        ),
        (context.forced_order, "the order was forced"),
        (any(shape.pinned for shape in shapes), "the search starts from a pinned vertex"),
        (any(shape.joint for shape in shapes), "joint conditions and events need each match"),
        (
            not all(map(expandable, shapes)),
            f"it takes 2 to {MAX_VERTICES} vertices, no anti-vertex, and one anti-edge to a pair",
        ),
        (context.count_bits is None, "its sums could pass 128 bits on this graph"),
        (bool(plan.declined), _DEARER),
        (
            not all(map(context.options.enabled, ("sb", "dag", "mo", "cut", "basis"))),
            "it builds on a rule that is switched off",
        ),
    ]
    return next(
        (reason for holds, reason in reasons if holds),
        "its formula would not repay the time that it takes to plan",
    )
