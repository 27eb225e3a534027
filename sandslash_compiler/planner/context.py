"""All that a plan may depend on, besides its patterns."""

import zlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler.graph import Graph
from sandslash_compiler.options import Options

if TYPE_CHECKING:
    from sandslash_compiler.planner.cost.cardinality import CardinalityModel

TRIVIAL_WALKS = 2e6  # with fewer, any search ends before a better plan could be found
_INDEX_BYTES = 1 << 29
TINY_EDGES = 4000
_INSTANT = 2e7  # on a tiny graph, a cost this low is worth no more planning or building
MAX_IN_MATRIX = 4096  # a root with more neighbours is searched by lists


@dataclass(frozen=True)
class PlanContext:
    """Its `repr` is part of the cache key."""

    disable: tuple[str, ...]
    stats: bool
    forced_order: bool
    trivial: bool = False
    count_bits: int | None = 128  # enough for every homomorphism count, if any width is
    hubs: bool = True  # whether a root may have too many neighbours for a bit matrix
    tiny: bool = False
    signature: tuple[object, ...] = ()  # of the graph that is sampled
    graph: Graph | None = field(default=None, repr=False, compare=False)

    @staticmethod
    def of(options: Options, graph: Graph | None, size: int) -> "PlanContext":
        """For patterns of up to this size."""
        asked = tuple(sorted(options.disable)), options.stats, bool(options.order)
        if graph is None:
            return PlanContext(*asked)
        walks = most_mappings(graph, size)
        hubs = int(graph.degrees.max(initial=0)) > MAX_IN_MATRIX
        # Local counts add up to size^2 rooted counts before they are divided.
        bits = next((bits for bits in (64, 128) if walks * size**2 < 2.0 ** (bits - 1)), None)
        tiny = len(graph.neighbours) < 2 * TINY_EDGES
        if walks < TRIVIAL_WALKS:
            return PlanContext(*asked, True, bits, hubs, tiny)
        return PlanContext(*asked, False, bits, hubs, tiny, _signature(graph), graph)

    def is_instant(self, cost: float) -> bool:
        """Whether building a kernel of this cost takes far longer than running it."""
        return self.tiny and (self.trivial or cost < _INSTANT)

    @cached_property
    def options(self) -> Options:
        return Options(disable=frozenset(self.disable), stats=self.stats)

    @cached_property
    def unindexed(self) -> Options:
        return replace(self.options, disable=self.options.disable | {"index"})

    @cached_property
    def has_room_for_index(self) -> bool:
        """A triangle has six homomorphisms, and takes three entries of four bytes."""
        if self.graph is None:
            return False
        triangle = (0b110, 0), (0b101, 0), (0b011, 0)
        return 2 * self.model.count(triangle) < max(_INDEX_BYTES, 2 * self.graph.neighbours.nbytes)

    @cached_property
    def model(self) -> "CardinalityModel":
        from sandslash_compiler.planner.cost.cardinality import AssumedGraph, SampledGraph

        if self.graph is None:
            return AssumedGraph()
        return SampledGraph(self.graph, 256 if len(self.graph.neighbours) < 4_000_000 else 1024)


def most_mappings(graph: Graph, size: int) -> float:
    """Of all connected graphs of a size, the star has the most homomorphisms (Sidorenko, 1994)."""
    how_many = np.bincount(graph.degrees)
    with np.errstate(over="ignore"):
        powers = np.flatnonzero(how_many).astype(float) ** (size - 1)
        return float((powers * how_many[how_many > 0]).sum())


def _signature(graph: Graph) -> tuple[object, ...]:
    """Graphs that share it get one plan, which is right for any graph."""
    arrays = [graph.offsets, graph.neighbours, *([] if graph.labels is None else [graph.labels])]
    digests = [zlib.crc32(array[:: 1 + len(array) // 4096].tobytes()) for array in arrays]
    return graph.vertex_count, len(graph.neighbours), *digests
