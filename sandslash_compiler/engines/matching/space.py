"""A pattern's candidate space in a graph, built by `native/candidates.c`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sandslash_compiler import activity, jit
from sandslash_compiler.checks import T
from sandslash_compiler.engines.matching.demands import demands_of
from sandslash_compiler.engines.matching.sets import SET_WORDS, as_sets

if TYPE_CHECKING:
    from sandslash_compiler.graph import Graph
    from sandslash_compiler.planner.matching import MatchingPlan
    from sandslash_compiler.runtime.stage import Array

_DECLARATIONS = """
    typedef struct {
        const void *offsets, *neighbours, *labels;
        int64_t vertices;
        int size, tests, relations, required;
        void **passes, **holds;
        const void *by_label, *by_degree, *by_test, *children, *joined, *targets;
        void *roles, *queued, *queue, *reached;
    } ss_filter;
    int64_t ss_spread(ss_filter *, int, void *, int64_t);
    void ss_prune(ss_filter *, int64_t);
    void ss_hash_candidates(ss_filter *, void *, void *, int64_t, void *, void *);
    void ss_list_candidates(ss_filter *, void *, int64_t, void *, void *, void *, void *);
    void ss_write_rows(ss_filter *, int, void *, int64_t, void *, void *, void *, void *, void *,
                       void *);
