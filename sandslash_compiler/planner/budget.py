"""How long the planner may go on looking for something better.

Effort is counted in steps and tries, never in seconds, so the same input gives the same plan. Each
has a price in nanoseconds, the unit of a plan's cost, so the two can be weighed.
"""

from math import inf

from sandslash_compiler import activity

_STEP = 2.5e5  # pricing one variant of a shape, from Python
_TRY = 5e3  # trying one loop in C, with its share of the sampling

# For the shortest wait, this share of the best cost so far is spent on trying to lower it.
_SHARE_OF_COST = 0.1
# For the shortest mining time, a count of 1 s earns 160 ms and one of 25 s 0.8 s: the plan
# is made once and kept, and the first tries gain the most.
_PER_ROOT_OF_COST = 5000
# What is granted however cheap the count is, and however dear: for a whole job, and for one term.
_FREE, _FREE_FOR_ONE = 6e8, 1e8
_MOST, _MOST_FOR_ONE = 1e10, 1e9
_WIDEST_BEAM = 3


class SearchBudget:
    """The effort for one of a job's `terms`. A `thorough` one aims at the shortest mining time.

    `rival` is the cost of another plan for the same job: no more than that can be saved.
    """

    def __init__(self, thorough: bool = True, terms: int = 1, rival: float = inf) -> None:
        self.thorough, self.terms, self.rival = thorough, terms, rival
        self.spent = 0.0
        self.beam = 1
        self.most_tries = int(self._earned(inf) / _TRY)

    def anew(self) -> "SearchBudget":
        """An unspent budget on the same terms."""
        return SearchBudget(self.thorough, self.terms, self.rival)

    def spend(self, steps: int, tries: int = 0) -> None:
        """Take note of work that was done, and let the job be stopped."""
        activity.check()
        self.spent += _STEP * steps + _TRY * tries

    def allows(self, best_cost: float, steps: float = 1) -> bool:
        """Whether a plan of this cost is worth so many more steps."""
        return self.spent + _STEP * steps < self._earned(best_cost)

    def widen(self, best_cost: float) -> bool:
        """Whether to search again with a wider beam, which takes at least as long again."""
        self.beam += 1
        self.most_tries = int(self._earned(best_cost) / _TRY)
        return self.beam <= _WIDEST_BEAM and self.allows(best_cost, self.spent / _STEP)

    def _earned(self, best_cost: float) -> float:
        stake = min(best_cost, self.rival)
        free, most = min(_FREE / self.terms, _FREE_FOR_ONE), min(_MOST / self.terms, _MOST_FOR_ONE)
        earned: float = min(_PER_ROOT_OF_COST * stake**0.5, most)
        return max(free, earned) if self.thorough else min(_SHARE_OF_COST * stake, earned)
