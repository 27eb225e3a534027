"""The part of a graph that conditions on every vertex, or on every edge, leave."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.engines.conditions.evaluation import Evaluator
from sandslash_compiler.frontend.conditions.tree import (
    EVERY_EDGE,
    EVERY_VERTEX,
    Condition,
    Expression,
    conjuncts,
)
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.build import build
from sandslash_compiler.graph.raw import EdgeColumn, Labels, RawGraph
from sandslash_compiler.graph.values import Array, Attribute, Place
from sandslash_compiler.graph.work import Work, working


class Filters(NamedTuple):
    """The conjuncts of a job that has no pattern, by what they speak of."""

    of_vertices: list[Expression]
    of_edges: list[Expression]
    others: list[Expression]

    @staticmethod
    def of(conditions: Iterable[Condition]) -> "Filters":
        """Sorts these conditions."""
        filters = Filters([], [], [])
        for test in (test for each in conditions for test in conjuncts(each.expression)):
            plain = all(node.operator != "through" for node in test.walk())
            if plain and test.subjects() == {EVERY_VERTEX}:
                filters.of_vertices.append(test)
            elif plain and test.subjects() == {EVERY_EDGE}:
                filters.of_edges.append(test)
            else:
                filters.others.append(test)
        return filters


def subgraph(graph: Graph, filters: Filters, keeps_vertices: bool = False) -> Graph:
    """The rows that pass, between the vertices that pass. The others may stay, without edges."""
    columns = GraphColumns.of(graph)
    rows, evaluator = columns.rows, Evaluator(columns, {})
    passes = np.ones(graph.vertex_count, bool)
    for test in filters.of_vertices:
        passes &= evaluator.truth(test)
    accepted = passes[rows.sources] & passes[rows.targets]
    for test in filters.of_edges:
        accepted &= evaluator.truth(test)
    kept = np.flatnonzero(accepted)

    vertices = graph.input_order if keeps_vertices else graph.input_order[passes[graph.input_order]]
    number = np.zeros(graph.vertex_count, np.uint32)
    number[vertices] = np.arange(len(vertices))
    raw = RawGraph(
        graph.ids[vertices],
        np.column_stack([number[rows.sources[kept]], number[rows.targets[kept]]]),
        graph.origin.description,
        undirected=not graph.has_directions,
        labels=None if graph.labels is None else Labels(graph.labels[vertices], graph.label_names),
        edge_labels=Labels(rows.labels[kept], graph.edge_label_names),
        sides=None if graph.sides is None else graph.sides[vertices],
        collection=graph.collection and graph.collection.renumbered(vertices),
        vertex_attributes={n: _Part(columns, n, True, vertices) for n in graph.attributes.vertex},
        edge_attributes={n: _Part(columns, n, False, kept) for n in graph.attributes.edge},
    )
    if graph.has_directions and rows.two_way[kept].any():
        raw.add_reverses(rows.two_way[kept], keep_directions=True)
    with working("selecting the subgraph") as work:
        return build(raw, graph.origin.name, work).with_directions(graph.directed)


@dataclass(frozen=True)
class _Part(EdgeColumn):
    """Some of the values of a graph's attribute, which is read only if they are asked for."""

    columns: GraphColumns
    name: str
    of_vertices: bool
    indices: Array

    def at(self, rows: Array) -> "_Part":
        return replace(self, indices=self.indices[rows])

    def labels(self, work: Work) -> Labels:
        return Labels.of(self.attribute(str).objects())

    def attribute(self, place: Place) -> Attribute:
        read = self.columns.of_vertices if self.of_vertices else self.columns.of_edges
        return read(self.name).at(self.indices)
