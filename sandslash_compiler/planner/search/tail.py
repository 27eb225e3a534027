"""The last vertices of a match, counted without visiting them."""

from itertools import combinations

from sandslash_compiler import jit
from sandslash_compiler.analysis.constraints import both
from sandslash_compiler.analysis.masks import members
from sandslash_compiler.analysis.symmetry import twin_classes
from sandslash_compiler.ir.nest import (
    Candidates,
    CliqueCount,
    Constant,
    Routine,
    Size,
    Value,
)
from sandslash_compiler.planner.cost.prefix import Prefix

MIN_PIVOTED = jit.constants("planner/eliminate.h").MIN_PIVOTED


def independent_tail(prefix: Prefix, rest: int) -> list[tuple[list[list[int]], Value]] | None:
    """Factors that count the ways to finish, each with its classes of twins.

    No two of the vertices may constrain each other. Classes whose sets can overlap are counted
    together, two at most: that formula has no negative term, so it cannot overflow by itself.
    """
    shape, vertices = prefix.context.shape, members(rest)
    if any(any(shape.constraint(u, v)) for u, v in combinations(vertices, 2)):
        return None
    groups: list[list[list[int]]] = []
    for twins in twin_classes(shape, vertices):
        near = [g for g in groups if any(may_coincide(prefix, twins[0], other[0]) for other in g)]
        groups = [g for g in groups if g not in near] + [[*(c for g in near for c in g), twins]]
    if any(len(group) > 2 for group in groups):
        return None
    return [(group, _ways(prefix, group)) for group in groups]


def _ways(prefix: Prefix, group: list[list[int]]) -> Value:
    heads = [twins[0] for twins in group]
    choices = [(free_size(prefix, twins[:1]), Constant(len(twins))) for twins in group]
    if len(choices) == 2:
        return Routine("choose_apart", (*choices[0], *choices[1], free_size(prefix, heads)))
    size, count = choices[0]
    return size if count.value == 1 else Routine("choose", choices[0])


def clique_tail(prefix: Prefix, rest: int, only_whether: bool = False) -> CliqueCount | None:
    """The rest as one clique in the root's bit matrix, if its vertices are all alike.

    Only a matrix of the neighbours of higher degree will do: that one is small enough at any root.
    """
    context, vertices = prefix.context, members(rest)
    if (
        not (prefix.local_vertices and prefix.local_vertices.less_than)
        or len(vertices) < MIN_PIVOTED
    ):
        return None
    first, second = vertices[:2]
    relation, candidates = context.relation(first, second), prefix.candidates(first)
    alike = all(
        context.relation(u, v) == relation for u in vertices for v in vertices if u != v
    ) and all(prefix.candidates(v) == candidates for v in vertices)
    if (
        not alike
        or not relation.constraint.required
        or len(candidates.intersect) < len(prefix.order)
    ):
        return None
    return CliqueCount(candidates, relation, len(vertices), only_whether)


def may_coincide(prefix: Prefix, u: int, v: int) -> bool:
    """Whether only injectivity keeps these two from being one graph vertex."""
    shape = prefix.context.shape
    if shape.joined(u, v) or shape.pairs[u][v].order:
        return False
    if shape.nodes[u].predicate.is_disjoint_from(shape.nodes[v].predicate):
        return False
    others = (w for w in prefix.order if w not in (u, v))
    return all(both(shape.constraint(w, u), shape.constraint(w, v)) is not None for w in others)


def free_size(prefix: Prefix, vertices: list[int]) -> Size:
    """How many graph vertices outside the match so far could be each of these."""
    candidates = prefix.candidates(vertices[0])
    for v in vertices[1:]:
        candidates = candidates.intersection(prefix.candidates(v))
    tests = [
        (level, _left_to_test(prefix, u, candidates))
        for level, u in enumerate(prefix.order)
        if all(may_coincide(prefix, u, v) for v in vertices)
    ]
    unsure = tuple((level, test) for level, test in tests if any(test))
    return Size(candidates, len(tests) - len(unsure), unsure)


def _left_to_test(prefix: Prefix, vertex: int, candidates: Candidates) -> Candidates:
    """What the pattern does not already promise about a bound vertex."""
    context = prefix.context
    pairs = [context.shape.pairs[u][vertex] for u in prefix.order]
    return Candidates(
        tuple(
            a
            for a in candidates.intersect
            if both(pairs[a.level].constraint, a.relation.constraint) != pairs[a.level].constraint
            or not context.predicates[vertex].implies(a.relation.target)
        ),
        tuple(
            a
            for a in candidates.subtract
            if prefix.order[a.level] != vertex
            and both(pairs[a.level].constraint, a.relation.constraint)
        ),
        tuple(level for level in candidates.less_than if pairs[level].order <= 0),
        tuple(level for level in candidates.greater_than if pairs[level].order >= 0),
    )
