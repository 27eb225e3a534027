"""The settings with which `count` and `motifs` ask for random networks."""

from __future__ import annotations

from sandslash_compiler.errors import InputError
from sandslash_compiler.jobs.base import Job


def against_random(job: Job, random: int | None, seed: int | None, switches: int | None) -> Job:
    """The job itself, or with `random` the one that repeats it on so many random networks."""
    if random is not None:
        from sandslash_compiler.jobs.significance import compared

        return compared(job, random, seed, switches)
    if seed is not None or switches is not None:
        raise InputError("--seed and --switches are for random networks; add --random N")
    return job
