"""Ways to put an order on a homomorphism count, so that its loops can be oriented.

A count splits into cases by which of some vertices, the leader, has the highest degree (or the
lowest). Vertices that tie with it are one graph vertex, so they merge. Rooting each case at its
leader bounds its work (Chiba and Nishizeki, 1985), and isomorphic cases are computed once.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, permutations
from math import factorial

from sandslash_compiler import activity
from sandslash_compiler.analysis.shape import Node, Pair, Shape
from sandslash_compiler.analysis.symmetry import orbits, twins

Cases = tuple[tuple[Shape, int], ...]  # ordered shapes, and how many times each counts


def splits(term: Shape) -> Iterator[Cases]:
    """Sums of ordered shapes, each equal to the term. Those with few cases come first."""
    seen = set()
    for cases in _ways(term):
        if cases not in seen:
            seen.add(cases)
            yield cases


def _ways(term: Shape) -> Iterator[Cases]:
    for among, highest in dict.fromkeys(_groups(term)):
        yield _by_leader(term, among, highest)
    if term.size == 3 and term.is_clique(range(3)):  # every order of a triangle has the same loops
        orders = (term.ordered(pairwise(order)) for order in permutations(range(3)))
        yield _gathered([*filter(None, orders)])


def _groups(term: Shape) -> Iterator[tuple[tuple[int, ...], bool]]:
    """Vertices among which to pick the leader, and whether it has the highest degree."""
    every = tuple(range(term.size))
    if term.size > 2:
        apexes = tuple(v for v in every if term.adjacent[v].bit_count() == term.size - 1)
        if len(apexes) > 1:
            yield apexes, False
        for orbit in sorted(orbits(term), key=len, reverse=True):
            if len(orbit) > 1:
                yield orbit, True
                # From the leader of lowest degree, a bit matrix is narrow.
                has_fringe = term.size > 4 and term.adjacent[orbit[0]].bit_count() == term.size - 2
                if term.is_clique(orbit) or has_fringe:
                    yield orbit, False
    yield (), True
    if term.size > 2:
        # Weights and outputs hide a symmetry, but its cases still share their accumulators.
        yield from ((orbit, True) for orbit in orbits(_bare(term)) if len(orbit) > 1)
        yield every, True


def _bare(term: Shape) -> Shape:
    nodes = tuple(Node(predicate=node.predicate) for node in term.nodes)
    return Shape(nodes, tuple(tuple(Pair(pair.constraint) for pair in row) for row in term.pairs))


@lru_cache(maxsize=1 << 12)
def _by_leader(term: Shape, among: tuple[int, ...], highest: bool) -> Cases:
    """Of vertices that tie, the first is the leader. With none to pick from, there is one case."""
    cases = [] if among else [term]
    for place, leader in enumerate(among):
        for tied, behind in _ties(term, leader, among[place + 1 :], among[:place]):
            activity.check()
            if ordered := tied.ordered((leader, v) if highest else (v, leader) for v in behind):
                cases.append(ordered)
    return _gathered(cases)


def _ties(
    term: Shape, leader: int, undecided: Sequence[int], behind: Sequence[int]
) -> Iterator[tuple[Shape, Sequence[int]]]:
    """Each undecided vertex, from the last, either comes behind the leader or merges with it."""
    if not undecided:
        yield term, behind
        return
    *others, last = undecided
    yield from _ties(term, leader, others, [*behind, last])
    if merged := term.merged(leader, last):
        yield from _ties(merged, leader, others, [v - (v > last) for v in behind])


def _gathered(cases: Sequence[Shape]) -> Cases:
    """Isomorphic cases as one, the largest first."""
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
