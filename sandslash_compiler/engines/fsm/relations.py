"""The graph's frequent edges, indexed as `runtime_c/fsm/relations.h` describes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from sandslash_compiler import activity, jit
from sandslash_compiler.engines.fsm.half_edges import typed_half_edges
from sandslash_compiler.engines.fsm.problem import MiningProblem
from sandslash_compiler.frozen import frozen
from sandslash_compiler.graph import Graph
from sandslash_compiler.graph.keys import Passes
from sandslash_compiler.runtime.stage import Array

UNIT = "frequent_domains"

_PATH = "fsm/indexer.h"
_RELATION_CELLS = 9
_HALF_EDGES_PER_STEP = 1 << 23
_DECLARATIONS = """
    void survey(void *, void *, int64_t, int64_t);
    void lay_out(void *, void *, int64_t, int);
    void fill(void *, void *, int64_t, int64_t);
"""


@frozen
class RelationIndex:
    """The index, and what the driver needs to know of it."""

    class_sizes: Array
    kinds: Array  # each relation's source label, type and target label, in rising order
    graph_count: int  # 0 unless the support is by graphs
    arrays: dict[str, Array]  # by their names in the kernel


def addresses(arrays: Iterable[Array | None]) -> Array:
    """Some contiguous arrays as C's `void **`. The caller must keep them alive."""
    found = [0 if each is None else each.__array_interface__["data"][0] for each in arrays]
    return np.array(found, np.uintp)


def load_indexer() -> Passes:
    """The C functions that make the index."""
    return Passes(jit.native_source(UNIT), _DECLARATIONS)


def relation_index(graph: Graph, problem: MiningProblem) -> RelationIndex:
    """Only the latest is remembered, so that trying many thresholds costs no more memory."""
    key = problem.threshold, problem.labelled, problem.edge_labels, problem.by_graphs
    held: tuple[object, RelationIndex] | None = graph.derived.get(RelationIndex)
    if held is None or held[0] != key:
        held = graph.derived[RelationIndex] = key, _build(graph, problem)
    return held[1]


def _build(graph: Graph, problem: MiningProblem) -> RelationIndex:
    given, call, at = (
        typed_half_edges(graph, problem.edge_labels),
        load_indexer(),
        jit.constants(_PATH),
    )
    classes, class_sizes = _classes(graph, problem)
    types = 1 if given.types is None else int(given.types.max(initial=0)) + 1
    most = min(len(given.targets), types * int(np.count_nonzero(class_sizes)) ** 2)
    sizes = np.zeros(at.SIZE_COUNT, np.int64)
    sizes[at.SLOT_BITS] = slot_bits = (2 * most + 1).bit_length()
    index = {
        "CLASS_START": np.concatenate([[0], class_sizes.cumsum()]),
        "RELATIONS": np.empty((most, _RELATION_CELLS), np.int64),
        **dict.fromkeys(("SOURCE_BITS", "SOURCE_RANKS", "STARTS", "TARGETS"), sizes[:0]),
    }
    inputs = {
        "OFFSETS": given.offsets,
        "NEIGHBOURS": given.targets,
        "TYPES": given.types,
        "CLASSES": classes,
        "CLASS_SEEN": np.zeros_like(class_sizes),
        "NUMBERS": np.empty(graph.vertex_count, np.uint32),
        "SLOTS": np.zeros(1 << slot_bits, np.int64),
    }

    def pointers() -> Array:
        outputs = {f"NEW_{name}": array for name, array in index.items()}
        return addresses(jit.in_slots(_PATH, **inputs, **outputs))

    surveying = pointers()
    for first, last in _vertex_ranges(given.offsets):
        call("survey", surveying, sizes, first, last)
    call("lay_out", surveying, sizes, problem.threshold, graph.directed)
    index |= {
        "RELATIONS": index["RELATIONS"][: sizes[at.RELATIONS_FOUND]].copy(),
        "SOURCE_BITS": np.zeros(sizes[at.WORD_COUNT], np.uint64),
        "SOURCE_RANKS": np.zeros(sizes[at.WORD_COUNT], np.int64),
        "STARTS": np.empty(sizes[at.START_COUNT], np.int64),
        "TARGETS": np.empty(sizes[at.TARGET_COUNT], np.uint32),
    }
    for first, last in _vertex_ranges(given.offsets):
        call("fill", pointers(), sizes, first, last)

    graph_count, index["GRAPH_OF"] = 0, np.empty(0, np.int32)
    if problem.by_graphs and (many := graph.collection):
        by_class = classes.argsort(kind="stable")[graph.vertex_count - class_sizes.sum() :]
        graph_count, index["GRAPH_OF"] = many.graph_count, many.graph_of[by_class]
    return RelationIndex(class_sizes, index["RELATIONS"][:, :3], graph_count, index)


def _classes(graph: Graph, problem: MiningProblem) -> tuple[Array, Array]:
    """Each vertex's class, or -1 if its label is missing or too rare, and the classes' sizes."""
    if graph.labels is None or not problem.labelled:
        return np.zeros(graph.vertex_count, np.int32), np.array([graph.vertex_count], np.int64)
    sizes = np.bincount(graph.labels + 1, minlength=len(graph.label_names) + 1)
    sizes[sizes < problem.threshold] = 0
    class_of = np.where(sizes, np.arange(-1, len(sizes) - 1, dtype=np.int32), np.int32(-1))
    return class_of.take(graph.labels + 1), sizes[1:]


def _vertex_ranges(offsets: Array) -> Iterator[tuple[int, int]]:
    """Steps, between which the job can be stopped."""
    first = 0
    while first < len(offsets) - 1:
        activity.check()
        last = int(offsets[:-1].searchsorted(offsets[first] + _HALF_EDGES_PER_STEP))
        yield first, last
        first = last
