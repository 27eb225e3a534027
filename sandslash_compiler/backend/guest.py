"""C from elsewhere that a search hosts in its loops."""

from collections.abc import Callable
from typing import Protocol

from sandslash_compiler.ir.nest import Adjacent


class Guest(Protocol):
    """Its C defines `guest_start` and `guest_finish`, which each thread calls with its worker."""

    def around(self, sweeps: list[str]) -> list[str]:
        """The sweeps of a file, with the guest's own text before and after them."""

    def visit(self, level: int, vertex: Callable[[int], str]) -> str:
        """The condition on which a visited loop passes over the vertex that it has bound."""

    def row(self, adjacent: Adjacent) -> str | None:
        """A list that stands in for these neighbours, if the guest has one."""
