"""The plan's types: nests of loops over sets of vertices.

The loop at level l binds vertex v_l, and level 0 is the root. A nest says what is computed, not
where: the code generator hoists each set and value to the outermost loop that fixes it, and shares
whatever is equal. Counting, listing, existence and local counts differ only in the last step.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import field, replace
from typing import NamedTuple

from sandslash_compiler.analysis.constraints import EDGE, EdgeConstraint, reverse
from sandslash_compiler.analysis.predicates import ANY, Predicate
from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.frozen import frozen


class Relation(NamedTuple):
    """A sorted adjacency structure: the pairs that satisfy an edge constraint and two predicates.

    Labels, conditions and directions end here: a kernel is only handed relations.
    """

    constraint: EdgeConstraint = EDGE
    source: Predicate = ANY
    target: Predicate = ANY

    def reversed(self) -> Relation:
        return Relation(reverse(self.constraint), self.target, self.source)


class Adjacent(NamedTuple):
    """The neighbours of v_level in a relation."""

    level: int
    relation: Relation


class Candidates(NamedTuple):
    """An intersection of neighbourhoods, less others, between bounds. All are sorted by level."""

    intersect: tuple[Adjacent, ...]
    subtract: tuple[Adjacent, ...] = ()
    less_than: tuple[int, ...] = ()  # members are numbered below the vertices at these levels
    greater_than: tuple[int, ...] = ()

    @property
    def level(self) -> int:
        """The level at which the set is known."""
        return max(
            [a.level for a in self.intersect + self.subtract]
            + [*self.less_than, *self.greater_than]
        )

    def up_to(self, level: int) -> Candidates:
        """What the levels up to this one demand."""
        return Candidates(
            tuple(a for a in self.intersect if a.level <= level),
            tuple(a for a in self.subtract if a.level <= level),
            tuple(bound for bound in self.less_than if bound <= level),
            tuple(bound for bound in self.greater_than if bound <= level),
        )

    def intersection(self, other: Candidates) -> Candidates:
        return Candidates(
            tuple(sorted({*self.intersect, *other.intersect})),
            tuple(sorted({*self.subtract, *other.subtract})),
            tuple(sorted({*self.less_than, *other.less_than})),
            tuple(sorted({*self.greater_than, *other.greater_than})),
        )


@frozen
class Constant:
    value: int


@frozen
class VertexValue:
    table: int
    level: int


@frozen
class EdgeValue:
    """A table's entry for the edge from an earlier vertex to the one at `level`."""

    weight: Weight
    start: Adjacent
    level: int


@frozen
class Size:
    """How many candidates there are, less those that the match has already taken."""

    candidates: Candidates
    taken: int = 0
    maybe_taken: tuple[tuple[int, Candidates], ...] = ()  # a level, and what is left to test


@frozen
class Routine:
    """A count that a routine of the C runtime makes of other values, such as a binomial.

    `runtime_c/interpreter/operations.h` lists the routines.
    """

    name: str
    operands: tuple[Value, ...]


@frozen
class CliqueCount:
    """The cliques of a size among some candidates: how many, or whether there is one."""

    candidates: Candidates
    relation: Relation
    size: int
    only_whether: bool = False


@frozen
class IndependentSets:
    """The ways to choose `size` candidates of which no two are in a symmetric relation."""

    candidates: Candidates
    relation: Relation
    size: int


@frozen
class Sum:
    """The sum, over a loop, of the product of its factors."""

    loop: Loop


@frozen
class Accumulator:
    """A per-thread table: for each vertex that the last loop reaches, the sum of the products."""

    loops: tuple[Loop, ...]

    @property
    def level(self) -> int:
        """The level at which it is filled, and for whose duration it holds."""
        return self.loops[0].level - 1

    @property
    def is_narrow(self) -> bool:
        """Whether each entry counts the images of a single vertex, and so fits in 32 bits."""
        factors = [factor for loop in self.loops for factor in loop.factors]
        return len(self.loops) + len(factors) <= 2 and all(isinstance(f, Size) for f in factors)


@frozen
class Lookup:
    accumulator: Accumulator
    level: int


@frozen
class RowChoices:
    """The ways to choose a row for each edge so that the joint conditions hold, as far as known.

    Unless it `counts` them, it is 1 if there is a way.
    """

    numbers: tuple[int, ...]  # the `Node.joint` of each level so far
    counts: bool = False


Value = (
    Constant
    | VertexValue
    | EdgeValue
    | Size
    | Routine
    | CliqueCount
    | IndependentSets
    | Sum
    | Lookup
    | RowChoices
)


class Require(NamedTuple):
    value: Value
    least: int = 1
    most: int | None = None


@frozen
class Loop:
    """One level. Its tests come first, and pass over a vertex that fails them."""

    level: int
    source: Candidates | Accumulator | None  # an accumulator gives its keys; the root has no source
    factors: tuple[Value, ...] = ()
    predicate: Predicate = ANY  # the root's; below the root, relations see to it
    distinct: tuple[int, ...] = ()  # earlier levels that could hold the same vertex
    ascending: tuple[tuple[int, int], ...] = ()  # partial orders that no slice enforces
    min_degree: int = 0
    requires: tuple[Require, ...] = ()
    visited: bool = False  # the user's hooks see each vertex that passes, and may refuse it
    joint: bool = False  # whether joint conditions speak of its vertex
    timely: tuple[int, ...] = ()  # as in RowChoices, if windows on times may narrow the source
    fringe: int = 0  # if it leaves the local vertices: the fewest of them that a match joins it to
    vertex: int = field(default=0, compare=False)  # the shape's own number for it, for people

    @property
    def header(self) -> Loop:
        """Loops with one header can run as one."""
        return replace(self, factors=())


@frozen
class AddTotal:
    total: int


@frozen
class AddToVertex:
    table: int
    level: int


@frozen
class AddToEdge:
    weight: Weight
    start: Adjacent
    level: int


@frozen
class Emit:
    """Hand the match to the caller."""


@frozen
class StopAtFirst:
    """End the whole search."""


Action = AddTotal | AddToVertex | AddToEdge | Emit | StopAtFirst


@frozen
class Nest:
    """Loops, one inside another. The innermost acts on the product of all their factors."""

    loops: tuple[Loop, ...]
    actions: tuple[Action, ...]
    local_vertices: Candidates | None = None  # the root's neighbours, when searched as a bit matrix
    min_local_vertices: int = 0  # a smaller universe holds no match
    cost: float = 0
    purpose: str = ""  # for people; made of digits and signs only, never of a user's text


def parts(node: Value | Loop | Accumulator) -> Iterator[Value | Loop | Accumulator]:
    """The node and everything that it is made of."""
    yield node
    children: tuple[Value | Loop | Accumulator, ...] = ()
    match node:
        case Loop(source=source):
            children = (*node.factors, *(require.value for require in node.requires))
            children += (source,) if isinstance(source, Accumulator) else ()
        case Accumulator(loops):
            children = loops
        case Sum(loop):
            children = (loop,)
        case Lookup(accumulator):
            children = (accumulator,)
        case Routine(_, operands):
            children = operands
    for child in children:
        yield from parts(child)


def nest_parts(nest: Nest) -> Iterator[Value | Loop | Accumulator]:
    for loop in nest.loops:
        yield from parts(loop)
