"""Whether a pattern can be looked for in a graph, and how that graph is numbered."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from sandslash_compiler.checks import brief, did_you_mean
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.draft import check_fits_loops
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.notes import note
from sandslash_compiler.runtime import Executor

HOW_TO_LABEL = "--labels FILE (in Python, labels= when the graph is made)"
_HOW_TO_LABEL_EDGES = "--edge-label-column NAME (in Python, edge_label_column= or edge_labels=)"
_SHOWN = 5  # labels, in a note


def prepared(
    patterns: Sequence[Pattern],
    graph: Graph,
    ex: Executor,
    any_size: bool = False,
    joint: bool = False,
) -> Graph:
    """The graph to run on, once the patterns are known to make sense in it.

    Unless the engine takes patterns of `any_size`, they must be small enough for loop nests. Unless
    it tests `joint` conditions, theirs must each speak of one vertex, or of one edge.
    """
    if not any_size:
        check_fits_loops(patterns)
    vertex_labels: set[str | None] = set()
    edge_labels: set[str | None] = set()
    for pattern in patterns:
        if pattern.directed:
            graph.with_directions(True)
        clauses = pattern.anti_vertices
        edges = chain(pattern.edges, pattern.anti_edges, *(x.edges + x.anti_edges for x in clauses))
        vertex_labels.update(pattern.labels, (clause.label for clause in clauses))
        edge_labels.update(edge.label for edge in edges)
    _check_labels("vertex", vertex_labels, graph.label_names, graph, HOW_TO_LABEL)
    _check_labels("edge", edge_labels, graph.edge_label_names, graph, _HOW_TO_LABEL_EDGES)
    with ex.phase("load"):
        graph = graph.by_core() if ex.options.orientation == "core" else graph
        if conditional := [pattern for pattern in patterns if pattern.is_conditional]:
            from sandslash_compiler.engines.conditions.checking import check_patterns

            check_patterns(conditional, graph, ex, joint)
        return graph


def note_unlabelled(graph: Graph, labelled: bool, edge_labels: bool = False) -> None:
    """Says how much a labelled search leaves out: in a pattern, no label would mean any label."""
    if labelled and graph.labels is not None and (bare := int(np.count_nonzero(graph.labels < 0))):
        note(f"vertices with no label are in no labelled pattern, and the graph has {bare:,}")
    if not edge_labels:
        return
    if graph.edge_labels is None:
        note("the graph has no edge labels, so the patterns have none")
    elif graph.directed or not graph.edge_labels.is_one_each(len(graph.neighbours)):
        has_label = np.zeros(len(graph.neighbours), bool)
        has_label[graph.labelled_arcs()[0]] = True
        if bare := graph.edge_count - int(has_label.sum()) // (1 if graph.directed else 2):
            note(f"edges with no label are in no labelled pattern, and the graph has {bare:,}")


def _check_labels(
    what: str, wanted: set[str | None], present: tuple[str, ...], graph: Graph, flag: str
) -> None:
    for label in sorted(label for label in wanted if label is not None):
        if not present:
            raise InputError(
                f"{graph.origin.name}: the pattern has {what} labels, but the graph has none; "
                f"give them with {flag}, or leave them out of the pattern"
            )
        if label not in present:
            some = ", ".join(map(brief, present[:_SHOWN])) + " ..." * (len(present) > _SHOWN)
            hint = did_you_mean(label, present) or f"; its labels are {some}"
            note(f"no {what} of the graph has the label {brief(label)}{hint}")
