"""The sides of a two-mode graph."""

from __future__ import annotations

import numpy as np

from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime.stage import Array


def sides_of(graph: Graph) -> Array | None:
    """Whether each vertex is on the right; None unless the graph has sides that no edge ignores."""
    if sides_of not in graph.derived:
        right = None
        if graph.labels is not None and sorted(graph.label_names) == ["left", "right"]:
            right = graph.labels == graph.label_code("right")
            if (np.repeat(right, graph.degrees) == right.take(graph.neighbours)).any():
                right = None
        graph.derived[sides_of] = right
    sides: Array | None = graph.derived[sides_of]
    return sides
