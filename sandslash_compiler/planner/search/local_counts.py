"""Counts for each vertex or edge, from a search that may count its last vertices unvisited.

Each vertex that the loops bind gains all the ways to finish the match. For a vertex of the tail, a
further nest binds that one too, and counts the rest. One twin stands for all of its class.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.analysis.symmetry import twin_classes
from sandslash_compiler.ir.nest import Action, AddToEdge, AddToVertex, Adjacent, Nest, Relation
from sandslash_compiler.planner.cost.prices import turns, unit_price
from sandslash_compiler.planner.search.nests import SearchPlan, nest_of
from sandslash_compiler.planner.search.order import MatchingOrder, order_through

Ends = tuple[int, ...]  # a vertex, or the two of an edge


def local_count_nests(search: SearchPlan, anchors: Sequence[Ends], table: int) -> Iterator[Nest]:
    """The nests that fill one table. `anchors` must be a union of orbits."""
    groups: dict[Ends, list[Ends]] = {}
    for ends in _one_of_each_kind(search, anchors):
        groups.setdefault(tuple(sorted(set(ends) - set(search.order))), []).append(ends)
    for unbound, group in groups.items():
        matching = order_through(search.matching, unbound)
        actions = tuple(_action(matching, ends, table) for ends in group)
        additions = len(actions) * turns(matching.prefix) if matching.is_priced else 0
        yield replace(
            nest_of(matching._replace(cost=matching.cost + unit_price("SCATTER") * additions)),
            actions=actions,
        )


def _one_of_each_kind(search: SearchPlan, anchors: Sequence[Ends]) -> list[Ends]:
    """Ends that differ only by twins in the tail are met by the same loops."""
    tail = [v for v in range(search.pattern.size) if v not in search.order]
    twins = {v: members for members in twin_classes(search.pattern, tail) for v in members}

    def first_of_its_kind(ends: Ends) -> Ends:
        chosen: list[int] = []
        for v in ends:
            chosen.append(next(u for u in twins.get(v, [v]) if u not in chosen))
        return tuple(chosen)

    return list(dict.fromkeys(map(first_of_its_kind, anchors)))


def _action(matching: MatchingOrder, ends: Ends, table: int) -> Action:
    levels = [matching.prefix.order.index(v) for v in ends]
    if len(levels) == 1:
        return AddToVertex(table, levels[0])
    weight = Weight(table, 1 if levels[0] < levels[1] else -1)
    return AddToEdge(weight, Adjacent(min(levels), Relation()), max(levels))
