"""Reads the rows in which the domain kernel writes patterns (`runtime_c/fsm/shape.h`)."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.engines.fsm.blocks import NO_PARENT, Alphabet, GraphSets, PatternBlock
from sandslash_compiler.runtime.stage import Array

VERTICES, EDGES, LABELS = range(3)  # columns


def shape_width(vertices: int, edges: int) -> int:
    """The cells in a row that can hold so many."""
    return LABELS + vertices + edges


def block_of(
    rows: Array, supports: Array, graphs: Array | None, alphabet: Alphabet
) -> PatternBlock:
    """Rows with one number of edges as a block. `graphs` has a row of bits for each."""
    edges = int(rows[0, EDGES]) if len(rows) else 1
    codes = _codes(rows, edges, alphabet)
    parents = np.arange(-1, codes.size - 1)
    parents[::edges] = NO_PARENT
    nodes = np.arange(edges - 1, codes.size, edges)
    sets = None
    if graphs is not None:
        owners, words = graphs.nonzero()
        sets = GraphSets(nodes[owners], words, graphs[owners, words])
    sizes = np.full(len(rows), edges, np.uint8)
    return PatternBlock(alphabet, parents, codes.ravel(), nodes, sizes, supports, sets)


def _codes(rows: Array, edges: int, alphabet: Alphabet) -> Array:
    """The kernel numbers vertices depth first, so sorting by the later end gives a DFS code."""
    each = np.arange(len(rows))[:, None]
    cells = rows[each, LABELS + rows[:, VERTICES, None] + np.arange(edges)]
    tail, head = cells >> 40, cells >> 32 & 255
    cells = cells[each, ((np.maximum(tail, head) << 8) - np.minimum(tail, head)).argsort(axis=1)]
    tail, head = cells >> 40, cells >> 32 & 255
    later = np.maximum(tail, head)
    is_backward = np.zeros(later.shape, bool)
    is_backward[:, 1:] = later[:, 1:] == later[:, :-1]
    source = np.where(is_backward, later, tail + head - later)
    target = tail + head - source
    types = 2 * (cells & 0xFFFFFFFF) + (alphabet.directed & (source != tail))

    def key(source_label: Array, edge_type: Array, target_label: Array) -> Array:
        typed = source_label * 2 * len(alphabet.edge_labels) + edge_type
        return np.asarray(typed * len(alphabet.labels) + target_label)

    wanted = key(rows[each, LABELS + source], types, rows[each, LABELS + target])
    return np.asarray(key(*alphabet.kinds.T).searchsorted(wanted) << 16 | source << 8 | target)
