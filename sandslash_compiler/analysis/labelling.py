"""Canonical labelling and automorphisms of a small coloured graph.

The search is McKay's individualisation and refinement, in `runtime_c/planner/labelling.h`. It never
enumerates a group: a 64-clique takes one step.
"""

from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import compress
from typing import Any, NamedTuple

from sandslash_compiler import jit

_DECLARATION = "int ss_label(int, const void *, const void *, uint16_t *rows, uint8_t *chain);"


class Labelling(NamedTuple):
    """What the search finds out about a graph."""

    order: tuple[int, ...]  # the vertices, in canonical order
    orbits: tuple[int, ...]  # for each vertex, the least one that an automorphism maps it to
    twins: tuple[int, ...]  # the same, for the automorphisms that swap just two vertices


class ColouredGraph(NamedTuple):
    """Colours of the vertices, and of the ordered pairs row by row, as native 32-bit numbers.

    The colour of (u, v) must determine that of (v, u). Edges and non-edges are just two colours.
    """

    vertices: bytes
    pairs: bytes

    @staticmethod
    def of(vertices: Sequence[Any], pairs: Sequence[Any]) -> "ColouredGraph":
        """From colours that are anything that hashes and sorts."""
        return ColouredGraph(_ranks(vertices), _ranks(pairs))

    def fixing(self, fixed: Iterable[int]) -> "ColouredGraph":
        """With a colour of its own for each of these vertices, so that no automorphism moves it."""
        colours = array("I", self.vertices)
        for colour, v in enumerate(fixed, max(colours) + 1):
            colours[v] = colour
        return ColouredGraph(colours.tobytes(), self.pairs)

    def labelling(self) -> Labelling:
        """Its canonical order, orbits and twins."""
        return self._label(_native()[0].NULL)

    def labelling_and_chain(self) -> tuple[Labelling, list[tuple[int, tuple[int, ...]]]]:
        """With a stabiliser chain from the same one search, whose base starts at low colours.

        Choosing the base, as `stabiliser_chain` lets one do, takes a search for each step.
        """
        ffi, size = _native()[0], len(self.vertices) // 4
        cells = ffi.new("uint8_t[]", size * size)
        labelling, flags = self._label(cells), ffi.buffer(cells)[:]
        rows = (flags[start : start + size] for start in range(0, size * size, size))
        return labelling, [
            (row.index(2), tuple(compress(range(size), row))) for row in rows if 1 in row
        ]

    def _label(self, chain: Any) -> Labelling:
        (ffi, library), size = _native(), len(self.vertices) // 4
        rows = ffi.new("uint16_t[]", 3 * size)
        if not library.ss_label(size, self.vertices, self.pairs, rows, chain):
            raise MemoryError
        cells = tuple(ffi.unpack(rows, 3 * size))
        return Labelling(cells[:size], cells[size : 2 * size], cells[2 * size :])

    def stabiliser_chain(self, base: Iterable[int]) -> list[tuple[int, tuple[int, ...]]]:
        """Each vertex of `base` that still moves once those before it are fixed, with its orbit.

        If the base holds every vertex, the orbits' sizes multiply to the number of automorphisms.
        """
        chain = []
        fixed: set[int] = set()
        _, least, twins = self.labelling()
        for v in base:
            orbit = tuple(u for u, x in enumerate(least) if x == least[v] and u not in fixed)
            fixed.add(v)
            if len(orbit) > 1:
                chain.append((v, orbit))
                # Fixing one of an orbit of twins leaves every other orbit as it was.
                if any(twins[u] != twins[v] for u in orbit):
                    least = self.fixing(fixed).labelling().orbits
        return chain


def ascending_pairs(
    chain: Iterable[tuple[int, Sequence[int]]], highest: Callable[[Sequence[int]], bool]
) -> tuple[tuple[int, int], ...]:
    """Pairs (u, v), with u to be numbered below v, that break a stabiliser chain's symmetries.

    Each vertex is made the lowest of its orbit, or else the highest if `highest(orbit)` says so.
    """
    return tuple(
        (u, v) if highest(orbit) else (v, u) for v, orbit in chain for u in orbit if u != v
    )


def _ranks(colours: Sequence[Any]) -> bytes:
    rank = {colour: number for number, colour in enumerate(sorted(set(colours)))}
    return array("I", map(rank.__getitem__, colours)).tobytes()


@cache
def _native() -> tuple[Any, Any]:
    library = jit.load(jit.native_source("labelling"), _DECLARATION)
    return library.ffi, library.lib
