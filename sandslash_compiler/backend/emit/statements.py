"""Lowered statements as lines of C. An operation without a macro is a call of the runtime."""

from collections.abc import Iterator, Sequence
from typing import Any

from sandslash_compiler.backend.render import macros
from sandslash_compiler.ir.ops import (
    Apply,
    Expression,
    For,
    Let,
    SkipIf,
    Slot,
    Statement,
    Type,
    Variable,
    When,
)

_ACCUMULATORS = (Type.ACCUMULATOR, Type.NARROW_ACCUMULATOR)
_WORD_BY_WORD = ("bit_and", "bit_count")


def c_lines(body: Sequence[Statement], skip: str = "return") -> Iterator[str]:
    """A body's lines. `skip` is the statement that ends it early."""
    c = _macros()
    for statement in body:
        match statement:
            case Let(variable, Apply(operation, terms)) if operation in _WORD_BY_WORD:
                text = getattr(c, operation)(variable.name, [*map(_word, terms)])
            case Let(variable, value):
                text = c.let(variable.type, variable.name, c_expression(value))
            case SkipIf(condition):
                text = c.when(c_expression(condition), skip)
            case When(condition, effect):
                text = c.when(c_expression(condition), c_expression(effect))
            case For():
                yield from _loop(statement)
                continue
            case Apply():
                text = c_expression(statement) + ";"
        yield from text.splitlines()


def c_expression(expression: Expression) -> str:
    """An expression's text."""
    c = _macros()
    match expression:
        case Variable(name, type):
            return f"&{name}" if type in _ACCUMULATORS else name
        case Slot(kind, number):
            return str(c.call(f"get_{kind}", ["worker", number]))
        case Apply("not", (Apply("is_less", sides),)):
            return str(c.is_at_least([*map(c_expression, sides)]))
        case Apply(operation, operands):
            texts, macro = [*map(c_expression, operands)], getattr(c, f"op_{operation}", None)
            return str(macro(*texts) if macro else c.call(operation, texts))
    return str(expression)


def _word(term: Expression) -> str:
    """Word w of a bit set."""
    return f"{term.name}[w]" if isinstance(term, Variable) else c_expression(term)


def _loop(loop: For) -> Iterator[str]:
    c, (variable, position, source, body, strided, prefetch) = _macros(), loop
    if source.type is Type.BITS:
        head = c.bit_loop(variable.name, source.name, strided)
    elif source.type is Type.LIST:
        head = c.list_loop(variable.name, position.name, source.name, strided, prefetch)
    else:
        head = c.key_loop(variable.name, position.name, c_expression(source))
    yield from head.splitlines()
    yield from ("    " + line for line in c_lines(body, "continue"))
    yield "}"


def _macros() -> Any:
    return macros("statements.c.j2")
