"""Chooses between searching for matches and deriving their number, and builds the program."""

from collections import Counter
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from sandslash_compiler import activity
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

_MANY_QUERIES = 10  # these share so much that searching for each is not worth pricing
_MAX_TERMS = 5000
_MARGIN = 0.9  # in a near tie, the search is simpler to read and quicker to build
# What a further term must save, for the time that it takes to plan and lower, or to build too.
_TERM_PRICE, _BUILT_TERM_PRICE = 2.5e6, 2e7
_FREE_BUILT_TERMS = 30
_STEPS_TO_WIDEN = 20  # a search must be worth so many to be planned a second time


class Plan(NamedTuple):
    """The programs that together answer a job's queries."""

    programs: list[Program]
    declined: list[tuple[str, float]]  # the other way, if it was priced too


def plan(job: str, queries: Sequence[Query], context: PlanContext) -> Plan:
    """`job` is "count", "local", "list", "mappings" or "exists".

    A rough search comes first, and its cost is the most that any further planning can save. That
    limits the terms of a formula. The better of the two limits the effort for a finer search.
    """
    numbered = dict(enumerate(queries))
    derivable = {i: q for i, q in numbered.items() if can_derive(job, q, context)}

    def with_the_rest(program: Program) -> list[Program]:
        rest = {i: q for i, q in numbered.items() if i not in derivable}
        return [program, searched(job, rest, context)] if rest else [program]

    if len(derivable) >= _MANY_QUERIES and (program := derived(derivable, context, _MAX_TERMS)):
        return Plan(with_the_rest(program), [])
    whole = searched(job, numbered, context, rough=bool(derivable) and not context.thorough)
    derivable = {i: q for i, q in derivable.items() if whole.outlines[i].is_priced}
    searching = whole.cost if derivable == numbered else searched(job, derivable, context).cost
    program = None
    # A clique is its own only term, and has no cut.
    if not all(job == "count" and _is_large_clique(query.shape) for query in derivable.values()):
        program = derived(derivable, context, _terms_worth(searching, context), searching)
    rival = program.cost if program else inf
    if derivable and not context.thorough:
        budget = SearchBudget(False, len(queries), rival)
        if searching < _HOPELESS * rival and budget.allows(searching, _STEPS_TO_WIDEN):
            finer = searched(job, numbered, context, rival)
            searching *= min(1, finer.cost / whole.cost) if whole.cost < inf else 1
            whole = min(whole, finer, key=lambda search: search.cost)
    if program and program.cost < _MARGIN * searching:
        return Plan(with_the_rest(program), [("search", searching)])
    return Plan([whole], [("derivation", program.cost)] if program else [])


_HOPELESS = 10


def _terms_worth(searching: float, context: PlanContext) -> int:
    """The most terms that a formula may have, if it is to repay itself against this search."""
    if not context.thorough:
        return int(min(searching / _TERM_PRICE, _MAX_TERMS))
    if context.is_instant(searching):
        return 0
    return int(min(_FREE_BUILT_TERMS + searching / _BUILT_TERM_PRICE, _MAX_TERMS))


def _is_large_clique(shape: Shape) -> bool:
    return shape.size > 3 and shape.is_clique(range(shape.size))


def can_derive(job: str, query: Query, context: PlanContext) -> bool:
    """Whether a formula is allowed for this query."""
    options, shape = context.options, query.shape
    return (
        job in ("count", "local")
        and not context.trivial
        and not query.order
        and context.count_bits is not None
        and all(map(options.enabled, ("cut", "sb", "dag", "mo")))
        and expandable(shape)
        and (options.enabled("basis") or not anti_edges(shape))
    )


def derived(
    queries: dict[int, Query], context: PlanContext, most: int, rival: float = inf
) -> Program | None:
    """Counts by arithmetic over shared tables, unless that takes more than `most` terms.

    Planning for the shortest wait gives up as soon as it is sure to cost more than the rival.
    """
    try:
        combinations = {i: _terms(query, most) for i, query in queries.items()}
    except TooManyTermsError:
        return None
    terms = sorted(
        {t for each in combinations.values() for t in each},
        key=lambda t: (t.size, len(t.edges()), t),
    )
    # The index covers the whole graph, of which a labelled pattern may touch very little.
    labelled = any(any(query.shape.labels()) for query in queries.values())
    options = context.options if context.has_room_for_index and not labelled else context.unindexed
    decomposer = Decomposer(
        context.model, options, SearchBudget(context.thorough, len(terms), rival)
    )
    places = {}
    with activity.step("planning", len(terms)) as step:
        for term in terms:
            places[term] = decomposer.add(term)
            step.advance()
            if decomposer.least_cost > rival and not context.thorough:
                return None
    cost = decomposer.choose()
    formulas = tuple(
        Formula(
            i,
            tuple(sorted((places[t], n) for t, n in each.items())),
            group_order(queries[i].shape),
        )
        for i, each in combinations.items()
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


def _terms(query: Query, most: int) -> dict[Shape, int]:
    rooted = Counter(query.shape.rooted(ends).canonical() for ends in query.anchors or [()])
    terms: Counter[Shape] = Counter()
    for shape, times in rooted.items():
        for term, coefficient in homomorphism_terms(shape, most).items():
            terms[term] += times * coefficient
    return {term: coefficient for term, coefficient in terms.items() if coefficient}


def searched(
    job: str,
    queries: dict[int, Query],
    context: PlanContext,
    rival: float = inf,
    rough: bool = False,
) -> Program:
    """One search for each shape. Loops that they begin with alike are run once."""
    searches: dict[Shape, SearchPlan] = {}
    for query in queries.values():
        if (shape := query.shape) not in searches:
            mode = _search_mode(job, query, context)
            stake = 0 if context.trivial else rival
            budget = SearchBudget(context.thorough, len(queries), stake, may_widen=not rough)
            searches[shape] = search_plan(shape, mode, context.model, context.unindexed, budget)
    asked = tuple(searches[query.shape] for query in queries.values())
    # Matches that are visited one by one can never be too many for 64 bits.
    counted = job in ("count", "local") and any(search.matching.tail for search in asked)
    wide = counted and context.count_bits != 64
    nests: list[Nest] = []
    formulas, tables = [], []
    for place, (answer, query) in enumerate(queries.items()):
        nests += _nests(job, query, asked[place], place, wide)
        per_edge = job == "local" and len(query.anchors[0]) == 2
        tables += [Table(Relation() if per_edge else None)] * (job == "local")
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
    # No entry exceeds the total, whose sum is checked.
    return [
        *local_count_nests(search, query.anchors, place),
        *[search.taking(AddTotal(place))] * wide,
    ]
