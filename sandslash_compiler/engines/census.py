"""The census of all connected motifs of a size."""

import numpy as np

from sandslash_compiler.analysis.motifs import connected_motifs
from sandslash_compiler.engines.checking import HOW_TO_LABEL, prepared
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.extension.spanning import induced_from, non_induced
from sandslash_compiler.engines.extension.subgraphs import counts_by_code
from sandslash_compiler.engines.fsm.half_edges import note_unlabelled
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.census import is_worth_deriving
from sandslash_compiler.runtime import Executor

Census = list[tuple[Pattern, int]]

MAX_LISTED_DIRECTED = 4  # there are 9,364 directed motifs of five vertices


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
        derivable = all(map(ex.options.enabled, ["cut", "basis"] if induced else ["cut"]))
        derive = derivable and is_worth_deriving(size, len(patterns), graph, ex.options)
        codes = layout.canonical([layout.code_of(motif) for motif in patterns])
    if derive:
        return list(zip(patterns, _derived(layout, patterns, codes, graph, ex), strict=True))
    found = _visited(layout, graph, ex, induced)
    return [(motif, found.get(code, 0)) for motif, code in zip(patterns, codes, strict=True)]


def _derived(
    layout: CodeLayout, patterns: list[Pattern], codes: list[int], graph: Graph, ex: Executor
) -> list[int]:
    """Non-induced counts have short formulas, and the induced ones follow from all of those."""
    from sandslash_compiler.engines.nests.counting import count

    counts = count([motif.replace(induced=False) for motif in patterns], graph, ex)
    with ex.phase("mine"):
        return induced_from(layout, codes, counts) if patterns[0].induced else counts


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
