"""The loop bodies of one function while it is being lowered, and the scratch memory they use."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field

from sandslash_compiler.ir.nest import Accumulator, Candidates, Loop
from sandslash_compiler.ir.ops import For, Prefetch, Slot, Statement, Variable

_PLURALS = {
    "buffer": "buffers",
    "marks": "marks",
    "places": "places",
    "matrix": "matrices",
    "local_adjacency": "local_adjacencies",
    "fringe": "fringes",
    "accumulator": "accumulators",
    "narrow_accumulator": "narrow_accumulators",
}


@dataclass(eq=False)
class Scope:
    """The body of a loop: set-up, then inner loops by rank, then what uses their sums."""

    loop: Loop
    parent: Scope | None = None
    opening: list[Statement] = field(default_factory=list)  # what comes just before the loop
    closing: list[Statement] = field(default_factory=list)  # and just after it
    head: For | None = None  # the loop, without its body
    setup: list[Statement] = field(default_factory=list)
    inner: dict[tuple[int, Loop, bool, bool], Scope] = field(default_factory=dict)
    after: list[Statement] = field(default_factory=list)
    cleanup: list[Statement] = field(default_factory=list)
    known: dict[Hashable, Variable] = field(default_factory=dict)  # what is computed here already
    slots: dict[Hashable, Slot] = field(default_factory=dict)
    taken: Counter[str] = field(default_factory=Counter)  # scratch memory in use, by kind
    prefetch: Prefetch | None = None
    has_hidden_loops: bool = False  # inside routines that it calls

    @property
    def level(self) -> int:
        return self.loop.level

    def at(self, level: int) -> Scope:
        """The enclosing scope that binds the vertex at a level."""
        scope = self
        while scope.loop.level > level:
            assert scope.parent
            scope = scope.parent
        return scope

    @property
    def depth(self) -> int:
        """How many loops deep its body goes."""
        return max(
            (1 + scope.depth for scope in self.inner.values()), default=self.has_hidden_loops
        )

    def binds_from(self, level: int) -> Candidates | None:
        """What the loop at a level ensures of its vertex."""
        source = self.at(level).loop.source
        if isinstance(source, Accumulator):
            keys = source.loops[-1].source
            return keys.up_to(source.level) if isinstance(keys, Candidates) else None
        return source

    def is_less(self, low: int, high: int) -> bool:
        """Whether the loops themselves ensure that v_low < v_high."""
        source = self.binds_from(max(low, high))
        if source is None:
            return False
        return high in source.less_than if low > high else low in source.greater_than

    def tightest(self, candidates: Candidates) -> tuple[list[int], list[int]]:
        """The upper and the lower bounds that the others do not imply."""
        upper, lower = candidates.less_than, candidates.greater_than
        return (
            [a for a in upper if not any(a != b and self.is_less(b, a) for b in reversed(upper))],
            [a for a in lower if not any(a != b and self.is_less(a, b) for b in reversed(lower))],
        )

    def statements(self) -> tuple[Statement, ...]:
        """The finished body."""
        body = list(self.setup)
        for _, scope in sorted(self.inner.items(), key=lambda item: item[0][0]):
            assert scope.head
            body += scope.opening
            body.append(scope.head._replace(body=scope.statements(), prefetch=scope.prefetch))
            body += scope.closing
        return (*body, *self.after, *self.cleanup)


class Scratch:
    """Allocates a thread's scratch slots. Scopes at one level never run at once, so they share."""

    def __init__(self) -> None:
        self._numbers: dict[str, dict[tuple[int, int], int]] = {}

    def take(self, kind: str, scope: Scope) -> Slot:
        """A slot that nothing else uses while the scope runs."""
        numbers = self._numbers.setdefault(kind, {})
        scope.taken[kind] += 1
        return Slot(kind, numbers.setdefault((scope.level, scope.taken[kind]), len(numbers)))

    def counts(self) -> dict[str, int]:
        """How many slots of each kind were taken, by the names that `ss_needs` has for them."""
        return {_PLURALS[kind]: len(numbers) for kind, numbers in self._numbers.items()}
