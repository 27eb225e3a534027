"""Picks the sampler for a pattern."""

from __future__ import annotations

from sandslash_compiler.analysis import automorphism_count
from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.engines.sampling.cliques import CliqueSampler, is_uniform_clique
from sandslash_compiler.engines.sampling.draws import Sampler
from sandslash_compiler.engines.sampling.stepwise import StepwiseSampler
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor


def sampler_for(pattern: Pattern, graph: Graph, ex: Executor) -> Sampler:
    """The sampler that suits the pattern. Making it takes some passes over the graph."""
    if pattern.is_conditional:
        from sandslash_compiler.engines.conditions.through import through_of
        from sandslash_compiler.engines.sampling.union import UnionSampler

        if through := through_of(pattern):
            symmetry = automorphism_count(without_through(pattern))
            return UnionSampler(
                [
                    (sampler_for(part, graph, ex), automorphism_count(part) / symmetry)
                    for part in through.by_position()
                ]
            )
    kind = CliqueSampler if is_uniform_clique(shape_of(pattern)) else StepwiseSampler
    return kind(pattern, graph, ex)


def without_through(pattern: Pattern) -> Pattern:
    """The pattern without its `through` conditions, which has the same automorphisms."""
    if not pattern.is_conditional:
        return pattern
    from sandslash_compiler.engines.conditions.through import through_of

    while through := through_of(pattern):
        pattern = through.rest
    return pattern
