"""A lowered program's steps, and the arrays that pass between them.

This is the whole wiring: the Python runner and a standalone program's `main` both just follow it.
"""

from __future__ import annotations

from enum import StrEnum, auto
from typing import TYPE_CHECKING, NamedTuple

from sandslash_compiler.analysis.predicates import Predicate
from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.ir.nest import Relation

if TYPE_CHECKING:
    from sandslash_compiler.ir.ops import Function


class TableArray(NamedTuple):
    """A table's entries: what was added at one end of each edge, or when `mirrored` at both."""

    weight: Weight
    edges: Relation | None  # whose edges index it; None for a table of vertices
    narrow: bool
    mirrored: bool = False

    @property
    def name(self) -> str:
        """Its name in C."""
        stem = "mirrored" if self.mirrored else "table"
        return f"{stem}{self.weight.table}{'_reversed' if self.weight.side < 0 else ''}"


class GraphArray(StrEnum):
    """The arrays that depend on the graph alone."""

    IDS = auto()
    INDEX_STARTS = auto()
    INDEX_MEMBERS = auto()


class JointInput(NamedTuple):
    """One of the arrays of `runtime_c/conditions.h`: a test, or without numbers the data."""

    numbers: tuple[int, ...] = ()  # the `Node.joint` of each level so far
    counts: bool = False
    guides: bool = False  # it finds the last level's candidates by time, and tests nothing


# A relation takes three of a call's arrays. A predicate stands for a mask over the vertices.
Input = Relation | TableArray | Predicate | GraphArray | JointInput


class Step(NamedTuple):
    """One call of a C function: a sweep over every root, or a routine of the runtime."""

    function: str
    inputs: tuple[Input, ...]
    outputs: tuple[TableArray, ...] = ()
    totals: tuple[int, ...] = ()
    counters: int = 0
    row_width: int = 0
    numbers: tuple[int, ...] = ()  # after those that every step gets
    tasks: int | None = None  # None: the roots
    depth: int = 2  # a root's work grows as this power of its number of neighbours
    oriented: bool = False  # whether only its lesser neighbours count in that
    cost: float = 0  # as the planner estimated it
    summary: str = ""
    file: int | None = None  # the C file that holds a sweep; None for a routine


class OutputLayout(NamedTuple):
    """How threads share one of a sweep's outputs."""

    edges: int  # the input that is the relation whose edges index it; -1 for vertices
    narrow: bool
    scattered: bool  # whether a root adds to entries other than its own


class Sweep(NamedTuple):
    """The code of a step that runs some nests from every root."""

    step: Step
    functions: tuple[Function, ...]
    needs: dict[str, int]  # each thread's scratch memory, as the fields of `ss_needs`
    outputs: tuple[OutputLayout, ...]


class RuntimeSettings(NamedTuple):
    """The choices that hold for all the routines that a program calls."""

    wide: bool = False  # whether counts take 128 bits
    simd: bool = True
    marks: bool = True
    gallop: bool = True
    level: int = 3  # of the C compiler's optimisation: 2 inlines less, and so builds sooner


class LoweredProgram(NamedTuple):
    steps: tuple[Step, ...]
    sweeps: tuple[Sweep, ...]
    settings: RuntimeSettings
    hoisted: bool = False  # whether some set is computed outside a loop that uses it
