"""From the columns that came with a RawGraph to its Graph's attributes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sandslash_compiler.graph.attributes import Attributes, EdgeRows, Reader, Wanted, unread
from sandslash_compiler.graph.ids import inverse
from sandslash_compiler.graph.keys import Array
from sandslash_compiler.graph.raw import NO_LABEL, EdgeColumn, RawGraph
from sandslash_compiler.graph.values import Attribute


def given_attributes(
    raw: RawGraph, pairs: Array | None, in_input_order: Array, repeats: bool
) -> Attributes:
    """`pairs` are the raw graph's, if they were kept. Nothing is typed until it is asked for."""
    given = _Given(raw, pairs, in_input_order)

    def readers(columns: Mapping[str, EdgeColumn | None]) -> dict[str, Attribute | Reader]:
        return {name: unread if column is None else given for name, column in columns.items()}

    rows = None
    if repeats or raw.keeps_rows or raw.edge_attributes or raw.two_way is not None:
        rows = unread if pairs is None else given
    # A column that was read for another use, such as labels, is no attribute without its rows.
    of_edges = dict.fromkeys(raw.edge_attributes) if pairs is None else raw.edge_attributes
    return Attributes(readers(raw.vertex_attributes), readers(of_edges), rows)


@dataclass(eq=False)
class _Given:
    raw: RawGraph
    pairs: Array | None
    in_input_order: Array

    def __call__(self, wanted: Wanted) -> Attributes:
        raw, found = self.raw, Attributes()
        for name in wanted.vertex:
            column = raw.vertex_attributes[name]
            assert column
            typed = column.attribute(lambda vertex: f"the vertex {raw.ids[vertex]}")
            found.vertex[name] = typed.at(self.in_input_order)
        if wanted.edge or wanted.rows:
            found.rows = rows = self._rows()
            for name in wanted.edge:
                column = raw.edge_attributes[name]
                assert column
                typed = column.attribute(lambda row: f"row {row + 1:,} of the edges")
                found.edge[name] = typed.at(rows.numbers - 1)
        return found

    def _rows(self) -> EdgeRows:
        raw = self.raw
        assert self.pairs is not None
        two_way = np.full(len(self.pairs), raw.undirected) if raw.two_way is None else raw.two_way
        sources, targets = self.pairs[: len(two_way)].T
        # Where every edge is listed from both its ends by design, one of the two stands for it.
        once = raw.undirected and raw.mirrored
        kept = np.flatnonzero(sources < targets if once else sources != targets)
        rank = inverse(self.in_input_order)
        labels = raw.edge_labels.codes[kept] if raw.edge_labels else np.full(len(kept), NO_LABEL)
        return EdgeRows(
            rank[sources[kept]], rank[targets[kept]], kept + 1, two_way[kept], labels.astype("i4")
        )
