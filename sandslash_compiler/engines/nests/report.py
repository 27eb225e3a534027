"""Plans for people: `explain`, and the C file that `compile` writes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isfinite

from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.analysis.shape import pattern_orbits, shape_of
from sandslash_compiler.backend.emit.files import c_file
from sandslash_compiler.backend.emit.standalone import main_function
from sandslash_compiler.backend.executable import Executable
from sandslash_compiler.backend.lowering.program import lower
from sandslash_compiler.backend.render import render
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.nests.bindings import bound, is_planned_alone
from sandslash_compiler.engines.nests.compiling import built_kernels
from sandslash_compiler.engines.nests.tiers import foreseen
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.ops_printer import lowered_text
from sandslash_compiler.ir.printer import pseudo_code, sketch
from sandslash_compiler.ir.program import Formula, Outline, Program
from sandslash_compiler.options import Options
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.planner import Plan, plan, searched
from sandslash_compiler.planner.query import Query, canonical_numbers, query_of
from sandslash_compiler.planner.remarks import remarks
from sandslash_compiler.runtime import Executor

_MAX_LOWERED_LINES = 80
_NOT_FOR_COMMENTS = re.compile(r"""[^\w ,.;:!<>=+/|(){}\[\]"'-]""")


def explain(patterns: Sequence[Pattern], job: str, graph: Graph | None, ex: Executor) -> str:
    """Each stage's form of the job, with the rules that it uses and the tier that would run."""
    if patterns[1:] and any(map(is_planned_alone, patterns)):
        return "\n".join(explain([pattern], job, graph, ex) for pattern in patterns)
    graph = graph and prepared(patterns, graph, ex, joint=True)
    with ex.phase("compile"):
        chosen, context = _plan(patterns, job, graph, ex.options)
        lines = [
            line
            for program in chosen.programs
            for line in _explained(program, patterns, job, chosen, context, ex)
        ]
    return "\n".join(lines)


def c_source(
    patterns: Sequence[Pattern],
    job: str,
    options: Options,
    main: bool = False,
    directed: bool = False,
) -> str:
    """One file that is right for any graph, and planned for a skewed sparse one."""
    if main and any(pattern.is_conditional for pattern in patterns):
        raise InputError(
            "--main reads no attributes and no repeated rows; leave out the conditions"
        )
    if patterns[1:] and any(map(is_planned_alone, patterns)):
        raise InputError("these conditions need a kernel for each pattern; pick one with --pattern")
    chosen, context = _plan(patterns, job, None, options)
    program = chosen.programs[0]
    if chosen.programs[1:]:
        program = searched(job, dict(enumerate(_queries(patterns, options))), context)
    lowered, ending = lower(program, context), ""
    if main:
        if any(any(shape_of(pattern).labels()) for pattern in patterns):
            raise InputError(
                "--main reads an edge list, which has no labels; leave out one of the two"
            )
        numbers, size = canonical_numbers(patterns[0]), max(pattern.size for pattern in patterns)
        columns = [numbers.index(v) for v in program.outlines[0].order] if job == "list" else []
        ending = main_function(program, lowered, job, size, columns)
    head = [line for lines in _summaries(program, patterns, in_c=True) for line in (*lines, "")]
    head += [*_terms(program), ""] if program.totals else []
    return render(
        "listing.c.j2",
        head=[_NOT_FOR_COMMENTS.sub("_", line) for line in head],
        job=job,
        derived=bool(program.totals),
        kernel=c_file(lowered.sweeps, lowered.settings, main=ending),
        main=main,
    )


def matching_order(
    pattern: Pattern, options: Options, job: str = "count", graph: Graph | None = None
) -> tuple[str, ...]:
    """The vertices that loops bind, outermost first, and then the others."""
    (program,) = _plan([pattern], job, graph, options)[0].programs
    looped = [_names(pattern)[v] for v in program.outlines[0].order]
    return (*looped, *(name for name in pattern.vertices if name not in looped))


def _plan(
    patterns: Sequence[Pattern], job: str, graph: Graph | None, options: Options
) -> tuple[Plan, PlanContext]:
    context = PlanContext.of(options, graph, max(pattern.size for pattern in patterns))
    queries = _queries(patterns, options)
    if graph and options.tier == "auto" and built_kernels(job, queries, context):
        context = replace(context, tier="compile")
    return plan(job, queries, context), context


def _queries(patterns: Sequence[Pattern], options: Options) -> list[Query]:
    return bound(patterns, [query_of(pattern, options.order) for pattern in patterns])[0]


