"""A sampler's plan, for people."""

from __future__ import annotations

from collections.abc import Iterator

from sandslash_compiler.analysis.shape import shape_of
from sandslash_compiler.engines.checking import prepared
from sandslash_compiler.engines.sampling.cliques import is_uniform_clique
from sandslash_compiler.engines.sampling.estimation import Estimation
from sandslash_compiler.engines.sampling.plan import draw_steps
from sandslash_compiler.engines.sampling.stepwise import StepwiseSampler
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.graph import Graph
from sandslash_compiler.runtime import Executor


def explain(pattern: Pattern, graph: Graph | None, ex: Executor, error: float) -> str:
    """How the pattern's matches would be drawn. With a graph, it makes one round of draws."""
    run = None
    if graph is not None:
        run = Estimation(pattern, graph, ex, error, seed=0)
        prepared([pattern], graph, ex, any_size=True, joint=True)
        with ex.phase("compile"):
            run.advance()
    lines = [f"Sampler for {pattern.name or pattern}", *_steps(pattern, run)]
    if run and run.draws.count:
        draws = run.draws
        lines.append(f"  at most {run.sampler.bound:.3g} matches")
        lines.append(f"  {draws.hits:,} of {draws.count:,} trial draws found one")
        if draws.hits:
            lines.append(f"  {100 * error:g}% should take about {run.draws_wanted:,.0f} draws")
    elif run:
        lines.append("  there is no match, so nothing is drawn")
    return "\n".join([*lines, "  if an exact count is quicker, it is given instead"])


def _steps(pattern: Pattern, run: Estimation | None) -> Iterator[str]:
    shape, names = shape_of(pattern), pattern.vertices
    if is_uniform_clique(shape):
        yield "  a root, and then a path of rising colours among its neighbours"
        return
    sampler = run.sampler if run and run.draws.count else None
    if isinstance(sampler, StepwiseSampler):
        steps = sampler.steps
    else:
        steps = draw_steps(shape, [1] * len(shape.nodes))
    yield f"  {names[steps[0].vertex]}: any vertex"
    for step in steps[1:]:
        near, far = (
            ", ".join(names[steps[t.level].vertex] for t in step.tests if t.wanted == wanted)
            for wanted in (True, False)
        )
        subject = names[step.vertex] if step.vertex < shape.size else "none left that is"
        yield f"  {subject}: next to {near}" + (f", and not to {far}" if far else "")
    yield "  each is weighted by the spanning trees that go on from it, and by three other guesses"
