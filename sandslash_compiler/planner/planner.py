"""Chooses between searching for matches and deriving their number, and builds the program."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from math import inf
from typing import NamedTuple

from sandslash_compiler import activity, jit
from sandslash_compiler.analysis.shape import Shape, Weight
from sandslash_compiler.analysis.symmetry import group_order
from sandslash_compiler.ir.nest import (
    AddTotal,
    Emit,
    Nest,
    Relation,
    StopAtFirst,
)
from sandslash_compiler.ir.program import Formula, Program
from sandslash_compiler.ir.tables import Table
from sandslash_compiler.planner.budget import SearchBudget
from sandslash_compiler.planner.context import PlanContext
from sandslash_compiler.planner.formula.basis import (
    TooManyTermsError,
    anti_edges,
    expandable,
    homomorphism_terms,
)
from sandslash_compiler.planner.formula.decompose import Decomposer
from sandslash_compiler.planner.query import Query
from sandslash_compiler.planner.search.local_counts import local_count_nests
from sandslash_compiler.planner.search.nests import SearchPlan, search_plan
from sandslash_compiler.planner.search.order import SearchMode

_MANY_QUERIES = 10  # if they share their terms, searching for each is not worth pricing
_SHARED_TERMS = 4  # for each query, at most, when they do
_MANY_TO_KEEP = 100  # queries, whose terms are then kept on disk for the next graph
_MAX_TERMS = 5000
_MARGIN = 0.9  # in a near tie, the search is simpler to read and quicker to build
# What a further term must save, for the time that it takes to plan and lower, or to build too.
_TERM_PRICE, _BUILT_TERM_PRICE = 5e6, 2e7
_FREE_BUILT_TERMS = 30  # for each query, and each vertex or edge that it counts by
# A rough search is planned as if no more than this were at stake. A finer one may be this many
# times cheaper, and is planned if that could matter.
_ROUGH_STAKE, _ROUGHNESS = 3e7, 20
_EARLY_END_STAKE = 3e8  # a search for one match, or for the first few, seldom runs its full course


class Plan(NamedTuple):
    """The programs that together answer a job's queries."""

    programs: list[Program]
    declined: list[tuple[str, float]]  # the other way, if it was priced too


def plan(job: str, queries: Sequence[Query], context: PlanContext) -> Plan:
    """`job` is "count", "local", "list", "mappings" or "exists"."""
    numbered = dict(enumerate(queries))
    derivable = {i: q for i, q in numbered.items() if can_derive(job, q, context)}
    rest = {i: q for i, q in numbered.items() if i not in derivable}
    # A clique is its own only term, and has no cut.
    if all(job == "count" and _is_large_clique(query.shape) for query in derivable.values()):
        return Plan([searched(job, numbered, context)], [])
    formula, search = _both_ways(job, derivable, context)
    if formula and (not search or formula.cost < _MARGIN * search.cost):
        programs = [formula, searched(job, rest, context)] if rest else [formula]
        return Plan(programs, [("search", search.cost)] if search else [])
    whole = search if search and not rest else searched(job, numbered, context)
    return Plan([whole], [("derivation", formula.cost)] if formula else [])


def _both_ways(
    job: str, queries: dict[int, Query], context: PlanContext
) -> tuple[Program | None, Program | None]:
    """A formula and a search, as far as each is worth planning.

    A rough search comes first, and its cost is the most that any further planning can save. That
    limits the terms of a formula. The better of the two limits the effort for a finer search.
    """
    if len(queries) >= _MANY_QUERIES and (
        formula := derived(queries, context, _SHARED_TERMS * len(queries))
    ):
        return formula, None
    if context.thorough:
        search = searched(job, queries, context)
        free = _FREE_BUILT_TERMS * sum(len(query.anchors) or 1 for query in queries.values())
        most = min(free + search.cost / _BUILT_TERM_PRICE, _MAX_TERMS)
        return None if context.is_instant(search.cost) else derived(queries, context, most), search
    search = searched(job, queries, context, _ROUGH_STAKE)
    formula = derived(queries, context, min(search.cost / _TERM_PRICE, _MAX_TERMS), search.cost)
    rival = formula.cost if formula else inf
    if min(search.cost, rival) > 2 * _ROUGH_STAKE and search.cost < _ROUGHNESS * rival:
        search = min(search, searched(job, queries, context, rival), key=lambda each: each.cost)
    return formula, search


def _is_large_clique(shape: Shape) -> bool:
    return shape.size > 3 and shape.is_clique(range(shape.size))


def can_derive(job: str, query: Query, context: PlanContext) -> bool:
    """Whether a formula is allowed for this query."""
    options, shape = context.options, query.shape
    return (
        job in ("count", "local")
        and not context.trivial
        and not query.order
        and not (shape.joint or shape.pinned)  # tables cover all vertices, and know no joint test
        and context.count_bits is not None
        and all(map(options.enabled, ("cut", "sb", "dag", "mo")))
        and shape.size <= context.model.most_vertices
        and expandable(shape)
        and (options.enabled("basis") or not anti_edges(shape))
    )


