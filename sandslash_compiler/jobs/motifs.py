"""`motifs`: the count of every connected pattern of some size."""

from __future__ import annotations

from sandslash_compiler.errors import InputError
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.census import Motifs
from sandslash_compiler.jobs.randomness import randomised


def job(
    size: int,
    *,
    induced: bool = True,
    labelled: bool = False,
    sides: bool = False,
    disconnected: bool = False,
    per: str | None = None,
    random: int | None = None,
    estimate: float | None = None,
    seed: int | None = None,
    switches: int | None = None,
) -> Job:
    """The job that takes a census of the motifs of `size` vertices: in all, or `per` graph."""
    census = Motifs(size, induced, labelled, sides, disconnected)
    if per is not None:
        from sandslash_compiler.jobs.per_graph import PerGraph

        if not isinstance(per, str) or per != "graph":
            raise InputError(
                "a census is in all, or --per graph; for each vertex or edge, count the orbits"
            )
        return randomised(PerGraph(census), random, estimate, seed, switches)
    return randomised(census, random, estimate, seed, switches)
