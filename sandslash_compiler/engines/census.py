"""The census of all connected motifs of a size."""

from math import factorial

import numpy as np

from sandslash_compiler.analysis.motifs import connected_motifs
from sandslash_compiler.engines.checking import HOW_TO_LABEL, prepared
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.extension.spanning import non_induced
from sandslash_compiler.engines.extension.subgraphs import counts_by_code
from sandslash_compiler.engines.fsm.half_edges import note_unlabelled
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor

Census = list[tuple[Pattern, int]]

MAX_LISTED_DIRECTED = 4  # there are 9,364 directed motifs of five vertices
# By the number of motifs: with fewer subgraphs than this, visiting them all ends well before the
# formulas could be planned and built.
_WORTH_DERIVING = {100: 1e6, 500: 1e9, 1000: 3e10}


def motifs(
    size: int, graph: Graph, ex: Executor, induced: bool = True, labelled: bool = False
) -> Census:
    """A row for each motif. Labelled motifs and large directed ones have one only if they occur."""
    if labelled and graph.labels is None:
        raise InputError(
            f"{graph.origin.name}: the graph has no vertex labels; give them with {HOW_TO_LABEL}"
        )
    layout = CodeLayout.of(size, graph, labelled)
    graph = prepared([], graph, ex)
    if labelled or (graph.directed and size > MAX_LISTED_DIRECTED):
        return _occurring(layout, graph, ex, induced)
    with ex.phase("compile"):
        patterns = [
            motif.replace(induced=induced) for motif in connected_motifs(size, graph.directed)
        ]
        threshold = next(least for most, least in _WORTH_DERIVING.items() if len(patterns) < most)
        derivable = all(map(ex.options.enabled, ["cut", *["basis"] * induced]))
    if derivable and _likely_subgraphs(graph, size) >= threshold:
        from sandslash_compiler.engines.nests.counting import count

        return list(zip(patterns, count(patterns, graph, ex), strict=True))
    found = _visited(layout, graph, ex, induced)
    with ex.phase("mine"):
        codes = layout.canonical([layout.code_of(motif) for motif in patterns])
        return [(motif, found.get(code, 0)) for motif, code in zip(patterns, codes, strict=True)]


def _likely_subgraphs(graph: Graph, size: int) -> float:
    """Stars, or paths if there are more of those."""
    degrees = np.bincount(graph.degrees)
    values = np.arange(len(degrees), dtype=float)
    ends = float(degrees @ values)
    stars = float(degrees @ values ** (size - 1)) / factorial(size - 1)
    return max(stars, ends / 2 * float(degrees @ values**2 / max(ends, 1)) ** (size - 2))


def _visited(layout: CodeLayout, graph: Graph, ex: Executor, induced: bool) -> dict[int, int]:
    """The count of each motif that occurs, by its code."""
    note_unlabelled(graph, layout.labelled)
    counts = counts_by_code(layout, graph, ex)
    if induced:
        return counts
    with ex.phase("mine"):
        codes, totals = non_induced(layout, list(counts), np.array(list(counts.values()), object))
        return dict(sorted(zip(codes, totals.tolist(), strict=True)))


def _occurring(layout: CodeLayout, graph: Graph, ex: Executor, induced: bool) -> Census:
    counts = _visited(layout, graph, ex, induced)
    with ex.phase("mine"):
        motifs = layout.motifs(list(counts), graph.label_names, induced)
        rows = list(zip(motifs, counts.values(), strict=True))
        if not (induced and layout.labelled):
            rows.sort(key=lambda row: len(row[0].edges))
        return rows