def derived(
    queries: dict[int, Query], context: PlanContext, most: float, rival: float = inf
) -> Program | None:
    """Counts by arithmetic over shared tables.

    None if that takes more than `most` terms, or is sure to cost more than the rival.
    """
    asked = tuple(queries.values())
    expand = partial(_expansion, asked, most)
    expansion = jit.cached_value((asked, most), expand) if asked[_MANY_TO_KEEP:] else expand()
    if not expansion:
        return None
    terms, combinations = expansion
    # The index covers the whole graph, of which a labelled pattern may touch very little.
    labelled = any(any(query.shape.labels()) for query in queries.values())
    options = context.options if context.has_room_for_index and not labelled else context.unindexed
    decomposer = Decomposer(
        context.model_for(len(terms)), options, SearchBudget(context.thorough, len(terms), rival)
    )
    places = []
    with activity.step("planning", len(terms)) as step:
        for term in terms:
            places.append(decomposer.add(term))
            step.advance()
            if decomposer.least_cost > rival:
                return None
    cost = decomposer.choose()
    formulas = tuple(
        Formula(i, tuple(sorted((places[t], n) for t, n in each)), group_order(query.shape))
        for (i, query), each in zip(queries.items(), combinations, strict=True)
    )
    return Program(
        tuple(decomposer.nests()),
        formulas,
        cost,
        tuple(decomposer.outline(query.shape) for query in queries.values()),
        tuple(decomposer.tables),
        tuple(decomposer.totals),
        wide=context.count_bits == 128,
        indexed=options.enabled("index"),
    )


def _expansion(
    queries: Sequence[Query], most: float
) -> tuple[list[Shape], list[list[tuple[int, int]]]] | None:
    """All the terms, small ones first, and each query's coefficients by their places."""
    terms: set[Shape] = set()
    combinations = []
    try:
        for query in queries:
            combinations.append(_terms(query, most))
            terms.update(combinations[-1])
            if len(terms) > most:
                return None
    except TooManyTermsError:
        return None
    ordered = sorted(terms, key=lambda term: (term.size, len(term.edges()), term))
    place = {term: number for number, term in enumerate(ordered)}
    return ordered, [[(place[term], n) for term, n in each.items()] for each in combinations]


def _terms(query: Query, most: float) -> dict[Shape, int]:
    rooted = Counter(query.shape.rooted(ends).canonical() for ends in query.anchors or [()])
    terms: Counter[Shape] = Counter()
    for shape, times in rooted.items():
        for term, coefficient in homomorphism_terms(shape, most).items():
            terms[term] += times * coefficient
    return {term: coefficient for term, coefficient in terms.items() if coefficient}


def searched(
    job: str, queries: dict[int, Query], context: PlanContext, rival: float = inf
) -> Program:
    """One search for each shape. Loops that they begin with alike are run once."""
    if context.trivial:
        rival = 0
    elif job not in ("count", "local") and not context.thorough:
        rival = _EARLY_END_STAKE
    searches: dict[Shape, SearchPlan] = {}
    for query in queries.values():
        if (shape := query.shape) not in searches:
            mode = _search_mode(job, query, context)
            budget = SearchBudget(context.thorough, len(queries), rival)
            searches[shape] = search_plan(shape, mode, context.model, context.unindexed, budget)
            if query.events and job in ("count", "local"):
                searches[shape] = searches[shape].by_events()
    asked = tuple(searches[query.shape] for query in queries.values())
    # Matches that are visited one by one can never be too many for 64 bits.
    counted = job in ("count", "local") and any(search.matching.tail for search in asked)
    events = any(query.events for query in queries.values())  # no degree bounds their number
    wide = counted and (context.count_bits != 64 or events)
    nests: list[Nest] = []
    formulas, tables = [], []
    for place, (answer, query) in enumerate(queries.items()):
        nests += _nests(job, query, asked[place], place, wide)
        per_edge = job == "local" and len(query.anchors[0]) == 2
        if job == "local":
            tables.append(Table(Relation() if per_edge else None))
        divisor = 1 if _search_mode(job, query, context).each_once else group_order(query.shape)
        formulas.append(Formula(answer, ((Weight(place, int(per_edge)), 1),), divisor))
    return Program(
        tuple(nests),
        tuple(formulas),
        sum(nest.cost for nest in nests),
        tuple(search.outline for search in asked),
        tuple(tables),
        searches=tuple(search.pattern for search in asked),
        wide=wide,
    )


def _search_mode(job: str, query: Query, context: PlanContext) -> SearchMode:
    if job in ("count", "exists"):
        return SearchMode(job, context.options.enabled("sb"), query.order)
    if job == "local" and not query.order and not context.trivial:
        return SearchMode("count")
    return SearchMode("visit", job != "mappings", query.order)


def _nests(job: str, query: Query, search: SearchPlan, place: int, wide: bool) -> list[Nest]:
    if job != "local":
        last = AddTotal(place) if job == "count" else StopAtFirst() if job == "exists" else Emit()
        return [search.taking(last)]
    nests = list(local_count_nests(search, query.anchors, place))
    if wide:  # no entry exceeds the total, whose sum is checked
        nests.append(search.taking(AddTotal(place)))
    return nests
