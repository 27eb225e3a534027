"""Draws distinct matches uniformly: by rejection if they are many, else from a full listing.

Either way each match has a random key, and those with the smallest keys are the sample.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from sandslash_compiler import activity
from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.analysis.shape import broken_symmetries, shape_of
from sandslash_compiler.engines import explicit
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.sampling.draws import derived_seed
from sandslash_compiler.engines.sampling.estimation import ROUND_WORK, Estimation
from sandslash_compiler.engines.sampling.match_keys import mapping_keys, match_keys
from sandslash_compiler.engines.sampling.samplers import without_through
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.ir.printer import partial_orders
from sandslash_compiler.runtime import Executor
from sandslash_compiler.runtime.stage import Array

_ROUGH_ERROR = 0.1  # of the estimate that decides how to draw
_WORK_PER_CELL = 15  # of a listed row, with its key
_WORTH_CERTAINTY = 2e9  # so much work is spent before a ceiling is guessed
_HEADROOM = 4  # a guessed ceiling is this many times the heaviest draw

Keys = Callable[[Array], Array]


class MatchSample(NamedTuple):
    """Matches in random order, as rows of the user's ids."""

    rows: Array
    proven: bool = True  # else it is uniform only if no match outweighs the guessed ceiling


class _SampleRule(NamedTuple):
    size: int
    keys: Keys
    ascending: list[tuple[int, int]]  # a mapping is kept only if it rises along these pairs
    kept_share: float


def sample(
    pattern: Pattern, graph: Graph, ex: Executor, size: int, seed: int, mappings: bool
) -> MatchSample:
    """`size` distinct matches or mappings, or all of them if there are fewer."""
    prepared([pattern], graph, ex, any_size=True, joint=True)
    symmetric = without_through(pattern)
    shape, symmetry = shape_of(symmetric), automorphism_count(symmetric)
    key_of = mapping_keys if mappings or symmetry == 1 else partial(match_keys, shape)
    keys = partial(key_of, seed=derived_seed(seed))
    # Keys do not see the symmetries of joint conditions, so partial orders break those.
    ascending = list(partial_orders(shape)) if shape.joint and not mappings else []
    with ex.phase("mine"):
        run = Estimation(pattern, graph, ex, _ROUGH_ERROR, seed)
        run.advance()
        if not size or not run.draws.count:
            return MatchSample(np.empty((0, pattern.size), graph.ids.dtype))
        rows_per_match = float(min(symmetry, 10**300)) if mappings else 1

        def listing_work() -> float:
            cells = run.draws.mean * pattern.size
            return rows_per_match * (run.search_work + _WORK_PER_CELL * cells)

        while not run.is_finished and run.work_left < listing_work():
            run.advance()
        if run.draws.mean * rows_per_match > 2 * size:
            kept_share = 1 if mappings else 1 / broken_symmetries(symmetric)
            wanted = _SampleRule(size, keys, ascending, kept_share)
            drawn = _by_rejection(run, wanted, seed, listing_work())
            if drawn is not None:
                return MatchSample(graph.ids[drawn.rows], drawn.proven)
        run.release()
    return MatchSample(_from_listing(pattern, graph, ex, size, mappings, keys))


def _by_rejection(
    run: Estimation, wanted: _SampleRule, seed: int, listing_work: float
) -> MatchSample | None:
    """None if a listing would be quicker, or if there turn out to be too few matches."""
    size, keys, ascending, kept_share = wanted
    sampler, work_per_draw = run.sampler, run.draws.work / run.draws.count
    mean = run.draws.mean * kept_share

    def work(ceiling: float) -> float:
        return size * ceiling / mean * work_per_draw

    ceiling = _HEADROOM * run.draws.largest
    affordable = max(_WORTH_CERTAINTY, _HEADROOM * work(ceiling))
    if listing_work <= min(work(sampler.bound), affordable):
        return None
    if proven := work(sampler.bound) <= affordable:
        sampler.minimise_max_weight()
        ceiling = sampler.bound

    rows, priorities = np.empty((0, run.pattern.size), np.int64), np.empty(0)
    made, chosen = 0, rows
    with activity.step("drawing matches", size) as step:
        while len(chosen) < size:
            if len(rows) > 4 * size + 100:
                return None
            needed = (1.1 * (size - len(chosen)) + 4) * ceiling / mean
            count = int(min(needed, ROUND_WORK / work_per_draw)) + 1
            batch = sampler.draw(count, derived_seed(seed, made, 0), ceiling)
            made += count
            if not proven and batch.draws.largest > ceiling:
                ceiling = _HEADROOM * batch.draws.largest
            priorities = np.concatenate([priorities, batch.priorities])
            rows, kept = np.concatenate([rows, batch.mappings]), priorities >= ceiling
            for u, v in ascending:
                kept &= rows[:, u] < rows[:, v]
            rows, priorities = rows[kept], priorities[kept]
            chosen = rows[np.unique(keys(rows), return_index=True)[1][:size]]
            step.advance(len(chosen) - step.done)
    return MatchSample(chosen, proven)


def _from_listing(
    pattern: Pattern, graph: Graph, ex: Executor, size: int, mappings: bool, keys: Keys
) -> Array:
    """Reservoir sampling, with keys that do not depend on the order of arrival."""
    ids = graph.ids
    number = {name: v for v, name in enumerate(ids.tolist())} if ids.dtype == object else None
    held = [np.empty((0, pattern.size), np.int64)]
    count, threshold = 0, np.uint64(2**64 - 1)

    def smallest() -> Array:
        rows = np.concatenate(held)
        return rows[np.argsort(keys(rows))[:size]]

    with closing(explicit.matches(pattern, graph, ex, mappings)) as batches:
        for listed in batches:
            with ex.phase("mine"):
                batch = listed if number is None else np.vectorize(number.get, "l")(listed)
                held.append(batch[keys(batch) <= threshold])
                if (count := count + len(held[-1])) > 2 * size:
                    held, count = [smallest()], size
                    threshold = keys(held[0][-1:])[0]
    with ex.phase("mine"):
        return smallest() if number is None else ids[smallest()]
