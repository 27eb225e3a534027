"""A cardinality model whose estimates are noise."""

import random

from sandslash_compiler.planner.cost.cardinality import CardinalityModel
from sandslash_compiler.planner.cost.native import native


class Whims(CardinalityModel):
    """With it, every plan which the planner can make gets its turn."""

    def __init__(self, seed):
        super().__init__()
        rng, (ffi, library, _) = random.Random(seed), native()
        self.estimator = ffi.callback("double(void)", lambda: 10 ** rng.uniform(1, 6))
        library.ss_set_estimator(self.handle, self.estimator)
