"""Counts as integer combinations of homomorphism counts (Curticapean, Dell and Marx, 2017).

An anti-edge is one minus an edge, which trades an induced pattern for denser ones. Injective
mappings are then a signed sum over the pattern's quotients. Every coefficient is derived here.
"""

from collections import Counter
from functools import lru_cache
from itertools import chain, combinations
from math import comb, factorial

from sandslash_compiler import activity
from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.labelling import ColouredGraph
from sandslash_compiler.analysis.shape import UNRELATED, Pair, Shape
from sandslash_compiler.analysis.symmetry import group_order

Combination = dict[Shape, int]

MAX_VERTICES = 10
_FEW = 12  # partial quotients, among which it does not pay to look for isomorphic ones
_KEPT = 1 << 13  # expansions, for the next graph


class TooManyTermsError(Exception):
    """The expansion would take longer to plan and build than it could save."""


def expandable(shape: Shape) -> bool:
    """Whether a formula can count the shape."""
    if not 2 <= shape.size == len(shape.nodes) <= MAX_VERTICES:
        return False
    return all(len(shape.constraint(*ends).forbidden) == 1 for ends in anti_edges(shape))


def anti_edges(shape: Shape) -> list[tuple[int, int]]:
    """The pairs that forbid an arc and require none."""
    return [
        (u, v)
        for u, v in combinations(range(shape.size), 2)
        if (constraint := shape.pairs[u][v].constraint).forbidden and not constraint.required
    ]


def without_anti_edges(shape: Shape) -> Shape:
    """The shape with those pairs left free."""
    absent = anti_edges(shape)
    return shape.with_pairs(dict.fromkeys(absent, UNRELATED)) if absent else shape


def homomorphism_terms(shape: Shape, most: float) -> Combination:
    """The number of mappings of `shape`, in at most `most` canonical terms."""
    if _likely_denser_shapes(shape) > most:
        raise TooManyTermsError
    terms: Counter[Shape] = Counter()
    for positive, times in _positive_terms(shape.canonical(), most).items():
        for quotient, sign in _quotients(positive, most).items():
            terms[quotient] += times * sign
        _within(terms, most)
    return {term: times for term, times in terms.items() if times}


def _likely_denser_shapes(shape: Shape) -> float:
    """A low guess at the ways to make anti-edges edges, up to isomorphism, without trying them."""
    size, absent = shape.size, len(anti_edges(shape))
    if absent < size:
        return 1
    every_graph: float = 2 ** comb(size, 2) / factorial(size)
    return min((1 << absent) / group_order(shape) / 4, every_graph)


def _within(terms: Counter[Shape], most: float) -> None:
    activity.check()
    if len(terms) > most:
        raise TooManyTermsError


def _positive_terms(shape: Shape, most: float) -> Combination:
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


_known_quotients: dict[Shape, Combination] = {}


def _quotients(shape: Shape, most: float) -> Combination:
    """Injective mappings, by dropping one vertex at a time from those that must be distinct.

    The mappings in which that vertex is free are those in which it is distinct, plus those in
    which it coincides with one of the others.
    """
    if shape not in _known_quotients:
        layer = Counter({shape: 1})
        for distinct in reversed(range(1, shape.size)):
            for partial, times in list(layer.items()):
                for other in range(distinct):
                    if merged := partial.merged(other, distinct):
                        layer[merged] -= times
                activity.check()
            if len(layer) > _FEW or distinct == 1:
                layer = _gathered(layer, distinct)
                _within(layer, most if distinct == 1 else 2 * most)
        if len(_known_quotients) > _KEPT:
            _known_quotients.clear()
        _known_quotients[shape] = layer
    return _known_quotients[shape]


def _gathered(layer: Combination, distinct: int) -> Counter[Shape]:
    """Adds up isomorphic shapes, of which the first vertices must be distinct."""
    total: Counter[Shape] = Counter()
    for shape, times in layer.items():
        if distinct == 1:
            total[shape.canonical()] += times
        else:
            nodes = [(v >= distinct, node) for v, node in enumerate(shape.nodes)]
            marked = ColouredGraph.of(nodes, list(chain.from_iterable(shape.pairs)))
            total[shape.select(marked.labelling().order)] += times
    return total
