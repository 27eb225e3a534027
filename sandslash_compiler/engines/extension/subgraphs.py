"""The census that goes through a graph's connected subgraphs, in `runtime_c/native/census.c`."""

from __future__ import annotations

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.engines.checking import note_unlabelled
from sandslash_compiler.engines.extension.codes import CodeLayout, from_halves
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Arguments, Executor
from sandslash_compiler.runtime.stage import Array

_UNIT = "native/census.c"
_UNREAD = np.zeros(1, np.int64)  # stands in for an array that the unit will not read


@frozen
class CensusStage:
    """Emits each thread's count of each motif. The flags are the optimisations that it may use."""

    layout: CodeLayout
    lc: bool = True
    mnc: bool = True
    mec: bool = True

    @property
    def source(self) -> str:
        return census_source()

    @property
    def function(self) -> str:
        return "census_by_class" if self._by_class else "census_by_visits"

    @property
    def _by_class(self) -> bool:
        return self.lc and self.mnc and self.mec

    def arguments(self, graph: Graph) -> Arguments:
        layout, later = self.layout, graph.degrees - graph.higher
        # With up to three vertices a task is a root, and takes all of the root's candidates.
        first_task = np.concatenate([[0], np.cumsum(later if layout.size > 3 else later > 0)])
        return Arguments(
            tasks=int(first_task[-1]) if self._by_class else graph.vertex_count,
            arrays=jit.in_slots(
                _UNIT,
                OFFSETS=graph.offsets,
                NEIGHBOURS=graph.neighbours,
                DIRECTIONS=_UNREAD if graph.directions is None else graph.directions,
                LABELS=_UNREAD if graph.labels is None else graph.labels,
                FIRST_TASK=first_task,
            ),
            numbers=jit.in_slots(
                _UNIT,
                VERTEX_COUNT=graph.vertex_count,
                SIZE=layout.size,
                ARC_BITS=layout.arc_bits,
                LABEL_BITS=layout.label_bits,
                LABELLED=layout.labelled,
                USE_MAP=self.mnc,
                USE_CODES=self.mec,
            ),
            sums=[(layout.size - self._by_class, np.dtype(np.uint64))],
            row_width=jit.constants("motifs/counter.h").MOTIF_ROW_WIDTH,
        )


def census_source() -> str:
    """The C text of the census, which is the same for every size and kind of motif."""
    return jit.native_source("census")


def census(k: int, graph: Graph, ex: Executor, labelled: bool = False) -> list[tuple[Pattern, int]]:
    """The induced count of each motif of `k` vertices that occurs, in a fixed order."""
    layout = CodeLayout.of(k, graph, labelled)
    note_unlabelled(graph, labelled)
    counts = counts_by_code(layout, graph, ex)
    with ex.phase("mine"):
        motifs = layout.motifs(list(counts), graph.label_names)
        return list(zip(motifs, counts.values(), strict=True))


def counts_by_code(layout: CodeLayout, graph: Graph, ex: Executor) -> dict[int, int]:
    """The induced count of each motif that occurs, by rising canonical code."""
    result = ex.run(CensusStage(layout, *map(ex.options.enabled, ["lc", "mnc", "mec"])), graph)
    if ex.options.stats:
        ex.stats.append({"search": "vertex extension", "visited": result.sums[0].tolist()})
    with ex.phase("mine"):
        counts: dict[int, int] = {}
        for code, share in zip(*codes_and_counts(result.rows), strict=True):
            counts[code] = counts.get(code, 0) + share
        return {code: counts[code] for code in sorted(counts) if counts[code]}


def codes_and_counts(rows: Array) -> tuple[list[int], list[int]]:
    """The two columns of the rows that `emit_motifs` writes."""
    codes = from_halves(rows[:, 1], rows[:, 2].astype(np.uint64))
    return codes, from_halves(rows[:, 3], rows[:, 4])
