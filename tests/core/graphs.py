"""Seeded graphs that are too large for brute force, and what matrix algebra says of them."""

import numpy as np

import sandslash_compiler as ss


def lumpy(size=420, seed=1):
    """Sparse and skewed, with hubs of every bit width and a dense corner."""
    rng = np.random.default_rng(seed)
    weight = 9 / np.sqrt(np.arange(size) + 30)
    chance = np.outer(weight, weight) * 0.03
    for hub, share in enumerate((0.95, 0.5, 0.25)):
        chance[hub] = share
    chance[5:23, 5:23] = 0.9
    upper = np.triu(rng.random((size, size)) < chance, 1)
    return (upper | upper.T).astype(np.int64)


def dense(size, share, seed=2):
    upper = np.triu(np.random.default_rng(seed).random((size, size)) < share, 1)
    return (upper | upper.T).astype(np.int64)


def graph_of(matrix):
    return ss.Graph.from_edges(np.argwhere(np.triu(matrix)), vertices=range(len(matrix)))


def cliques(matrix, size):
    if size == 3:
        real = matrix.astype(float)
        return round((real @ real * real).sum()) // 6
    earlier = (np.flatnonzero(row[:v]) for v, row in enumerate(matrix))
    return sum(cliques(matrix[np.ix_(e, e)], size - 1) for e in earlier if len(e) >= size - 1)


def cycles4(matrix):
    wedges = matrix @ matrix * (1 - np.eye(len(matrix), dtype=np.int64))
    return int((wedges * (wedges - 1)).sum()) // 8


def subdivided_cliques(matrix):
    """An edge, two of its common neighbours, and a path of two edges between those."""
    wedges = matrix @ matrix
    commons = (np.flatnonzero(matrix[u] & matrix[v]) for u, v in np.argwhere(np.triu(matrix)))
    return sum(int(np.triu(wedges[np.ix_(common, common)] - 2, 1).sum()) for common in commons)


def octahedra(matrix):
    """Each has three pairs of opposite vertices, whose common neighbours hold a 4-cycle."""
    pairs = np.argwhere(np.triu(matrix @ matrix, 1) >= 4)
    commons = (np.flatnonzero(matrix[u] & matrix[v]) for u, v in pairs)
    return sum(cycles4(matrix[np.ix_(common, common)]) for common in commons) // 3


def known_counts(matrix):
    """Non-induced counts, by the textbook formulas."""
    degrees, square = matrix.sum(axis=1), matrix @ matrix
    triangles = square * matrix
    diamonds = int((triangles * (triangles - 1)).sum()) // 4
    cycles_on_edge = matrix * (square @ matrix - degrees - degrees[:, None] + 1)
    closed5 = np.trace(square @ square @ matrix)
    return {
        "triangle": cliques(matrix, 3),
        "4-clique": cliques(matrix, 4),
        "5-clique": cliques(matrix, 5),
        "6-clique": cliques(matrix, 6),
        "diamond": diamonds,
        "4-cycle": cycles4(matrix),
        "house": int((triangles * cycles_on_edge).sum()) // 2 - 4 * diamonds,
        "5-cycle": int(closed5 - 5 * (triangles.sum(axis=1) * (degrees - 1)).sum()) // 10,
        "4-wheel": sum(cycles4(matrix[np.ix_(row > 0, row > 0)]) for row in matrix),
    }
