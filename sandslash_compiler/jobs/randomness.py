"""The settings with which a job asks for random networks or an estimate, and their seed."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from sandslash_compiler.checks import whole_number
from sandslash_compiler.errors import InputError
from sandslash_compiler.jobs.base import Job

if TYPE_CHECKING:
    from sandslash_compiler.runtime import Executor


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


def check_seed(seed: int | None) -> None:
    """Refuses a seed that is not a whole number of 63 bits."""
    if seed is not None:
        whole_number("the seed", seed, least=0)


def seed_for(seed: int | None, ex: Executor) -> int:
    """The user's seed, or a new one. A run with a checkpoint must draw alike when it resumes."""
    if seed is not None:
        return int(seed)
    return 0 if ex.options.checkpoint else int.from_bytes(os.urandom(4)) >> 1
