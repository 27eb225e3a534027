"""Whether a census is derived by formulas, or goes through the connected subgraphs.

Costs are in nanoseconds of one core, and come from the degrees alone, so the choice is instant.
"""

from math import factorial

from sandslash_compiler.graph import Graph
from sandslash_compiler.options import Options
from sandslash_compiler.planner.context import is_thorough
from sandslash_compiler.planner.statistics import GraphStatistics, statistics_of

_SUBGRAPH = 18.0  # visiting a subgraph that lacks just one vertex
_LAST_VERTEX = 0.4  # classifying one way to finish it
_EDGE = 25.0  # the least that a motif's nests spend on each edge
# Planning and lowering formulas: at all, and for each motif. Only one core does that, so it weighs
# double.
_FORMULAS, _FORMULA = 4e7, 1.2e7
_NEGLIGIBLE = 1e6
_QUICKLY_BUILT = 160  # motifs


def is_worth_deriving(size: int, motifs: int, graph: Graph, options: Options) -> bool:
    """For a census of so many motifs, each of `size` vertices."""
    statistics = statistics_of(graph)
    preparing = _FORMULAS + _FORMULA * motifs
    if is_thorough(options) and motifs < _QUICKLY_BUILT:
        preparing = _NEGLIGIBLE
    return visiting_cost(statistics, size) > preparing + _EDGE * (motifs - 1) * statistics.edges


def visiting_cost(statistics: GraphStatistics, size: int) -> float:
    """Of going through all connected subgraphs of `size` vertices."""
    ends = statistics.most_homomorphisms(2)
    branching = statistics.most_homomorphisms(3) / max(ends, 1)
    shorter_paths = statistics.edges * branching ** (size - 3) if size > 2 else 0
    smaller_stars = statistics.most_homomorphisms(size - 1) / factorial(size - 2)
    return _SUBGRAPH * (shorter_paths + smaller_stars) + _LAST_VERTEX * shorter_paths * branching
