"""The C blocks of one function, and the scratch memory that they use."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field

from sandslash_compiler.ir.nest import Accumulator, Candidates, Loop


@dataclass(eq=False)
class Scope:
    """The body of a loop: set-up, then inner loops by rank, then what uses their sums."""

    loop: Loop
    parent: Scope | None = None
    opening: Callable[[], str] = str  # asked for last, when all that the body uses is known
    setup: list[str] = field(default_factory=list)
    inner: dict[tuple[int, Loop, bool, bool], Scope] = field(default_factory=dict)
    after: list[str] = field(default_factory=list)
    cleanup: list[str] = field(default_factory=list)
    names: dict[Hashable, str] = field(default_factory=dict)  # of what is computed here already
    taken: Counter[str] = field(default_factory=Counter)  # scratch memory in use, by kind
    fetched: tuple[str, bool] | None = None  # the first list of this loop's vertex that is read
    has_hidden_loops: bool = False

    @property
    def level(self) -> int:
        return self.loop.level

    def at(self, level: int) -> Scope:
        scope = self
        while scope.level > level:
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

    def is_below(self, low: int, high: int) -> bool:
        """Whether the loops themselves ensure that v_low < v_high."""
        source = self.binds_from(max(low, high))
        return source is not None and (
            high in source.less_than if low > high else low in source.greater_than
        )

    def tightest(self, candidates: Candidates) -> tuple[list[int], list[int]]:
        """The upper and the lower bounds that the others do not imply."""
        under, over = candidates.less_than, candidates.greater_than
        return (
            [a for a in under if not any(a != b and self.is_below(b, a) for b in reversed(under))],
            [a for a in over if not any(a != b and self.is_below(a, b) for b in reversed(over))],
        )

    def lines(self) -> Iterator[str]:
        for statement in self.setup:
            yield from statement.splitlines()
        for _, scope in sorted(self.inner.items(), key=lambda item: item[0][0]):
            yield from scope.opening().splitlines()
            yield from ("    " + line for line in scope.lines())
            yield "}"
        for statement in self.after + self.cleanup:
            yield from statement.splitlines()


class Scratch:
    """Numbers a thread's buffers. Scopes at one level never run at once, so they share theirs."""

    def __init__(self) -> None:
        self.numbers: dict[str, dict[tuple[int, int], int]] = {}

    def take(self, kind: str, scope: Scope) -> int:
        numbers = self.numbers.setdefault(kind, {})
        scope.taken[kind] += 1
        return numbers.setdefault((scope.level, scope.taken[kind]), len(numbers))

    def counts(self) -> dict[str, int]:
        return {kind: len(numbers) for kind, numbers in self.numbers.items()}
