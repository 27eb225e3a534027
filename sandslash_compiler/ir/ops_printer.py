"""The lowered form in print."""

from collections.abc import Iterator, Sequence

from sandslash_compiler.ir.ops import (
    Apply,
    Expression,
    For,
    Function,
    Let,
    SkipIf,
    Slot,
    Statement,
    Type,
    Variable,
    When,
)
from sandslash_compiler.ir.steps import LoweredProgram


def lowered_text(program: LoweredProgram) -> Iterator[str]:
    """The lines of each step, in the order in which they run."""
    sweeps = {sweep.step.function: sweep for sweep in program.sweeps}
    for step in program.steps:
        fills = ", ".join(table.name for table in step.outputs)
        yield step.function + (f", which fills {fills}" if fills else "")
        for function in sweeps[step.function].functions if step.function in sweeps else ():
            yield from _function(function)


def _function(function: Function) -> Iterator[str]:
    if local := function.local:
        yield f"  for each root v0, in bits over locals = {_expression(local.vertices)}:"
        yield from _statements(local.body, "    ")
    if function.body:
        yield "  or, if its bit matrix would not fit:" if local else "  for each root v0:"
        yield from _statements(function.body, "    ")


def _statements(body: Sequence[Statement], indent: str) -> Iterator[str]:
    for statement in body:
        match statement:
            case Let(variable, value):
                yield f"{indent}{variable.name} = {_expression(value)}"
            case SkipIf(condition):
                yield f"{indent}skip if {_expression(condition)}"
            case When(condition, effect):
                yield f"{indent}if {_expression(condition)}: {_expression(effect)}"
            case For(variable, _, source, inner, strided):
                turns = ", this part's turns" if strided else ""
                yield f"{indent}for {variable.name} in {source.name}{turns}:"
                yield from _statements(inner, indent + "  ")
            case Apply():
                yield indent + _expression(statement)


def _expression(expression: Expression) -> str:
    match expression:
        case Variable(name):
            return name
        case Slot(kind, number):
            return f"{kind}[{number}]"
        case Apply(operation, operands):
            shown = (o for o in operands if getattr(o, "type", None) != Type.IMPLICIT)
            return f"{operation}({', '.join(map(_expression, shown))})"
    return str(expression)
