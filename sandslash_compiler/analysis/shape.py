"""The analysed pattern: every constraint on a vertex or a pair, with no names.

The planner derives further shapes from a pattern's own: quotients, pieces and ordered variants.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from sandslash_compiler.analysis.constraints import (
    FREE,
    Arc,
    EdgeConstraint,
    both,
    constraint_of,
    reverse,
)
from sandslash_compiler.analysis.labelling import Labelling, label
from sandslash_compiler.analysis.predicates import ANY, Predicate, has_label
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Edge, Pattern

# A vertex's role. A local count is kept by the images of FIRST, or of FIRST and SECOND.
MATCHED, FIRST, SECOND, ABSENT = range(4)


class Node(NamedTuple):
    role: int = MATCHED
    predicate: Predicate = ANY
    weights: tuple[int, ...] = ()  # per-vertex tables whose values multiply the count


class Weight(NamedTuple):
    """A per-edge table whose values multiply the count."""

    table: int
    side: int  # 1: read from its first vertex; -1: from its second; 0: it is the same either way

    def reversed(self) -> "Weight":
        return Weight(self.table, -self.side)


class Pair(NamedTuple):
    """What holds between two vertices, seen from the first."""

    constraint: EdgeConstraint = FREE
    order: int = 0  # -1: the first is numbered below the second; 1: above it
    weights: tuple[Weight, ...] = ()

    def reversed(self) -> "Pair":
        weights = tuple(sorted(weight.reversed() for weight in self.weights))
        return Pair(reverse(self.constraint), -self.order, weights)


class Shape(NamedTuple):
    """Anti-vertices come last, in a canonical shape too."""

    nodes: tuple[Node, ...]
    pairs: tuple[tuple[Pair, ...], ...]

    @property
    def size(self) -> int:
        """The number of vertices in a match."""
        return sum(node.role != ABSENT for node in self.nodes)

    @property
    def outputs(self) -> tuple[int, ...]:
        roles = [node.role for node in self.nodes]
        return tuple(roles.index(role) for role in (FIRST, SECOND) if role in roles)

    def constraint(self, u: int, v: int) -> EdgeConstraint:
        return self.pairs[u][v].constraint

    def joined(self, u: int, v: int) -> bool:
        return bool(self.pairs[u][v].constraint.required)

    def neighbours(self, v: int) -> list[int]:
        return [u for u in range(self.size) if self.joined(v, u)]

    def edges(self) -> list[tuple[int, int]]:
        return [(u, v) for u, v in combinations(range(self.size), 2) if self.joined(u, v)]

    def labels(self) -> tuple[list[str], list[str]]:
        """The vertex labels that it mentions, and the edge labels."""
        arcs = {
            arc for row in self.pairs for pair in row for arcs in pair.constraint for arc in arcs
        }
        return _labels(node.predicate for node in self.nodes), _labels(a.predicate for a in arcs)

    def is_clique(self, vertices: Iterable[int]) -> bool:
        return all(self.joined(u, v) for u, v in combinations(vertices, 2))

    def select(self, vertices: Sequence[int]) -> "Shape":
        """The shape on these vertices, numbered in this order."""
        rows = [self.pairs[u] for u in vertices]
        return Shape(
            tuple([self.nodes[v] for v in vertices]),
            tuple([tuple([row[v] for v in vertices]) for row in rows]),
        )

    def with_nodes(self, changes: Mapping[int, Node]) -> "Shape":
        return Shape(tuple(changes.get(v, node) for v, node in enumerate(self.nodes)), self.pairs)

    def with_pairs(self, changes: Mapping[tuple[int, int], Pair]) -> "Shape":
        rows = [list(row) for row in self.pairs]
        for (u, v), pair in changes.items():
            rows[u][v], rows[v][u] = pair, pair.reversed()
        return Shape(self.nodes, tuple(map(tuple, rows)))

    def rooted(self, outputs: Sequence[int]) -> "Shape":
        """The shape whose count is kept by these vertices, and no others."""
        roles = dict.fromkeys(self.outputs, MATCHED) | dict(
            zip(outputs, (FIRST, SECOND), strict=False)
        )
        return self.with_nodes({v: self.nodes[v]._replace(role=r) for v, r in roles.items()})

    def ordered(self, ascending: Iterable[tuple[int, int]]) -> "Shape | None":
        """With u numbered below v for each (u, v), and all that follows; None on a cycle."""
        every = range(len(self.nodes))
        above = [{v for v in every if row[v].order < 0} for row in self.pairs]
        for u, v in ascending:
            above[u].add(v)
        for middle in every:
            for u in every:
                if middle in above[u]:
                    above[u] |= above[middle]
        if any(v in above[v] for v in every):
            return None
        new = [(u, v) for u in every for v in above[u] if not self.pairs[u][v].order]
        return self.with_pairs({(u, v): self.pairs[u][v]._replace(order=-1) for u, v in new})

    def unordered(self) -> "Shape":
        rows = (tuple(pair._replace(order=0) for pair in row) for row in self.pairs)
        return Shape(self.nodes, tuple(rows))

    def merged(self, keep: int, drop: int) -> "Shape | None":
        """With two vertices made one, or None when no graph vertex can be both."""
        first, second = self.nodes[keep], self.nodes[drop]
        between = self.pairs[keep][drop]
        if (
            between.constraint.required
            or between.order
            or first.predicate.is_disjoint_from(second.predicate)
        ):
            return None
        changes, ascending = {}, []
        others = [v for v in range(len(self.nodes)) if v != drop]
        for v in others:
            one, other = self.pairs[keep][v], self.pairs[drop][v]
            if v == keep or other == Pair():
                continue
            constraint = both(one.constraint, other.constraint)
            if constraint is None:
                return None
            changes[keep, v] = Pair(
                constraint, one.order, tuple(sorted(one.weights + other.weights))
            )
            if other.order:
                ascending.append((keep, v) if other.order < 0 else (v, keep))
        weights = tuple(sorted(first.weights + second.weights))
        node = Node(first.role or second.role, first.predicate & second.predicate, weights)
        united: Shape | None = self.with_nodes({keep: node}).with_pairs(changes)
        if united and (ascending or any(pair.order for pair in self.pairs[keep])):
            united = united.ordered(ascending)
        return united and united.select(others)

    def labelling(self) -> Labelling:
        return _labelling(self)

    def canonical(self) -> "Shape":
        """Equal for isomorphic shapes, and for no others."""
        return self.select(_labelling(self).order)


def _labels(predicates: Iterable[Predicate]) -> list[str]:
    return sorted({p.label for p in predicates if p.label is not None})


@lru_cache(maxsize=1 << 16)
def _labelling(shape: Shape) -> Labelling:
    return label(shape.nodes, shape.pairs)


def shape_of(pattern: Pattern) -> Shape:
    """The pattern's shape, with its vertices numbered as in the pattern."""
    size = pattern.size
    nodes = [Node(MATCHED, has_label(text)) for text in pattern.labels]
    pairs = dict(_pairs(pattern.edges, pattern.anti_edges, size if pattern.induced else 0))
    clauses = {  # a set: a clause that is written twice must not hide a symmetry
        (has_label(absent.label), tuple(sorted(_pairs(absent.edges, absent.anti_edges, 0))))
        for absent in pattern.anti_vertices
    }
    for predicate, clause in sorted(clauses):
        pairs |= {(u, len(nodes)): pair for (u, _), pair in clause}
        nodes.append(Node(ABSENT, predicate))
    return Shape(tuple(nodes), ((Pair(),) * len(nodes),) * len(nodes)).with_pairs(pairs)


def _pairs(
    edges: Sequence[Edge], anti_edges: Sequence[Edge], induced_size: int
) -> Iterator[tuple[tuple[int, int], Pair]]:
    required, forbidden = _arcs(edges), _arcs(anti_edges)
    for ends in combinations(range(induced_size), 2):
        allowed = {arc.direction for arc in required.get(ends, ())}
        if "any" not in allowed:
            forbidden.setdefault(ends, []).extend(Arc(way) for way in {"out", "in"} - allowed)
    for ends in required.keys() | forbidden.keys():
        constraint = constraint_of(required.get(ends, ()), forbidden.get(ends, ()))
        if constraint is None:
            raise InputError("the pattern both needs and forbids an edge; remove one of the two")
        yield ends, Pair(constraint)


def _arcs(edges: Sequence[Edge]) -> dict[tuple[int, int], list[Arc]]:
    arcs: dict[tuple[int, int], list[Arc]] = {}
    for edge in edges:
        arc = Arc("out" if edge.directed else "any", has_label(edge.label))
        if edge.source < edge.target:
            arcs.setdefault((edge.source, edge.target), []).append(arc)
        else:
            arcs.setdefault((edge.target, edge.source), []).append(arc.reversed())
    return arcs
