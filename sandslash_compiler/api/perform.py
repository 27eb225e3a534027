"""Runs one job. The command, `.pat` files and Python all come this way.

Each miner is imported when it is needed, because a short command spends its time on imports.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sandslash_compiler.checks import brief, did_you_mean
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend import jobs
from sandslash_compiler.graph import Graph
from sandslash_compiler.results.counts import Counts
from sandslash_compiler.results.local import LocalCounts
from sandslash_compiler.results.meanings import meaning, meaning_for, unit
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

if TYPE_CHECKING:
    from sandslash_compiler.frontend.search import Search

Values = Mapping[str, Any]


def perform(job: jobs.Job, graph: Graph, ex: Executor, values: Values | None = None) -> Any:
    """`graph` is directed as the user asked. `values` are for the hooks of a search."""
    graph = seen_by(job, graph)
    match job:
        case jobs.Count():
            return _count(job, graph, ex)
        case jobs.LocalCount():
            return _local_count(job, graph, ex)
        case jobs.Listing():
            return _listing(job, graph, ex)
        case jobs.PartListing():
            from sandslash_compiler.api.parts import write_parts

            return write_parts(job, graph, ex)
        case jobs.Exists():
            return _exists(job, graph, ex)
        case jobs.Motifs():
            return _motifs(job, graph, ex)
        case jobs.Orbits():
            return _orbits(job, graph, ex)
        case jobs.Cliques():
            return _cliques(graph, ex)
        case jobs.Frequent():
            return _frequent(job, graph, ex)
    (search,) = jobs.searches([job])
    return _search(search, graph, ex, values or {})


def seen_by(job: jobs.Job, graph: Graph) -> Graph:
    """Arrows imply directions, but not for the patterns without arrows that share their job."""
    arrows = [pattern.directed for pattern in job.patterns]
    directed = graph.with_directions(True) if any(arrows) else graph
    return directed if all(arrows) else graph


def check_searches(all_jobs: Sequence[jobs.Job], allow_c: bool, values: Any) -> None:
    """Before any job of a file runs: its C is allowed, and each value has a hook that reads it."""
    searches = jobs.searches(all_jobs)
    for search in searches:
        search.check_allowed(allow_c)
    if not isinstance(values, Mapping):
        raise InputError(f"values must map names to numbers or arrays, not {brief(values)}")
    declared = [name for search in searches for name in search.hooks.value_names]
    for name in values:
        if name not in declared:
            hint = did_you_mean(str(name), declared)
            raise InputError(f"no search declares a value called {brief(name)}{hint}")


def _count(job: jobs.Count, graph: Graph, ex: Executor) -> Counts:
    from sandslash_compiler.engines.nests.counting import count

    totals = count(list(job.patterns), graph, ex, mappings=job.mappings)
    about = meaning_for(unit(job.mappings), job.patterns, graph.directed)
    return Counts(zip(job.patterns, totals, strict=True), about)


def _local_count(job: jobs.LocalCount, graph: Graph, ex: Executor) -> LocalCounts:
    from sandslash_compiler.engines.nests.local_counts import per_element

    tables = [per_element(p, graph, ex, job.per, mappings=job.mappings) for p in job.patterns]
    counts = np.hstack([table.counts for table in tables]) if tables[1:] else tables[0].counts
    columns = tuple(p.name or (str(p) if tables[1:] else "count") for p in job.patterns)
    about = meaning_for(f"{unit(job.mappings)} per {job.per}", job.patterns, graph.directed)
    return LocalCounts(tables[0].ids, counts, columns, about)


def _listing(job: jobs.Listing, graph: Graph, ex: Executor) -> Iterator[Array]:
    from sandslash_compiler.engines.nests.listing import matches

    return matches(job.patterns[0], graph, ex, mappings=job.mappings, limit=job.limit)


def _exists(job: jobs.Exists, graph: Graph, ex: Executor) -> bool:
    from sandslash_compiler.engines.nests.listing import exists

    return exists(job.patterns[0], graph, ex)


def _motifs(job: jobs.Motifs, graph: Graph, ex: Executor) -> Counts:
    from sandslash_compiler.engines.census import motifs

    rows = motifs(job.size, graph, ex, induced=job.induced, labelled=job.labelled)
    what = f"{unit(mappings=False)} of {'labelled ' * job.labelled}{job.size}-vertex motifs"
    return Counts(rows, meaning(what, [job.induced], graph.directed))


def _orbits(job: jobs.Orbits, graph: Graph, ex: Executor) -> LocalCounts:
    from sandslash_compiler.engines.nests.local_counts import orbits

    table = orbits(job.size, graph, ex, job.per)
    what = f"orbits per {job.per} of graphlets of up to {job.size} vertices, in ORCA's numbering"
    return LocalCounts(table.ids, table.counts, table.columns, meaning(what, [True], False))


def _cliques(graph: Graph, ex: Executor) -> dict[int, int]:
    from sandslash_compiler.engines.nests.cliques import clique_counts

    return clique_counts(graph, ex)


def _frequent(job: jobs.Frequent, graph: Graph, ex: Executor) -> Counts:
    from sandslash_compiler.engines.fsm import mine

    rows = mine(graph, ex, job.min_support, job.max_edges, job.edge_labels, job.maximal)
    what = f"{'maximal ' * job.maximal}patterns with minimum-image support >= {job.min_support:,}"
    return Counts(rows, meaning(what, [False], graph.directed), measure="support")


def _search(search: Search, graph: Graph, ex: Executor, values: Values) -> Any:
    from sandslash_compiler.api.searching import answer

    own = {name: value for name, value in values.items() if name in search.hooks.value_names}
    return answer(search, graph, ex, own)
