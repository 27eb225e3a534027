"""The one line that tells the user what was read and what was dropped."""

from __future__ import annotations

from collections.abc import Sequence

from sandslash_compiler import notes
from sandslash_compiler.graph.graph import Graph
from sandslash_compiler.io.messages import counted


def announce(
    graph: Graph, details: Sequence[str] = (), warnings: Sequence[str] = (), uses_rows: bool = False
) -> None:
    """Logs the line: as a warning if anything was dropped or guessed, else as a remark."""
    origin, edge = graph.origin, "arc" if graph.directed else "edge"
    sizes = [counted(graph.vertex_count, "vertex", "vertices"), counted(graph.edge_count, edge)]
    if graph.collection:
        sizes.insert(0, counted(graph.collection.graph_count, "graph"))
    kinds = {"vertex label": graph.label_names, "edge label": graph.edge_label_names}
    sizes += [counted(len(names), kind) for kind, names in kinds.items() if names]
    parts = [", ".join([origin.description, *details]), ", ".join(sizes)]

    repeated = f"repeated {'or reversed ' * (graph.repeated_edges > origin.repeated_arcs)}{edge}"
    losses = {"self-loop": origin.self_loops, repeated: graph.repeated_edges}
    if uses_rows and (repeats := losses.pop(repeated)):
        parts.append(f"kept the rows of {counted(repeats, repeated)}")
    dropped = " and ".join(counted(number, what) for what, number in losses.items() if number)
    if dropped:
        parts.append(f"dropped {dropped}")
    tell = notes.note if dropped or warnings else notes.remark
    tell(f"{origin.name}: {'; '.join([*parts, *warnings])}")
