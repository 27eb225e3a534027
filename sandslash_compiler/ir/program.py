"""A whole plan: nests, the tables that pass between them, and the formulas that end it."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from sandslash_compiler.analysis.shape import Shape, Weight
from sandslash_compiler.frozen import frozen
from sandslash_compiler.ir.nest import (
    AddToEdge,
    AddToVertex,
    Candidates,
    EdgeValue,
    Loop,
    Nest,
    VertexValue,
    nest_parts,
)
from sandslash_compiler.ir.tables import Table


class Formula(NamedTuple):
    """One answer: a sum of totals, or of tables entry by entry, divided exactly."""

    answer: int  # which of the job's answers it is
    terms: tuple[tuple[Weight, int], ...]  # a total stands here as the table of its number
    divisor: int = 1

    def evaluate(self, totals: Mapping[int, int]) -> int:
        whole = sum(totals[total] * times for (total, _), times in self.terms)
        matches, left = divmod(whole, self.divisor)
        assert matches >= 0 and not left, "the formula does not give a count"
        return matches


class Outline(NamedTuple):
    """The main loops of one query, by its own vertices."""

    order: tuple[int, ...]  # the vertex that each loop binds; the rest are counted by arithmetic
    ascending: tuple[tuple[int, int], ...]
    is_priced: bool = True  # False for a pattern too large for the cost model


@frozen
class Program:
    """Either searches for matches, or derives their number from homomorphism counts."""

    nests: tuple[Nest, ...]  # each after those whose tables it reads
    formulas: tuple[Formula, ...]
    cost: float
    outlines: tuple[Outline, ...] = ()  # one for each formula
    tables: tuple[Table, ...] = ()
    totals: tuple[Shape, ...] = ()  # the term behind each total, when derived
    searches: tuple[Shape, ...] = ()  # the shape behind each formula, when searched for
    wide: bool = False  # whether counts need 128 bits
    indexed: bool = False  # whether sets may be read from the triangle index

    def filled_tables(self) -> list[int]:
        """The planner considers more tables than it uses."""
        return sorted({table for nest in self.nests for table in tables_written(nest)})

    def one_sided_tables(self) -> set[int]:
        """The symmetric tables of edges that are read only at the end where they are filled."""
        sides: dict[int, set[int]] = {}
        for nest in self.nests:
            loops = [part for part in nest_parts(nest) if isinstance(part, Loop)]
            uses = [(factor, loop) for loop in loops for factor in loop.factors]
            for use, loop in (*uses, *((action, None) for action in nest.actions)):
                if isinstance(use, EdgeValue | AddToEdge):
                    side = _side(loop or nest.loops[use.level], use.start.level)
                    sides.setdefault(use.weight.table, set()).add(side)
        return {t for t, used in sides.items() if self.tables[t].symmetric and used in ({1}, {-1})}

    def sweeps(self) -> list[list[Nest]]:
        """The nests in rounds. A round reads only what earlier rounds wrote."""
        ready: dict[int, int] = {}
        groups: dict[Hashable, list[Nest]] = {}
        for nest in self.nests:
            groups.setdefault(destination(nest), []).append(nest)
        rounds: dict[int, list[Nest]] = {}
        for group in groups.values():
            after = max((ready[w.table] for n in group for w in tables_read(n)), default=0)
            ready |= dict.fromkeys(tables_written(group[0]), after + 1)
            rounds.setdefault(after, []).extend(group)
        return [rounds[number] for number in sorted(rounds)]


def _side(loop: Loop, level: int) -> int:
    """1 if the loop's vertex is sure to be numbered above the level's, -1 if below, or else 0."""
    if not isinstance(loop.source, Candidates):
        return 0
    return (level in loop.source.greater_than) - (level in loop.source.less_than)


def tables_read(nest: Nest) -> list[Weight]:
    return [
        part.weight if isinstance(part, EdgeValue) else Weight(part.table, 0)
        for part in nest_parts(nest)
        if isinstance(part, EdgeValue | VertexValue)
    ]


def tables_written(nest: Nest) -> list[int]:
    return [
        action.table if isinstance(action, AddToVertex) else action.weight.table
        for action in nest.actions
        if isinstance(action, AddToVertex | AddToEdge)
    ]


def destination(nest: Nest) -> Hashable:
    """Nests with one destination add to the same sums, and so must run in one sweep."""
    return frozenset(tables_written(nest)) or nest.actions
