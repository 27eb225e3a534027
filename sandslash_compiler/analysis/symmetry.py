"""A shape's automorphisms, through orbits and a stabiliser chain."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from math import prod

from sandslash_compiler.analysis.labelling import ascending_pairs
from sandslash_compiler.analysis.shape import Shape


def orbits(shape: Shape, fixed: Iterable[int] = ()) -> tuple[tuple[int, ...], ...]:
    """The matched vertices' orbits under the automorphisms that move none of `fixed`."""
    return _orbits(shape, frozenset(fixed))


@lru_cache(maxsize=1 << 12)
def _orbits(shape: Shape, fixed: frozenset[int]) -> tuple[tuple[int, ...], ...]:
    least = shape.labelling().orbits
    if any(least.count(least[v]) > 1 for v in fixed):
        least = shape.coloured.fixing(fixed).labelling().orbits
    return tuple(map(tuple, _classes(least, range(shape.size))))


def orbit_of(shape: Shape, vertex: int, fixed: Iterable[int] = ()) -> tuple[int, ...]:
    """Where the automorphisms that move none of `fixed` can take a vertex."""
    return next(orbit for orbit in orbits(shape, fixed) if vertex in orbit)


@lru_cache(maxsize=1 << 12)
def group_order(shape: Shape) -> int:
    """The number of automorphisms: the product of the orbits' sizes down a stabiliser chain."""
    return prod(len(orbit) for _, orbit in shape.coloured.stabiliser_chain(range(shape.size)))


def symmetry_breaking(
    shape: Shape,
    first: Sequence[int] = (),
    highest: Callable[[Sequence[int]], bool] = lambda orbit: False,
) -> tuple[tuple[int, int], ...]:
    """Pairs (u, v) such that just one mapping of each match numbers every u below its v.

    They are the `ascending_pairs` of a stabiliser chain that starts with `first`.
    """
    chain = shape.coloured.stabiliser_chain(dict.fromkeys([*first, *range(shape.size)]))
    return ascending_pairs(chain, highest)


def without_symmetry(
    shape: Shape,
    first: Sequence[int] = (),
    highest: Callable[[Sequence[int]], bool] = lambda orbit: False,
) -> Shape:
    """The shape with the partial orders of `symmetry_breaking`."""
    ordered = shape.ordered(symmetry_breaking(shape, first, highest))
    assert ordered
    return ordered


def twins(shape: Shape, u: int, v: int) -> bool:
    """Whether swapping just these two is an automorphism."""
    least = shape.labelling().twins
    return least[u] == least[v]


def twin_classes(shape: Shape, vertices: Iterable[int]) -> list[list[int]]:
    """These vertices, grouped so that those of one group are twins."""
    return _classes(shape.labelling().twins, vertices)


def most_apart(shape: Shape) -> int:
    """The size of the largest class of twins that have anti-edges between them, or 0."""
    classes = (each for each in twin_classes(shape, range(shape.size)) if each[1:])
    apart = (
        each for each in classes if not shape.joined(*each[:2]) and any(shape.constraint(*each[:2]))
    )
    return max(map(len, apart), default=0)


def _classes(leaders: Sequence[int], vertices: Iterable[int]) -> list[list[int]]:
    classes: dict[int, list[int]] = {}
    for v in vertices:
        classes.setdefault(leaders[v], []).append(v)
    return list(classes.values())
