"""What the steps of a prefix cost, in rough nanoseconds of one core, over the whole search.

The sums and the unit prices are in `runtime_c/planner/prices.h`.
"""

from sandslash_compiler import jit
from sandslash_compiler.planner.cost.native import native
from sandslash_compiler.planner.cost.prefix import Prefix

_QUESTION = jit.constants("native/planner.c")
_PLACE = jit.constants("planner/prefix.h")


def turns(prefix: Prefix) -> float:
    """How often the innermost loop turns."""
    return _ask(_QUESTION.TURNS, prefix)


def matrix_cost(prefix: Prefix) -> float:
    """Of filling every root's bit matrix."""
    return _ask(_QUESTION.MATRIX_COST, prefix)


def step_cost(prefix: Prefix, vertex: int) -> float:
    """Of finding a further vertex's candidates, and looping over them."""
    return _ask(_QUESTION.STEP_COST, prefix, vertex)


def size_cost(prefix: Prefix, vertex: int) -> float:
    """Of counting a further vertex's candidates."""
    return _ask(_QUESTION.SIZE_COST, prefix, vertex)


def common_cost(prefix: Prefix, first: int, second: int) -> float:
    """Of counting the candidates that two further vertices share."""
    return _ask(_QUESTION.COMMON_COST, prefix, first, second)


def narrowed_by(prefix: Prefix, vertex: int) -> int | None:
    """The level whose list is taken to have narrowed the innermost vertex's list already.

    That is 0 for the root's local graph, and a later level for the triangle index.
    """
    level = int(_ask(_QUESTION.NARROWED_BY, prefix, vertex))
    return None if level < 0 else level


def unit_price(name: str) -> float:
    """The price of one elementary step, by its name in the C."""
    return float(native().lib.ss_price[getattr(jit.constants("planner/prices.h"), name)])


def place_of(prefix: Prefix) -> int:
    """Where the loops below the root find their vertices: in lists, or in which kind of matrix."""
    local = prefix.local_vertices
    if local is None:
        return int(_PLACE.IN_LISTS)
    if local.less_than:
        return int(_PLACE.IN_LESSER_MATRIX)
    return int(_PLACE.IN_GREATER_MATRIX if local.greater_than else _PLACE.IN_MATRIX)


def _ask(question: int, prefix: Prefix, vertex: int = 0, other: int = 0) -> float:
    shape, order = prefix.context.packed, bytes(prefix.order)
    answer: float = native().lib.ss_ask(
        question, shape, place_of(prefix), order, len(order), vertex, other
    )
    return answer