"""
_QUICK_ENTRIES = 1 << 20  # a graph with no more is filtered before anyone would stop it


class CandidateSpace(NamedTuple):
    """Candidates are numbered from 0: by label, with equivalent ones next to each other.

    A "set" is one of pattern vertices, as `as_sets` makes them.
    """

    vertices: Array  # the graph's number for each candidate
    bits: Array  # for each pattern vertex, its candidates as a bit set
    counts: Array  # and their number
    rivals: Array  # for each pattern vertex, the set of those that share a candidate with it
    targets: Array  # for each relation and pattern vertex, the set of other ends
    rows: Sequence[Array]  # the offsets and the blocks of each relation
    equivalent: Array  # whether swapping a candidate with the one before changes nothing

    @property
    def is_empty(self) -> bool:
        """Whether the filter has shown that there is no match."""
        return not self.counts.all() or len(self.vertices) < len(self.counts)


def candidate_space(plan: MatchingPlan, graph: Graph, prune: bool) -> CandidateSpace:
    """Without `prune`, a candidate need only pass its own tests and lie next to another."""
    return _stoppably(graph, lambda: _Filter(plan, graph).space(prune))


def candidate_masks(plan: MatchingPlan, graph: Graph) -> list[Array]:
    """For each pattern vertex, whether each graph vertex is its candidate."""
    candidates = _Filter(plan, graph)
    _stoppably(graph, lambda: candidates.survivors(prune=True))
    roles = candidates.roles.view(np.uint8)
    return [(roles[:, u // 8] >> u % 8 & 1).astype(bool) for u in range(plan.size)]


def _stoppably(graph: Graph, work: Callable[[], T]) -> T:
    return work() if len(graph.neighbours) <= _QUICK_ENTRIES else activity.interruptible(work)


class _Filter:
    def __init__(self, plan: MatchingPlan, graph: Graph) -> None:
        demands = demands_of(plan, graph)
        self.plan, self.demands, self.graph = plan, demands, graph
        self.ffi, self.lib, _ = jit.load(jit.native_source("candidates"), _DECLARATIONS)
        relations = np.arange(1, len(plan.constraints))
        self.targets = as_sets(plan.relation == relations[:, None, None])
        # The system commits these only where candidates arrive.
        self.roles = np.zeros((graph.vertex_count, SET_WORDS), np.uint64)
        self.reached, self.queue = np.empty((2, graph.vertex_count), np.uint32)
        self._held: list[Any] = []  # C has bare pointers to these
        fields = {
            "offsets": graph.offsets,
            "neighbours": graph.neighbours,
            "labels": None if demands.by_label is None else graph.labels,
            "passes": demands.passes,
            "holds": demands.holds,
            "by_label": demands.by_label,
            "by_degree": as_sets(plan.joined.sum(axis=1) <= np.arange(plan.size + 1)[:, None]),
            "by_test": demands.by_test,
            "children": as_sets(_spanning_tree(plan.joined, demands.root)),
            "joined": as_sets(plan.joined),
            "targets": self.targets,
            "roles": self.roles,
            "queued": np.zeros(graph.vertex_count, np.uint8),
            "queue": self.queue,
            "reached": self.reached,
        }
        numbers = {
            "vertices": graph.vertex_count,
            "size": plan.size,
            "tests": len(demands.passes),
            "relations": len(relations),
            "required": plan.required,
        }
        pointers = {name: self._pointer(value) for name, value in fields.items()}
        self.filter = self.ffi.new("ss_filter *", pointers | numbers)

    def survivors(self, prune: bool) -> Array:
        """Fills in the roles, and gives the vertices that have any."""
        seeds = self.demands.seeds
        reached = self.reached[: self._call("ss_spread", self.demands.root, seeds, len(seeds))]
        if prune:
            self._call("ss_prune", len(reached))
        return np.sort(reached[self.roles[reached].any(axis=1)])

    def space(self, prune: bool) -> CandidateSpace:
        kept = self._numbered(self.survivors(prune))
        size, count, blocks = self.plan.size, len(kept), (len(kept) + 31) // 32
        bits, counts = np.zeros((size, blocks), np.uint32), np.zeros(size, np.uint32)
        rivals, equivalent = np.zeros((size, SET_WORDS), np.uint64), np.empty(count, np.uint8)
        self._call("ss_list_candidates", kept, count, bits, counts, rivals, equivalent)

        number, scratch = self.queue, np.zeros(2 * blocks + 1, np.uint32)
        number[kept] = np.arange(count, dtype=np.uint32)
        entries = int((self.graph.offsets[kept + 1] - self.graph.offsets[kept]).sum())
        rows, met = [], np.zeros_like(self.targets)
        for relation, ends in enumerate(met):
            offsets, row = np.empty(count + 1, np.int64), np.empty(entries, np.uint64)
            outputs = offsets, row, ends, equivalent
            self._call("ss_write_rows", relation, kept, count, number, scratch, *outputs)
            rows += [offsets, row[: offsets[-1]]]
        # An edge that nothing meets must stay, to fail; an anti-edge that nothing breaks can go.
        met[: self.plan.required] = self.targets[: self.plan.required]
        return CandidateSpace(kept, bits, counts, rivals, met, rows, equivalent)

    def _numbered(self, kept: Array) -> Array:
        """By label and then as in the graph, but each right after the first that it may mirror."""
        hashes = np.empty((2, len(kept)), np.uint64)
        self._call("ss_hash_candidates", as_sets(self.plan.relation > 0), kept, len(kept), *hashes)
        groups = (np.unique(each, return_index=True, return_inverse=True) for each in hashes)
        keys = [np.minimum(*(firsts[group] for _, firsts, group in groups))]
        if self.demands.by_label is not None and self.graph.labels is not None:
            keys.append(self.graph.labels[kept])
        ordered: Array = kept[np.lexsort(keys)]
        return ordered

    def _call(self, name: str, *arguments: Array | int) -> Any:
        given = (a if isinstance(a, int) else self.ffi.from_buffer(a) for a in arguments)
        return getattr(self.lib, name)(self.filter, *given)

    def _pointer(self, value: Array | Sequence[Array | None] | None) -> Any:
        if value is None:
            return self.ffi.NULL
        if isinstance(value, np.ndarray):
            pointer = self.ffi.from_buffer(np.ascontiguousarray(value))
        else:
            pointer = self.ffi.new("void *[]", [self._pointer(each) for each in value])
        self._held.append(pointer)
        return pointer


def _spanning_tree(joined: Array, root: int) -> Array:
    """Whether u is the parent of v, breadth first."""
    children, unseen = np.zeros_like(joined), np.ones(len(joined), bool)
    unseen[root], found = False, [root]
    for u in found:
        children[u] = new = joined[u] & unseen
        unseen ^= new
        found += new.nonzero()[0].tolist()
    return children
