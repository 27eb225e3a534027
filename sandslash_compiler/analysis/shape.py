"""The analysed pattern: every constraint on a vertex or a pair, with no names.

The planner derives further shapes from a pattern's own: quotients, pieces and ordered variants.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import chain, combinations
from math import prod
from operator import itemgetter
from typing import NamedTuple

from sandslash_compiler.analysis.constraints import (
    FREE,
    Arc,
    EdgeConstraint,
    both,
    constraint_of,
    reverse,
)
from sandslash_compiler.analysis.labelling import ColouredGraph, Labelling, ascending_pairs
from sandslash_compiler.analysis.masks import members
from sandslash_compiler.analysis.predicates import ANY, AtomKind, Predicate, has_label
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import MAX_LOOPS
from sandslash_compiler.frontend.pattern import Edge, Pattern

# A vertex's role. A local count is kept by the images of FIRST, or of FIRST and SECOND.
MATCHED, FIRST, SECOND, ABSENT = range(4)


class Node(NamedTuple):
    """What holds of one vertex."""

    role: int = MATCHED
    predicate: Predicate = ANY
    weights: tuple[int, ...] = ()  # per-vertex tables whose values multiply the count
    joint: int = 0  # its number, from 1, among the vertices that joint conditions speak of


class Weight(NamedTuple):
    """A per-edge table whose values multiply the count."""

    table: int
    side: int  # 1: read from its first vertex; -1: from its second; 0: it is the same either way

    def reversed(self) -> "Weight":
        """The same table, read from the edge's other end."""
        return Weight(self.table, -self.side)


class Pair(NamedTuple):
    """What holds between two vertices, seen from the first."""

    constraint: EdgeConstraint = FREE
    order: int = 0  # -1: the first is numbered below the second; 1: above it
    weights: tuple[Weight, ...] = ()

    def reversed(self) -> "Pair":
        """The same, seen from the second vertex."""
        return _reversed(self)


UNRELATED = Pair()


class _Fields(NamedTuple):
    nodes: tuple[Node, ...]
    pairs: tuple[tuple[Pair, ...], ...]


