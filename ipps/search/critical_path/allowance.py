"""What one run of local search is given, and what it hands back."""

from typing import NamedTuple

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper, is_set

UNLIMITED = 2**62


class Allowance(NamedTuple):
    length: int  # the iterations planned; a run that is still improving may go on
    iterations: int
    evaluations: int
    bound: int  # no cost is lower
    halt: Ints  # the whole search is to stop
    cancelled: Ints  # this run is no longer needed
    best: Ints  # the run's best cost so far, for other threads to see


def allow(length: int, iterations: int, evaluations: int, bound: int, halt: Ints) -> Allowance:
    cancelled, best = np.zeros(1, np.int64), np.full(1, UNLIMITED)
    return Allowance(length, iterations, evaluations, bound, halt, cancelled, best)


@helper
def must_end(allowance: Allowance, iterations: int, evaluations: int) -> bool:
    return bool(
        allowance.best[0] <= allowance.bound
        or iterations >= allowance.iterations
        or evaluations >= allowance.evaluations
        or is_set(allowance.halt)
        or is_set(allowance.cancelled)
    )
