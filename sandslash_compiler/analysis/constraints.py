"""What one pair of pattern vertices asks of the graph, in a normal form.

Constraints that mean the same are equal, so automorphisms see through how a pattern was written.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

_OPPOSITE = {"any": "any", "out": "in", "in": "out"}


def label_tag(label: str | None) -> str:
    """A label as text that sorts: empty for "any label", else the label after an equals sign."""
    return "" if label is None else "=" + label


class Arc(NamedTuple):
    """An arc between the pair, seen from its first vertex."""

    direction: str  # "any", "out" or "in"
    tag: str = ""

    def reversed(self) -> "Arc":
        return Arc(_OPPOSITE[self.direction], self.tag)

    def implies(self, other: "Arc") -> bool:
        return other.direction in ("any", self.direction) and other.tag in ("", self.tag)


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
    for tag in {arc.tag for arc in barred}:
        if all(any(Arc(way, tag).implies(arc) for arc in barred) for way in ("out", "in")):
            barred.add(Arc("any", tag))
    needed = set()
    for arc in required:
        ways = ("out", "in") if arc.direction == "any" else (arc.direction,)
        left = [way for way in ways if not any(Arc(way, arc.tag).implies(b) for b in barred)]
        if not left:
            return None
        needed.add(arc if len(left) == len(ways) else Arc(left[0], arc.tag))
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
