"""A collection's frequent edges, laid out as `runtime_c/gspan/database.h` describes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sandslash_compiler import activity, jit
from sandslash_compiler.engines.fsm.half_edges import typed_half_edges
from sandslash_compiler.engines.fsm.problem import MiningProblem
from sandslash_compiler.engines.fsm.relations import addresses
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.keys import Passes
from sandslash_compiler.runtime.stage import Array

UNIT = "frequent_embeddings"
KIND_SUPPORT, KIND_INVERSE, _KIND_CELLS = 3, 5, 9  # columns of `edge_kind`

_DECLARATION = "int64_t ss_build_database(void *, int64_t, int64_t, int, int);"
_PATH = "gspan/database.h"
_LONG_BUILD = 1 << 22  # half-edges


class Database(NamedTuple):
    """The kernel's first arrays, and the length of the longest row."""

    kinds: Array
    starts: Array
    half_edges: Array
    graph_of: Array
    ends_by_kind: Array
    max_degree: int = 0

    def arrays(self) -> dict[str, Array]:
        """The arrays by their names in the kernel."""
        return {name.upper(): getattr(self, name) for name in self._fields[:-1]}


def load_builder() -> Passes:
    """The C function that makes a database."""
    return Passes(jit.native_source(UNIT), _DECLARATION)


def database_of(graph: Graph, problem: MiningProblem) -> Database:
    """Only the latest is remembered, so that trying many thresholds costs no more memory."""
    key = problem.threshold, problem.labelled, problem.edge_labels
    held: tuple[object, Database] | None = graph.derived.get(Database)
    if held is None or held[0] != key:
        if len(graph.neighbours) < _LONG_BUILD:
            held = key, _build(graph, problem)
        else:
            held = key, activity.interruptible(lambda: _build(graph, problem))
        graph.derived[Database] = held
    return held[1]


def _build(graph: Graph, problem: MiningProblem) -> Database:
    assert graph.collection
    given = typed_half_edges(graph, problem.edge_labels)
    vertices, half_edges = graph.vertex_count, len(given.targets)
    types = 2 * max(1, len(graph.edge_label_names))
    most = min(half_edges, types * max(1, len(graph.label_names)) ** 2)
    slot_bits = (2 * most + 1).bit_length()
    built = Database(
        kinds=np.empty((most, _KIND_CELLS), np.int64),
        starts=np.empty(vertices + 1, np.uint32),
        half_edges=np.empty((half_edges, 3), np.uint32),
        graph_of=np.empty(vertices, np.uint32),
        ends_by_kind=np.zeros(half_edges, np.uint64),
    )
    arrays = jit.in_slots(
        _PATH,
        OFFSETS=given.offsets,
        NEIGHBOURS=given.targets,
        TYPES=given.types,
        LABELS=graph.labels if problem.labelled else None,
        GIVEN_GRAPH_OF=graph.collection.graph_of,
        ORDER=graph.input_order.astype(np.uint32, copy=False),
        NUMBER=np.empty(vertices, np.uint32),
        SLOTS=np.zeros(1 << slot_bits, np.int64),
        LISTED_KINDS=np.empty_like(built.kinds),
        LISTED_AS=np.empty(half_edges, np.uint32),
        KIND_OF=np.zeros(most + 1, np.uint32),
        **{f"NEW_{name}": array for name, array in built.arrays().items()},
    )
    numbers = vertices, problem.threshold, graph.directed, slot_bits
    kinds = load_builder()("ss_build_database", addresses(arrays), *numbers)
    kept = built.starts[-1]
    return built._replace(
        kinds=built.kinds[:kinds],
        half_edges=built.half_edges[:kept],
        ends_by_kind=built.ends_by_kind[:kept],
        max_degree=int(np.diff(built.starts).max(initial=0)),
    )