class Shape(_Fields):
    """A node for each vertex, and a square matrix of pairs. Anti-vertices come last.

    The planner asks a shape the same things over and over, so it keeps what it has worked out.
    Sets of vertices are bit masks.
    """

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type["Shape"], tuple[object, ...]]:
        return Shape, tuple(self)  # a hash is good for one process only

    @cached_property
    def _hash(self) -> int:
        return hash((self.nodes, self.pairs))

    @cached_property
    def size(self) -> int:
        """The number of vertices in a match."""
        return sum([node.role != ABSENT for node in self.nodes])

    @cached_property
    def outputs(self) -> tuple[int, ...]:
        """The vertices by whose images a local count is kept."""
        roles = [node.role for node in self.nodes]
        return tuple([roles.index(role) for role in (FIRST, SECOND) if role in roles])

    @cached_property
    def adjacent(self) -> tuple[int, ...]:
        """For each vertex, the matched vertices that it has an edge to."""
        size = self.size
        return tuple(
            [
                sum([1 << v for v, pair in enumerate(row[:size]) if pair.constraint.required])
                for row in self.pairs
            ]
        )

    @cached_property
    def greater(self) -> tuple[int, ...]:
        """For each vertex, those that must be numbered above it."""
        return tuple(
            [sum([1 << v for v, pair in enumerate(row) if pair.order < 0]) for row in self.pairs]
        )

    @cached_property
    def coloured(self) -> ColouredGraph:
        """The coloured graph that has the same automorphisms."""
        return ColouredGraph.of(self.nodes, list(chain.from_iterable(self.pairs)))

    @cached_property
    def joint(self) -> int:
        """The vertices that joint conditions speak of. A search must bind each of them."""
        return sum([1 << v for v, node in enumerate(self.nodes) if node.joint])

    @cached_property
    def pinned(self) -> tuple[int, ...]:
        """The vertices whose images are listed by id. A search starts from one of them."""
        return tuple(v for v, node in enumerate(self.nodes) if node.predicate.values(AtomKind.PIN))

    def constraint(self, u: int, v: int) -> EdgeConstraint:
        """The arcs that must and must not join two vertices, seen from u."""
        return self.pairs[u][v].constraint

    def joined(self, u: int, v: int) -> bool:
        """Whether an edge or an arc must join two vertices."""
        return bool(self.pairs[u][v].constraint.required)

    def neighbours(self, v: int) -> list[int]:
        """The matched vertices that v has an edge to."""
        return list(members(self.adjacent[v]))

    def edges(self) -> list[tuple[int, int]]:
        """Each joined pair of matched vertices, the lesser first."""
        return [(u, v) for u in range(self.size) for v in members(self.adjacent[u]) if u < v]

    def labels(self) -> tuple[list[str], list[str]]:
        """The vertex labels that it mentions, and the edge labels."""
        pairs = set(chain.from_iterable(self.pairs))
        arcs = (arc for pair in pairs for arcs in pair.constraint for arc in arcs)
        return _labels(node.predicate for node in self.nodes), _labels(a.predicate for a in arcs)

    def is_clique(self, vertices: Iterable[int]) -> bool:
        """Whether every two of these vertices are joined."""
        return all(self.joined(u, v) for u, v in combinations(vertices, 2))

    def select(self, vertices: Sequence[int]) -> "Shape":
        """The shape on these vertices, numbered in this order."""
        if len(vertices) < 2:
            return Shape(tuple(self.nodes[v] for v in vertices), ((UNRELATED,),) * len(vertices))
        pick = itemgetter(*vertices)
        return Shape(pick(self.nodes), tuple(map(pick, pick(self.pairs))))

    def with_nodes(self, changes: Mapping[int, Node]) -> "Shape":
        """With the nodes of some vertices replaced."""
        return Shape(tuple([changes.get(v, node) for v, node in enumerate(self.nodes)]), self.pairs)

    def with_pairs(self, changes: Mapping[tuple[int, int], Pair]) -> "Shape":
        """With some pairs replaced. Each is given from one end only."""
        rows = list(map(list, self.pairs))
        for (u, v), pair in changes.items():
            rows[u][v], rows[v][u] = pair, _reversed(pair)
        return Shape(self.nodes, tuple(map(tuple, rows)))

    def rooted(self, outputs: Sequence[int]) -> "Shape":
        """The shape whose count is kept by these vertices, and no others."""
        roles = dict.fromkeys(self.outputs, MATCHED)
        roles.update(zip(outputs, (FIRST, SECOND), strict=False))
        return self.with_nodes({v: Node(role, *self.nodes[v][1:]) for v, role in roles.items()})

    def ordered(self, ascending: Iterable[tuple[int, int]]) -> "Shape | None":
        """With u numbered below v for each (u, v), and all that follows; None on a cycle."""
        greater = list(self.greater)
        for u, v in ascending:
            greater[u] |= 1 << v
        for middle in range(len(greater)):  # Warshall's transitive closure
            if beyond := greater[middle]:
                greater = [mask | beyond if mask >> middle & 1 else mask for mask in greater]
        changes = {}
        for u, (now, before) in enumerate(zip(greater, self.greater, strict=True)):
            if now >> u & 1:
                return None
            for v in members(now & ~before):
                changes[u, v] = _with_order(self.pairs[u][v], -1)
        return self.with_pairs(changes) if changes else self

    def unordered(self) -> "Shape":
        """Without its partial orders."""
        rows = (tuple([_with_order(pair, 0) for pair in row]) for row in self.pairs)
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
        for v, (one, other) in enumerate(zip(self.pairs[keep], self.pairs[drop], strict=True)):
            if v == keep or other == UNRELATED:
                continue
            constraint = both(one.constraint, other.constraint)
            if constraint is None:
                return None
            weights = tuple(sorted(one.weights + other.weights))
            changes[keep, v] = Pair(constraint, one.order, weights)
            if other.order:
                ascending.append((keep, v) if other.order < 0 else (v, keep))
        tables = tuple(sorted(first.weights + second.weights))
        node = Node(first.role or second.role, first.predicate & second.predicate, tables)
        united: Shape | None = self.with_nodes({keep: node}).with_pairs(changes)
        if united and ascending:
            united = united.ordered(ascending)
        return united and united.select([v for v in range(len(self.nodes)) if v != drop])

    def labelling(self) -> Labelling:
        """Its canonical order, orbits and twins."""
        return self._labelling

    def canonical(self) -> "Shape":
        """Equal for isomorphic shapes, and for no others."""
        return _canonical(self)

    @cached_property
    def _labelling(self) -> Labelling:
        return self.coloured.labelling()


@lru_cache(maxsize=1 << 12)
def _reversed(pair: Pair) -> Pair:
    weights = tuple(sorted(weight.reversed() for weight in pair.weights))
    return Pair(reverse(pair.constraint), -pair.order, weights)


@lru_cache(maxsize=1 << 12)
def _with_order(pair: Pair, order: int) -> Pair:
    return pair._replace(order=order)


@lru_cache(maxsize=1 << 14)
def _canonical(shape: Shape) -> Shape:
    return _first_seen(shape.select(shape.labelling().order))


@lru_cache(maxsize=1 << 16)
def _first_seen(shape: Shape) -> Shape:
    """One object for equal shapes, so that what it has worked out serves them all."""
    return shape


def _labels(predicates: Iterable[Predicate]) -> list[str]:
    return sorted({p.label for p in predicates if p.label is not None})


def shape_of(pattern: Pattern) -> Shape:
    """The pattern's shape, with its vertices numbered as in the pattern.

    No automorphism of the shape moves a vertex of a joint condition. The pattern's own symmetries
    among those are already broken, by partial orders.
    """
    if pattern.is_conditional:
        return _conditional_shape(pattern).shape
    return (_small_shape if pattern.size <= MAX_LOOPS else _large_shape)(pattern)


