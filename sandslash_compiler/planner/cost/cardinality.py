"""How often small graphs map into the data graph, and what share of them labels let through.

Every cost in the planner is a sum of such numbers. The counting is in `runtime_c/planner/`.
"""

from collections.abc import Hashable
from functools import cache
from math import prod
from typing import Any

import numpy as np

from sandslash_compiler.analysis.constraints import EDGE, FREE, NO_EDGE, Arc, EdgeConstraint
from sandslash_compiler.analysis.predicates import ANY, AtomKind, Predicate
from sandslash_compiler.analysis.shape import Node, Pair
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.keys import IN, OUT
from sandslash_compiler.planner.cost.native import PAIR, VERTEX, native

# A small graph with a partial order: for each vertex, the masks of its neighbours and of the
# vertices that must be numbered below it.
Skeleton = tuple[tuple[int, int], ...]

ONE_VERTEX: Skeleton = ((0, 0),)
ONE_EDGE: Skeleton = (0b10, 0), (0b01, 0)
ORDERED_TRIANGLE: Skeleton = (0b110, 0), (0b101, 0b001), (0b011, 0b011)

_BITS = {"out": OUT, "in": IN}
_SAMPLE = 20_000  # edge ends, for the share of a label or a direction
_UNKNOWN_VERTEX_SHARE, _UNKNOWN_ARC_SHARE = 0.2, 0.5
_ASSUMED_PIN_SHARE = 1e-5
_JOINT_SHARE = 0.3  # of the vertices that pass a joint test, so that orders make those early


class CardinalityModel:
    """Estimates for an assumed graph: a skewed sparse one with some clustering."""

    most_vertices = 8  # in a pattern whose parts it estimates quickly

    def __init__(self, graph: Graph | None = None, walks: int = 0) -> None:
        ffi, library, _ = native()
        arrays = [] if graph is None else [graph.offsets, graph.neighbours]
        self._arrays = list(map(ffi.from_buffer, arrays)) or [ffi.NULL] * 2
        handle = library.ss_new_model(*self._arrays, graph.vertex_count if graph else 0, walks)
        if not handle:
            raise MemoryError
        self.handle: Any = ffi.gc(handle, library.ss_free_model)
        self._one_vertex = 1 / max(graph.vertex_count, 1) if graph else _ASSUMED_PIN_SHARE
        self._codes: dict[Hashable, int] = {ANY: 0, FREE: 0, EDGE: 1, NO_EDGE: 2}  # as in prefix.h
        self.packed_node, self.packed_pair = cache(self._packed_node), cache(self._packed_pair)

    def count(self, skeleton: Skeleton) -> float:
        """The number of homomorphisms. Isomorphic skeletons get the very same estimate."""
        joined, less = zip(*skeleton, strict=True)
        return float(native().lib.ss_count(self.handle, len(skeleton), joined, less))

    def predicate_share(self, predicate: Predicate) -> float:
        """The share of edge ends that satisfy the predicate."""
        if predicate.values(AtomKind.PIN):
            return self._one_vertex
        return _UNKNOWN_VERTEX_SHARE if predicate else 1.0

    def constraint_share(self, constraint: EdgeConstraint) -> float:
        """The share of edges that satisfy the constraint."""
        return prod(_UNKNOWN_ARC_SHARE for arc in constraint.required if arc != Arc("any"))

    def _code(self, thing: Hashable) -> int:
        return self._codes.setdefault(thing, len(self._codes))

    def _packed_node(self, node: Node) -> bytes:
        codes = self._code(node.predicate), self._code(node.weights)
        share = self.predicate_share(node.predicate) * (_JOINT_SHARE if node.joint else 1)
        return VERTEX.pack(share, *codes, len(node.weights), node.role)

    def _packed_pair(self, pair: Pair) -> bytes:
        codes = self._code(pair.constraint), self._code(pair.weights)
        sizes = (min(len(each), 255) for each in (pair.weights, *pair.constraint))
        return PAIR.pack(self.constraint_share(pair.constraint), *codes, pair.order, *sizes)


class SampledGraph(CardinalityModel):
    """Estimates from seeded random walks over the real graph, from roots of every degree."""

    most_vertices = 11

    def __init__(self, graph: Graph, walks: int) -> None:
        super().__init__(graph, walks)
        self._graph = graph
        self._sample = slice(None, None, 1 + len(graph.neighbours) // _SAMPLE)
        self._label_share = cache(self._sampled_label_share)

    def predicate_share(self, predicate: Predicate) -> float:
        """A label's share is sampled."""
        if predicate.label is None or predicate.values(AtomKind.PIN):
            return super().predicate_share(predicate)
        return self._label_share(predicate.label)

    def constraint_share(self, constraint: EdgeConstraint) -> float:
        """The directions' share is sampled."""
        directions = self._graph.directions
        if directions is None or not constraint.required or constraint == EDGE:
            return super().constraint_share(constraint)
        needed, barred = (
            sum(
                {
                    _BITS[arc.direction]
                    for arc in arcs
                    if arc.direction in _BITS and not arc.predicate
                }
            )
            for arcs in constraint
        )
        share = _share_of(directions[self._sample] & (needed | barred) == needed)
        return share * prod(_UNKNOWN_ARC_SHARE for arc in constraint.required if arc.predicate)

    def _sampled_label_share(self, label: str) -> float:
        graph = self._graph
        ends = graph.neighbours[self._sample]
        if graph.labels is None:
            return _share_of(np.zeros(len(ends), bool))
        return _share_of(graph.labels[ends] == graph.label_code(label))


def _share_of(sample: Any) -> float:
    """Never quite zero, since a sample can miss what is rare."""
    return (int(np.count_nonzero(sample)) + 0.5) / (len(sample) + 0.5)
