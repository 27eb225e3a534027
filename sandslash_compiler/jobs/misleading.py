"""Notes on patterns that, in this graph, may not mean what the user thinks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from sandslash_compiler.notes import note

if TYPE_CHECKING:
    from sandslash_compiler.frontend.pattern import Pattern
    from sandslash_compiler.graph import Graph

_MAX_COLOURED = 100_000  # neighbours that are looked at in the search for an odd cycle


def note_misleading(patterns: Iterable[Pattern], graph: Graph) -> None:
    """Gives each note at most once."""
    names: set[str] = set()
    has_butterfly = False
    for pattern in patterns:
        names.update(_chosen_names(pattern))
        has_butterfly |= pattern.name == "butterfly" and pattern.size == 5
    if has_butterfly and (graph.sides is not None or _seems_bipartite(graph)):
        note(
            "butterfly is two triangles that share a vertex, and a two-mode graph has none; "
            "its butterflies, with two vertices on each side, are 2-2-biclique"
        )
    if names and (name := _first_id_among(names, graph)):
        note(
            f"{name} in the pattern is only a variable, and matches any vertex; for the graph's "
            f'vertex {name}, give --through {name}, or a condition such as: where a == "{name}"'
        )


def _chosen_names(pattern: Pattern) -> Iterable[str]:
    """Its vertices' names, except the usual ones: a, b, c or 0, 1, 2 or v0, v1, v2."""
    names = pattern.vertices
    if all(name.removeprefix("v").isdecimal() for name in names):
        return ()
    return (name for name in names if len(name) > 1 or not name.islower())


def _first_id_among(names: set[str], graph: Graph) -> str | None:
    if graph.ids.dtype == object:
        return min(names.intersection(graph.ids.tolist()), default=None)
    numbers = (
        name for name in sorted(names) if name.isascii() and name.isdigit() and len(name) < 19
    )
    return next((name for name in numbers if int(name) in graph.ids), None)


def _seems_bipartite(graph: Graph) -> bool:
    """Whether two colours serve for the part that a search from the hubs reaches first."""
    colour: dict[int, bool] = {}
    seen = 0
    for root in range(min(graph.vertex_count, _MAX_COLOURED)):
        reached = [] if root in colour else [root]
        colour.setdefault(root, False)
        for u in reached:
            for v in graph.neighbours[graph.offsets[u] : graph.offsets[u + 1]].tolist():
                if v not in colour:
                    colour[v] = not colour[u]
                    reached.append(v)
                elif colour[v] == colour[u]:
                    return False
            if (seen := seen + graph.degrees[u]) > _MAX_COLOURED:
                return True
    return bool(seen)
