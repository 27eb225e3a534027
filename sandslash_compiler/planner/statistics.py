"""The few numbers of a graph that plans are chosen and cached by."""

import zlib
from functools import cached_property
from math import log

import numpy as np

from sandslash_compiler.graph import Graph

_FEW_EDGES = 1000  # on fewer, a plan that ignores the triangles loses little
_WALKS = 256
_RATIO = 3


def statistics_of(graph: Graph) -> "GraphStatistics":
    """They are worked out once for each graph."""
    if "statistics" not in graph.derived:
        graph.derived["statistics"] = GraphStatistics(graph)
    statistics: GraphStatistics = graph.derived["statistics"]
    return statistics


class GraphStatistics:
    """A graph's size, skew and clustering, each worked out when it is first needed."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.edges = len(graph.neighbours) // 2
        how_many = np.bincount(graph.degrees)
        (degrees,) = how_many.nonzero()
        self._degrees = list(zip(degrees.tolist(), how_many[degrees].tolist(), strict=True))
        self.largest_degree = max(len(how_many) - 1, 0)
        self._stars: dict[int, int] = {}

    def most_homomorphisms(self, size: int) -> int:
        """Of all connected patterns of a size, the star has the most (Sidorenko, 1994)."""
        if size not in self._stars:
            self._stars[size] = sum([n * degree ** (size - 1) for degree, n in self._degrees])
        return self._stars[size]

    def vertices_of_degree(self, least: int, enough: int) -> int:
        """How many vertices have at least this degree. The count may stop once it is enough."""
        found = 0
        for degree, vertices in reversed(self._degrees):
            if degree < least or found >= enough:
                break
            found += vertices
        return found

    @cached_property
    def cover(self) -> int:
        """The size of a vertex cover: each edge's end of higher degree."""
        return int(np.count_nonzero(self._graph.degrees > self._graph.higher))

    @cached_property
    def is_bipartite(self) -> bool:
        """Whether the graph is known to have no odd cycle."""
        from sandslash_compiler.planner.cost.native import native

        (ffi, library, _), graph = native(), self._graph
        arrays = map(ffi.from_buffer, (graph.offsets, graph.neighbours))
        return bool(library.ss_is_bipartite(*arrays, graph.vertex_count))

    @cached_property
    def triangles(self) -> float:
        """An estimate. For a very small graph it is 0."""
        if self.edges < _FEW_EDGES:
            return 0
        from sandslash_compiler.planner.cost.cardinality import ORDERED_TRIANGLE, SampledGraph

        return SampledGraph(self._graph, _WALKS).count(ORDERED_TRIANGLE)

    @cached_property
    def signature(self) -> tuple[object, ...]:
        """Mostly equal for graphs whose statistics differ by much less than `_RATIO`."""
        graph, edges = self._graph, max(self.edges, 1)
        wedges, claws = map(self.most_homomorphisms, (3, 4))
        numbers = edges, wedges / edges, claws / max(wedges, 1), 1 + self.triangles / edges
        classes = [round(log(max(number, 1), _RATIO)) for number in numbers]
        return *classes, len(graph.label_names) and self._label_classes

    @cached_property
    def exact_signature(self) -> tuple[object, ...]:
        """Equal for one graph in any process, and for hardly any two."""
        graph = self._graph
        arrays = [a for a in (graph.offsets, graph.neighbours, graph.labels) if a is not None]
        digests = [zlib.crc32(array[:: 1 + len(array) // 4096].tobytes()) for array in arrays]
        return graph.vertex_count, self.edges, *digests

    @cached_property
    def _label_classes(self) -> int:
        """A digest of the labels that are common. A plan starts from the rare ones."""
        graph = self._graph
        assert graph.labels is not None
        sample = graph.labels[graph.neighbours[:: 1 + self.edges // 2048]]
        (common,) = (np.bincount(sample + 1)[1:] > len(sample) // 8).nonzero()
        return zlib.crc32(repr(sorted(graph.label_names[code] for code in common)).encode())
