"""What one pair of pattern vertices asks of the graph, in a normal form.

Constraints that mean the same are equal, so automorphisms see through how a pattern was written.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from sandslash_compiler.analysis.predicates import ANY, Predicate

_OPPOSITE = {"any": "any", "out": "in", "in": "out"}


class Arc(NamedTuple):
    """An arc between the pair, seen from its first vertex.

    The data may join a pair by several rows. One of them must satisfy the whole predicate.
    Two arcs may be satisfied by different rows, so they are never merged.
    """

    direction: str  # "any", "out" or "in"
    predicate: Predicate = ANY

    def reversed(self) -> "Arc":
        """The same arc, seen from the pair's second vertex."""
        return Arc(_OPPOSITE[self.direction], self.predicate)

    def implies(self, other: "Arc") -> bool:
        """Whether a pair that has this arc is sure to have the other."""
        same_way = other.direction in ("any", self.direction)
        return same_way and self.predicate.implies(other.predicate)


class EdgeConstraint(NamedTuple):
    """Arcs that must all be there, and arcs of which none may be."""

    required: tuple[Arc, ...] = ()
    forbidden: tuple[Arc, ...] = ()


FREE = EdgeConstraint()
EDGE = EdgeConstraint((Arc("any"),))
NO_EDGE = EdgeConstraint((), (Arc("any"),))


def constraint_of(required: Iterable[Arc], forbidden: Iterable[Arc] = ()) -> EdgeConstraint | None:
    """The normal form, or None when nothing can satisfy it."""
    barred = set(forbidden)
    for predicate in {arc.predicate for arc in barred}:
        if all(any(Arc(way, predicate).implies(arc) for arc in barred) for way in ("out", "in")):
            barred.add(Arc("any", predicate))
    needed = set()
    for arc in required:
        ways = ("out", "in") if arc.direction == "any" else (arc.direction,)
        left = [way for way in ways if not any(Arc(way, arc.predicate).implies(b) for b in barred)]
        if not left:
            return None
        needed.add(arc if len(left) == len(ways) else Arc(left[0], arc.predicate))
    strongest = (a for a in needed if not any(b != a and b.implies(a) for b in needed))
    widest = (a for a in barred if not any(b != a and a.implies(b) for b in barred))
    return EdgeConstraint(tuple(sorted(strongest)), tuple(sorted(widest)))


@cache
def reverse(constraint: EdgeConstraint) -> EdgeConstraint:
    """The same constraint, seen from its other end."""
    return EdgeConstraint(*(tuple(sorted(arc.reversed() for arc in arcs)) for arcs in constraint))


@cache
def both(first: EdgeConstraint, second: EdgeConstraint) -> EdgeConstraint | None:
    """The constraint that holds when the two do."""
    return constraint_of(first.required + second.required, first.forbidden + second.forbidden)
