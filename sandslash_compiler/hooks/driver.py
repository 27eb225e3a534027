"""Runs a search with hooks, on explicit patterns or by vertex or edge extension."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sandslash_compiler.engines.checking import note_unlabelled, prepared
from sandslash_compiler.engines.extension.bins import BinWalk
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.extension.image_support import image_support
from sandslash_compiler.engines.extension.rows import MAX_VERTICES
from sandslash_compiler.engines.extension.subgraphs import census, census_source
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.hooks import explicit
from sandslash_compiler.hooks.edges import HookedBinKernel
from sandslash_compiler.hooks.errors import errors_located
from sandslash_compiler.hooks.reducer import Reducer
from sandslash_compiler.hooks.rules import demands_of, dropped_rules
from sandslash_compiler.hooks.search import Search
from sandslash_compiler.hooks.settings import HookValues
from sandslash_compiler.hooks.values import hook_settings, users_key, values_of
from sandslash_compiler.hooks.vertices import VisitEach, extend
from sandslash_compiler.notes import note, remark
from sandslash_compiler.options import Options
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

PatternSupports = list[tuple[Pattern, float]]


@dataclass(frozen=True)
class SearchResult:
    """What a search found, in the user's own ids and labels. A `witness` leaves no supports."""

    supports: list[tuple[Hashable, float]]  # by pattern, and by the user's key
    totals: dict[str, float]
    embeddings: dict[Pattern | None, Array]
    witness: tuple[Any, ...] | None
    dropped: dict[str, str]


def run(search: Search, graph: Graph, ex: Executor, given: Mapping[str, Any]) -> SearchResult:
    """Runs the search. `given` has the values of its parameters and arrays."""
    search.check_allowed(ex.options.allow_c)
    dropped = dropped_rules(search)
    if dropped:
        remark(f"the hooks switch off: {', '.join(dropped)}")
    renumbered = prepared(search.patterns, graph, ex)
    if search.hooks.any_order or not search.hooks.bodies:
        graph = renumbered
    elif renumbered is not graph:
        note("hooks can see how vertices are numbered, so without any_order it stays by degree")
    with ex.phase("load"):
        values = values_of(search.hooks, graph, given)
    reducer = Reducer(hook_settings(search, ex.options, MAX_VERTICES))
    by_kind = {None: explicit.supports, "vertices": _by_vertices, "edges": _by_edges}
    with errors_located(search.hooks):
        by_pattern = by_kind[search.extension](search, graph, ex, values, reducer)
    with ex.phase("mine"):
        emitted = reducer.embeddings.items()
        embeddings = {key: graph.ids[np.concatenate(parts)] for key, parts in emitted}
        if reducer.witness is not None:
            return SearchResult(
                [], {}, embeddings, tuple(graph.ids[reducer.witness].tolist()), dropped
            )
        keyed = [(users_key(k, search.hooks, graph), s) for k, s in sorted(reducer.keys.items())]
        supports: list[tuple[Hashable, float]] = [row for row in keyed if search.selects(*row)]
        if search.hooks.get_pattern is None:
            supports = [*by_pattern, *supports]
        return SearchResult(supports, reducer.totals, embeddings, None, dropped)


def c_source(search: Search, options: Options, directed: bool) -> str:
    """The kernels that call the hooks. An implicit search's is for a graph without labels."""
    if search.patterns:
        return explicit.c_source(search, options)
    if search.extension == "edges":
        reducer = Reducer(hook_settings(search, options, MAX_VERTICES))
        return HookedBinKernel(reducer, HookValues()).source()
    assert search.size
    if not demands_of(search, search.size).visited:
        return census_source()
    return _visitor(search, CodeLayout(search.size, directed), options, HookValues()).source


def explain(search: Search, graph: Graph | None, ex: Executor) -> str:
    """The rules that the hooks drop and why, and then the plan."""
    return "\n".join(_explanation(search, graph, ex))


def _explanation(search: Search, graph: Graph | None, ex: Executor) -> Iterator[str]:
    yield f"search {search.name or ''}".rstrip()
    yield f"  hooks: {', '.join(search.hooks.bodies) or 'none'}"
    dropped = dropped_rules(search)
    yield "  rules that the hooks drop:" + " none" * (not dropped)
    for reason in dict.fromkeys(dropped.values()):
        yield f"    {', '.join(rule for rule in dropped if dropped[rule] == reason)}: {reason}"
    if search.patterns:
        yield from (f"  {line}" for line in explicit.explanation(search, graph, ex))
    elif search.extension == "edges":
        bound = f"up to {search.size} edges" if search.size else "any size"
        pruning = "pruned by support" if search.prunes_patterns else "never pruned"
        held = "a bin for each sub-pattern" if search.hooks.get_domains is None else "no bin stored"
        yield f"  edge extension to {bound}, with {held}; the tree is {pruning}"
    else:
        assert search.size
        demands = demands_of(search, search.size)
        if not demands.searches_all:
            yield f"  a census of {search.size} vertices, which no hook changes, counted by class"
        if demands.visited:
            last = search.size if demands.searches_all else demands.visited
            yield f"  vertex extension, which visits each embedding of up to {last} vertices"


def _visitor(search: Search, layout: CodeLayout, options: Options, values: HookValues) -> VisitEach:
    demands = demands_of(search, layout.size)
    last_size = layout.size if demands.searches_all else demands.visited
    hooks = hook_settings(search, options, layout.size, layout.arc_bits)
    mnc, mec = options.enabled("mnc"), options.enabled("mec")
    return VisitEach(layout, hooks, last_size, mnc, mec, values)


def _by_vertices(
    search: Search, graph: Graph, ex: Executor, values: HookValues, reducer: Reducer
) -> PatternSupports:
    size = search.size
    assert size
    if search.hooks.get_pattern is None:
        layout = CodeLayout.of(size, graph, search.labelled, "; get_pattern lifts this limit")
    else:
        layout = CodeLayout(size, graph.directed, search.labelled and graph.labels is not None)
    if demands_of(search, size).visited:
        extend(_visitor(search, layout, ex.options, values), graph, ex, reducer)
    if not demands_of(search, size).searches_all:
        return [row for row in census(size, graph, ex, search.labelled) if search.selects(*row)]
    note_unlabelled(graph, search.labelled)
    with ex.phase("mine"):
        found = layout.patterns(reducer.motifs, graph.label_names)
        return [row for row in found if search.selects(*row)]


def _by_edges(
    search: Search, graph: Graph, ex: Executor, values: HookValues, reducer: Reducer
) -> PatternSupports:
    walk = BinWalk(graph, ex, HookedBinKernel(reducer, values), search.labelled, search.edge_labels)
    found = []
    for each in walk.bins(search.size):
        support = each.support
        if search.domains and support is not None:
            with ex.phase("mine"):
                support = image_support([each.mappings], ([v] for v in range(each.pattern.size)))
        if search.hooks.get_pattern is not None:
            continue
        if support is not None and search.selects(each.pattern, support):
            found.append((each.pattern, support))
        elif search.prunes_patterns:
            each.prune()
    return sorted(found, key=lambda row: len(row[0].edges))
