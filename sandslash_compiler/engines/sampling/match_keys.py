"""A random 64-bit key for each match, which all of its mappings share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from itertools import permutations

import numpy as np

from sandslash_compiler.analysis.shape import Shape
from sandslash_compiler.runtime.stage import Array


def mapping_keys(rows: Array, seed: int) -> Array:
    """A key for each row, which changes with the order of its cells."""
    keys = np.full(len(rows), seed, np.uint64)
    for column in rows.T:
        keys = _mixed(keys + column.astype(np.uint64))
    return keys


def match_keys(shape: Shape, rows: Array, seed: int) -> Array:
    """Equal for two mappings just when an automorphism turns one into the other.

    A key is a sum over the images of the shape's vertices and pairs, each with what it demands.
    """
    colours: dict[Hashable, int] = {}
    images = [_mixed(column.astype(np.uint64) + np.uint64(seed)) for column in rows.T]

    def coloured(v: int, demand: Hashable) -> Array:
        return _mixed(images[v] + np.uint64(colours.setdefault(demand, len(colours))))

    matched, pairs = range(shape.size), list(permutations(range(shape.size), 2))
    usual = Counter(shape.pairs[u][v] for u, v in pairs).most_common(1)
    keys = np.zeros(len(rows), np.uint64)
    for v in matched:
        keys += coloured(v, shape.nodes[v])
    for u, v in pairs:
        if shape.pairs[u][v] != usual[0][0]:  # the others imply these
            keys += images[u] * coloured(v, shape.pairs[u][v])
    for absent in range(shape.size, len(shape.nodes)):
        clause = [coloured(v, (shape.nodes[absent], shape.pairs[v][absent])) for v in matched]
        keys += _mixed(np.sum(clause, axis=0))
    return _mixed(keys)


def _mixed(x: Array) -> Array:
    """The output function of SplitMix64."""
    x = x + np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ x >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ x >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    mixed: Array = x ^ x >> np.uint64(31)
    return mixed
