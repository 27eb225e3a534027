"""`list`: the matches of a pattern, or a sample of them."""

from __future__ import annotations

from typing import Any

from sandslash_compiler.errors import InputError
from sandslash_compiler.frontend.pattern import Pattern
from sandslash_compiler.jobs.base import Job
from sandslash_compiler.jobs.explicit import as_asked
from sandslash_compiler.jobs.listing import Listing


def job(
    pattern: Pattern,
    *,
    induced: bool | None = None,
    mappings: bool = False,
    limit: int | None = None,
    sample: int | None = None,
    seed: int | None = None,
    show: Any = None,
) -> Job:
    """The job that lists the matches of a pattern, or a `sample` of so many."""
    patterns = as_asked([pattern], induced)
    if sample is not None and show is not None:
        raise InputError("a sample gives ids only; leave out --show")
    if sample is not None:
        from sandslash_compiler.jobs.sample import SampledListing

        if limit is not None:
            raise InputError("--sample says how many rows there are; leave out --limit")
        return SampledListing(patterns, sample, mappings, seed)
    if seed is not None:
        raise InputError("--seed is for a sample; add --sample N")
    if show is not None or pattern.events:
        from sandslash_compiler.jobs.detailed_list import detailed_listing

        return detailed_listing(patterns, mappings, limit, show)
    return Listing(patterns, mappings, limit)
