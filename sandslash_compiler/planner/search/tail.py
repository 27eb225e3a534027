"""The last vertices of a match, counted without visiting them."""

from collections.abc import Sequence
from itertools import chain, combinations
from operator import itemgetter

from sandslash_compiler import jit
from sandslash_compiler.analysis.constraints import EdgeConstraint, both, reverse
from sandslash_compiler.analysis.masks import members
from sandslash_compiler.analysis.symmetry import twin_classes
from sandslash_compiler.ir.nest import (
    Candidates,
    CliqueCount,
    Constant,
    IndependentSets,
    Relation,
    Routine,
    Size,
    Value,
)
from sandslash_compiler.planner.cost.prefix import Prefix

MIN_PIVOTED = jit.constants("planner/eliminate.h").MIN_PIVOTED
MIN_APART = 3  # two are a loop and a size
_MAX_APART = jit.constants("independent.h").SS_MAX_INDEPENDENT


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
    relation = context.relation(*vertices[:2])
    if not relation.constraint.required or not _are_alike(prefix, vertices):
        return None
    candidates = prefix.candidates(vertices[0])
    if len(candidates.intersect) < len(prefix.order):
        return None
    return CliqueCount(candidates, relation, len(vertices), only_whether)


def apart_tail(prefix: Prefix, rest: int) -> IndependentSets | None:
    """The rest as one independent set in a list, if its vertices are all alike.

    Those are the leaves of an induced star. Each set is counted once, not in every order.
    """
    vertices = members(rest)
    if prefix.local_vertices or not MIN_APART <= len(vertices) <= _MAX_APART:
        return None
    required, forbidden = prefix.context.shape.constraint(*vertices[:2])
    if required or len(forbidden) != 1 or not _are_alike(prefix, vertices):
        return None
    if any(may_coincide(prefix, u, vertices[0]) for u in prefix.order):
        return None
    relation = Relation(EdgeConstraint(forbidden))
    return IndependentSets(prefix.candidates(vertices[0]), relation, len(vertices))


def _are_alike(prefix: Prefix, vertices: Sequence[int]) -> bool:
    """Whether two or more vertices have the same candidates, and one symmetric constraint."""
    if prefix.classes(vertices)[1:]:
        return False
    rows, pick = prefix.context.shape.pairs, itemgetter(*vertices)
    among = (pick(rows[v])[:place] for place, v in enumerate(vertices))
    (constraint, *others) = {pair.constraint for pair in set(chain.from_iterable(among))}
    return not others and constraint == reverse(constraint)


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
