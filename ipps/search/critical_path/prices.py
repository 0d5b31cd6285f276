"""Machine prices: how scarce each machine's time is when all work is spread as well as it can be.

They are the dual values of the linear programme that minimises the largest load. They tell the
search which machine changes waste capacity, and they prove a lower bound on the makespan.
"""

from typing import NamedTuple

import numpy as np

from ipps.model.scaled import Ints, Scaled, Ways
from ipps.search.critical_path.ways import NO_WAY, pick_cheapest
from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.shop import Floats

_MOST_ROUNDS = 1000
_MOST_WORK = 5_000_000  # options looked at, over all rounds


class _WayCosts(NamedTuple):
    """What each way costs at today's prices, and which ones win."""

    ways: Ways
    cost: Floats
    picked: Ints


@helper
def _pick_ways(
    way_costs: _WayCosts, first_option: Ints, machine: Ints, time: Ints, price: Floats
) -> None:
    """Leave `NO_WAY` as the pick of a choice that is not in force."""
    ways, cost, picked = way_costs
    for way in range(len(cost)):
        cost[way] = 0
    for operation, way in enumerate(ways.of_operation):
        if way != NO_WAY:
            least = np.inf
            for option in range(first_option[operation], first_option[operation + 1]):
                least = min(least, price[machine[option]] * time[option])
            cost[way] += least
    pick_cheapest(ways, cost, picked, np.int64(0), len(picked))  # type: ignore[arg-type]
    for choice, way in enumerate(ways.within):
        if way != NO_WAY and picked[ways.choice[way]] != way:
            picked[choice] = NO_WAY


@kernel
def _adjust_prices(
    way_costs: _WayCosts | None,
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
        if way_costs is not None:
            _pick_ways(way_costs, first_option, machine, time, price)
        for operation in range(len(first_option) - 1):
            if way_costs is not None:
                way = way_costs.ways.of_operation[operation]
                if way != NO_WAY and way_costs.picked[way_costs.ways.choice[way]] != way:
                    continue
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
    ways, way_costs = data.ways, None
    if data.instance.is_wider:
        way_costs = _WayCosts(
            ways, np.zeros(len(ways.choice)), np.zeros(len(ways.within), np.int64)
        )
    _adjust_prices(way_costs, *options, best.copy(), np.zeros(count), best, rounds)
    return best


def load_bound(data: Scaled, prices: Floats) -> int:
    """The largest load is at least the loads' weighted mean, whatever the weights.

    That mean is least when each operation takes its cheapest machine, and each part its cheapest
    ways. Set-ups only add to a load, and down time only takes from the time that there is for it.
    """
    weights = (prices * 2**20).astype(np.int64) + 1
    paid = np.minimum.reduceat(
        data.option_time * weights[data.option_machine], data.first_option[:-1]
    )
    # A part's total must fit 64 bits, and rounding down keeps the bound sound.
    coarseness = max(0, sum(paid.tolist()).bit_length() - 62) if len(data.ways.choice) else 0
    if len(data.ways.choice):
        paid = data.least_by_part(paid >> coarseness)
    start, total = int(data.release.min()), sum(paid.tolist()) << coarseness
    if data.limits:
        return data.limits.time_for(total, start, dict(enumerate(weights.tolist())))
    return start - (-total // int(weights.sum()))
