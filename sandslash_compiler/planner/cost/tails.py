"""What it costs to end a search: by visiting each match, or by counting its last vertices."""

from collections.abc import Sequence
from itertools import combinations
from math import prod

from sandslash_compiler.analysis.constraints import EDGE
from sandslash_compiler.analysis.shape import UNRELATED, Pair
from sandslash_compiler.ir.nest import Size, Value, parts
from sandslash_compiler.planner.cost.prefix import Prefix
from sandslash_compiler.planner.cost.prices import common_cost, size_cost, step_cost, turns

_VISIT = 1.5
_PIVOT = 19.0  # for each edge of a root's local graph
_TEST = 12.0  # searching a list for one vertex
_MEMBER = 30.0  # entering a vertex in the graph whose independent sets are counted
_BRANCH = 4.0  # passing over one vertex or edge of it


def visit_cost(prefix: Prefix) -> float:
    """Of acting on each match, when the loops bind every vertex."""
    return _VISIT * turns(prefix)


def pivot_cost(prefix: Prefix, rest: Sequence[int]) -> float:
    """Of counting the rest as a clique, by pivoting."""
    return _PIVOT * turns(prefix.then(rest[0]).then(rest[1])) / 2


def apart_cost(prefix: Prefix, rest: Sequence[int]) -> float:
    """Of counting the rest as an independent set.

    All but two of its vertices take a level of branching, on candidates that have a neighbour.
    """
    first, second, third, *_ = rest
    shape = prefix.context.shape.with_pairs(dict.fromkeys(combinations(rest, 2), UNRELATED))
    free = prefix._replace(context=prefix.context.with_shape(shape))
    joined = prefix._replace(
        context=prefix.context.with_shape(shape.with_pairs({(first, second): Pair(EDGE)}))
    )
    members, pairs = turns(free.then(first)), turns(free.then(first).then(second))
    ends = turns(joined.then(first).then(second))
    # The size of a set that has edges, and how many of its members are on one.
    size = turns(joined.then(first).then(second).then(third)) / ends
    branches = size * min(1, size * ends / pairs) / 2
    passes = prod(1 + branches / level for level in range(1, len(rest) - 1))
    return step_cost(prefix, first) + _MEMBER * members + _BRANCH * ends * passes


def tail_cost(prefix: Prefix, groups: Sequence[list[list[int]]], values: Sequence[Value]) -> float:
    """Of sizing an independent tail's sets, and of testing which bound vertices they hold."""
    cost = sum(size_cost(prefix, twins[0]) for group in groups for twins in group)
    cost += sum(common_cost(prefix, group[0][0], group[1][0]) for group in groups if group[1:])
    sizes = [part for value in values for part in parts(value) if isinstance(part, Size)]
    for size in sizes:
        for level, test in size.maybe_taken:
            when = prefix.back_to(max(level, test.level), prefix.context)
            cost += _TEST * turns(when) * len(test.intersect + test.subtract)
    return cost + turns(prefix) * len(sizes)
