"""A generated program, as it is cached: C text, and what to hand each function."""

from typing import NamedTuple

from sandslash_compiler.analysis.predicates import Predicate
from sandslash_compiler.analysis.shape import Shape, Weight
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.ir.program import Formula
from sandslash_compiler.ir.tables import Table

# What a sweep may read, besides relations, tables and kinds of vertex.
IDS, INDEX_STARTS, INDEX_MEMBERS = "ids", "starts", "members"


class Sweep(NamedTuple):
    """A function that runs some nests from every root."""

    function: str
    inputs: tuple[Relation | Weight | Predicate | str, ...]
    outputs: tuple[Weight, ...] = ()  # what is added at one end of each edge, or to each vertex
    totals: tuple[int, ...] = ()
    counters: int = 0
    row_width: int = 0
    depth: int = 2  # a root's work grows as this power of its number of neighbours
    oriented: bool = False  # whether only its neighbours of higher degree count in that
    share: float = 1.0  # of the program's work
    summary: str = ""
    file: int = 0


class Mirror(NamedTuple):
    """Completes these per-edge tables before a sweep reads them."""

    tables: tuple[Weight, ...]
    file: int = 0


class Executable(NamedTuple):
    files: tuple[str, ...]
    steps: tuple[Sweep | Mirror, ...]
    tables: tuple[Table, ...]
    formulas: tuple[Formula, ...]
    wide: bool
    searched: tuple[Shape, ...] = ()  # the shapes that filtered kinds refer to
    order: tuple[int, ...] = ()  # the first search's vertex at each level