def _names(pattern: Pattern) -> dict[int, str]:
    return dict(zip(canonical_numbers(pattern), pattern.vertices, strict=True))


def _summaries(
    program: Program, patterns: Sequence[Pattern], in_c: bool = False
) -> Iterator[list[str]]:
    for formula, outline in zip(program.formulas, program.outlines, strict=True):
        lines = list(_summary(patterns[formula.answer], outline, bool(program.totals), in_c))
        yield lines + [f"  formula:        {_formula(formula)}"] * bool(
            program.totals or formula.divisor > 1
        )


def _summary(pattern: Pattern, outline: Outline, derived: bool, in_c: bool) -> Iterator[str]:
    names = _names(pattern)
    looped = [names[v] for v in outline.order]
    classes = (
        "{" + ", ".join(pattern.vertices[v] for v in orbit) + "}"
        for orbit in pattern_orbits(pattern)
    )
    yield f"Pattern {pattern.name or ''}".rstrip() + f": {pattern.with_conditions(())}"
    if pattern.is_conditional:  # one kernel serves every threshold, so its text names none
        said = " and ".join(f"({each})" for each in pattern.conditions) or "none"
        said += ", with each row an edge of its own" if pattern.events else ""
        yield f"  conditions:     {'given as data, when it runs' if in_c else said}"
    yield f"  meaning:        each match once, {'induced' if pattern.induced else 'non-induced'}"
    yield f"  automorphisms:  {automorphism_count(pattern):,}"
    yield f"  orbits:         {' '.join(classes)}"
    orders = ", ".join(f"{names[u]} < {names[v]}" for u, v in outline.ascending)
    unused = " (for a search; the formula divides instead)" * (derived and bool(orders))
    yield f"  partial orders: {orders or 'none'}{unused}"
    yield f"  matching order: {', '.join(looped)}"
    if counted := [name for name in pattern.vertices if name not in looped]:
        yield f"  then counted:   {', '.join(counted)}"
    legend = (f"{name} = v{level}" for level, name in enumerate(looped))
    yield f"  legend:         {', '.join(legend)}"


def _formula(formula: Formula) -> str:
    terms = (
        f"{'-' if n < 0 else '+'} {f'{abs(n)} ' * (abs(n) > 1)}total{total}"
        for (total, _), n in reversed(formula.terms)
    )
    text = " ".join(terms).removeprefix("+ ") or "0"
    return text if formula.divisor == 1 else f"({text}) / {formula.divisor}"


def _terms(program: Program) -> Iterator[str]:
    yield "Homomorphism counts:"
    for number, term in enumerate(program.totals):
        yield f"  total{number}: {sketch(term)}"
    for number in program.filled_tables():
        if rooted := program.tables[number].term:
            yield f"  table{number}[{','.join(map(str, rooted.outputs))}]: {sketch(rooted)}"


def _explained(
    program: Program,
    patterns: Sequence[Pattern],
    job: str,
    chosen: Plan,
    context: PlanContext,
    ex: Executor,
) -> Iterator[str]:
    lowered = lower(program, context)
    for lines in _summaries(program, patterns):
        yield from (*lines, "")
    yield "Vertices are numbered by falling degree, so `a < b` says that a has the higher one.\n"
    yield "Rules:"
    shapes = [shape_of(patterns[formula.answer]) for formula in program.formulas]
    for name, applied, reason in remarks(program, lowered, shapes, job, chosen, context):
        yield f"  {name:7} {'applied' if applied else 'not used':9} {reason}"
    if program.totals:
        yield from ("", *_terms(program))
    where = (
        "this graph, by sampling" if context.graph else "an assumed skewed graph of 300,000 edges"
    )
    yield f"\nEstimated cost, on one core and {where}: {_seconds(program.cost)}"
    for way, cost in chosen.declined:
        yield f"  by {way} instead: {_seconds(cost)}"
    yield f"Tier: {foreseen(Executable.of(program, lowered), ex)}"
    yield "\nLoops:"
    for nest in program.nests:
        yield f"  # {nest.purpose}"
        yield from ("  " + line for line in pseudo_code(nest))
    lines = list(lowered_text(lowered))
    yield "\nLowered:"
    yield from ("  " + line for line in lines[:_MAX_LOWERED_LINES])
    if more := lines[_MAX_LOWERED_LINES:]:
        yield f"  ... and {len(more):,} more lines"
    yield ""


def _seconds(cost: float) -> str:
    return f"{cost / 1e9:.2g} s" if isfinite(cost) else "not estimated for a pattern this large"
