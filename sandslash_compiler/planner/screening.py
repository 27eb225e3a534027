"""Quick proofs that a graph holds no match, where a search would take for ever to find that out.

Each compares a number that no subgraph can exceed: degrees, a vertex cover, the colours needed.
"""

from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.statistics import statistics_of


def reason_for_none(pattern: Pattern, graph: Graph) -> str | None:
    """Why the graph cannot hold the pattern. None if it may."""
    statistics = statistics_of(graph)
    near: list[set[int]] = [set() for _ in pattern.vertices]
    for edge in pattern.edges:
        near[edge.source].add(edge.target)
        near[edge.target].add(edge.source)
    for needed, degree in enumerate(sorted(map(len, near), reverse=True), 1):
        if statistics.vertices_of_degree(degree, needed) < needed:
            return f"the graph has too few vertices with {degree} or more neighbours"
    disjoint = _disjoint_edges(near)
    # Fewer vertices than that could not cover so many edges.
    if statistics.edges < disjoint * statistics.largest_degree and statistics.cover < disjoint:
        return (
            f"the pattern has {disjoint} edges that share no vertex, and "
            f"{statistics.cover} of the graph's vertices touch all its edges"
        )
    if _has_odd_cycle(near) and statistics.is_bipartite:
        return "the pattern has an odd cycle, and the graph has none"
    return None


def _disjoint_edges(near: list[set[int]]) -> int:
    """The size of a matching, found greedily from the vertices with the fewest choices."""
    free = set(range(len(near)))
    for v in sorted(free, key=lambda v: len(near[v])):
        if v in free and (others := near[v] & free):
            free -= {v, min(others, key=lambda u: len(near[u] & free))}
    return (len(near) - len(free)) // 2


def _has_odd_cycle(near: list[set[int]]) -> bool:
    """Whether some edge of the connected pattern stays within one layer of a breadth-first walk."""
    seen, layer = {0}, {0}
    while layer:
        reached = set().union(*(near[v] for v in layer))
        if reached & layer:
            return True
        layer = reached - seen
        seen |= layer
    return False
