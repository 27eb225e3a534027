"""The graphlets' orbits, numbered as ORCA numbers them (Hočevar and Demšar, 2014 and 2016)."""

from collections.abc import Iterator
from functools import cache

from sandslash_compiler.analysis.shape import Shape, shape_of
from sandslash_compiler.analysis.symmetry import orbit_of
from sandslash_compiler.frontend.builtin import lookup
from sandslash_compiler.frontend.pattern import Pattern

MAX_VERTICES = 5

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


def _orbit(shape: Shape, chosen: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
    if len(chosen) == 1:
        return tuple((v,) for v in orbit_of(shape, *chosen))
    alike = shape.rooted(chosen).canonical(), shape.rooted(chosen[::-1]).canonical()
    every = ((u, v) for u in range(shape.size) for v in shape.neighbours(u))
    return tuple(ends for ends in every if shape.rooted(ends).canonical() in alike)
