"""Counts as integer combinations of homomorphism counts (Curticapean, Dell and Marx, 2017).

An anti-edge is one minus an edge, which trades an induced pattern for denser ones. Injective
mappings are then a signed sum over the pattern's quotients. Every coefficient is derived here.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from math import factorial

from sandslash_compiler import activity
from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.shape import Pair, Shape

Combination = dict[Shape, int]

MAX_VERTICES = 10


class TooManyTermsError(Exception):
    """The expansion would take longer to plan and build than it could save."""


def expandable(shape: Shape) -> bool:
    simple = all(len(shape.constraint(*ends).forbidden) == 1 for ends in anti_edges(shape))
    return simple and 2 <= shape.size == len(shape.nodes) <= MAX_VERTICES


def anti_edges(shape: Shape) -> list[tuple[int, int]]:
    pairs = combinations(range(shape.size), 2)
    return [(u, v) for u, v in pairs if shape.constraint(u, v).forbidden and not shape.joined(u, v)]


def without_anti_edges(shape: Shape) -> Shape:
    return shape.with_pairs(dict.fromkeys(anti_edges(shape), Pair()))


def homomorphism_terms(shape: Shape, most: int) -> Combination:
    """The number of mappings of `shape`, in at most `most` canonical terms."""
    terms: Counter[Shape] = Counter()
    for positive, times in _positive_terms(shape.canonical(), most).items():
        for quotient, sign in _quotients(positive, most).items():
            terms[quotient] += times * sign
        _within(terms, most)
    return {term: times for term, times in terms.items() if times}


def _within(terms: Counter[Shape], most: int) -> None:
    activity.check()
    if len(terms) > most:
        raise TooManyTermsError


def _positive_terms(shape: Shape, most: int) -> Combination:
    """A set of j anti-edges is made edges in j! orders, and counts with sign (-1)^j."""
    result: Counter[Shape] = Counter()
    layer, steps = Counter({shape: 1}), 0
    while layer:
        following: Counter[Shape] = Counter()
        for partial, orders in layer.items():
            relaxed, denser = _one_anti_edge_less(partial)
            result[relaxed] += (-1) ** steps * (orders // factorial(steps))
            for each in denser:
                following[each] += orders
            _within(following, most)
        _within(result, most)
        layer, steps = following, steps + 1
    return result


@lru_cache(maxsize=1 << 12)
def _one_anti_edge_less(shape: Shape) -> tuple[Shape, list[Shape]]:
    """The shape with no anti-edges, and with each in turn made an edge."""
    absent = anti_edges(shape)
    denser = [
        shape.with_pairs({ends: Pair(EdgeConstraint(shape.constraint(*ends).forbidden))})
        for ends in absent
    ]
    return without_anti_edges(shape).canonical(), [each.canonical() for each in denser]


@lru_cache(maxsize=1 << 12)
def _quotients(shape: Shape, most: int) -> Combination:
    terms: Counter[Shape] = Counter()
    for quotient, moebius in _partitions(shape, ()):
        terms[quotient.canonical()] += moebius
        _within(terms, most)
    return terms


def _partitions(shape: Shape, blocks: tuple[int, ...]) -> Iterator[tuple[Shape, int]]:
    """The first vertices are blocks of these sizes. The next starts a block or joins one."""
    placed = len(blocks)
    if placed == shape.size:
        yield shape, 1
        return
    yield from _partitions(shape, (*blocks, 1))
    for block, size in enumerate(blocks):
        if merged := shape.merged(block, placed):
            grown = (*blocks[:block], size + 1, *blocks[block + 1 :])
            for quotient, moebius in _partitions(merged, grown):
                yield quotient, -size * moebius
