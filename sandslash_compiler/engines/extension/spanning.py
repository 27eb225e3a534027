"""Non-induced counts of motifs from induced ones, and back."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.runtime.stage import Array


def non_induced(
    layout: CodeLayout, codes: Sequence[int], induced: Array
) -> tuple[list[int], Array]:
    """The codes of all connected spanning subgraphs of these motifs, and their counts.

    Each array has a row for each code, and may have a column for each of several graphs. Edges are
    removed one at a time, so a set of j edges is reached in j orders from the sets of j - 1.
    """
    every, denser, sparser = _edge_removals(layout, codes)
    edges = len(layout.edge_bits)
    fits = int(induced.sum(dtype=object)) * edges << edges < 2**63
    layer = np.zeros((len(every), *induced.shape[1:]), np.int64 if fits else object)
    layer[: len(codes)] = induced
    totals = layer.copy()
    for removed in range(1, edges - layout.size + 2):
        activity.check()
        following = np.zeros_like(layer)
        np.add.at(following, sparser, layer[denser])
        layer = following // removed
        totals += layer
    return every, totals


def induced_from(layout: CodeLayout, codes: Sequence[int], counts: Sequence[int]) -> list[int]:
    """The inverse, by inclusion and exclusion. The codes must be those of all connected motifs."""
    _, denser, sparser = _edge_removals(layout, codes)
    totals = layer = np.array(counts, object)
    for removed in range(1, len(layout.edge_bits) - layout.size + 2):
        following = np.zeros_like(layer)
        np.add.at(following, sparser, layer[denser])
        layer = following // -removed
        totals = totals + layer
    return list(totals)


def _edge_removals(layout: CodeLayout, codes: Sequence[int]) -> tuple[list[int], Array, Array]:
    """The codes that can be reached, these first, and the two ends of each removal of an edge."""
    number = {code: place for place, code in enumerate(codes)}
    denser, sparser, newest = [], [], list(codes)
    while newest:
        steps = [(code, bit) for code in newest for bit in layout.edge_bits.values() if code & bit]
        newest = []
        left = layout.canonical([code ^ bit for code, bit in steps])
        for (code, _), rest in zip(steps, left, strict=True):
            if rest not in number and layout.is_connected(rest):
                number[rest] = len(number)
                newest.append(rest)
            if rest in number:
                denser.append(number[code])
                sparser.append(number[rest])
    return list(number), np.array(denser, np.int64), np.array(sparser, np.int64)
