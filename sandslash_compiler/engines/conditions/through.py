"""The matches that hold some vertex, in any role, as searches that each start from a pinned vertex.

A match that holds one given vertex has it in exactly one orbit of the pattern, so there is a search
for each orbit. Mappings that hold any of several are split by the first pattern vertex that is one
of them.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.analysis.shape import pattern_orbits
from sandslash_compiler.frontend.conditions.tree import (
    Condition,
    Expression,
    conjuncts,
    is_one_of,
    joined,
    named_vertex,
)
from sandslash_compiler.frontend.pattern import Pattern


class Through(NamedTuple):
    """A pattern, split into its first `through` condition and the rest."""

    rest: Pattern
    ids: Sequence[str]
    place: str

    def by_orbit(self) -> dict[int, Pattern]:
        """For the first vertex of each orbit, the pattern in which it is one of the ids."""
        return {orbit[0]: self._pinned(orbit[0], ()) for orbit in pattern_orbits(self.rest)}

    def by_position(self) -> list[Pattern]:
        """Patterns whose mappings together are those of the whole, each once."""
        return [self._pinned(v, range(v)) for v in range(self.rest.size)]

    def terms(self) -> list[tuple[Pattern, int]]:
        """Patterns, and how many mappings of the whole each of their matches stands for."""
        if len(self.ids) == 1:
            return [(each, automorphism_count(self.rest)) for each in self.by_orbit().values()]
        return [(each, automorphism_count(each)) for each in self.by_position()]

    def _pinned(self, vertex: int, others: Sequence[int]) -> Pattern:
        def test(v: int) -> Expression:
            return is_one_of(named_vertex(self.rest.vertices[v]), self.ids)

        tests = [test(vertex), *(Expression("not", (test(v),)) for v in others)]
        return self.rest.replace(where=Condition(joined("and", tests), self.place))


@lru_cache(maxsize=1 << 8)
def through_of(pattern: Pattern) -> Through | None:
    """None unless `through` must hold whatever else does."""
    for number, condition in enumerate(pattern.conditions):
        tests = list(conjuncts(condition.expression))
        if through := next((test for test in tests if test.operator == "through"), None):
            others = [Condition(test, condition.place) for test in tests if test != through]
            before, after = pattern.conditions[:number], pattern.conditions[number + 1 :]
            rest = pattern.with_conditions((*before, *others, *after))
            return Through(rest, [each.text for each in through.operands], condition.place)
    return None
