"""Which tables to fill. One that is too dear for any single count may pay off across several."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Protocol, TypeVar

_MAX_TRIED = 24  # tables, in each round of the search
_ROUNDS = 3


class Priced(Protocol):
    """One way to compute a total or a table."""

    @property
    def tables(self) -> frozenset[int]:
        """The tables that it reads."""

    @property
    def cost(self) -> float:
        """Its own cost, without that of filling those tables."""


Way = TypeVar("Way", bound=Priced)


def cheapest(
    totals: Sequence[Sequence[Way]], tables: Mapping[int, Sequence[Way]], wanted: frozenset[int]
) -> tuple[list[Way], dict[int, Way]]:
    """One way for each total, and for each table that is wanted or read.

    Tables are given, and returned, each after those that it may read. This is facility location,
    by local search: take one more table as paid for, let all choose again, and keep what is better.
    """

    def choose(paid: frozenset[int]) -> tuple[float, list[Way], dict[int, Way]]:
        prices: dict[int, float] = {}
        picks: dict[int, Way] = {}

        def price(way: Way) -> float:
            return way.cost + sum(prices[table] for table in sorted(way.tables))

        for table, ways in tables.items():
            picks[table] = min(ways, key=price)
            prices[table] = 0 if table in paid else price(picks[table])
        chosen = [min(ways, key=price) for ways in totals]
        needed = set(wanted).union(*(way.tables for way in chosen))
        for table in reversed(picks):
            if table in needed:
                needed |= picks[table].tables
        filled = {table: way for table, way in picks.items() if table in needed}
        return sum(way.cost for way in (*chosen, *filled.values())), chosen, filled

    every_way = [way for ways in (*totals, *tables.values()) for way in ways]
    readers = Counter(table for way in every_way for table in sorted(way.tables))
    best = choose(wanted)
    for _ in range(_ROUNDS):
        before = best[0]
        others = [
            table for table, times in readers.most_common() if times > 1 and table not in best[2]
        ]
        for extra in ([], *([table] for table in others[:_MAX_TRIED])):
            best = min(best, choose(frozenset([*best[2], *extra])), key=lambda choice: choice[0])
        if best[0] == before:
            break
    return best[1:]
