"""Machine prices: how scarce each machine's time is when all work is spread as well as it can be.

They are the dual values of the linear programme that minimises the largest load. They tell the
search which machine changes waste capacity, and they prove a lower bound on the makespan.
"""

import numpy as np

from ipps.model.scaled import Ints, Scaled
from ipps.search.critical_path.shop import Floats
from ipps.search.kernels.compiling import kernel

_MOST_ROUNDS = 1000
_MOST_WORK = 5_000_000  # options looked at, over all rounds


@kernel
def _bid(
    first_option: Ints,
    machine: Ints,
    time: Ints,
    price: Floats,
    load: Floats,
    best: Floats,
    rounds: int,
) -> None:
    """Each operation takes its cheapest machine, and then the busy machines raise their price."""
    best_bound = 0.0
    for done in range(rounds):
        for k in range(len(load)):
            load[k] = 0
        paid = 0.0
        for operation in range(len(first_option) - 1):
            cheapest, least = 0, np.inf
            for option in range(first_option[operation], first_option[operation + 1]):
                if price[machine[option]] * time[option] < least:
                    cheapest, least = option, price[machine[option]] * time[option]
            load[machine[cheapest]] += time[cheapest]
            paid += least
        total = 0.0
        for k in range(len(load)):
            total += price[k]
        if paid == 0:
            return
        bound, step = paid / total, 0.3 * 0.01 ** (done / rounds)
        for k in range(len(load)):
            if bound > best_bound:
                best[k] = price[k] / total
            excess = min(1.0, load[k] / bound - 1)
            price[k] = max(1e-9, price[k] / total * (1 + step * excess))
        best_bound = max(best_bound, bound)


def machine_prices(data: Scaled) -> Floats:
    """A price for each machine. They add up to one."""
    count = len(data.transport)
    best = np.full(count, 1 / count)
    rounds = min(_MOST_ROUNDS, 1 + _MOST_WORK // len(data.option_time))
    options = data.first_option, data.option_machine, data.option_time
    _bid(*options, best.copy(), np.zeros(count), best, rounds)
    return best


def load_bound(data: Scaled, prices: Floats) -> int:
    """The largest load is at least the loads' weighted mean, whatever the weights.

    That mean is least when each operation takes its cheapest machine.
    """
    weights = (prices * 2**20).astype(np.int64) + 1
    paid = np.minimum.reduceat(
        data.option_time * weights[data.option_machine], data.first_option[:-1]
    )
    return int(data.release.min()) - (-sum(paid.tolist()) // int(weights.sum()))
