"""Ways to put an order on a homomorphism count, so that its loops can be oriented.

A count splits by which of some vertices have the highest degree. Vertices that tie are one graph
vertex, so they merge. Rooting each case there bounds its work (Chiba and Nishizeki, 1985), and
cases that are isomorphic are computed once.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import factorial

from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.analysis.symmetry import orbits, twins

Cases = tuple[tuple[Shape, int], ...]


def splits(term: Shape) -> Iterator[Cases]:
    """Sums of ordered shapes, each equal to the term. Those with few cases come first."""
    every = tuple(range(term.size))
    apexes = tuple(v for v in every if len(term.neighbours(v)) == term.size - 1)
    contests = [(apexes, False)] if apexes[1:] else []
    for orbit in sorted(orbits(term), key=len, reverse=True):
        contests += [(orbit, True)] if orbit[1:] else []
        contests += [(orbit, False)] if orbit[1:] and term.is_clique(orbit) else []
    contests += [((), True), (every, True)]
    seen = set()
    for among, highest in dict.fromkeys(contests if term.size > 2 else [((), True)]):
        cases = _by_winner(term, among, highest) if among else _gathered([term])
        if cases not in seen:
            seen.add(cases)
            yield cases


def _by_winner(term: Shape, among: Sequence[int], highest: bool) -> Cases:
    cases = []
    for first in among:
        later = [v for v in among if v > first]
        for tied, losers in _ties(term, first, later, [v for v in among if v < first]):
            if ordered := tied.ordered((first, v) if highest else (v, first) for v in losers):
                cases.append(ordered)
    return _gathered(cases)


def _ties(
    term: Shape, winner: int, undecided: list[int], losers: list[int]
) -> Iterator[tuple[Shape, list[int]]]:
    """Each undecided vertex, from the last, either loses or merges with the winner."""
    if not undecided:
        yield term, losers
        return
    *others, last = undecided
    yield from _ties(term, winner, others, [*losers, last])
    if merged := term.merged(winner, last):
        yield from _ties(merged, winner, others, [v - (v > last) for v in losers])


def _gathered(cases: Sequence[Shape]) -> Cases:
    total: Counter[Shape] = Counter()
    for case, times in Counter(case.canonical() for case in cases).items():
        broken, orders = _break_cliques(case)
        total[broken.canonical()] += times * orders
    return tuple(sorted(total.items(), key=lambda item: (-item[0].size, item)))


def _break_cliques(shape: Shape) -> tuple[Shape, int]:
    """An orbit of adjacent vertices cannot tie, so one of them may be taken to come first."""
    orders = 1
    while orbit := next((o for o in orbits(shape) if o[1:] and shape.is_clique(o)), None):
        if all(twins(shape, orbit[0], v) for v in orbit[1:]):
            ordered, ways = shape.ordered(pairwise(orbit)), factorial(len(orbit))
        else:
            ordered, ways = shape.ordered((orbit[0], v) for v in orbit[1:]), len(orbit)
        assert ordered
        shape, orders = ordered, orders * ways
    return shape, orders
