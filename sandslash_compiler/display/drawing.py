"""Where a pattern's vertices and lines go in a picture, whatever draws them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, combinations, cycle, permutations

from sandslash_compiler.frontend.edges import Edge, Ends
from sandslash_compiler.frontend.pattern import Pattern

# Okabe and Ito's colours, which people with colour blindness can tell apart.
PALETTE = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#0072b2", "#999999")
PLAIN, INK, FORBIDDEN = "#dde3ea", "#39424e", "#c0392b"

_ROUNDS = 60
_ALL_STARTS_UP_TO = 6  # vertices


@dataclass(frozen=True)
class Dot:
    """A vertex in a picture."""

    at: complex  # within the unit circle
    name: str
    label: str | None
    absent: bool  # an anti-vertex


@dataclass(frozen=True)
class Line:
    """All the edges, or all the anti-edges, between two dots."""

    start: complex
    end: complex
    heads: tuple[bool, bool]  # an arrowhead at the start, and at the end
    label: str
    anti: bool


def draw(pattern: Pattern) -> tuple[list[Dot], list[Line]]:
    """Lays a pattern out: a dot for each vertex and anti-vertex, and the lines between them."""
    vertices = [
        (name, label, False) for name, label in zip(pattern.vertices, pattern.labels, strict=True)
    ]
    edges, anti_edges = list(pattern.edges), list(pattern.anti_edges)
    for clause in pattern.anti_vertices:
        edges += _moved(clause.edges, pattern.size, len(vertices))
        anti_edges += _moved(clause.anti_edges, pattern.size, len(vertices))
        vertices.append((clause.name, clause.label, True))
    pairs = frozenset(edge.pair for edge in edges + anti_edges)
    points = _layout(len(vertices), pairs)
    dots = [Dot(at, *vertex) for at, vertex in zip(points, vertices, strict=True)]
    return dots, _lines(edges, points, anti=False) + _lines(anti_edges, points, anti=True)


def colours(patterns: Iterable[Pattern]) -> dict[str | None, str]:
    """A colour for each vertex label. They repeat when there are many."""
    labels = sorted({label for each in patterns for label in each.labels if label is not None})
    return defaultdict(lambda: PLAIN, zip(labels, cycle(PALETTE)))


def shortened(text: str, most: int = 14) -> str:
    """The text in at most `most` printable characters."""
    shown = "".join(each if each.isprintable() else " " for each in text)
    return shown if len(shown) <= most else shown[: most - 1] + "\u2026"


def _moved(edges: Iterable[Edge], old: int, new: int) -> list[Edge]:
    def placed(end: int) -> int:
        return new if end == old else end

    return [Edge(placed(e.source), placed(e.target), e.directed, e.label) for e in edges]


def _lines(edges: list[Edge], points: tuple[complex, ...], anti: bool) -> list[Line]:
    on_pair: dict[Ends, list[Edge]] = defaultdict(list)
    for edge in edges:
        on_pair[edge.pair].append(edge)
    lines = []
    for (u, v), members in on_pair.items():
        targets = {edge.target for edge in members if edge.directed}
        label = ", ".join(sorted({edge.label for edge in members if edge.label is not None}))
        lines.append(Line(points[u], points[v], (u in targets, v in targets), label, anti))
    return lines


@lru_cache(maxsize=1024)
def _layout(size: int, pairs: frozenset[Ends]) -> tuple[complex, ...]:
    """Vertices on a circle with the fewest crossings, then relaxed if that hides no vertex."""
    if size == 1:
        return (0j,)
    ring = _best_ring(size, pairs)
    regular = len(set(Counter(chain(*pairs)).values())) == 1
    if size <= 3 or regular or 4 * len(pairs) > 3 * math.comb(size, 2):
        return ring
    relaxed = _relaxed(ring, pairs)
    return relaxed if _clearance(relaxed, pairs) > 0.6 * _clearance(ring, pairs) else ring


def _best_ring(size: int, pairs: frozenset[Ends]) -> tuple[complex, ...]:
    def crossings(place: tuple[int, ...]) -> int:
        chords = [sorted((place[u], place[v])) for u, v in pairs]
        return sum(a < c < b < d or c < a < d < b for (a, b), (c, d) in combinations(chords, 2))

    places = tuple(range(size))
    if size <= _ALL_STARTS_UP_TO:
        places = min(((0, *rest) for rest in permutations(places[1:])), key=crossings)
    elif len(pairs) <= 2 * size:
        places = min(places, _depth_first(size, pairs), key=crossings)
    first = math.pi / 2 + (math.pi / size if size % 2 == 0 else 0)  # a flat side lies at the bottom
    turns = (first + 2 * math.pi * place / size for place in places)
    return tuple(complex(math.cos(turn), math.sin(turn)) for turn in turns)


def _depth_first(size: int, pairs: frozenset[Ends]) -> tuple[int, ...]:
    """Each vertex's place in a depth-first walk. Round a circle, a tree then has no crossing."""
    places: dict[int, int] = {}
    waiting = list(reversed(range(size)))
    while waiting:
        if (v := waiting.pop()) not in places:
            places[v] = len(places)
            waiting += sorted((a + b - v for a, b in pairs if v in (a, b)), reverse=True)
    return tuple(places[v] for v in range(size))


def _relaxed(start: tuple[complex, ...], pairs: frozenset[Ends]) -> tuple[complex, ...]:
    """Stress majorisation, with long distances shrunk so that paths curl and fill the frame."""
    size, points = len(start), list(start)
    hops = [
        [1 if (min(u, v), max(u, v)) in pairs else size for v in range(size)] for u in range(size)
    ]
    for via in range(size):
        for u, v in permutations(range(size), 2):
            hops[u][v] = min(hops[u][v], hops[u][via] + hops[via][v])
    shrink = 0.7 if size <= 8 else 0.5
    for _ in range(_ROUNDS):
        for u in range(size):
            others = [(points[v], hops[u][v] ** shrink) for v in range(size) if v != u]
            pulls = [(at + far * _unit(points[u] - at)) / far**2 for at, far in others]
            points[u] = sum(pulls) / sum(far**-2 for _, far in others)
    xs, ys = [point.real for point in points], [point.imag for point in points]
    centre = complex(min(xs) + max(xs), min(ys) + max(ys)) / 2
    reach = max(abs(point - centre) for point in points)
    return tuple((point - centre) / reach for point in points)


def _unit(step: complex) -> complex:
    return step / abs(step) if step else 1


def _clearance(points: tuple[complex, ...], pairs: frozenset[Ends]) -> float:
    """The least distance from a vertex to a line that does not end at it."""

    def distance(point: complex, start: complex, end: complex) -> float:
        along = ((point - start) / (end - start)).real if end != start else 0
        return abs(point - start - min(max(along, 0), 1) * (end - start))

    return min(
        distance(point, points[u], points[v])
        for u, v in pairs
        for w, point in enumerate(points)
        if w not in (u, v)
    )
