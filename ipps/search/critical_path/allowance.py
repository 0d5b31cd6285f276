"""What one run of local search is given, and what it hands back."""

from typing import NamedTuple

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


@helper
def must_end(allowance: Allowance, iterations: int, evaluations: int) -> bool:
    return bool(
        allowance.best[0] <= allowance.bound
        or iterations >= allowance.iterations
        or evaluations >= allowance.evaluations
        or is_set(allowance.halt)
        or is_set(allowance.cancelled)
    )
