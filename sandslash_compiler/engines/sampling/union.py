"""The sampler for matches that hold a given vertex in any role."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sandslash_compiler.engines.sampling.draws import (
    MIN_DRAWS,
    Batch,
    Draws,
    Sampler,
    derived_seed,
    merged,
)


class UnionSampler:
    """Draws from parts that share no mapping. A part's match stands for `factor` matches."""

    first_round = MIN_DRAWS

    def __init__(self, parts: Sequence[tuple[Sampler, float]]) -> None:
        self._parts = [(sampler, factor) for sampler, factor in parts if sampler.bound]
        self._bounds = np.array([sampler.bound * factor for sampler, factor in self._parts])
        self.bound = math.fsum(self._bounds)
        self._chances = np.ones(len(self._parts)) / max(len(self._parts), 1)
        self._latest: list[Draws] = []

    def draw(self, count: int, seed: int, ceiling: float = 0) -> Batch:
        """As in `Sampler`."""
        shares = np.random.default_rng(seed).multinomial(count, self._chances).tolist()
        batches, self._latest = [], [Draws()] * len(shares)
        for number, (sampler, factor) in enumerate(self._parts):
            if not shares[number]:
                continue
            scale = factor / float(self._chances[number])
            draws, mappings, priorities = sampler.draw(
                shares[number], derived_seed(seed, number), ceiling / scale
            )
            self._latest[number] = draws
            search = draws.search / float(self._chances[number])
            scaled = replace(draws, largest=draws.largest * scale, search=search, credits=())
            batches.append(Batch(scaled, mappings, priorities * scale))
        summaries, mappings_of_parts, priorities_of_parts = zip(*batches, strict=True)
        return Batch(
            merged(list(summaries)),
            np.concatenate(mappings_of_parts),
            np.concatenate(priorities_of_parts),
        )

    def max_weight(self) -> float:
        """As in `Sampler`."""
        weights = [sampler.max_weight() * factor for sampler, factor in self._parts]
        return float((weights / self._chances).max())

    def adapt(self, draws: Draws) -> None:
        """Each part learns from its own last draws."""
        for (sampler, _), latest in zip(self._parts, self._latest, strict=False):
            sampler.adapt(latest)

    def minimise_max_weight(self) -> None:
        """As in `Sampler`."""
        self._chances = self._bounds / self.bound
        for sampler, _ in self._parts:
            sampler.minimise_max_weight()

    def exact_work(self, draws: Draws) -> float:
        """As in `Sampler`."""
        return draws.search / draws.count
