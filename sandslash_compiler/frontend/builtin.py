"""The patterns that have names of their own."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from itertools import combinations, pairwise, product
from string import ascii_lowercase
from typing import NamedTuple

from sandslash_compiler.checks import closest
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import MAX_VERTICES
from sandslash_compiler.frontend.edges import Edge, Ends
from sandslash_compiler.frontend.pattern import Pattern


class _Family(NamedTuple):
    smallest: int
    largest: int
    edges: Callable[[int], Iterable[Ends]]


def _spokes(k: int) -> list[Ends]:
    return [(0, leaf) for leaf in range(1, k + 1)]


_FAMILIES = {
    "clique": _Family(2, MAX_VERTICES, lambda k: combinations(range(k), 2)),
    "cycle": _Family(3, MAX_VERTICES, lambda k: pairwise([*range(k), 0])),
    "path": _Family(2, MAX_VERTICES, lambda k: pairwise(range(k))),
    "star": _Family(1, MAX_VERTICES - 1, _spokes),
    "wheel": _Family(
        3, MAX_VERTICES - 1, lambda k: [*_spokes(k), *pairwise([*range(1, k + 1), 1])]
    ),
}

# Each word is a walk along edges, or in `_TRIADS` and `_DIRECTED` along arcs.
_SHAPES = {
    "edge": "ab",
    "wedge": "abc",
    "triangle": "abca",
    "tailed-triangle": "abca cd",
    "diamond": "abca adb",
    "fork": "abcd ce",
    "long-tailed-triangle": "abca cde",
    "bull": "abca ad be",
    "cricket": "abca ad ae",
    "banner": "abcda de",
    "house": "abcda aeb",
    "bowtie": "abca cdec",
    "dart": "abca adb ae",
    "kite": "abca adb de",
    "2-3-biclique": "acb adb aeb",
    "book": "abca adb aeb",
    "gem": "abcde ac ad ae",
    "tailed-4-clique": "abcda ac bd de",
    "subdivided-4-clique": "abcda bd aec",
    "hatted-4-clique": "abcda ac bd aeb",
    "almost-5-clique": "abca adb aeb dce",
    "prism": "abca defd ad be cf",
}
_TRIADS = {
    "021D": "ba bc",
    "021U": "ab cb",
    "021C": "abc",
    "111D": "aba cb",
    "111U": "aba bc",
    "030T": "abc ac",
    "030C": "abca",
    "201": "abcba",
    "120D": "ba bc aca",
    "120U": "ab cb aca",
    "120C": "abc aca",
    "210": "abcb aca",
    "300": "abcacba",
}
_DIRECTED = {"bi-fan": "ac ad bc bd", "bi-parallel": "abd acd"}
_ALIASES = {
    "square": "4-cycle",
    "rectangle": "4-cycle",
    "pentagon": "5-cycle",
    "hexagon": "6-cycle",
    "claw": "3-star",
    "paw": "tailed-triangle",
    "chordal-cycle": "diamond",
    "chair": "fork",
    "butterfly": "bowtie",
    "hourglass": "bowtie",
    "feed-forward-loop": "030T",
}
_FAMILY_MOTIFS = "4-path 3-star 4-cycle 4-clique 5-path 4-star 5-cycle 4-wheel 5-clique"
_LARGER_MOTIFS = "6-path 5-star 6-cycle 5-wheel 6-clique 7-path 6-star 7-cycle 6-wheel 7-clique"
_FAMILY_NAME = re.compile(rf"([0-9]+)-({'|'.join(_FAMILIES)})")
_BICLIQUE_NAME = re.compile(r"([0-9]+)-([0-9]+)-biclique")

FAMILIES = tuple(_FAMILIES)
NAMES = (*_SHAPES, *_ALIASES, *_TRIADS, *_DIRECTED)
SUMMARY = "triangle, wedge, diamond, tailed-triangle, house, K-clique, K-cycle, K-path, K-star ..."


@lru_cache(256)
def lookup(name: str) -> Pattern | None:
    """The built-in pattern of this name, not induced. Case, `_` and `-` make no difference."""
    plain = name.lower().replace("_", "-")
    if member := _FAMILY_NAME.fullmatch(plain):
        return _member(member[1], member[2])
    if sides := _BICLIQUE_NAME.fullmatch(plain):
        return _biclique(sides[1], sides[2])
    if plain in _ALIASES:
        meant = lookup(_ALIASES[plain])
        return meant and meant.replace(name=plain)
    for known, table in ((plain, _SHAPES), (plain.upper(), _TRIADS), (plain, _DIRECTED)):
        if known in table:
            walks = ([ascii_lowercase.index(v) for v in walk] for walk in table[known].split())
            return _pattern(
                known, [e for walk in walks for e in pairwise(walk)], table is not _SHAPES
            )
    return None


def nearest(name: str, also: Iterable[str] = (), likeness: float = 0.6) -> str | None:
    """The built-in name, or the one in `also`, that a mistyped name is most like."""
    number = re.search(r"[0-9]{1,3}", name)
    members = [f"{number[0] if number else 'K'}-{family}" for family in _FAMILIES]
    sides = re.search(r"[0-9]{1,3}-[0-9]{1,3}", name)
    members.append(f"{sides[0] if sides else 'P-Q'}-biclique")
    return closest(name, [*NAMES, *members, *also], likeness)


@cache
def named_motifs(size: int, directed: bool = False) -> tuple[Pattern, ...]:
    """The motifs of this size that have a usual name, one name each, not induced.

    That is every connected motif of up to 5 vertices, and every connected directed one of 3.
    """
    undirected = [*_SHAPES, *_FAMILY_MOTIFS.split(), *_LARGER_MOTIFS.split()]
    names = [*_TRIADS, *_DIRECTED] if directed else undirected
    return tuple(motif for motif in map(lookup, names) if motif and motif.size == size)


def _member(digits: str, kind: str) -> Pattern:
    family = _FAMILIES[kind]
    if len(digits) > 9 or not family.smallest <= int(digits) <= family.largest:
        raise InputError(
            f"there is no {digits}-{kind}: K-{kind} takes K from {family.smallest} "
            f"to {family.largest}"
        )
    return _pattern(f"{int(digits)}-{kind}", list(family.edges(int(digits))), directed=False)


def _biclique(first: str, second: str) -> Pattern:
    p, q = (int(digits) if len(digits) < 9 else 0 for digits in (first, second))
    if not (p and q and p + q <= MAX_VERTICES):
        raise InputError(
            f"there is no {first}-{second}-biclique: P-Q-biclique takes P and Q from 1, "
            f"with a sum of at most {MAX_VERTICES}"
        )
    return _pattern(f"{p}-{q}-biclique", list(product(range(p), range(p, p + q))), directed=False)


def _pattern(name: str, edges: list[Ends], directed: bool) -> Pattern:
    size = max(map(max, edges)) + 1
    return Pattern.from_parts(
        vertices=ascii_lowercase[:size] if size <= 26 else [f"v{v}" for v in range(size)],
        edges=[Edge(*edge, directed) for edge in edges],
        name=name,
    )
