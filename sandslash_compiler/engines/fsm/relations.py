"""The graph's frequent edges, indexed as `runtime_c/fsm/relations.h` describes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from sandslash_compiler import activity, jit
from sandslash_compiler.engines.fsm.links import typed_links
from sandslash_compiler.engines.fsm.problem import Problem
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime.stage import Array

_RELATION_CELLS = 9
_LINKS_PER_STEP = 1 << 23
_FUNCTIONS = """
    void survey(indexer *, int64_t, int64_t);
    void lay_out(indexer *, int64_t, int);
    void fill(indexer *, int64_t, int64_t);
"""


@dataclass(frozen=True)
class Relations:
    class_sizes: Array
    count: int
    arrays: tuple[Array, ...]  # in the order of the kernel's `relation_index`


def load_indexer(problem: Problem) -> jit.Library:
    source, last = problem.source, "} indexer;"
    end = source.index(last) + len(last)
    return jit.load(source, source[source.rindex("typedef", 0, end) : end] + _FUNCTIONS)


def relations_of(graph: Graph, problem: Problem) -> Relations:
    """Only the latest is remembered, so that trying many thresholds costs no more memory."""
    held: tuple[Problem, Relations] | None = graph.derived.get(Relations)
    if held is None or held[0] != problem:
        held = graph.derived[Relations] = problem, _build(graph, problem)
    return held[1]


def _build(graph: Graph, problem: Problem) -> Relations:
    links = typed_links(graph, problem.edge_labels)
    classes, sizes = _classes(graph, problem)
    types = 1 if links.types is None else int(links.types.max(initial=0)) + 1
    most = min(len(links.targets), types * int(np.count_nonzero(sizes)) ** 2)
    slot_bits = (2 * most + 1).bit_length()
    build = _Indexer(load_indexer(problem))
    build.state.slot_bits = slot_bits
    build.give(
        offsets=links.offsets,
        neighbours=links.targets,
        types=links.types,
        classes=classes,
        class_start=np.concatenate([[0], sizes.cumsum()]),
        class_seen=np.zeros_like(sizes),
        numbers=np.empty(graph.vertex_count, np.uint32),
        slots=np.zeros(1 << slot_bits, np.int64),
        relations=np.empty((most, _RELATION_CELLS), np.int64),
    )
    build.over_vertices(build.lib.survey)
    build.lib.lay_out(build.state, problem.threshold, problem.directed)
    build.give(
        source_bits=np.zeros(build.state.word_count, np.uint64),
        source_ranks=np.zeros(build.state.word_count, np.int64),
        starts=np.empty(build.state.start_count, np.int64),
        targets=np.empty(build.state.link_count, np.uint32),
    )
    build.over_vertices(build.lib.fill)
    build.arrays["relations"] = build.arrays["relations"][: build.state.relation_count].copy()
    kept = ("class_start", "relations", "source_bits", "source_ranks", "starts", "targets")
    return Relations(sizes, build.state.relation_count, tuple(build.arrays[name] for name in kept))


def _classes(graph: Graph, problem: Problem) -> tuple[Array, Array]:
    """Each vertex's class, or -1 if its label is missing or too rare, and the classes' sizes."""
    if graph.labels is None or not problem.labelled:
        return np.zeros(graph.vertex_count, np.int32), np.array([graph.vertex_count], np.int64)
    sizes = np.bincount(graph.labels + 1, minlength=len(graph.label_names) + 1)
    sizes[sizes < problem.threshold] = 0
    class_of = np.where(sizes, np.arange(-1, len(sizes) - 1, dtype=np.int32), np.int32(-1))
    return class_of.take(graph.labels + 1), sizes[1:]


class _Indexer:
    """The C structure, and the arrays that it points into."""

    def __init__(self, library: jit.Library) -> None:
        self.ffi, self.lib = library.ffi, library.lib
        self.state = self.ffi.new("indexer *")
        self.arrays: dict[str, Array] = {}

    def give(self, **arrays: Array | None) -> None:
        for name, array in arrays.items():
            if array is not None:
                self.arrays[name] = np.ascontiguousarray(array)
                address = self.ffi.cast("void *", self.ffi.from_buffer(self.arrays[name]))
                setattr(self.state, name, address)

    def over_vertices(self, function: Any) -> None:
        """In steps, between which the job can be stopped."""
        offsets, first = self.arrays["offsets"], 0
        while first < len(offsets) - 1:
            activity.check()
            last = int(offsets[:-1].searchsorted(offsets[first] + _LINKS_PER_STEP))
            function(self.state, first, last)
            first = last
