"""Sorts a pattern's conditions by what they speak of.

One on a single vertex becomes part of that vertex's predicate. One on an edge and its two ends
becomes part of the edge's. Both then reach a kernel as relations, so every rule of the planner
still applies. The rest are joint conditions, which a search tests as it binds their vertices.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

from sandslash_compiler.analysis.constraints import Arc
from sandslash_compiler.analysis.predicates import ANY, Predicate, has_label, is_pinned, meets
from sandslash_compiler.frontend.conditions.normal import normal_form
from sandslash_compiler.frontend.conditions.tree import (
    EVERY_EDGE,
    EVERY_VERTEX,
    Expression,
    conjuncts,
    is_one_of,
    joined,
    named_edge,
    named_vertex,
)
from sandslash_compiler.frontend.pattern import Edge, Pattern

# In an edge's predicate, the ends of the row that is tested.
SOURCE, TARGET = named_vertex("source"), named_vertex("target")


class RankedTest(NamedTuple):
    """The value of a predicate's atom.

    The rank comes first so that shapes sort, and so are numbered, alike whatever the constants.
    """

    rank: int  # by first mention in the pattern
    test: Expression  # on EVERY_VERTEX; or on EVERY_EDGE, SOURCE and TARGET


class JointEdge(NamedTuple):
    """A pattern edge for which a search must choose one of the pair's rows."""

    subject: Expression  # its first two operands are its ends
    arc: Arc  # what the row must satisfy by itself, seen from the first end


class Joint(NamedTuple):
    """What cannot be settled one vertex or one edge at a time."""

    vertices: tuple[Expression, ...] = ()  # a vertex's place here, from 1, is its `Node.joint`
    edges: tuple[JointEdge, ...] = ()
    tests: tuple[Expression, ...] = ()
    events: bool = False  # whether each choice of rows counts


class SortedConditions(NamedTuple):
    """A predicate for each vertex and for each edge, labels included, and what is left over."""

    vertices: tuple[Predicate, ...]
    edges: dict[Edge, Predicate]
    joint: Joint


@lru_cache(maxsize=1 << 8)
def sorted_conditions(pattern: Pattern) -> SortedConditions:
    """Whatever a symmetry of the conditions maps to each other gets equal predicates."""
    vertices = [named_vertex(name) for name in pattern.vertices]
    edges = {named_edge(edge, pattern.vertices): edge for edge in pattern.edges}
    groups: dict[tuple[frozenset[Expression], frozenset[Expression]], list[Expression]] = {}
    for test in _with_implied_equalities(list(_instances(pattern, vertices, list(edges)))):
        scope = frozenset(test.vertices()), frozenset(test.subjects() & edges.keys())
        groups.setdefault(scope, []).append(test)

    own: dict[Expression, list[Expression]] = {subject: [] for subject in (*vertices, *edges)}
    on_pair: dict[frozenset[Expression], list[Expression]] = {}
    for edge in edges:
        on_pair.setdefault(frozenset(edge.operands[:2]), []).append(edge)
    left_over: list[Expression] = []
    for (ends, named), tests in groups.items():
        if len(ends) == 1:
            (vertex,) = ends
            own[vertex] += (test.replaced({vertex: EVERY_VERTEX}) for test in tests)
            continue
        hosts = [edge for edge in on_pair.get(ends, ()) if named <= {edge}]
        hosted = {edge: on for edge in hosts if (on := _on_row(joined("and", tests), edge))}
        for edge, test in hosted.items():
            own[edge].append(test)
        left_over += () if hosted else tests

    of_vertices, of_edges = _Predicates(), _Predicates()
    on_edges = {e: has_label(e.label) & of_edges.of(own[subject]) for subject, e in edges.items()}
    return SortedConditions(
        tuple(
            has_label(label) & of_vertices.of(own[vertex])
            for vertex, label in zip(vertices, pattern.labels, strict=True)
        ),
        on_edges,
        _joint(pattern, left_over, on_edges, pattern.events),
    )


