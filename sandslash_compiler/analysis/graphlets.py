"""The graphlets' orbits, in the order of their columns.

Up to five vertices they are numbered as ORCA numbers them (Hočevar and Demšar, 2014 and 2016).
Those of six follow by a rule, which for vertices gives the numbers of Jesse (Melckenbeeck and
others, 2018).
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations
from string import ascii_lowercase

import numpy as np

from sandslash_compiler.analysis.masks import components, mask_of
from sandslash_compiler.analysis.shape import Shape, shape_of
from sandslash_compiler.analysis.symmetry import orbit_of
from sandslash_compiler.frontend.builtin import lookup
from sandslash_compiler.frontend.pattern import Edge, Pattern

MAX_VERTICES, MAX_IN_ORCA = 6, 5

# Each built-in pattern, with one vertex or edge from each of its orbits.
_ORBITS = {
    "vertex": """
        edge:a wedge:a,b triangle:a 4-path:a,b 3-star:b,a 4-cycle:a tailed-triangle:d,a,c
        diamond:c,a 4-clique:a 5-path:a,b,c fork:a,d,b,c 4-star:b,a bull:d,c,a
        long-tailed-triangle:e,d,a,c cricket:d,b,a 5-cycle:a banner:e,b,a,d dart:e,c,b,a
        bowtie:a,c kite:e,c,d,a 2-3-biclique:c,a house:c,e,a book:c,a tailed-4-clique:e,a,d
        gem:b,c,a subdivided-4-clique:e,a,b hatted-4-clique:e,c,a 4-wheel:b,a
        almost-5-clique:d,a 5-clique:a
    """,
    "edge": """
        wedge:ab triangle:ab 4-path:ab,bc 3-star:ab 4-cycle:ab tailed-triangle:cd,ab,ac
        diamond:ac,ab 4-clique:ab 5-path:ab,bc fork:ab,cd,bc 4-star:ab bull:ad,ac,ab
        long-tailed-triangle:de,cd,ab,ac cricket:ad,bc,ab 5-cycle:ab banner:de,ab,ad
        dart:ae,bc,ac,ab bowtie:ab,ac kite:de,ac,ad,ab 2-3-biclique:ac house:cd,ad,ae,ab
        book:ac,ab tailed-4-clique:de,ab,ad gem:bc,ab,cd,ac subdivided-4-clique:ae,ab,bd
        hatted-4-clique:ae,cd,ac,ab 4-wheel:bc,ab almost-5-clique:ad,ab 5-clique:ab
    """,
}


@cache
def numbered_orbits(size: int, per: str) -> list[tuple[Shape, tuple[tuple[int, ...], ...]]]:
    """Each orbit's induced graphlet, and its vertices, or its edges from both of their ends."""
    numbered = []
    for graphlet, chosen in representatives(size, per):
        shape = shape_of(graphlet.replace(induced=True))
        numbered.append((shape, _orbit(shape, chosen)))
    return numbered


def representatives(size: int, per: str) -> Iterator[tuple[Pattern, tuple[int, ...]]]:
    """For each orbit in turn, its graphlet and one of its vertices or edges."""
    for entry in _ORBITS[per].split():
        name, members = entry.split(":")
        graphlet = lookup(name)
        assert graphlet
        if graphlet.size > size:
            break
        for letters in members.split(","):
            yield graphlet, tuple(map(graphlet.vertices.index, letters))
    if size > MAX_IN_ORCA:
        yield from _by_least_code(size, per)


@cache
def _by_least_code(size: int, per: str) -> list[tuple[Pattern, tuple[int, ...]]]:
    """The orbits of the graphlets of exactly this size, each by its first vertex or edge.

    A code is the upper triangle of an adjacency matrix, read row by row as a binary number. Each
    graphlet is numbered so that its code is least, and they come by rising code.
    """
    pairs = list(combinations(range(size), 2))
    bits = np.zeros((size, size), np.int64)
    for place, (u, v) in enumerate(reversed(pairs)):
        bits[u, v] = bits[v, u] = 1 << place
    orders = np.array(list(permutations(range(size))))
    moved_bits = np.column_stack([bits[orders[:, u], orders[:, v]] for u, v in pairs])
    unseen, found = np.ones(1 << len(pairs), bool), []
    while unseen[code := int(unseen.argmax())]:
        present = moved_bits[0] & code != 0
        codes = moved_bits @ present
        unseen[codes] = False
        edges = [pair for pair, is_edge in zip(pairs, present, strict=True) if is_edge]
        adjacent = tuple(mask_of(u + w - v for u, w in edges if v in (u, w)) for v in range(size))
        if len(components(adjacent, (1 << size) - 1)) > 1:
            continue
        graphlet = Pattern.from_parts(
            vertices=ascii_lowercase[:size], edges=[Edge(u, v) for u, v in edges]
        )
        automorphisms = orders[codes == code]
        members: list[tuple[int, ...]] = [*edges] if per == "edge" else [(v,) for v in range(size)]
        found += [
            (graphlet, member)
            for member in members
            if min(np.sort(automorphisms[:, member]).tolist()) == list(member)
        ]
    return found


def _orbit(shape: Shape, chosen: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
    if len(chosen) == 1:
        return tuple((v,) for v in orbit_of(shape, *chosen))
    alike = shape.rooted(chosen).canonical(), shape.rooted(chosen[::-1]).canonical()
    every = ((u, v) for u in range(shape.size) for v in shape.neighbours(u))
    return tuple(ends for ends in every if shape.rooted(ends).canonical() in alike)
