"""Ways to have the planner choose what it otherwise would not."""

import random
from contextlib import contextmanager

from sandslash_compiler import jit
from sandslash_compiler.planner.cost.cardinality import CardinalityModel
from sandslash_compiler.planner.cost.native import native

IN_BITS = "FRINGE_BIT", "WORD", "BIT_STEP", "BIT_LOOP", "BIT_SET", "MATRIX_BIT", "LIST", "SLICE"


@contextmanager
def free_of_charge(*names):
    """For steps that would repay their prices only on a graph too large for a test."""
    prices, numbers = native().lib.ss_price, vars(jit.constants("planner/prices.h"))
    usual = {numbers[name]: prices[numbers[name]] for name in names}
    for number in usual:
        prices[number] = 0
    try:
        yield
    finally:
        for number, price in usual.items():
            prices[number] = price


class Whims(CardinalityModel):
    """A cardinality model whose estimates are noise, so that every plan gets its turn."""

    def __init__(self, seed):
        super().__init__()
        rng, (ffi, library, _) = random.Random(seed), native()
        self.estimator = ffi.callback("double(void)", lambda: 10 ** rng.uniform(1, 6))
        library.ss_set_estimator(self.handle, self.estimator)
