"""The lowered form: what one root's search does, as statements over typed variables.

Lowering has made every decision by now: where each set is computed, which loops are fused, which
scratch memory holds what, and which routine finds each set. The C writer and the interpreter only
translate. The operations are listed, each with its meaning, in
`runtime_c/interpreter/operations.h`; an operation `f` is the routine `ss_f` of the C runtime.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import StrEnum, auto
from typing import NamedTuple


class Type(StrEnum):
    """What a variable holds. Only sums and accumulators change once they are declared."""

    IMPLICIT = auto()  # passed around in C, and known to the interpreter without being told
    VERTEX = auto()  # or its number among the root's local vertices
    SIZE = auto()
    FLAG = auto()
    INTEGER = auto()  # a user's id, a column, or an edge's index
    COUNT = auto()
    SUM = auto()
    SMALL_SUM = auto()  # known to fit in 64 bits
    LIST = auto()
    BITS = auto()
    MATRIX = auto()
    MARKS = auto()
    LOCAL_ADJACENCY = auto()
    ACCUMULATOR = auto()
    NARROW_ACCUMULATOR = auto()  # "narrow" entries take 32 bits
    RELATION = auto()
    TRIANGLE_INDEX = auto()
    TABLE = auto()
    NARROW_TABLE = auto()
    OUTPUT = auto()
    NARROW_OUTPUT = auto()
    IDS = auto()


class Variable(NamedTuple):
    name: str
    type: Type


class Slot(NamedTuple):
    """One of a thread's inputs, outputs or scratch areas, which never moves during a sweep."""

    kind: str
    number: int


class Apply(NamedTuple):
    """An operation. As a statement, it is there for its effect."""

    operation: str
    operands: tuple[Expression, ...]


Expression = Variable | Slot | Apply | int


def op(operation: str, *operands: Expression) -> Apply:
    """Applies an operation."""
    return Apply(operation, operands)


WORKER = Variable("worker", Type.IMPLICIT)
WORDS = Variable("W", Type.IMPLICIT)  # in each bit set of this root
ROOT = Variable("v0", Type.VERTEX)
LOCALS = Variable("locals", Type.LIST)  # the local vertices: bit i of a set stands for the i-th
FIRST_PART = op("is_first_part")  # of a root that several tasks share, or the whole of another


class Let(NamedTuple):
    variable: Variable
    value: Expression


class SkipIf(NamedTuple):
    """Goes on with the innermost loop's next vertex, or outside any loop with the next root."""

    condition: Expression


class When(NamedTuple):
    condition: Expression
    effect: Apply


class Prefetch(NamedTuple):
    """The lists that a loop's body reads first, which are fetched a few turns ahead."""

    relation: Variable
    part: str  # of each list: SS_WHOLE, SS_LESSER or SS_GREATER


class For(NamedTuple):
    """A loop over a list, over a bit set, or over all that an accumulator may have touched."""

    variable: Variable
    position: Variable  # in the list
    source: Variable
    body: tuple[Statement, ...]
    strided: bool = False  # each part of a shared root takes its own turns of this loop
    prefetch: Prefetch | None = None


Statement = Let | SkipIf | When | For | Apply


class LocalSearch(NamedTuple):
    """A function's search of the root's local vertices, with bit sets."""

    vertices: Apply
    min_size: int  # fewer hold no match
    body: tuple[Statement, ...]
    widths: tuple[int, ...]  # the numbers of words that are worth C code of their own


class Function(NamedTuple):
    """What some nests do for one root.

    With a local search, `body` is for the hubs whose bit matrix would not fit, and may be empty.
    """

    name: str
    purposes: tuple[str, ...]
    body: tuple[Statement, ...]
    local: LocalSearch | None = None


def nodes(body: Sequence[Statement | Expression]) -> Iterator[Statement | Expression]:
    """Every statement and expression in a body, at any depth."""
    for node in body:
        yield node
        match node:
            case Apply(_, inner) | For(body=inner):
                yield from nodes(inner)
            case Let(_, value):
                yield from nodes([value])
            case SkipIf() | When():
                yield from nodes(node)
