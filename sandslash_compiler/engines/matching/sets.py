"""Sets of pattern vertices, as `runtime_c/matching/sets.h` reads them."""

import numpy as np

from sandslash_compiler import jit
from sandslash_compiler.runtime.stage import Array

SET_WORDS = jit.constants("matching/sets.h").SS_MAX_PATTERN // 64


def as_sets(members: Array) -> Array:
    """Each row of flags, one for each pattern vertex, as the words of a `set_t`."""
    packed = np.packbits(members, axis=-1, bitorder="little")
    sets = np.zeros((*members.shape[:-1], 8 * SET_WORDS), np.uint8)
    sets[..., : packed.shape[-1]] = packed
    return sets.view("<u8")
