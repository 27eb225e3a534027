"""All that a plan may depend on, besides its patterns."""

from dataclasses import field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.options import Options
from sandslash_compiler.planner.statistics import statistics_of

if TYPE_CHECKING:
    from sandslash_compiler.planner.cost.cardinality import CardinalityModel

THOROUGH_TIERS = ("compile",)
TRIVIAL_WALKS = 2e6  # with fewer, any search ends before a better plan could be found
TINY_EDGES = 4000
MAX_IN_MATRIX = 4096  # a root with more neighbours is searched by lists
_INDEX_BYTES = 1 << 29
_INSTANT = 2e7  # on a tiny graph, a cost this low is worth no more planning or building
# Of many plans, the one whose estimate is most too low tends to win. Past these sizes, the worse
# plan costs more than the walks that would have told it apart.
_SOME_EDGES, _MANY_EDGES = 50_000, 2_000_000
_MANY_TERMS, _MOST_WALKS = 300, 1024


def is_thorough(options: Options) -> bool:
    """Whether to plan for the shortest mining time, and not for the shortest wait.

    A run that is resumed from a checkpoint needs the same plan again, whatever its tier.
    """
    return options.tier in THOROUGH_TIERS or bool(options.checkpoint)


@frozen
class PlanContext:
    """Plans are cached by it, so it holds only coarse statistics: like graphs share one plan.

    A plan is right for every graph that has the same context. Its `repr` is the same in every
    process.
    """

    disable: tuple[str, ...]
    stats: bool
    forced_order: bool
    tier: str = "compile"  # or "auto", for a plan that aims at the shortest wait
    trivial: bool = False
    count_bits: int | None = 128  # enough for every homomorphism count, if any width is
    hubs: bool = True  # whether a root may have too many neighbours for a bit matrix
    tiny: bool = False
    has_room_for_index: bool = False
    signature: tuple[object, ...] = ()  # of the graph that is sampled
    graph: Graph | None = field(default=None, repr=False, compare=False)

    @staticmethod
    def of(options: Options, graph: Graph | None, size: int) -> "PlanContext":
        """For patterns of up to this size."""
        asked = tuple(sorted(options.disable)), options.stats, bool(options.order)
        if graph is None:
            return PlanContext(*asked)
        tier, statistics = "compile" if is_thorough(options) else "auto", statistics_of(graph)
        walks = statistics.most_homomorphisms(size)
        # Local counts add up to size^2 rooted counts before they are divided.
        bits = next((bits for bits in (64, 128) if walks * size**2 < 2.0 ** (bits - 1)), None)
        hubs, tiny = statistics.largest_degree > MAX_IN_MATRIX, statistics.edges < TINY_EDGES
        if walks < TRIVIAL_WALKS:
            return PlanContext(*asked, tier, True, bits, hubs, tiny)
        # The index takes three entries of four bytes for each triangle.
        room = 12 * statistics.triangles < max(_INDEX_BYTES, 2 * graph.neighbours.nbytes)
        signature = statistics.exact_signature if options.checkpoint else statistics.signature
        return PlanContext(*asked, tier, False, bits, hubs, tiny, room, signature, graph)

    @property
    def thorough(self) -> bool:
        """Whether the aim is the shortest mining time."""
        return self.tier == "compile"

    def is_instant(self, cost: float) -> bool:
        """Whether building a kernel of this cost takes far longer than running it."""
        return self.tiny and (self.trivial or cost < _INSTANT)

    @cached_property
    def options(self) -> Options:
        """The user's options, as far as they bear on a plan."""
        return Options(disable=frozenset(self.disable), stats=self.stats)

    @cached_property
    def unindexed(self) -> Options:
        """The same, with the triangle index switched off."""
        return replace(self.options, disable=self.options.disable | {"index"})

    @cached_property
    def model(self) -> "CardinalityModel":
        """Where the planner gets its estimates. Larger graphs repay more walks."""
        from sandslash_compiler.planner.cost.cardinality import CardinalityModel, SampledGraph

        if self.graph is None:
            return CardinalityModel()
        edges = len(self.graph.neighbours) // 2
        if edges > _MANY_EDGES:
            return SampledGraph(self.graph, _MOST_WALKS)
        return SampledGraph(self.graph, 256 if self.thorough or edges > _SOME_EDGES else 64)

    def model_for(self, terms: int) -> "CardinalityModel":
        """Among hundreds of terms, a few walks are sure to miss a dense corner that ruins one."""
        if self.graph is None or terms < _MANY_TERMS:
            return self.model
        from sandslash_compiler.planner.cost.cardinality import SampledGraph

        return SampledGraph(self.graph, _MOST_WALKS)
