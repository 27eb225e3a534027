"""The seed of a job that draws random numbers."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from sandslash_compiler.checks import whole_number

if TYPE_CHECKING:
    from sandslash_compiler.runtime import Executor


def check_seed(seed: int | None) -> None:
    """Refuses a seed that is not a whole number of 63 bits."""
    if seed is not None:
        whole_number("the seed", seed, least=0)


def seed_for(seed: int | None, ex: Executor) -> int:
    """The user's seed, or a new one. A run with a checkpoint must draw alike when it resumes."""
    if seed is not None:
        return int(seed)
    return 0 if ex.options.checkpoint else int.from_bytes(os.urandom(4)) >> 1
