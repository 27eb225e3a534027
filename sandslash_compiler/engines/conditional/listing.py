"""Listings that need more than one search, or more than the matches' vertices."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing

import numpy as np

from sandslash_compiler import activity, jit
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.analysis.conditions import joint_with_every_edge
from sandslash_compiler.analysis.shape import pattern_orbits
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.conditions.checking import check_conditions
from sandslash_compiler.engines.conditions.columns import GraphColumns
from sandslash_compiler.engines.conditions.joint import JointData
from sandslash_compiler.engines.conditions.through import through_of
from sandslash_compiler.engines.nests.listing import listing_run
from sandslash_compiler.engines.nests.running import KernelRun
from sandslash_compiler.frontend.conditions.tree import Condition, Expression, named_vertex
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.values import Array
from sandslash_compiler.runtime import Executor

_DECLARATION = """int64_t ss_list_rows(const void *data, const void *test, const void *matches,
    int64_t count, int width, void *cursor, void *out, int64_t room);"""
_BATCH = 1 << 14  # choices of rows


def matches(
    pattern: Pattern,
    graph: Graph,
    ex: Executor,
    mappings: bool = False,
    limit: int | None = None,
    shown: Sequence[Expression] = (),
) -> Generator[tuple[Array, ...], None, None]:
    """Batches of arrays that stand side by side: ids, with events row numbers, and attributes.

    Without events, an edge's attribute is that of the first row that lets the match be one.
    """
    numbered = prepared([pattern], graph, ex, joint=True)
    with ex.phase("load"):
        check_conditions(map(Condition, shown), numbered, ex)
    needs_rows = pattern.events or any(not each.operands[0].is_vertex for each in shown)
    searches = _searches(pattern, mappings)
    # Without a limit of its own a search runs on, but only until its buffers are full.
    own_limit = limit if len(searches) == 1 and searches[0][1] is None else None
    through, columns = through_of(pattern), GraphColumns.of(numbered)

    def batches() -> Generator[tuple[Array, dict[Expression, Array]], None, None]:
        for term, leader in searches:
            run, order = listing_run(term, graph, ex, mappings)
            run.ids = None
            chooser = _RowChooser(term, run) if needs_rows and pattern.edges else None
            with closing(ex.stream(run.stage(0, order), run.graph, own_limit)) as stream:
                for batch in stream:
                    if through and leader is not None:
                        given = np.isin(batch, columns.vertices_with(through.ids)[0])
                        batch = batch[~(given & (batch < batch[:, leader, None])).any(axis=1)]
                    yield from chooser.choices(batch) if chooser else [(batch, {})]

    def tables() -> Generator[tuple[Array, ...], None, None]:
        left = limit
        with closing(batches()) as found:
            while left != 0 and (batch := next(found, None)):
                vertices, rows = batch[0][:left], {e: each[:left] for e, each in batch[1].items()}
                left = None if left is None else left - len(vertices)
                if len(vertices):
                    yield _table(pattern, columns, vertices, rows, shown)

    return tables()


def ids_of_matches(
    pattern: Pattern, graph: Graph, ex: Executor, mappings: bool, limit: int | None
) -> Generator[Array, None, None]:
    """Like `matches`, with the ids alone. With events they recur for each choice of rows."""
    tables = matches(pattern, graph, ex, mappings, limit)

    def ids() -> Generator[Array, None, None]:
        with closing(tables):
            yield from (table[0] for table in tables)

    return ids()


def _searches(pattern: Pattern, mappings: bool) -> list[tuple[Pattern, int | None]]:
    """Patterns whose matches together are this one's.

    With one comes a vertex, if a match counts only where that is the least of the given vertices.
    """
    through = through_of(pattern)
    if through is None:
        return [(pattern, None)]
    if mappings:
        return [(term, None) for term in through.by_position()]
    terms = through.by_orbit()
    if len(through.ids) == 1:
        return [(term, None) for term in terms.values()]
    # A further list of ids on a vertex can happen to make it like another.
    sizes = [
        automorphism_count(terms[orbit[0]]) * len(orbit) for orbit in pattern_orbits(through.rest)
    ]
    if set(sizes) != {automorphism_count(through.rest)}:
        return [(pattern, None)]
    return [(term, vertex) for vertex, term in terms.items()]


class _RowChooser:
    """Finds the rows behind the matches of one search."""

    def __init__(self, pattern: Pattern, run: KernelRun) -> None:
        relations = run.relations
        self._joint = JointData(joint_with_every_edge(pattern), relations.columns, relations.rows)
        self._test, self._edges = self._joint.listing(list(map(named_vertex, pattern.vertices)))
        self._ffi, self._library, _ = jit.load(jit.native_source("row_lists"), _DECLARATION)

    def choices(self, batch: Array) -> Iterator[tuple[Array, dict[Expression, Array]]]:
        """Matches, once for each choice, and the graph's row that each pattern edge has in each."""
        joint, edges, vertices = self._joint, self._edges, np.ascontiguousarray(batch, np.uint32)
        cursor, out = (
            np.zeros(2 + len(edges), np.int64),
            np.empty((_BATCH, 1 + len(edges)), np.int64),
        )
        data, test, matched, at, room = map(
            self._ffi.from_buffer, (joint.data, self._test, vertices, cursor, out)
        )
        while cursor[0] < len(batch):
            activity.check()
            found = out[
                : self._library.ss_list_rows(data, test, matched, *batch.shape, at, room, _BATCH)
            ]
            chosen = {edge: joint.rows(edge)[found[:, step]] for step, edge in enumerate(edges, 1)}
            rows = {edge.subject: chosen[e] for e, edge in enumerate(joint.joint.edges)}
            yield batch[found[:, 0]], rows


def _table(
    pattern: Pattern,
    columns: GraphColumns,
    vertices: Array,
    rows: dict[Expression, Array],
    shown: Sequence[Expression],
) -> tuple[Array, ...]:
    parts = [columns.graph.ids[vertices]]
    if pattern.events and rows:
        parts.append(np.column_stack([columns.rows.numbers[each] for each in rows.values()]))
    for attribute in shown:
        (subject,), name = attribute.operands, attribute.text
        if subject.is_vertex:
            values = columns.of_vertices(name).at(vertices[:, pattern.vertices.index(subject.text)])
        else:
            values = columns.of_edges(name).at(rows[subject])
        parts.append(values.objects()[:, None])
    return tuple(parts)
