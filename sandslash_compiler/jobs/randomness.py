"""The settings with which a job asks for random networks or an estimate."""

from __future__ import annotations

from sandslash_compiler.errors import InputError
from sandslash_compiler.jobs.base import Job


def randomised(
    job: Job, random: int | None, estimate: float | None, seed: int | None, switches: int | None
) -> Job:
    """The job itself, the one that repeats it on `random` networks, or its `estimate`."""
    if random is not None:
        from sandslash_compiler.jobs.significance import compared

        if estimate is not None:
            raise InputError("--random compares exact counts; leave out --estimate")
        return compared(job, random, seed, switches)
    if switches is not None:
        raise InputError("--switches is for random networks; add --random N")
    if estimate is not None:
        from sandslash_compiler.jobs.estimate import estimated

        return estimated(job, estimate, seed)
    if seed is not None:
        raise InputError(
            "--seed is for random networks or estimates; add --random N or --estimate E"
        )
    return job
