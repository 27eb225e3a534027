"""What the steps of a prefix cost, in rough nanoseconds of one core. Only the ratios matter."""

from __future__ import annotations

from itertools import pairwise
from math import prod

from sandslash_compiler.analysis.masks import around, members
from sandslash_compiler.ir.nest import Candidates, Relation
from sandslash_compiler.planner.cost.context import Reach
from sandslash_compiler.planner.cost.prefix import Prefix

_STEP = 0.4  # one turn of a loop
_LIST = 7.0  # starting a loop, or finding a list to run it over
_KEPT_ROW = 2.0  # finding a list in the root's local graph
_NEW_ROW = 50.0  # entering one there, apart from its members
_INDEXED = 32.0  # finding one in the triangle index, which is seldom in the cache
_MEET = 6.0  # choosing how to intersect two lists
_SLICE = 8.0  # searching a list for a bound
_PROBE = 0.35  # testing one member of a list against the marks
_GALLOP = 6.0  # searching a long list for one member of a short one
_MARK = 1.0
_INDEX = 0.5  # a share of building the index, for each step from a hub to a neighbour's neighbour
_WEDGE = (0b010, 0), (0b101, 0b001), (0b010, 0)
_WORD = 0.15  # one word of a bit set
_BIT_STEP = 1.2
_BIT_LOOP = 4.0
SCATTER = 2.0  # an addition to a table that all threads share


def matrix_cost(prefix: Prefix) -> float:
    """Of filling every root's bit matrix."""
    assert prefix.local_vertices
    model = prefix.context.model
    share = prod(map(model.predicate_share, (n.predicate for n in prefix.context.shape.nodes[:2])))
    less_than, greater_than = (
        bool(prefix.local_vertices.less_than),
        bool(prefix.local_vertices.greater_than),
    )
    # Root, row and column, in that order. A column is numbered below its row.
    rows = model.count(((2, 2 * less_than), (1, 1 * greater_than)))
    probes = model.count(((2, 6 * less_than), (5, 4 + greater_than), (2, 1 * greater_than)))
    edges = model.count(((6, 6 * less_than), (5, 4 + greater_than), (3, 1 * greater_than)))
    words = model.count(((6, 6 * less_than), (1, 1 * greater_than), (1, 1 * greater_than))) / 64
    return share * (3 * _LIST * rows + 1.3 * _PROBE * probes + 2 * edges + 3 * _WORD * words)


def loop_cost(prefix: Prefix) -> float:
    """Of running the innermost loop, apart from finding its set."""
    if prefix.local_vertices:
        return _BIT_STEP * prefix.turns() + _BIT_LOOP * prefix.turns(-2) + _words(prefix, -2)
    return _STEP * prefix.turns() + _LIST * prefix.turns(-2)


def set_cost(prefix: Prefix, vertex: int, only_size: bool = False) -> float:
    """Of finding the candidates of a vertex that is not bound yet."""
    known = prefix.context.set_costs
    key = prefix.reach, prefix.order, bool(prefix.local_vertices), vertex, only_size
    if key not in known:
        known[key] = _set_cost(prefix, vertex, only_size)
    return known[key]


