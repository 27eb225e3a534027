"""Finds places for a pattern's labels where they cover no vertex and no other label."""

import cmath
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from sandslash_compiler.display.drawing import Dot, Line, shortened

_DIRECTIONS = [cmath.rect(1, cmath.pi * (0.5 + turn / 8)) for turn in range(16)]
_ALONG_A_LINE = (0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78)
_ROUNDS = 3
EDGE_FONT = 0.85  # of the vertices' font


class Box(NamedTuple):
    """A rectangle, by its centre and by half of its width and height."""

    centre: complex
    half: complex

    def overlap(self, other: "Box") -> float:
        """The area in both."""
        apart, reach = self.centre - other.centre, self.half + other.half
        across = min(reach.real - abs(apart.real), 2 * self.half.real, 2 * other.half.real)
        down = min(reach.imag - abs(apart.imag), 2 * self.half.imag, 2 * other.half.imag)
        return max(across, 0) * max(down, 0)


def place_labels(
    dots: Sequence[Dot], lines: Sequence[Line], radius: float, em: float, frame: Box
) -> dict[Dot | Line, Box]:
    """A box for each label. `em` is the font's size, in the units of the drawing.

    Each label in turn takes the best of a few places, given where the others are so far.
    """
    discs = [Box(dot.at, radius * (0.9 + 0.9j)) for dot in dots]
    strokes = [
        line.start + (line.end - line.start) * n / 12 for line in lines for n in range(2, 11)
    ]

    def fixed_cost(box: Box) -> float:
        outside = 4 * box.half.real * box.half.imag - box.overlap(frame)
        return 100 * (sum(map(box.overlap, discs)) + outside) / em**2

    options: dict[Dot | Line, list[tuple[float, Box]]] = {}
    for dot in (dot for dot in dots if dot.label is not None):
        options[dot] = []
        for box in _around(dot, _half_size(dot.label or "", em), radius):
            hidden = sum(box.overlap(Box(point, 0.01 + 0.01j)) > 0 for point in strokes)
            # A label that is close to another vertex could be taken for that one's.
            near = Box(box.centre, box.half + radius * (0.8 + 0.8j))
            rivals = sum(near.overlap(disc) > 0 for disc in discs if disc.centre != dot.at)
            aside = abs(box.centre - dot.at)
            options[dot].append((fixed_cost(box) + hidden + 3 * rivals + aside, box))
    for line in (line for line in lines if line.label):
        half = _half_size(line.label, EDGE_FONT * em)
        boxes = [Box(line.start + (line.end - line.start) * part, half) for part in _ALONG_A_LINE]
        options[line] = [(fixed_cost(box) + rank / 4, box) for rank, box in enumerate(boxes)]

    placed: dict[Dot | Line, Box] = {}
    for owner in [*options] * _ROUNDS:
        others = [box for each, box in placed.items() if each != owner]
        costs = [cost + 100 * sum(map(box.overlap, others)) / em**2 for cost, box in options[owner]]
        placed[owner] = options[owner][costs.index(min(costs))][1]
    return placed


def _half_size(label: str, em: float) -> complex:
    """On the wide side, for matplotlib's usual font."""
    widths = (
        1.0
        if each in "MWmw@%\u2026" or unicodedata.east_asian_width(each) in "WF"
        else 0.75
        if each.isupper()
        else 0.4
        if each in "ijlftr .,-"
        else 0.64
        for each in shortened(label)
    )
    return complex(sum(widths) + 0.3, 1.25) * em / 2


def _around(dot: Dot, half: complex, radius: float) -> list[Box]:
    """Boxes that just clear the dot, in each direction."""
    reach = half + radius * (1.1 + 1.1j)
    return [
        Box(dot.at + way / max(abs(way.real) / reach.real, abs(way.imag) / reach.imag), half)
        for way in _DIRECTIONS
    ]