def joint_with_every_edge(pattern: Pattern) -> Joint:
    """The pattern's joint conditions, with a row to be chosen for each of its edges."""
    _, on_edges, joint = sorted_conditions(pattern)
    return _joint(pattern, joint.tests, on_edges, True)._replace(events=pattern.events)


def _joint(
    pattern: Pattern, tests: Sequence[Expression], on_edges: dict[Edge, Predicate], events: bool
) -> Joint:
    subjects = set().union(*(test.subjects() for test in tests))
    edges = [
        JointEdge(subject, Arc("out" if edge.directed else "any", predicate))
        for edge, predicate in on_edges.items()
        if (subject := named_edge(edge, pattern.vertices)) in subjects or events
    ]
    subjects.update(end for edge in edges for end in edge.subject.operands[:2])
    vertices = (vertex for vertex in map(named_vertex, pattern.vertices) if vertex in subjects)
    return Joint(tuple(vertices), tuple(edges), tuple(tests), events)


def _instances(
    pattern: Pattern, vertices: list[Expression], edges: list[Expression]
) -> Iterator[Expression]:
    """Each conjunct, said of every vertex or edge in turn where it speaks of them all."""

    def without_through(node: Expression) -> Expression:
        if node.operator != "through":
            return node.mapped(without_through)
        ids = [each.text for each in node.operands]
        return joined("or", (is_one_of(vertex, ids) for vertex in vertices))

    for condition in pattern.conditions:
        for test in conjuncts(without_through(condition.expression)):
            subjects = test.subjects()
            for vertex, edge in product(
                vertices if EVERY_VERTEX in subjects else [EVERY_VERTEX],
                edges if EVERY_EDGE in subjects else [EVERY_EDGE],
            ):
                yield test.replaced({EVERY_VERTEX: vertex, EVERY_EDGE: edge})


def _with_implied_equalities(tests: list[Expression]) -> list[Expression]:
    """`a.x == b.x and b.x == c.x` also says `a.x == c.x`, and so is symmetric in all three."""
    classes: dict[Expression, list[Expression]] = {}
    for test in tests:
        if test.operator == "==" and all(side.operator == "." for side in test.operands):
            first, second = (classes.get(side, [side]) for side in test.operands)
            united = list(dict.fromkeys(first + second))
            classes |= dict.fromkeys(united, united)
    implied = [
        Expression("==", sides)
        for members in dict.fromkeys(map(tuple, classes.values()))
        for sides in combinations(members, 2)
    ]
    for test in tests:
        if test.operator == "==" and len(test.subjects()) == 1:
            for attribute, constant in (test.operands, test.operands[::-1]):
                equals = () if constant.subjects() else classes.get(attribute, ())
                implied += (Expression("==", (other, constant)) for other in equals)
    distinct: dict[Expression, Expression] = {}
    for test in tests + implied:
        distinct.setdefault(normal_form(test), test)
    return list(distinct.values())


def _on_row(test: Expression, edge: Expression) -> Expression | None:
    """The test as one on a row. None if it must tell the ends of an undirected edge apart."""
    first, second = edge.operands[:2]
    on_row = test.replaced({first: SOURCE, second: TARGET, edge: EVERY_EDGE})
    mirrored = on_row.replaced({SOURCE: TARGET, TARGET: SOURCE})
    symmetric = mirrored == on_row or normal_form(mirrored) == normal_form(on_row)
    return on_row if edge.operator == "arc" or symmetric else None


class _Predicates:
    """Gives equal predicates to tests that are equal in normal form."""

    def __init__(self) -> None:
        self._known: dict[Expression, RankedTest] = {}

    def of(self, tests: list[Expression]) -> Predicate:
        pins = [test for test in tests if normal_form(test).operator == "is"]
        others = [test for test in tests if test not in pins]
        pinned = is_pinned(self._ranked(pins)) if pins else ANY
        return pinned & meets(self._ranked(others)) if others else pinned

    def _ranked(self, tests: list[Expression]) -> RankedTest:
        test = joined("and", tests)
        return self._known.setdefault(normal_form(test), RankedTest(len(self._known), test))
