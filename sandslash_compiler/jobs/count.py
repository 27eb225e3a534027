"""`count`: how many matches some patterns have."""

from __future__ import annotations

from sandslash_compiler.checks import choice, flag
from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.jobs.base import ELEMENTS, Job
from sandslash_compiler.jobs.explicit import as_asked
from sandslash_compiler.jobs.randomness import randomised
from sandslash_compiler.jobs.totals import Count


def job(
    *patterns: Pattern,
    induced: bool | None = None,
    mappings: bool = False,
    per: str | None = None,
    each: bool = False,
    random: int | None = None,
    estimate: float | None = None,
    seed: int | None = None,
    switches: int | None = None,
) -> Job:
    """The job that counts these patterns: in all, or `per` vertex, edge or graph."""
    patterns = as_asked(patterns, induced)
    if flag("each", each):
        from sandslash_compiler.jobs.count_each import CountEach

        if (per, random, estimate, seed, switches) != (None,) * 5:
            raise InputError("--each gives exact totals; leave out --per, --random and --estimate")
        return CountEach(patterns, mappings)
    if per is not None and choice("value for per", per, (*ELEMENTS, "graph")) == "graph":
        from sandslash_compiler.jobs.per_graph import PerGraph

        return randomised(PerGraph(Count(patterns, mappings)), random, estimate, seed, switches)
    if per is not None:
        from sandslash_compiler.jobs.local_count import LocalCount

        return randomised(LocalCount(patterns, per, mappings), random, estimate, seed, switches)
    return randomised(Count(patterns, mappings), random, estimate, seed, switches)
