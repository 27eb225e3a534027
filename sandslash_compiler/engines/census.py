"""The census of all connected motifs of a size."""

from collections import Counter
from math import factorial

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.analysis import canonical_key
from sandslash_compiler.analysis.cuts import adjacency, components
from sandslash_compiler.analysis.motifs import connected_motifs
from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.engines.checking import HOW_TO_LABEL, prepared
from sandslash_compiler.engines.nests.counting import count
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor

Census = list[tuple[Pattern, int]]

LARGEST_DIRECTED = 4
# By the number of motifs: with fewer subgraphs than this, visiting them all ends well before the
# formulas could be planned and built.
_WORTH_DERIVING = {100: 1e6, 500: 1e9, 1000: 3e10}


def motifs(
    size: int, graph: Graph, ex: Executor, induced: bool = True, labelled: bool = False
) -> Census:
    if graph.directed and size > LARGEST_DIRECTED:
        raise InputError(
            f"directed motifs have at most {LARGEST_DIRECTED} vertices, not {size}; "
            "choose a smaller K, or leave the directions out"
        )
    if labelled and graph.labels is None:
        raise InputError(
            f"{graph.origin.name}: the graph has no vertex labels; give them with {HOW_TO_LABEL}"
        )
    graph = prepared([], graph, ex)
    if labelled:
        return _visited(size, graph, ex, induced, labelled)
    with ex.phase("compile"):
        patterns = [
            motif.replace(induced=induced) for motif in connected_motifs(size, graph.directed)
        ]
        threshold = next(least for most, least in _WORTH_DERIVING.items() if len(patterns) < most)
        derivable = all(map(ex.options.enabled, ["cut", *["basis"] * induced]))
    if derivable and _likely_subgraphs(graph, size) >= threshold:
        return list(zip(patterns, count(patterns, graph, ex), strict=True))
    rows = _visited(size, graph, ex, induced, labelled)
    with ex.phase("mine"):
        found = {canonical_key(motif): matches for motif, matches in rows}
        return [(motif, found.get(canonical_key(motif), 0)) for motif in patterns]


def _likely_subgraphs(graph: Graph, size: int) -> float:
    """Stars, or paths if there are more of those."""
    degrees = np.bincount(graph.degrees)
    values = np.arange(len(degrees), dtype=float)
    ends = float(degrees @ values)
    stars = float(degrees @ values ** (size - 1)) / factorial(size - 1)
    return max(stars, ends / 2 * float(degrees @ values**2 / max(ends, 1)) ** (size - 2))


def _visited(size: int, graph: Graph, ex: Executor, induced: bool, labelled: bool) -> Census:
    from sandslash_compiler.engines import extension

    rows = extension.census(size, graph, ex, labelled)
    with ex.phase("mine"):
        return rows if induced else _spanning_subgraphs(rows)


def _spanning_subgraphs(induced: Census) -> Census:
    """Non-induced counts from induced ones. A set of j edges is removed in j! orders."""
    patterns = {
        canonical_key(loose): loose
        for motif, _ in induced
        for loose in [motif.replace(induced=False)]
    }
    layer = Counter(dict(zip(patterns, (matches for _, matches in induced), strict=True)))
    sparser: dict[Shape, list[Shape]] = {}
    totals: Counter[Shape] = Counter()
    removed = 0
    while layer:
        following: Counter[Shape] = Counter()
        for shape, orders in layer.items():
            activity.check()
            totals[shape] += orders // factorial(removed)
            if shape not in sparser:
                sparser[shape] = _less_one_edge(patterns[shape], patterns)
            for each in sparser[shape]:
                following[each] += orders
        layer, removed = following, removed + 1
    return sorted(
        ((patterns[shape], n) for shape, n in totals.items()), key=lambda row: len(row[0].edges)
    )


def _less_one_edge(motif: Pattern, known: dict[Shape, Pattern]) -> list[Shape]:
    shapes = []
    for gone in motif.edges:
        edges = [edge for edge in motif.edges if edge != gone]
        smaller = Pattern.from_parts(vertices=motif.vertices, labels=motif.labels, edges=edges)
        shape = canonical_key(smaller)
        if len(components(adjacency(shape), (1 << shape.size) - 1)) == 1:
            known.setdefault(shape, smaller)
            shapes.append(shape)
    return shapes