def _plain_shape(pattern: Pattern) -> Shape:
    return _shape_with(pattern, map(has_label, pattern.labels), {})


_small_shape = lru_cache(maxsize=1 << 10)(_plain_shape)
_large_shape = lru_cache(maxsize=4)(_plain_shape)  # each takes up to half a megabyte


def broken_symmetries(pattern: Pattern) -> int:
    """How many times as many automorphisms the pattern has as its shape."""
    return _conditional_shape(pattern).broken if pattern.is_conditional else 1


def pattern_orbits(pattern: Pattern) -> list[list[int]]:
    """The orbits of the pattern's own automorphisms, of which its shape may have lost some."""
    least = _conditional_shape(pattern).coloured.labelling().orbits[: pattern.size]
    return [[v for v, x in enumerate(least) if x == first] for first in sorted(set(least))]


class _Conditional(NamedTuple):
    shape: Shape
    broken: int
    coloured: ColouredGraph  # has all the pattern's automorphisms


@lru_cache(maxsize=1 << 8)
def _conditional_shape(pattern: Pattern) -> _Conditional:
    from sandslash_compiler.analysis.conditions import sorted_conditions

    on_vertices, on_edges, joint = sorted_conditions(pattern)
    shape = _shape_with(pattern, on_vertices, on_edges)
    if not joint.vertices:
        return _Conditional(shape, 1, shape.coloured)
    from sandslash_compiler.analysis.joint_symmetry import with_joint_terms

    involved = [pattern.vertices.index(vertex.text) for vertex in joint.vertices]
    coloured = with_joint_terms(shape.coloured, pattern.vertices, joint)
    chain = coloured.stabiliser_chain(involved)
    # As in the planner: a clique starts from its least degree, all else from its greatest.
    ascending = ascending_pairs(chain, highest=shape.is_clique)
    nodes = {v: shape.nodes[v]._replace(joint=number) for number, v in enumerate(involved, 1)}
    ordered = shape.with_nodes(nodes).ordered(ascending)
    assert ordered
    return _Conditional(ordered, prod(len(orbit) for _, orbit in chain), coloured)


def _shape_with(
    pattern: Pattern, on_vertices: Iterable[Predicate], on_edges: Mapping[Edge, Predicate]
) -> Shape:
    """The pattern's shape, with these predicates in the place of its labels."""
    nodes = [Node(MATCHED, predicate) for predicate in on_vertices]
    induced_size = pattern.size if pattern.induced else 0
    pairs = dict(_pairs(pattern.edges, pattern.anti_edges, induced_size, on_edges))
    clauses = {  # a set: a clause that is written twice must not hide a symmetry
        (has_label(each.label), tuple(sorted(_pairs(each.edges, each.anti_edges, 0, {}))))
        for each in pattern.anti_vertices
    }
    for predicate, clause in sorted(clauses):
        pairs |= {(u, len(nodes)): pair for (u, _), pair in clause}
        nodes.append(Node(ABSENT, predicate))
    return Shape(tuple(nodes), ((UNRELATED,) * len(nodes),) * len(nodes)).with_pairs(pairs)


def _pairs(
    edges: Sequence[Edge],
    anti_edges: Sequence[Edge],
    induced_size: int,
    predicates: Mapping[Edge, Predicate],
) -> Iterator[tuple[tuple[int, int], Pair]]:
    required, forbidden = _arcs(edges, predicates), _arcs(anti_edges, {})
    for ends in {*required, *forbidden, *combinations(range(induced_size), 2)}:
        yield ends, _pair_with(required.get(ends, ()), forbidden.get(ends, ()), bool(induced_size))


@lru_cache(maxsize=1 << 10)
def _pair_with(required: tuple[Arc, ...], forbidden: tuple[Arc, ...], induced: bool) -> Pair:
    """A large pattern has thousands of pairs, and few kinds of them."""
    allowed = {arc.direction for arc in required}
    if induced and "any" not in allowed:
        forbidden += tuple(Arc(way) for way in {"out", "in"} - allowed)
    constraint = constraint_of(required, forbidden)
    if constraint is None:
        raise InputError("the pattern both needs and forbids an edge; remove one of the two")
    return Pair(constraint)


def _arcs(
    edges: Sequence[Edge], predicates: Mapping[Edge, Predicate]
) -> dict[tuple[int, int], tuple[Arc, ...]]:
    arcs: dict[tuple[int, int], tuple[Arc, ...]] = {}
    for edge in edges:
        predicate = predicates[edge] if predicates else has_label(edge.label)
        arc = Arc("out" if edge.directed else "any", predicate)
        ends = edge.pair
        arcs[ends] = (*arcs.get(ends, ()), arc if edge.source < edge.target else arc.reversed())
    return arcs
