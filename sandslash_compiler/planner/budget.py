"""How long the planner may go on looking for something better."""

from sandslash_compiler import activity

# A try takes about 0.2 ms. A count of 10 ms earns 500 and one of 1 s 5,000: a plan is made once
# and kept, and the first tries gain the most.
_TRIES_PER_ROOT_OF_COST = 0.16
# Shared out among a job's terms, up to a limit for each.
_FREE_TRIES, _MAX_FREE = 15_000, 500
_EARNED_TRIES, _MAX_EARNED = 100_000, 10_000
_WIDEST_BEAM = 3


class SearchBudget:
    """Counts tries, not seconds, so that the same input gives the same plan."""

    def __init__(self, terms: int) -> None:
        self.least = min(_FREE_TRIES // terms, _MAX_FREE)  # however cheap the count is
        self.most = min(_EARNED_TRIES // terms, _MAX_EARNED)
        self.tries = 0
        self.beam = 1

    def spend(self) -> None:
        activity.check()
        self.tries += 1

    def allows(self, best_cost: float, growth: float = 1) -> bool:
        earned = _TRIES_PER_ROOT_OF_COST * best_cost**0.5
        return self.tries * growth < min(max(self.least, earned), self.most)

    def widen(self, best_cost: float) -> bool:
        """Whether to search again, with a wider beam."""
        self.beam += 1
        return self.beam <= _WIDEST_BEAM and self.allows(best_cost, growth=2)
