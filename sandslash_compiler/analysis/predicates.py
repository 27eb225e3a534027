"""What a pattern asks of one graph vertex, or of one edge: a conjunction of atoms.

Two predicates that differ may still accept the same vertex. So whoever makes one vertex of two
takes their conjunction, and only `is_disjoint_from` may say that they never meet.
"""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any, NamedTuple


class AtomKind(IntEnum):
    """What an atom's value is."""

    LABEL = 1  # the label's text
    CONDITION = 2  # a condition on attributes, in any form that hashes and sorts
    PIN = 3  # the same, for one that lists the vertices by id; a search starts from those


class Atom(NamedTuple):
    """One test. Atoms of one kind hold values of one type, so any two can be sorted."""

    kind: int  # a plain AtomKind: an enum member hashes in Python, and that is slow
    value: Any


class Predicate(tuple[Atom, ...]):
    """Atoms that must all hold, sorted and distinct. With none it accepts all, and is false.

    It is a tuple because the planner hashes and compares shapes all the time.
    """

    __slots__ = ()

    @classmethod
    def of(cls, atoms: Iterable[Atom]) -> "Predicate":
        """The conjunction of these atoms."""
        return cls(sorted(set(atoms)))

    def __and__(self, other: "Predicate") -> "Predicate":
        return Predicate.of((*self, *other)) if self and other else self or other

    def __repr__(self) -> str:
        return " & ".join(f"{AtomKind(k).name.lower()}({value!r})" for k, value in self) or "ANY"

    def values(self, kind: AtomKind) -> list[Any]:
        """The values of its atoms of one kind."""
        return [atom.value for atom in self if atom.kind == kind]

    @property
    def label(self) -> str | None:
        """The label that it asks for, if any."""
        return next(iter(self.values(AtomKind.LABEL)), None)

    def implies(self, other: "Predicate") -> bool:
        """Whether `other` is sure to accept all that this one does."""
        return not other or all(atom in self for atom in other)

    def is_disjoint_from(self, other: "Predicate") -> bool:
        """Whether nothing in any graph satisfies both.

        Only two labels exclude each other. The constants of a condition are run-time values, so
        a plan must stay right when they come to overlap.
        """
        if not self or not other:
            return False
        return len({atom for atom in (*self, *other) if atom.kind == AtomKind.LABEL}) > 1


ANY = Predicate()


def has_label(label: str | None) -> Predicate:
    """Accepts what carries this label; for None, everything."""
    return ANY if label is None else Predicate([Atom(AtomKind.LABEL.value, label)])


def meets(condition: Any) -> Predicate:
    """Accepts what satisfies a condition on attributes."""
    return Predicate([Atom(AtomKind.CONDITION.value, condition)])


def is_pinned(condition: Any) -> Predicate:
    """Accepts the vertices that a condition lists by id."""
    return Predicate([Atom(AtomKind.PIN.value, condition)])
