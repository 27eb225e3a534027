"""Edge labels, kept beside the adjacency lists."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import keys
from sandslash_compiler.graph.ids import search
from sandslash_compiler.graph.keys import BOTH, IN, OUT, Array
from sandslash_compiler.graph.raw import Labels
from sandslash_compiler.graph.rows import AdjacencyRows
from sandslash_compiler.graph.sorting import merge, sort
from sandslash_compiler.graph.work import Work


@frozen
class EdgeLabels:
    """Each label of each entry of `Graph.neighbours`, sorted by entry and then by label."""

    positions: Array  # int64
    codes: Array  # int32
    directions: Array  # uint8: the arcs that carry this label
    names: tuple[str, ...]

    def is_one_each(self, entries: int) -> bool:
        """Whether each of so many entries has just one label, as the bonds of a molecule do."""
        positions = self.positions
        return len(positions) == entries and bool((positions[1:] != positions[:-1]).all())


def place_labels(
    sources: Array, targets: Array, labels: Labels, rows: AdjacencyRows, work: Work
) -> EdgeLabels:
    """Finds each labelled arc in the rows of both its ends."""
    vertices = np.arange(len(rows.higher), dtype=np.uint32)
    entries = keys.pack(np.repeat(vertices, np.diff(rows.offsets)), rows.neighbours)
    placed = np.empty((2, len(sources)), np.uint64)

    def place(at: slice) -> None:
        for side, ends, way in (0, (sources, targets), OUT), (1, (targets, sources), IN):
            positions = search(entries, keys.pack(ends[0][at], ends[1][at]))
            ways = BOTH if rows.directions is None else way
            placed[side, at] = (positions * len(labels.names) + labels.codes[at]) << 2 | ways

    work.run(len(sources), place)
    sort(placed.reshape(-1), work)
    merged = merge(placed.reshape(-1), work)
    positions, codes = np.divmod((merged >> 2).view(np.int64), len(labels.names))
    return EdgeLabels(
        positions, codes.astype(np.int32), merged.astype(np.uint8) & BOTH, labels.names
    )


def further_labels(labels: EdgeLabels) -> tuple[int, int]:
    """How many labels the pairs, and the arcs, carry beyond their first."""

    def beyond_first(positions: Array) -> int:
        return int(np.count_nonzero(positions[1:] == positions[:-1]))

    outgoing = labels.positions[labels.directions & OUT != 0]
    return beyond_first(labels.positions) // 2, beyond_first(outgoing)
