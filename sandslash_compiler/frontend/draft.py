"""A pattern while it is being written down. Every spelling of a pattern is checked here."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict

from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.edges import AntiVertex, Edge, Ends, open_arcs, simplify

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern

MAX_VERTICES = 256
MAX_CLAUSES = 32
MAX_LOOPS = 32  # vertices, for all that runs as a loop nest
MAX_CLIQUE_LOOPS = 128
SIZE_LIMITS = f"a pattern may have {MAX_VERTICES} vertices"
WORD = re.compile(r"\w+")

_OUTSIDE = -1  # an anti-vertex's position until the pattern's size is known


class Parts(TypedDict):
    """The fields of a `Pattern`, as a finished draft gives them."""

    vertices: list[str]
    labels: list[str | None]
    edges: list[Edge]
    anti_edges: list[Edge]
    anti_vertices: list[AntiVertex]


@dataclass
class _PairEdges:
    """The edges and the anti-edges on each pair of positions."""

    pairs: dict[Ends, tuple[list[Edge], list[Edge]]] = field(
        default_factory=lambda: defaultdict(lambda: ([], []))
    )

    def add(self, edge: Edge, anti: bool) -> bool:
        """Whether the pair's demands can still all be met."""
        edges, anti_edges = self.pairs[edge.pair]
        (anti_edges if anti else edges).append(edge)
        return not anti_edges or all(open_arcs(each, anti_edges) for each in edges)

    def simplified(self) -> tuple[list[Edge], list[Edge]]:
        pairs = [simplify(*demands) for demands in self.pairs.values()]
        return [e for edges, _ in pairs for e in edges], [a for _, antis in pairs for a in antis]


@dataclass
class Clause:
    """A `without` clause while it is read: an anti-vertex, and its edges and anti-edges."""

    name: str
    label: str | None = None
    demands: _PairEdges = field(default_factory=_PairEdges)


class Draft:
    """A pattern while it is built, from vertices and edges by name.

    Each fault is refused at the step that makes it.
    """

    def __init__(self) -> None:
        self._positions: dict[str, int] = {}
        self._labels: dict[str, str | None] = {}
        self._demands = _PairEdges()
        self._clauses: list[Clause] = []

    def vertex(self, name: str, label: str | None = None, clause: Clause | None = None) -> int:
        if clause and name == clause.name:
            clause.label = _one_label(name, clause.label, label)
            return _OUTSIDE
        if label is None and name in self._positions:
            return self._positions[name]
        if name not in self._positions:
            if clause:
                raise InputError(
                    f"'{name}' is no vertex of the pattern; the clause 'without {clause.name}' "
                    f"can only join {clause.name} to the pattern's own vertices"
                )
            if len(self._positions) == MAX_VERTICES:
                raise InputError(f"the pattern is too large: {SIZE_LIMITS}")
            self._positions[_word(name)] = len(self._positions)
        elif clause and label is not None and label != self._labels[name]:
            raise InputError(f"give '{name}' its label outside the clause 'without {clause.name}'")
        self._labels[name] = _one_label(name, self._labels.get(name), label)
        return self._positions[name]

    def edge(
        self,
        source: str,
        target: str,
        *,
        directed: bool = False,
        label: str | None = None,
        anti: bool = False,
        clause: Clause | None = None,
    ) -> None:
        if source == target:
            raise InputError(f"'{source}' is joined to itself, but graphs here have no self-loops")
        if clause and clause.name not in (source, target):
            raise InputError(
                f"each edge of the clause 'without {clause.name}' must touch {clause.name}, "
                f"but one joins '{source}' and '{target}'"
            )
        ends = self.vertex(source, clause=clause), self.vertex(target, clause=clause)
        if not (clause.demands if clause else self._demands).add(
            Edge(*ends, directed, label), anti
        ):
            raise InputError(
                f"the pattern contradicts itself: it both needs and forbids an edge between "
                f"'{source}' and '{target}'"
            )

    def without(self, name: str) -> Clause:
        """Opens a clause. The pattern's own vertices must all have been given by now."""
        if name in self._positions:
            raise InputError(f"'{name}' is a vertex of the pattern; 'without' needs a new name")
        if len(self._clauses) == MAX_CLAUSES:
            raise InputError(f"a pattern may have {MAX_CLAUSES} 'without' clauses")
        self._clauses.append(Clause(_word(name)))
        return self._clauses[-1]

    def finish(self) -> Parts:
        if not self._positions:
            raise InputError("the pattern is empty; give it an edge, such as a - b")
        edges, anti_edges = self._demands.simplified()
        parts = Parts(
            vertices=list(self._positions),
            labels=list(self._labels.values()),
            edges=edges,
            anti_edges=anti_edges,
            anti_vertices=[_anti_vertex(clause, len(self._positions)) for clause in self._clauses],
        )
        _check_connected(parts["vertices"], edges)
        return parts


def fits_loops(pattern: Pattern) -> bool:
    """Whether the pattern is small enough for a loop nest. A plain clique may be larger."""
    size, edges = pattern.size, pattern.edges
    return size <= MAX_LOOPS or (
        size <= MAX_CLIQUE_LOOPS
        and len(edges) == size * (size - 1) // 2
        and all(not edge.directed and edge.label is None for edge in edges)
        and all(label is None for label in pattern.labels)
        and not (pattern.anti_edges or pattern.anti_vertices or pattern.is_conditional)
    )


def check_fits_loops(patterns: Iterable[Pattern]) -> None:
    """Refuses a pattern that is too large for a job that only loop nests can do."""
    for pattern in patterns:
        if not fits_loops(pattern):
            raise InputError(
                f"the pattern has {pattern.size} vertices; past {MAX_LOOPS} (a plain clique: "
                f"{MAX_CLIQUE_LOOPS}) there are just count, list and exists, with no 'without', "
                "condition across several vertices, local count, hook or C file"
            )


def _word(name: str) -> str:
    if not WORD.fullmatch(name):
        raise InputError(f"{name!r} cannot name a vertex; use letters, digits and underscores")
    return name


def _one_label(name: str, old: str | None, new: str | None) -> str | None:
    if old is not None and new is not None and old != new:
        raise InputError(f"'{name}' has two labels, {old!r} and {new!r}; a vertex has only one")
    return old if new is None else new


def _anti_vertex(clause: Clause, size: int) -> AntiVertex:
    def placed(edge: Edge) -> Edge:
        source, target = (size if end == _OUTSIDE else end for end in (edge.source, edge.target))
        return Edge(source, target, edge.directed, edge.label)

    edges, anti_edges = clause.demands.simplified()
    if not edges:
        raise InputError(f"the clause 'without {clause.name}' needs an edge to the pattern")
    return AntiVertex(
        clause.name, clause.label, tuple(map(placed, edges)), tuple(map(placed, anti_edges))
    )


def _check_connected(vertices: list[str], edges: list[Edge]) -> None:
    neighbours: list[list[int]] = [[] for _ in vertices]
    for edge in edges:
        neighbours[edge.source].append(edge.target)
        neighbours[edge.target].append(edge.source)
    reached, frontier = {0}, {0}
    while frontier := {u for v in frontier for u in neighbours[v]} - reached:
        reached |= frontier
    for position, name in enumerate(vertices):
        if position not in reached:
            raise InputError(
                f"the pattern is disconnected: no path of edges joins '{vertices[0]}' and '{name}'"
            )