def _set_cost(prefix: Prefix, vertex: int, only_size: bool) -> float:
    wanted = prefix.candidates(vertex)
    if prefix.local_vertices:
        levels = {a.level for a in wanted.intersect + wanted.subtract}.union(
            wanted.less_than, wanted.greater_than
        )
        cost = sum(0.5 * prefix.turns(level) + _words(prefix, level) for level in levels - {0})
        return cost * (1.2 if wanted.greater_than else 1)
    first = wanted.intersect[0].level
    parents, cost = 1 << prefix.order[first], 0.0
    for earlier, (level, _) in pairwise(wanted.intersect):
        parent = 1 << prefix.order[level]
        kept = 0  # an earlier parent whose list this one's has been narrowed by
        if first == 0 and level > 1 and prefix.context.options.enabled("cone"):
            kept = 1 << prefix.order[0]
            cost += _KEPT_ROW * prefix.turns(level) + _local_rows_cost(prefix, level, vertex)
        elif kept := _indexed_with(prefix, level, vertex, parents):
            cost += _INDEXED * prefix.turns(level) + _INDEX * prefix.context.model.count(_WEDGE)
        if parents != kept:
            probing = _PROBE * _members(prefix, level, vertex, parent | kept)
            probing *= 1 if only_size and level == wanted.level else 1.4
            cost += min(probing, _GALLOP * _members(prefix, level, vertex, parents))
            cost += _MARK * _members(prefix, earlier.level, vertex, parents)
            cost += (_LIST + _MEET) * prefix.turns(level)
        parents |= parent
    for level, _ in wanted.subtract:
        cost += _MARK * _members(prefix, max(level, first), vertex, 1 << prefix.order[level])
        cost += _PROBE * _members(prefix, wanted.level, vertex, parents)
    return cost + _SLICE * prefix.turns(wanted.level) * _searches(wanted)


def _indexed_with(prefix: Prefix, level: int, vertex: int, parents: int) -> int:
    """One of the parents, other than the root, that shares a plain edge's list with v_level."""
    context, owner = prefix.context, prefix.order[level]
    if not context.options.enabled("index") or context.relation(owner, vertex) != Relation():
        return 0
    adjacent = parents & context.adjacent[owner] & ~(1 << prefix.order[0])
    return adjacent & -adjacent


def common_cost(prefix: Prefix, first: int, second: int) -> float:
    """Of counting the candidates that two vertices share, unless one set holds the other."""
    one, other = (prefix.context.adjacent[v] & prefix.fixed for v in (first, second))
    if one & other in (one, other):
        return 0
    level = max(map(prefix.order.index, members(one | other)))
    scanned = _members(prefix, level, first, 1 << prefix.order[level])
    return _LIST * prefix.turns(level) + _PROBE * scanned


def slots_cost(prefix: Prefix, level: int, vertex: int) -> float:
    """Of noting where each neighbour of v_level stands in its list."""
    return _MARK * _members(prefix, level, vertex, 1 << prefix.order[level], bounded=False)


def _members(prefix: Prefix, level: int, vertex: int, parents: int, bounded: bool = True) -> float:
    """The sizes of a set, summed over all turns of the loop at `level`."""
    reach = prefix.reach[level]
    return prefix.context.extended(reach, vertex, parents, reach.bound * bounded)


def _words(prefix: Prefix, level: int) -> float:
    assert prefix.local_vertices
    root = prefix.order[0]
    bounds = (1 << root) * bool(
        prefix.local_vertices.less_than or prefix.local_vertices.greater_than
    )
    return (
        _WORD * prefix.context.extended(prefix.reach[level], int(root == 0), 1 << root, bounds) / 64
    )


def _local_rows_cost(prefix: Prefix, level: int, vertex: int) -> float:
    """A row is found once for each root and each vertex that the root reaches."""
    context, root, owner = prefix.context, 1 << prefix.order[0], 1 << prefix.order[level]
    pairs = Reach(root | owner)
    if not context.adjacent[prefix.order[0]] & owner:
        others = (prefix.reach[level].bound | prefix.reach[level].witnesses) & ~pairs.bound
        between = around(context.adjacent, root) & around(context.adjacent, owner) & others
        pairs = (
            Reach(pairs.bound, between & -between, pairs.bound) if between else prefix.reach[level]
        )
    finding = min(
        _PROBE * context.extended(pairs, vertex, owner, root),
        _GALLOP * context.extended(pairs, vertex, root, root),
    )
    return min(1, prefix.turns(level) / context.count(pairs)) * (
        _NEW_ROW * context.count(pairs) + finding
    )


def _searches(wanted: Candidates) -> int:
    """A bound at a list's own vertex is free, and so is any bound that it implies."""
    last = wanted.intersect[-1].level
    return sum(
        bool(bounds) and (last not in bounds or bounds[-1] > last)
        for bounds in (wanted.less_than, wanted.greater_than)
    )
