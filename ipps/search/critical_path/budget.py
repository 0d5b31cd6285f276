"""The limits of one run of local search, and its best cost so far."""

from typing import NamedTuple

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper, is_set

UNLIMITED = 2**62


class Budget(NamedTuple):
    length: int  # the iterations planned; a run that is still improving may go on
    iterations: int
    evaluations: int
    bound: int  # no cost is lower
    halt: Ints  # the whole search is to stop
    cancelled: Ints  # this run is no longer needed
    best: Ints  # the run's best cost so far, for other threads to see


def new_budget(length: int, iterations: int, evaluations: int, bound: int, halt: Ints) -> Budget:
    cancelled, best = np.zeros(1, np.int64), np.full(1, UNLIMITED)
    return Budget(length, iterations, evaluations, bound, halt, cancelled, best)


@helper
def must_end(budget: Budget, iterations: int, evaluations: int) -> bool:
    return bool(
        budget.best[0] <= budget.bound
        or iterations >= budget.iterations
        or evaluations >= budget.evaluations
        or is_set(budget.halt)
        or is_set(budget.cancelled)
    )
