"""What a pattern demands of a pair of vertices, and the one normal form of those demands."""

from collections.abc import Iterable
from dataclasses import dataclass

Ends = tuple[int, int]  # two vertices, by position


@dataclass(frozen=True)
class Edge:
    """Joins two vertices, given by position. A reciprocal pair is two directed edges."""

    source: int
    target: int
    directed: bool = False
    label: str | None = None

    @property
    def pair(self) -> Ends:
        source, target = self.source, self.target
        return (source, target) if source < target else (target, source)

    @property
    def arcs(self) -> frozenset[Ends]:
        """The directions that satisfy it as an edge, or that it forbids as an anti-edge."""
        forward = (self.source, self.target)
        return frozenset([forward] if self.directed else [forward, forward[::-1]])


@dataclass(frozen=True)
class AntiVertex:
    """A vertex that must not exist outside the match. Its own position is the pattern's size."""

    name: str
    label: str | None
    edges: tuple[Edge, ...]
    anti_edges: tuple[Edge, ...] = ()


def in_order(edges: Iterable[Edge]) -> tuple[Edge, ...]:
    """The edges sorted and without repeats, each undirected one from its lower end."""
    upwards = {
        edge if edge.directed or edge.source < edge.target else Edge(*edge.pair, label=edge.label)
        for edge in edges
    }
    return tuple(sorted(upwards, key=_rank))


def open_arcs(edge: Edge, anti_edges: Iterable[Edge]) -> frozenset[Ends]:
    """The directions in which the anti-edges still let the edge be met."""
    return edge.arcs.difference(*(a.arcs for a in anti_edges if a.label in (None, edge.label)))


def simplify(edges: list[Edge], anti_edges: list[Edge]) -> tuple[list[Edge], list[Edge]]:
    """One pair's edges and anti-edges without any that the others imply.

    A redundant one could hide a symmetry.
    """
    if len(edges) + len(anti_edges) == 1:
        return edges, anti_edges
    narrowed = {_spanning(open_arcs(edge, anti_edges), edge.label) for edge in edges}
    merged = {
        _spanning(
            anti.arcs.union(*(a.arcs for a in anti_edges if a.label == anti.label)), anti.label
        )
        for anti in anti_edges
    }
    return (
        [e for e in narrowed if not any(_implies(other, e) for other in narrowed - {e})],
        [a for a in merged if not any(_implies(a, other) for other in merged - {a})],
    )


def _implies(first: Edge, second: Edge) -> bool:
    return first.arcs <= second.arcs and second.label in (None, first.label)


def _spanning(arcs: frozenset[Ends], label: str | None) -> Edge:
    return Edge(*min(arcs), directed=len(arcs) == 1, label=label)


def _rank(edge: Edge) -> tuple[Ends, bool, int, bool, str]:
    return edge.pair, edge.directed, edge.source, edge.label is not None, edge.label or ""
