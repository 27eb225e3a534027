"""The three searches for implicit patterns, of which a Spec's meaning and support choose one."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.analysis.symmetry import orbits
from sandslash_compiler.engines import explicit, fsm
from sandslash_compiler.engines.extension import subgraphs
from sandslash_compiler.engines.extension.bins import Bin, walk_bins
from sandslash_compiler.engines.extension.codes import CodeLayout
from sandslash_compiler.engines.extension.image_support import image_support
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.frontend.spec import Spec
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

Batches = Generator[Array, None, None]

_BATCH_ROWS = 1 << 16


class FoundPattern(NamedTuple):
    """A pattern that occurs, its support, and a way to list its matches."""

    pattern: Pattern
    support: Any
    matches: Callable[[], Batches]  # in the user's ids


def size_of(pattern: Pattern) -> int:
    """A pattern's size as a Spec counts it: vertices if induced, and else edges."""
    return pattern.size if pattern.induced else len(pattern.edges)


def is_pruned(spec: Spec) -> bool:
    """Whether the Spec's threshold or `select` ends the search without a bound on the size."""
    return _threshold_prunes(spec) or (spec.anti_monotonic and spec.select is not None)


def search(spec: Spec, graph: Graph, ex: Executor) -> Generator[FoundPattern, None, None]:
    """The patterns that the Spec selects. `select` sees each at most once."""
    by = _by_vertices if spec.induced else _by_domains if spec.support == "domain" else _by_edges
    for found in by(spec, graph, ex):
        if size_of(found.pattern) < (spec.min_size or 0) or not _reaches(spec, found.support):
            continue
        if spec.anti_monotonic or spec.select is None or spec.select(found.pattern, found.support):
            yield found


def _reaches(spec: Spec, support: Any) -> bool:
    return spec.min_support is None or bool(support >= spec.min_support)


def _threshold_prunes(spec: Spec) -> bool:
    """A count can rise as a pattern grows, whatever the Spec says of its `select`."""
    falls = spec.anti_monotonic if callable(spec.support) else spec.support == "domain"
    return falls and spec.min_support is not None


def _survives(spec: Spec, pattern: Pattern, support: Any) -> bool:
    """The anti-monotonic rules: what fails them is neither reported nor extended."""
    if _threshold_prunes(spec) and not _reaches(spec, support):
        return False
    return not spec.anti_monotonic or spec.select is None or bool(spec.select(pattern, support))


def _by_domains(spec: Spec, graph: Graph, ex: Executor) -> Iterator[FoundPattern]:
    keep = spec.select if spec.anti_monotonic else None
    threshold = spec.min_support or 1
    problem = fsm.MiningProblem(
        threshold, spec.max_size, spec.labelled, spec.edge_labels, maximal=spec.maximal
    )
    for pattern, support in fsm.Miner(problem, graph, ex).filtered(keep):
        yield FoundPattern(pattern, support, partial(_listed, pattern, graph, ex))


def _by_edges(spec: Spec, graph: Graph, ex: Executor) -> Iterator[FoundPattern]:
    for held in walk_bins(graph, ex, spec.max_size, spec.labelled, spec.edge_labels):
        support = held.support
        if callable(spec.support):
            support = spec.support(held.pattern, graph.ids[held.matches])
        if _survives(spec, held.pattern, support):
            yield FoundPattern(held.pattern, support, partial(_binned, held, graph))
        else:
            held.prune()


def _by_vertices(spec: Spec, graph: Graph, ex: Executor) -> Iterator[FoundPattern]:
    assert spec.max_size
    CodeLayout.of(spec.max_size, graph, spec.labelled)  # refuses before the smaller sizes are run
    for size in range(max(2, spec.min_size or 0), spec.max_size + 1):
        survivors = 0
        for pattern, count in subgraphs.census(size, graph, ex, spec.labelled):
            matches = partial(_listed, pattern, graph, ex)
            support = count
            if callable(spec.support):
                support = spec.support(pattern, np.concatenate(list(matches())))
            elif spec.support == "domain":
                images = _listed(pattern, graph.by_position(), ex)
                support = image_support(images, orbits(shape_of(pattern)))
            if _survives(spec, pattern, support):
                survivors += 1
                yield FoundPattern(pattern, support, matches)
        if not survivors:
            return


def _listed(pattern: Pattern, graph: Graph, ex: Executor) -> Batches:
    yield from explicit.matches(pattern, graph, ex)


def _binned(held: Bin, graph: Graph) -> Batches:
    matches = held.matches
    for first in range(0, len(matches), _BATCH_ROWS):
        yield graph.ids[matches[first : first + _BATCH_ROWS]]
