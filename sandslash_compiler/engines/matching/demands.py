"""What a pattern demands of single vertices and edges, as arrays over one graph.

Labels are read in place, and plain edges need no array, so the usual query costs no pass over the
graph. Directions, edge labels and conditions are the same masks that loop nests get.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sandslash_compiler.analysis.constraints import EDGE, NO_EDGE, EdgeConstraint
from sandslash_compiler.analysis.predicates import AtomKind, Predicate
from sandslash_compiler.engines.matching.sets import as_sets
from sandslash_compiler.engines.nests.relations import Relations

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.planner.matching import MatchingPlan
    from sandslash_compiler.runtime.stage import Array


class Demands(NamedTuple):
    """The fields of the same names in `native/candidates.c`, and where its filter starts."""

    by_label: Array | None  # None if the pattern has no label
    passes: Sequence[Array]
    by_test: Array
    holds: Sequence[Array | None]
    root: int  # the pattern vertex that is likely to have fewest candidates
    seeds: Array  # graph vertices that include all of those


class _LabelIndex(NamedTuple):
    """A graph's vertices by label. A label's place is its code plus 1; 0 is for no label."""

    places: dict[str, int]
    starts: Array
    vertices: Array

    def having(self, label: str | None) -> Array:
        if label is None:
            return self.vertices
        place = self.places.get(label)
        return self.vertices[slice(*self.starts[place : place + 2]) if place else slice(0)]


def demands_of(plan: MatchingPlan, graph: Graph) -> Demands:
    """The plan's predicates and constraints in this graph."""
    relations, index = Relations(graph), _label_index(graph)
    labels = [predicate.label for predicate in plan.predicates]
    others = [Predicate(a for a in each if a.kind != AtomKind.LABEL) for each in plan.predicates]
    passes = {test: relations.predicate(test) for test in others if test}
    by_test = np.array([[other == test for other in others] for test in passes], bool)

    passing = {test: np.count_nonzero(mask) for test, mask in passes.items()}
    degrees = plan.joined.sum(axis=1).tolist()
    bounds = [
        min(len(index.having(label)), passing.get(other, graph.vertex_count)) / max(degree, 1)
        for label, other, degree in zip(labels, others, degrees, strict=True)
    ]
    root = bounds.index(min(bounds))
    return Demands(
        by_label=_by_label(labels, index),
        passes=list(passes.values()),
        by_test=as_sets(by_test.reshape(-1, plan.size)),
        holds=[_entries(each, relations) for each in plan.constraints[1:]],
        root=root,
        seeds=index.having(labels[root]),
    )


def _entries(constraint: EdgeConstraint, relations: Relations) -> Array | None:
    """The entries that meet an edge, or that break an anti-edge. None stands for all of them.

    Those that depend on directions alone are few, and are kept with the graph.
    """
    if constraint in (EDGE, NO_EDGE):
        return None
    by_direction = not any(arc.predicate for arcs in constraint for arc in arcs)
    known = relations.graph.derived if by_direction else {}
    if (key := (_entries, constraint)) not in known:
        known[key] = relations.entries(constraint) == bool(constraint.required)
    entries: Array = known[key]
    return entries


def _by_label(labels: list[str | None], index: _LabelIndex) -> Array | None:
    wanted = np.array([-1 if label is None else index.places.get(label, -2) for label in labels])
    if (wanted == -1).all():
        return None
    sets = np.tile(as_sets(wanted == -1), (len(index.places) + 1, 1))
    places = np.array(sorted(set(wanted[wanted > 0].tolist())), int)
    sets[places] |= as_sets(wanted == places[:, None])
    return sets


def _label_index(graph: Graph) -> _LabelIndex:
    """Made once for each graph."""
    if _LabelIndex not in graph.derived:
        codes = np.full(graph.vertex_count, -1, np.int8) if graph.labels is None else graph.labels
        vertices = np.argsort(codes, kind="stable").astype(np.uint32)
        starts = np.searchsorted(codes[vertices], np.arange(-1, len(graph.label_names) + 1))
        places = {name: place for place, name in enumerate(graph.label_names, 1)}
        graph.derived[_LabelIndex] = _LabelIndex(places, starts, vertices)
    index: _LabelIndex = graph.derived[_LabelIndex]
    return index
