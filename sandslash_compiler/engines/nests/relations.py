"""The arrays behind a plan's relations and vertex predicates."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.analysis.constraints import EDGE, Arc, EdgeConstraint
from sandslash_compiler.analysis.predicates import Atom, AtomKind, Predicate
from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.analysis.symmetry import orbits
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.nest import Relation
from sandslash_compiler.runtime.stage import Array

_MAX_ROUNDS = 4  # of filtering; the first few remove nearly all that can be removed


class Adjacency(NamedTuple):
    offsets: Array
    neighbours: Array
    higher: Array
    places: Array | None = None  # of its entries in the graph's own; None for the graph itself


class Relations:
    def __init__(self, graph: Graph, searched: Sequence[Shape] = ()) -> None:
        self.graph, self.searched = graph, searched
        self._adjacencies = {Relation(): Adjacency(graph.offsets, graph.neighbours, graph.higher)}
        self._constraints: dict[EdgeConstraint, Array] = {}
        self._predicates: dict[Predicate, Array] = {}
        self._candidates: dict[int, dict[int, Array]] = {}

    def adjacency(self, relation: Relation) -> Adjacency:
        if relation not in self._adjacencies:
            graph = self.graph
            sources = self.predicate(relation.source) if relation.source else None
            targets = self.predicate(relation.target) if relation.target else None
            places = self._places(sources, relation.constraint, targets)
            offsets = np.searchsorted(places, graph.offsets)
            higher = np.searchsorted(places, graph.offsets[:-1] + graph.higher) - offsets[:-1]
            built = Adjacency(offsets, graph.neighbours[places], higher.astype(np.uint32), places)
            self._adjacencies[relation] = built
        return self._adjacencies[relation]

    def predicate(self, predicate: Predicate) -> Array:
        """Whether each vertex satisfies the predicate."""
        if predicate not in self._predicates:
            mask = np.ones(self.graph.vertex_count, bool)
            for atom in predicate:
                mask &= self._atom(atom)
            self._predicates[predicate] = mask
        return self._predicates[predicate]

    def _atom(self, atom: Atom) -> Array:
        if atom.kind == AtomKind.CANDIDATE:
            search, vertex = atom.value
            if search not in self._candidates:
                self._candidates[search] = self._filtered(self.searched[search])
            return self._candidates[search][vertex]
        labels, code = self.graph.labels, self.graph.label_code(atom.value)
        if labels is None or code is None:
            return np.zeros(self.graph.vertex_count, bool)
        return np.equal(labels, code)

    def _places(
        self, sources: Array | None, constraint: EdgeConstraint, targets: Array | None
    ) -> Array:
        """The entries of the graph's lists that satisfy the constraint, between these vertices."""
        graph = self.graph
        activity.check()
        if sources is None:
            places = np.flatnonzero(self._constraint(constraint))
        else:
            rows = np.flatnonzero(sources)
            sizes = graph.degrees[rows]
            places = np.repeat(graph.offsets[rows] - (np.cumsum(sizes) - sizes), sizes) + np.arange(
                sizes.sum()
            )
            places = places if constraint == EDGE else places[self._constraint(constraint)[places]]
        return places if targets is None else places[targets[graph.neighbours[places]]]

    def _constraint(self, constraint: EdgeConstraint) -> Array:
        def present(arc: Arc) -> Array:
            return self.graph.arc_mask(arc.direction, arc.predicate.label)

        if constraint not in self._constraints:
            masks = [
                *map(present, constraint.required),
                *(~present(arc) for arc in constraint.forbidden),
            ]
            self._constraints[constraint] = np.logical_and.reduce(masks)
        return self._constraints[constraint]

    def _filtered(self, shape: Shape) -> dict[int, Array]:
        """Each orbit's candidates: by label and degree, then by their candidate neighbours."""
        head = {v: orbit[0] for orbit in orbits(shape) for v in orbit}
        masks = {
            v: self.predicate(shape.nodes[v].predicate)
            & (self.graph.degrees >= len(shape.neighbours(v)))
            for v in sorted(set(head.values()))
        }
        for _ in range(_MAX_ROUNDS):
            before = sum(map(np.count_nonzero, masks.values()))
            for v in masks:
                for (constraint, heads), count in _demands(shape, v, head).items():
                    places = self._places(
                        masks[v], constraint, np.logical_or.reduce([masks[u] for u in heads])
                    )
                    rows = np.flatnonzero(masks[v])
                    first, last = (
                        np.searchsorted(places, self.graph.offsets[rows + end]) for end in (0, 1)
                    )
                    masks[v][rows[last - first < count]] = False
            if sum(map(np.count_nonzero, masks.values())) == before:
                break
        return masks


def _demands(
    shape: Shape, v: int, head: dict[int, int]
) -> dict[tuple[EdgeConstraint, frozenset[int]], int]:
    """How many neighbours v needs among some orbits' candidates: for each orbit, and each label."""
    neighbours = shape.neighbours(v)
    demands = dict(Counter((shape.constraint(v, u), frozenset([head[u]])) for u in neighbours))
    for predicate in sorted({shape.nodes[u].predicate for u in neighbours}):
        alike = [head[u] for u in neighbours if shape.nodes[u].predicate == predicate]
        if len(set(alike)) > 1:
            demands[EDGE, frozenset(alike)] = len(alike)
    return demands
