"""How often a small skeleton, a graph with a partial order, maps into the data graph.

Every cost in the planner is a sum of such numbers.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.labelling import ColouredGraph
from sandslash_compiler.analysis.masks import members
from sandslash_compiler.analysis.predicates import Predicate
from sandslash_compiler.graph import Graph

# For each vertex, its neighbours and the vertices that must be numbered below it, as masks.
# A vertex that is its own neighbour is a witness: it must exist, but its choices are not counted.
Skeleton = tuple[tuple[int, int], ...]

_DECLARATION = """double ss_estimate(const void *offsets, const void *neighbours, int size,
    const uint32_t *joined, const uint32_t *under, const uint32_t *over,
    int strata, const void *starts);"""


class CardinalityModel(ABC):
    vertices: float
    most_vertices = 8  # in a pattern whose parts it estimates quickly

    def __init__(self) -> None:
        self._known: dict[Skeleton, float] = {}

    def count(self, skeleton: Skeleton) -> float:
        """The number of homomorphisms. Isomorphic skeletons get the very same estimate."""
        if skeleton not in self._known:
            canonical = _canonical(skeleton)
            if canonical not in self._known:
                self._known[canonical] = 1 + self._estimate(canonical)
            self._known[skeleton] = self._known[canonical]
        return self._known[skeleton]

    @abstractmethod
    def _estimate(self, skeleton: Skeleton) -> float: ...

    def predicate_share(self, predicate: Predicate) -> float:
        """The share of edge ends that satisfy the predicate."""
        return 0.2 if predicate else 1.0

    def constraint_share(self, constraint: EdgeConstraint) -> float:
        """The share of edges that satisfy this constraint."""
        plain = all(arc.direction == "any" and not arc.predicate for arc in constraint.required)
        return 1.0 if plain else 0.5 ** len(constraint.required)


class AssumedGraph(CardinalityModel):
    """A skewed sparse graph with some clustering, for when there is no graph to ask."""

    _SIZES = np.array([20.0, 500.0, 10_000.0, 90_000.0])
    _DEGREES = np.array([2500.0, 300.0, 35.0, 4.0])
    _CLOSURE = 0.04  # the chance that two neighbours of a vertex are adjacent for that reason
    vertices = float(_SIZES.sum())

    def _estimate(self, skeleton: Skeleton) -> float:
        classes = len(self._SIZES)
        chance = np.minimum(
            np.outer(self._DEGREES, self._DEGREES) / (self._SIZES @ self._DEGREES), 0.8
        )
        closing = np.maximum(chance, self._CLOSURE * np.sqrt(chance) * 4)
        before = np.triu(np.ones((classes, classes))) - np.eye(classes) / 2
        axes = np.indices((classes,) * len(skeleton), sparse=True)
        product = np.ones(())
        for v, (joined, less) in enumerate(skeleton):
            product = product * self._SIZES[axes[v]]
            for u in members(joined & (1 << v) - 1):
                closes = joined & skeleton[u][0] & (1 << u) - 1
                product = product * (closing if closes else chance)[axes[u], axes[v]]
            for u in members(less):
                if not any(skeleton[middle][1] >> u & 1 for middle in members(less)):
                    product = product * before[axes[u], axes[v]]
        witnesses = sum(joined >> v & 1 for v, (joined, _) in enumerate(skeleton))
        return float(product.sum()) / (1 + witnesses)


class SampledGraph(CardinalityModel):
    """Seeded random walks over the real graph, from roots in every range of degrees."""

    most_vertices = 10

    def __init__(self, graph: Graph, walks: int) -> None:
        super().__init__()
        self._graph = graph
        self.vertices = count = graph.vertex_count
        by_rank = np.geomspace(1, count, walks // 2).astype(np.int64)
        by_edges = np.searchsorted(graph.offsets, np.linspace(0, graph.offsets[-1], walks // 2))
        self._starts = np.unique(np.concatenate([by_rank, by_edges, [0, count]])).astype(np.int64)
        self._library = jit.load(jit.native_source("cardinality"), _DECLARATION)
        self._predicate_shares: dict[Predicate, float] = {}

    def predicate_share(self, predicate: Predicate) -> float:
        if predicate.label is None:
            return super().predicate_share(predicate)
        if predicate not in self._predicate_shares:
            graph = self._graph
            code = graph.label_code(predicate.label)
            ends = graph.neighbours[:: 1 + len(graph.neighbours) // 20_000]
            hits = 0 if graph.labels is None else np.count_nonzero(graph.labels[ends] == code)
            self._predicate_shares[predicate] = (int(hits) + 0.5) / (len(ends) + 0.5)
        return self._predicate_shares[predicate]

    def _estimate(self, skeleton: Skeleton) -> float:
        prefix = _renumbered(skeleton, _dense_first(skeleton))
        every = range(len(prefix))
        pointer = self._library.ffi.from_buffer
        return float(
            self._library.lib.ss_estimate(
                pointer(self._graph.offsets),
                pointer(self._graph.neighbours),
                len(prefix),
                [joined for joined, _ in prefix],
                [sum(1 << u for u in every if prefix[u][1] >> v & 1) for v in every],
                [less for _, less in prefix],
                len(self._starts) - 1,
                pointer(self._starts),
            )
        )


def restricted(skeleton: Skeleton, mask: int) -> Skeleton:
    return _renumbered(skeleton, members(mask))


def _renumbered(skeleton: Skeleton, order: Sequence[int]) -> Skeleton:
    bit = dict.fromkeys(range(len(skeleton)), 0) | {v: 1 << i for i, v in enumerate(order)}
    return tuple(
        (sum([bit[u] for u in members(joined)]), sum([bit[u] for u in members(less)]))
        for joined, less in map(skeleton.__getitem__, order)
    )


def _canonical(skeleton: Skeleton) -> Skeleton:
    pairs = [
        [
            (joined >> v & 1) + 2 * (less >> v & 1) + 4 * (other >> u & 1)
            for v, (_, other) in enumerate(skeleton)
        ]
        for u, (joined, less) in enumerate(skeleton)
    ]
    return _renumbered(
        skeleton,
        ColouredGraph.of([0] * len(skeleton), [p for row in pairs for p in row]).labelling().order,
    )


def _dense_first(skeleton: Skeleton) -> list[int]:
    """Walks that close cycles early, and start where a hub would sit, vary least."""
    order: list[int] = []
    placed = 0

    def merit(v: int) -> tuple[int, int, int]:
        joined, less = skeleton[v]
        return (joined & placed).bit_count(), joined.bit_count(), -less.bit_count()

    while len(order) < len(skeleton):
        order.append(max((v for v in range(len(skeleton)) if not placed >> v & 1), key=merit))
        placed |= 1 << order[-1]
    return order
