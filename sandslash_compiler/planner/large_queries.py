"""Which patterns go to the search of a candidate space, and not to loop nests."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from sandslash_compiler.analysis.masks import members
from sandslash_compiler.analysis.shape import Shape, shape_of
from sandslash_compiler.analysis.symmetry import most_apart
from sandslash_compiler.frontend.draft import MAX_LOOPS, fits_loops

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.options import Options

_MAX_SMALL = 10  # formulas reach so far, and beat any search where little is filtered out
_MIN_LABELLED = 8
_DENSE = 0.75  # the share of pairs that are joined, from which bit matrices and pivoting win
_MAX_HUBS = 3  # vertices besides an independent set of twins, which nests count unvisited
_MANY_EDGE_ENDS = 50_000  # at vertices of the pattern's labels; fewer are soon searched


def reason_for_space(
    pattern: Pattern, mode: str, graph: Graph | None, options: Options
) -> str | None:
    """Why the pattern is searched in a candidate space. None if it is left to loop nests."""
    if pattern.anti_vertices or pattern.events:
        return None
    shape = shape_of(pattern)
    if shape.joint:
        return None
    if not fits_loops(pattern):
        return f"loop nests take at most {MAX_LOOPS} vertices"
    if options.order or not options.enabled("space"):
        return None
    size, predicates = pattern.size, [node.predicate for node in shape.nodes]
    pairs = len({edge.pair for edge in pattern.edges})
    if len(set(predicates)) == 1 and pairs >= _DENSE * size * (size - 1) / 2:
        return None
    if mode == "count" and options.enabled("apart") and size - most_apart(shape) <= _MAX_HUBS:
        return None
    if size > _MAX_SMALL:
        return f"it has over {_MAX_SMALL} vertices, and is no near-clique of like vertices"
    if size - pattern.labels.count(None) < _MIN_LABELLED:
        return None
    if mode == "count" and _has_a_cheap_formula(pattern, shape) and _is_common(pattern, graph):
        return None
    return f"it has {_MIN_LABELLED} or more labelled vertices"


def _has_a_cheap_formula(pattern: Pattern, shape: Shape) -> bool:
    """Whether it has no anti-edge and treewidth at most 2, so that no table has three vertices."""
    if pattern.induced or pattern.anti_edges:
        return False
    near = {v: set(members(mask)) for v, mask in enumerate(shape.adjacent)}
    while near:
        v = min(near, key=lambda v: len(near[v]))
        if len(ends := near.pop(v)) > 2:
            return False
        for u in ends:
            near[u] = (near[u] | ends) - {u, v}
    return True


def _is_common(pattern: Pattern, graph: Graph | None) -> bool:
    """Whether its labels leave much of the graph to be searched."""
    if graph is None or graph.labels is None or len(graph.neighbours) < _MANY_EDGE_ENDS:
        return False
    if None in pattern.labels:
        return True
    if _is_common not in graph.derived:
        ends = np.bincount(graph.labels + 1, graph.degrees, len(graph.label_names) + 1)[1:]
        graph.derived[_is_common] = dict(zip(graph.label_names, ends.tolist(), strict=True))
    by_label: dict[str | None, float] = graph.derived[_is_common]
    return sum(by_label.get(label, 0) for label in set(pattern.labels)) >= _MANY_EDGE_ENDS
