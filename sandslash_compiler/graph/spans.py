"""Many ranges of an array, gathered at once."""

import numpy as np

from sandslash_compiler.graph.keys import Array


def spans(starts: Array, ends: Array) -> Array:
    """The indices from each start up to its end, one range after another."""
    sizes = ends - starts
    numbers: Array = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
    return numbers
