"""Counts some patterns in each of many random networks, by the quicker of two routes.

A task can make a network and take its census at once, all in C. Otherwise tasks make a batch of
networks, and each is then counted like any graph. Network i is the same by either route.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import factorial
from typing import NamedTuple

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.engines.extension.codes import MAX_VERTICES, CodeLayout
from sandslash_compiler.engines.extension.spanning import non_induced
from sandslash_compiler.engines.extension.subgraphs import codes_and_counts
from sandslash_compiler.engines.significance.null_model import NetworksStage, NullModel
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.notes import silenced
from sandslash_compiler.planner.statistics import GraphStatistics, statistics_of
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

_CELLS_AT_ONCE = 1 << 21  # counts, or entries of networks, that a batch holds
_MIN_CENSUSES_AT_ONCE = 16
# Rough nanoseconds: one step of switching, and the Python around the count of one network.
_STEP_COST, _CALL_COST = 10, 2e6


class Sample(NamedTuple):
    """What some of the networks gave."""

    counts: Array  # a row for each pattern, and a column for each network
    switches_made: int


def census_layout(patterns: Sequence[Pattern], graph: Graph) -> CodeLayout | None:
    """The census whose motifs these patterns all are, if there is one."""
    size, induced = patterns[0].size, patterns[0].induced
    labelled = patterns[0].labels[0] is not None
    labels = set(graph.label_names) if labelled else {None}
    for pattern in patterns:
        alike = pattern.size == size and pattern.induced == induced and labels >= {*pattern.labels}
        plain = not (pattern.anti_edges or pattern.anti_vertices or pattern.is_conditional)
        edges = {(edge.directed, edge.label) for edge in pattern.edges}
        if not (alike and plain and edges == {(graph.directed, None)}):
            return None
    layout = CodeLayout(size, graph.directed, labelled, (len(labels) - 1).bit_length())
    # Deriving non-induced counts takes every sparser motif, and the largest sizes have too many.
    fits = size <= MAX_VERTICES[graph.directed] - 2 * (not induced) and layout.label_bits <= 8
    return layout if fits else None


def census_is_cheap(size: int, model: NullModel) -> bool:
    """Whether visiting a network's subgraphs costs no more than making it and calling a plan."""
    degrees = model.graph.degrees.astype(float)
    ends = max(float(degrees.sum()), 1)
    branching = float(degrees @ degrees) / ends
    stars = float((degrees ** (size - 2)).sum()) / factorial(size - 2)
    stems = max(stars, ends / 2 * (branching / 2) ** (size - 3))
    return stems * branching / 2 <= _STEP_COST * model.steps + _CALL_COST


def by_census(
    layout: CodeLayout, motifs: Sequence[Pattern], model: NullModel, networks: int, ex: Executor
) -> Iterator[Sample]:
    """The counts of motifs that are all induced, or all not, from the census of each network."""
    graph = model.graph
    wanted = layout.canonical([layout.code_of(motif, graph.label_names) for motif in motifs])
    at_once = max(_CELLS_AT_ONCE // (len(motifs) + 200), _MIN_CENSUSES_AT_ONCE)
    for numbers in _batches(networks, at_once):
        result = ex.run(NetworksStage(model, numbers, layout), graph)
        codes, counts = codes_and_counts(result.rows)
        row_of = {code: row for row, code in enumerate(dict.fromkeys([*wanted, *codes]))}
        wide = max(counts, default=0) >= 2**63
        table = np.zeros((len(row_of), len(numbers)), object if wide else np.int64)
        table[list(map(row_of.__getitem__, codes)), result.rows[:, 0]] = counts
        if motifs and not motifs[0].induced:
            table = non_induced(layout, list(row_of), table)[1]
        yield Sample(table[[row_of[code] for code in wanted]], int(result.sums[0][0]))


def by_counting(
    count: Callable[[Graph], Sequence[int]], model: NullModel, networks: int, ex: Executor
) -> Iterator[Sample]:
    """What `count` gives for each network. The first one's statistics give all one plan."""
    at_once = max(_CELLS_AT_ONCE // (len(model.ends) + 200), ex.threads)
    statistics: GraphStatistics | None = None
    with activity.step("counting in random networks", total=networks) as step:
        for numbers in _batches(networks, at_once):
            result = ex.run(NetworksStage(model, numbers), model.graph)
            columns = []
            for row in np.argsort(result.rows[:, 0]):
                network = model.network(result.rows[row, 1:])
                statistics = network.derived["statistics"] = statistics or statistics_of(network)
                with step.part(1), _unreported(ex):
                    columns.append(count(network))
            yield Sample(np.array(columns, object).T, int(result.sums[0][0]))


@contextmanager
def _unreported(ex: Executor) -> Iterator[None]:
    """Whatever there is to say of a count was said when the graph itself was counted."""
    searches, tiers = len(ex.stats), len(ex.tiers)
    try:
        with silenced():
            yield
    finally:
        del ex.stats[searches:], ex.tiers[tiers:]


def _batches(networks: int, size: int) -> Iterator[range]:
    return (range(networks)[first : first + size] for first in range(0, networks, size))
