"""The arrays behind a plan's relations and vertex predicates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.analysis.constraints import EDGE, Arc, EdgeConstraint
from sandslash_compiler.analysis.predicates import ANY, Atom, AtomKind, Predicate
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.spans import spans
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.runtime.stage import Array

if TYPE_CHECKING:
    from sandslash_compiler.engines.conditions.arcs import AcceptedRows
    from sandslash_compiler.engines.conditions.columns import GraphColumns
    from sandslash_compiler.frontend.conditions.tree import Expression


class Adjacency(NamedTuple):
    """Sorted lists, laid out as a Graph's are."""

    offsets: Array
    neighbours: Array
    higher: Array
    places: Array | None = None  # of its entries in the graph's own; None for the graph itself


class PinnedStart(NamedTuple):
    """A search that starts from vertices which are listed by id."""

    root: Predicate
    radius: int  # it needs the list of no vertex that is further than this from its root


class Relations:
    """Turns predicates into masks, and relations into adjacency lists, each once.

    An atom holds a condition itself, or its index in `conditions`. With a `start`, only the lists
    within its radius are made, so that the cost is that of a neighbourhood.
    """

    def __init__(
        self,
        graph: Graph,
        conditions: Sequence[Expression] = (),
        start: PinnedStart | None = None,
    ) -> None:
        self.graph, self._conditions, self._start = graph, conditions, start
        self._adjacencies = {Relation(): Adjacency(graph.offsets, graph.neighbours, graph.higher)}
        self._constraints: dict[EdgeConstraint, Array] = {}
        self._predicates: dict[Predicate, Array] = {}

    def adjacency(self, relation: Relation) -> Adjacency:
        """The lists of a relation."""
        if self._start:  # a search reads only the lists of vertices that it has accepted
            relation = relation._replace(source=ANY)
        if relation not in self._adjacencies:
            graph = self.graph
            sources = np.flatnonzero(self.predicate(relation.source)) if relation.source else None
            sources = self._nearby if self._start else sources
            targets = self.predicate(relation.target) if relation.target else None
            places = self._places(sources, relation.constraint, targets)
            rows = slice(graph.vertex_count) if sources is None else sources
            first, middle, last = (
                np.searchsorted(places, graph.offsets[rows] + skipped)
                for skipped in (0, graph.higher[rows], graph.degrees[rows])
            )
            offsets, higher = np.zeros_like(graph.offsets), np.zeros_like(graph.higher)
            offsets[1:][rows], higher[rows] = last - first, middle - first
            built = Adjacency(offsets.cumsum(out=offsets), graph.neighbours[places], higher, places)
            self._adjacencies[relation] = built
        return self._adjacencies[relation]

    def move_to_huge_pages(self, threads: int) -> None:
        """From now on, give a copy of the graph's own lists."""
        from sandslash_compiler.graph.huge_pages import copied

        own = self._adjacencies[Relation()][:3]
        self._adjacencies[Relation()] = Adjacency(*(copied(array, threads) for array in own))

    def predicate(self, predicate: Predicate) -> Array:
        """Whether each vertex satisfies the predicate."""
        if predicate not in self._predicates:
            masks = [*map(self._atom, predicate)] or [np.ones(self.graph.vertex_count, bool)]
            self._predicates[predicate] = reduce(np.logical_and, masks)
        return self._predicates[predicate]

    def entries(self, constraint: EdgeConstraint) -> Array:
        """Whether each entry of the graph's lists satisfies the constraint."""
        if constraint not in self._constraints:
            graph = self.graph
            masks = [graph.arc_mask(a.direction, a.predicate.label) for a in constraint.required]
            masks += (~graph.arc_mask(a.direction, a.predicate.label) for a in constraint.forbidden)
            mask = np.logical_and.reduce(masks)
            if any(self._tests(arc) for arc in constraint.required):
                passing = self._passing(constraint, np.flatnonzero(mask))
                mask[:], mask[passing] = False, True
            self._constraints[constraint] = mask
        return self._constraints[constraint]

    def rows(self, arc: Arc) -> AcceptedRows:
        """The rows of the edge list that satisfy an arc."""
        from sandslash_compiler.engines.conditions.arcs import AcceptedRows, accepted_rows

        def from_sources(arc: Arc) -> AcceptedRows:
            plain = EdgeConstraint((Arc(arc.direction),))
            entries = self._places(self._nearby if self._start else None, plain, None)
            return accepted_rows(self.columns, arc, self._tests(arc), entries)

        if not self._start:
            return from_sources(arc)
        # One end of each edge of a match is nearby, but it may be either.
        far, near, rows = from_sources(arc.reversed())
        outside = ~np.isin(near, self._nearby, kind="table")
        inward = near[outside], far[outside], rows[outside]
        return AcceptedRows(*map(np.concatenate, zip(from_sources(arc), inward, strict=True)))

    @cached_property
    def roots(self) -> Array | None:
        """The vertices that the search starts from; None for all."""
        return self._start and np.flatnonzero(self.predicate(self._start.root))

    @cached_property
    def columns(self) -> GraphColumns:
        """The graph's attributes."""
        from sandslash_compiler.engines.conditions.columns import GraphColumns

        return GraphColumns.of(self.graph)

    @cached_property
    def _nearby(self) -> Array:
        assert self._start and self.roots is not None
        reached, frontier = np.zeros(self.graph.vertex_count, bool), self.roots
        reached[frontier] = True
        for _ in range(self._start.radius):
            before = reached.copy()
            reached[self.graph.neighbours[self._places(frontier, EDGE, None)]] = True
            frontier = np.flatnonzero(reached > before)
        return np.flatnonzero(reached)

    def _test(self, atom: Atom) -> Expression:
        return self._conditions[atom.value] if isinstance(atom.value, int) else atom.value.test

    def _tests(self, arc: Arc) -> list[Expression]:
        return [self._test(atom) for atom in arc.predicate if atom.kind == AtomKind.CONDITION]

    def _atom(self, atom: Atom) -> Array:
        if atom.kind != AtomKind.LABEL:
            from sandslash_compiler.engines.conditions.evaluation import Evaluator

            return Evaluator(self.columns, {}).truth(self._test(atom))
        labels, code = self.graph.labels, self.graph.label_code(atom.value)
        if labels is None or code is None:
            return np.zeros(self.graph.vertex_count, bool)
        return np.equal(labels, code)

    def _places(
        self, sources: Array | None, constraint: EdgeConstraint, targets: Array | None
    ) -> Array:
        """The entries of some vertices' lists that satisfy the constraint, and lead to a target."""
        graph = self.graph
        activity.check()
        if sources is None:
            places = np.flatnonzero(self.entries(constraint))
        else:
            places = spans(graph.offsets[sources], graph.offsets[sources + 1])
            if self._start:
                places = self._satisfying(constraint, places)
            elif constraint != EDGE:
                places = places[self.entries(constraint)[places]]
        return places if targets is None else places[targets[graph.neighbours[places]]]

    def _satisfying(self, constraint: EdgeConstraint, places: Array) -> Array:
        """Like `entries`, but it looks at these places only."""
        for some, is_wanted in zip(constraint, (True, False), strict=True):
            for arc in some:
                present = self.graph.arc_mask(arc.direction, arc.predicate.label, places)
                places = places[present == is_wanted]
        return self._passing(constraint, places)

    def _passing(self, constraint: EdgeConstraint, places: Array) -> Array:
        """Those of some entries, which have the constraint's arcs, that meet its conditions."""
        for arc in constraint.required:
            if tests := self._tests(arc):
                from sandslash_compiler.engines.conditions import arcs

                nearby = self._start and self.columns.has_earned_index()
                accepted = arcs.accepted_entries if nearby else arcs.accepted_everywhere
                places = accepted(self.columns, arc, tests, places)
        return places
