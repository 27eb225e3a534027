"""The census of all connected motifs of a size."""

from collections.abc import Iterable, Sequence
from math import comb

import numpy as np

from sandslash_compiler.analysis.motifs import connected_motifs
from sandslash_compiler.engines.checking import HOW_TO_LABEL, note_unlabelled, prepared
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.extension.spanning import induced_from, non_induced
from sandslash_compiler.engines.extension.subgraphs import counts_by_code
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.planner.census import is_worth_deriving
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

Census = list[tuple[Pattern, int]]

MAX_LISTED_DIRECTED = 4  # there are 9,364 directed motifs of five vertices
_MIN_STARS_TO_DERIVE = 100  # for each vertex


def motifs(
    size: int, graph: Graph, ex: Executor, induced: bool = True, labelled: bool = False
) -> Census:
    """A row for each motif. Labelled motifs and large directed ones have one only if they occur."""
    layout, graph = _layout(size, graph, labelled), prepared([], graph, ex)
    if not _lists_all(layout):
        counts = _visited(layout, graph, ex, induced)
        with ex.phase("mine"):
            return [
                (motif, counts[code]) for motif, code in _occurring(layout, counts, graph, induced)
            ]
    patterns, codes, derive = _every_motif(layout, graph, ex, induced)
    if derive:
        return list(zip(patterns, _derived(layout, patterns, codes, graph, ex), strict=True))
    found = _visited(layout, graph, ex, induced)
    return [(motif, found.get(code, 0)) for motif, code in zip(patterns, codes, strict=True)]


def motifs_by_graph(
    size: int, graph: Graph, ex: Executor, induced: bool, labelled: bool
) -> tuple[Sequence[Pattern], Array]:
    """The motifs that `motifs` gives for a collection, and a row of their counts for each graph."""
    from sandslash_compiler.engines import by_graph
    from sandslash_compiler.engines.extension.graph_census import counts_by_graph

    layout, graph = _layout(size, graph, labelled), prepared([], graph, ex)
    if _lists_all(layout):
        patterns, codes, derive = _every_motif(layout, graph, ex, induced)
        if derive and _stars_per_vertex(graph, size) > _MIN_STARS_TO_DERIVE:
            plain = [motif.replace(induced=False) for motif in patterns]
            counts = by_graph.count(plain, graph, ex, mappings=False)
            with ex.phase("mine"):
                return patterns, np.array(
                    induced_from(layout, codes, [*counts.T])
                ).T if induced else counts
    note_unlabelled(graph, labelled)
    found, counts = counts_by_graph(layout, graph, ex)
    with ex.phase("mine"):
        if not induced:
            found, counts = non_induced(layout, found, counts)
        if not _lists_all(layout):
            rows = _occurring(layout, sorted(found), graph, induced)
            patterns, codes = [motif for motif, _ in rows], [code for _, code in rows]
        row_of = {code: row for row, code in enumerate(found)}
        table = np.zeros((counts.shape[1], len(codes)), counts.dtype)
        for column, code in enumerate(codes):
            if code in row_of:
                table[:, column] = counts[row_of[code]]
        return patterns, table


def _layout(size: int, graph: Graph, labelled: bool) -> CodeLayout:
    if labelled and graph.labels is None:
        raise InputError(
            f"{graph.origin.name}: the graph has no vertex labels; give them with {HOW_TO_LABEL}"
        )
    return CodeLayout.of(size, graph, labelled)


def _lists_all(layout: CodeLayout) -> bool:
    return not layout.labelled and not (layout.directed and layout.size > MAX_LISTED_DIRECTED)


def _every_motif(
    layout: CodeLayout, graph: Graph, ex: Executor, induced: bool
) -> tuple[list[Pattern], list[int], bool]:
    """The motifs, their codes, and whether formulas would count them sooner than visits."""
    with ex.phase("compile"):
        size = layout.size
        patterns = [
            motif.replace(induced=induced) for motif in connected_motifs(size, graph.directed)
        ]
        derivable = all(map(ex.options.enabled, ["cut", "basis"] if induced else ["cut"]))
        derive = derivable and is_worth_deriving(size, len(patterns), graph, ex.options)
        return patterns, layout.canonical([layout.code_of(motif) for motif in patterns]), derive


def _stars_per_vertex(graph: Graph, size: int) -> float:
    """Formulas by graph need a table for each term, which sparse graphs never repay."""
    degrees = np.bincount(graph.degrees).tolist()
    return sum(n * comb(degree, size - 1) for degree, n in enumerate(degrees)) / max(
        1, graph.vertex_count
    )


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


def _occurring(
    layout: CodeLayout, codes: Iterable[int], graph: Graph, induced: bool
) -> list[tuple[Pattern, int]]:
    """The motifs of these rising codes, each with its code, in the order of a census."""
    codes = list(codes)
    rows = list(zip(layout.motifs(codes, graph.label_names, induced), codes, strict=True))
    if not (induced and layout.labelled):
        rows.sort(key=lambda row: len(row[0].edges))
    return rows
