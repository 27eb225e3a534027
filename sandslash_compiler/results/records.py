"""Patterns and graphs as they appear in JSON."""

from typing import Any

from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph


def graph_record(graph: Graph) -> dict[str, Any]:
    """A graph's size, and whether it is directed."""
    sizes = {"vertices": graph.vertex_count, "edges": graph.edge_count, "directed": graph.directed}
    return {"graphs": graph.collection.graph_count, **sizes} if graph.collection else sizes


def pattern_record(pattern: Pattern, with_labels: bool = False) -> dict[str, Any]:
    """A pattern's name, text, vertices, edges and labels.

    `pattern` says everything; the other keys save a reader from parsing it.
    """
    text, edges = str(pattern), pattern.edges
    record: dict[str, Any] = {
        "name": pattern.name or text,
        "pattern": text,
        "induced": pattern.induced,
        "vertices": list(pattern.vertices),
        "edges": [[edge.source, edge.target] for edge in edges],
    }
    if with_labels or any(label is not None for label in pattern.labels):
        record["labels"] = [label or "" for label in pattern.labels]
    if any(edge.label is not None for edge in edges):
        record["edge_labels"] = [edge.label or "" for edge in edges]
    if any(edge.directed for edge in edges):
        record["arrows"] = [edge.directed for edge in edges]
    return record
