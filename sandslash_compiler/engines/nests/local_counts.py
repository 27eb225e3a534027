"""Counts for each vertex or each edge."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.analysis.graphlets import MAX_VERTICES, numbered_orbits
from sandslash_compiler.analysis.shape import Shape, Weight, shape_of
from sandslash_compiler.checks import whole_number
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.nests.bindings import Bindings, bound
from sandslash_compiler.engines.nests.compiling import kernels_for
from sandslash_compiler.engines.nests.running import KernelRun, run_routine
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.steps import TableArray
from sandslash_compiler.planner.query import Query, query_of
from sandslash_compiler.runtime import WIDE, Arguments, Executor
from sandslash_compiler.runtime.stage import Array

_BLOCK: int = jit.constants("combine.h").SS_BLOCK


class LocalTable(NamedTuple):
    ids: Array  # one for each vertex, or two for each edge
    counts: Array  # int64, or Python integers where that is too small
    columns: tuple[str, ...]


def per_element(
    pattern: Pattern, graph: Graph, ex: Executor, per: str, mappings: bool = False
) -> LocalTable:
    """In how many matches each vertex is, or each edge stands for one of the pattern's."""
    graph = prepared([pattern], graph, ex, joint=True)
    with ex.phase("compile"):
        shape, every = shape_of(pattern), range(pattern.size)
        anchors: list[tuple[int, ...]] = [(v,) for v in every]
        if per == "edge":
            arcs = [
                (u, v, arc) for u in every for v in every for arc in shape.constraint(u, v).required
            ]
            anchors = sorted(
                {(u, v) for u, v, arc in arcs if arc.direction != "in" or not graph.directed}
            )
        if not anchors:
            raise InputError("the pattern has no edge to count by; count it per vertex")
        queries, bindings = bound([pattern], [query_of(pattern, ex.options.order, anchors)])
    ids, counts = _local_counts(queries, graph, ex, per, bindings)
    if mappings:
        counts = _narrowed(counts.astype(object) * automorphism_count(pattern))
    return LocalTable(ids, counts, ("count",))


def orbits(
    size: int, graph: Graph, ex: Executor, per: str, edge: Pattern | None = None
) -> LocalTable:
    """Graphlet degree vectors, which ignore labels and directions.

    `edge` is a one-edge pattern whose conditions every vertex and edge of a graphlet must meet.
    """
    whole_number(f"K, for orbits per {per},", size, least=2 + (per == "edge"), most=MAX_VERTICES)
    graph = prepared([], graph.with_directions(False), ex)
    with ex.phase("compile"):
        queries = [Query(shape, ends) for shape, ends in numbered_orbits(size, per)]
        if edge:
            queries = [query._replace(shape=_made_of(query.shape, edge)) for query in queries]
        queries, bindings = bound([edge] if edge else [], queries)
    ids, counts = _local_counts(queries, graph, ex, per, bindings)
    return LocalTable(ids, counts, tuple(f"orbit{number}" for number in range(len(queries))))


def _made_of(shape: Shape, edge: Pattern) -> Shape:
    (node, _), ((_, pair), _) = shape_of(edge)
    nodes = dict.fromkeys(range(shape.size), node)
    return shape.with_nodes(nodes).with_pairs(dict.fromkeys(shape.edges(), pair))


def _local_counts(
    queries: Sequence[Query], graph: Graph, ex: Executor, per: str, bindings: Bindings
) -> tuple[Array, Array]:
    (kernel,) = kernels_for("local", queries, graph, ex)
    with ex.phase("mine"):
        run = KernelRun(kernel, graph, ex, bindings).complete(
            [w.table for f in kernel.formulas for w, _ in f.terms]
        )
        vertices, entries = (
            edge_rows(graph) if per == "edge" else (graph.input_order, [graph.input_order])
        )
        arguments = _combination(run, [entry.astype(np.int64, copy=False) for entry in entries])
        (cells,) = run_routine("ss_combine", arguments, kernel.settings, graph, ex)
        if cells.dtype == WIDE:
            low, high, past = cells["low"], cells["high"], np.flatnonzero(cells["high"])
            if len(past) or (low >> np.uint64(63)).any():
                cells = low.astype(object)
                cells[past] += high[past].astype(object) << 64
            else:
                cells = low.copy()
        counts = cells if cells.dtype == object else cells.view(np.int64)
        return graph.ids[vertices], counts.reshape(len(vertices), len(queries))


def edge_rows(graph: Graph) -> tuple[Array, list[Array]]:
    """Each row's two vertices, and its edge's index at its first end and at its second."""
    rank = np.empty(graph.vertex_count, np.int64)
    rank[graph.input_order] = np.arange(graph.vertex_count)
    starts, ends = graph.rows(), graph.neighbours
    here = np.flatnonzero(graph.arc_mask("out") if graph.directed else rank[starts] < rank[ends])
    here = here[np.argsort(rank[starts[here]] * graph.vertex_count + rank[ends[here]])]
    there = np.argsort(ends.astype(np.int64) * graph.vertex_count + starts)[here]
    return np.column_stack([starts[here], ends[here]]), [here, there]


def _combination(run: KernelRun, entries: list[Array]) -> Arguments:
    """A table's value on an edge is what was added at its first end, and at its second."""
    filled = {table.weight: table for table in run.tables if not table.mirrored}
    inputs: dict[tuple[Weight, int], int] = {}
    formulas: list[int] = []
    for _, terms, divisor in run.kernel.formulas:
        parts = [
            (inputs.setdefault((added, end), len(inputs)), times)
            for weight, times in terms
            for end, added in enumerate((weight, weight.reversed())[: len(entries)])
            if added in filled
        ]
        formulas += [divisor, len(parts), *(number for part in parts for number in part)]
    tables = [_on_all_edges(run, filled[weight]) for weight, _ in inputs]
    arrays = [
        array
        for table, (_, end) in zip(tables, inputs, strict=True)
        for array in (table, entries[end])
    ]
    rows, columns = len(entries[0]), len(run.kernel.formulas)
    numbers = [rows, len(tables), columns, *(table.itemsize for table in tables), *formulas]
    return Arguments(-(-rows // _BLOCK), arrays, numbers, [(rows * columns, run.count_type)])


def _on_all_edges(run: KernelRun, table: TableArray) -> Array:
    values = run.tables[table]
    places = run.relations.adjacency(table.edges).places if table.edges else None
    if places is None:
        return values
    spread = np.zeros(len(run.graph.neighbours), values.dtype)
    spread[places] = values
    return spread


def _narrowed(counts: Array) -> Array:
    return counts.astype(np.int64) if counts.max(initial=0) < 1 << 63 else counts
