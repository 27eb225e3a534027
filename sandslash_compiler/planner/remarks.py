"""Which rules a program uses, and why it does without the others."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from sandslash_compiler.analysis.predicates import AtomKind
from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.ir.nest import (
    Candidates,
    Choose,
    ChooseApart,
    CliqueCount,
    Loop,
    Nest,
    Size,
    nest_parts,
)
from sandslash_compiler.ir.program import Program
from sandslash_compiler.options import OPTIMISATIONS
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.formula.basis import MAX_VERTICES, anti_edges, expandable
from sandslash_compiler.planner.planner import Plan

_DEARER = "it was estimated to cost more"
_VISITS = "the job needs every match"


def remarks(
    program: Program, shapes: Sequence[Shape], job: str, plan: Plan, context: PlanContext
) -> Iterator[tuple[str, bool, str]]:
    """Each rule's name, whether it is applied, and what it does or why not."""
    for name, (applied, reason) in _findings(program, shapes, job, plan, context).items():
        if not context.options.enabled(name):
            yield name, False, "switched off"
        else:
            yield name, applied, OPTIMISATIONS[name] if applied else reason


def _findings(
    program: Program, shapes: Sequence[Shape], job: str, plan: Plan, context: PlanContext
) -> dict[str, tuple[bool, str]]:
    parts = [part for nest in program.nests for part in nest_parts(nest)]
    loops = [part for part in parts if isinstance(part, Loop)]
    sets = [each for nest in program.nests for each in _sets_of(nest)]
    in_lists = [
        each for nest in program.nests if not nest.local_vertices for each in _sets_of(nest)
    ]
    cliques = [part for part in parts if isinstance(part, CliqueCount)]
    counted = any(
        isinstance(f, Size | Choose | ChooseApart) for loop in loops for f in loop.factors
    )
    meets = any(len(each.intersect + each.subtract) > 1 for each in in_lists)
    symmetric = any(group_order(shape) > 1 for shape in shapes)
    apex = any(len(s.neighbours(v)) == s.size - 1 >= 3 for s in shapes for v in range(s.size))
    five_clique = any(shape.size == 5 and shape.is_clique(range(5)) for shape in shapes)
    underived = _why_not_derived(shapes, job, plan, context)
    no_clique = "no clique of five or more is left to a root's higher neighbours"
    return {
        "sb": (symmetric, "the pattern has no symmetry"),
        "dag": (
            any(each.less_than or each.greater_than for each in sets),
            "there is no partial order to slice by",
        ),
        "mo": (not context.forced_order, "the order was forced"),
        "df": (
            any(loop.min_degree or loop.requires for loop in loops),
            "no loop could skip a vertex by it",
        ),
        "mnc": (meets, "no two lists are intersected"),
        "gallop": (meets, "no two lists are intersected"),
        "simd": (True, ""),
        "reuse": (any(each.level > 0 for each in sets), "every set depends on the root alone"),
        "bits": (
            any(nest.local_vertices for nest in program.nests),
            _DEARER if apex else "no vertex is adjacent to three or more others and to all",
        ),
        "cone": (
            any(not each.intersect[0].level and each.intersect[-1].level > 1 for each in in_lists),
            "no inner loop intersects with the root's list",
        ),
        "index": (
            any(map(_reads_index, program.nests)) and program.indexed,
            "no inner loop meets the lists of an edge's two ends"
            if program.indexed
            else "it is for formulas without labels, on a given graph whose triangles fit",
        ),
        "pivot": (
            any(not each.only_whether for each in cliques),
            (_DEARER if five_clique else no_clique) if job == "count" else "the job is no count",
        ),
        "bound": (
            any(each.only_whether for each in cliques),
            "the job is a count" if job == "count" else no_clique,
        ),
        "tail": (
            counted,
            _VISITS
            if job == "list"
            else "the last vertices constrain each other, or an anti-vertex",
        ),
        "cut": (bool(program.totals), underived),
        "basis": (
            bool(program.totals) and any(map(anti_edges, shapes)),
            underived if any(map(anti_edges, shapes)) else "the pattern has no anti-edge",
        ),
        "filter": (
            any(loop.predicate.values(AtomKind.CANDIDATE) for loop in loops),
            "it is for searches with five or more vertices and several labels",
        ),
    }


def _reads_index(nest: Nest) -> bool:
    sets = _sets_of(nest) if not nest.local_vertices else []
    edges = {
        (a.level, part.level)
        for part in nest_parts(nest)
        if isinstance(part, Loop) and isinstance(part.source, Candidates)
        for a in part.source.intersect
    }
    return any(
        s.intersect[0].level and (a.level, b.level) in edges
        for s in sets
        for a, b in combinations(s.intersect, 2)
    )


def _sets_of(nest: Nest) -> list[Candidates]:
    parts = list(nest_parts(nest))
    sources = (part.source for part in parts if isinstance(part, Loop))
    counted = [part.candidates for part in parts if isinstance(part, Size | CliqueCount)]
    return [source for source in sources if isinstance(source, Candidates)] + counted


def _why_not_derived(shapes: Sequence[Shape], job: str, plan: Plan, context: PlanContext) -> str:
    reasons = [
        (job != "count", _VISITS if job == "list" else "the first match ends the job"),
        (
            context.trivial or context.is_instant(plan.programs[-1].cost),
            "on so small a graph, a search ends sooner than planning would",
        ),
        (context.forced_order, "the order was forced"),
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
        "its formula has too many terms for what it could save",
    )
