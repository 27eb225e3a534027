"""What the planner is asked about one pattern."""

from collections.abc import Iterable
from typing import NamedTuple

from sandslash_compiler.analysis.shape import Shape, shape_of
from sandslash_compiler.checks import did_you_mean
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import check_fits_loops
from sandslash_compiler.frontend.pattern import Pattern


class Query(NamedTuple):
    """In canonical numbering, so that isomorphic patterns ask the same one."""

    shape: Shape
    anchors: tuple[tuple[int, ...], ...] = ()  # vertices, or edges, whose images a match counts for
    order: tuple[int, ...] | None = None  # a forced matching order
    events: bool = False  # whether each choice of rows for the edges counts


def query_of(
    pattern: Pattern, order: tuple[str, ...] | None = None, anchors: Iterable[tuple[int, ...]] = ()
) -> Query:
    """The query for a pattern. `order` is by its vertices' names, `anchors` by their numbers."""
    check_fits_loops([pattern])
    new = canonical_numbers(pattern) if anchors or order else []
    return Query(
        shape_of(pattern).canonical(),
        tuple(sorted(tuple(new[v] for v in ends) for ends in anchors)),
        None if order is None else tuple(new[v] for v in checked_order(pattern, order)),
        pattern.events and bool(pattern.edges),
    )


def canonical_numbers(pattern: Pattern) -> list[int]:
    """The canonical number of each of the pattern's vertices."""
    order = shape_of(pattern).labelling().order
    return [order.index(v) for v in range(pattern.size)]


def checked_order(pattern: Pattern, names: tuple[str, ...]) -> list[int]:
    """The vertices' numbers in a forced matching order, which must be whole and connected."""
    for name in names:
        if name not in pattern.vertices:
            hint = did_you_mean(name, pattern.vertices)
            raise InputError(f"the order names {name!r}, which is no vertex of the pattern{hint}")
    if sorted(names) != sorted(pattern.vertices):
        raise InputError(f"the order must name each vertex once: {', '.join(pattern.vertices)}")
    order, shape = list(map(pattern.vertices.index, names)), shape_of(pattern)
    for level, v in enumerate(order[1:], 1):
        if not any(shape.joined(u, v) for u in order[:level]):
            raise InputError(
                f"in the order, {names[level]} has no edge to a vertex before it; move it later"
            )
    return order
