"""The sides of a two-mode graph."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sandslash_compiler.errors import InputError
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.raw import SIDE_NAMES
from sandslash_compiler.runtime.stage import Array


def sides_of(graph: Graph) -> Array | None:
    """Whether each vertex is on the right; None unless there are sides, and every edge crosses.

    The labels `left` and `right` serve too, as they are all that early `.ssg` files kept.
    """
    if "sides" not in graph.derived:
        right = None
        if graph.sides is not None:
            right = graph.sides == 1
        elif graph.labels is not None and tuple(sorted(graph.label_names)) == SIDE_NAMES:
            right = graph.labels == graph.label_code("right")
        if right is not None and (right.repeat(graph.degrees) == right[graph.neighbours]).any():
            right = None
        graph.derived["sides"] = right
    sides: Array | None = graph.derived["sides"]
    return sides


def labelled_by_side(graph: Graph) -> Graph:
    """The graph with its sides in place of any other labels."""
    right = sides_of(graph) if graph.sides is None else graph.sides
    if right is None:
        raise InputError(
            f"{graph.origin.name}: the graph has no sides; read an edge list with --format "
            "bipartite, or a table of rows and columns with --format matrix"
        )
    return replace(graph, labels=right.astype(np.int32), label_names=SIDE_NAMES, stored=None)
