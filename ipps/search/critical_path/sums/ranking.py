"""Which parts of a large shop go first, and on which machines, before any time is fixed."""

import math

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.operation_list import SKIPPED
from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.shop import Floats, Indices, Shop

_PATIENCE = 0.03  # how much better a part must fit to pass all the others in sight
_STEEPEST = 30.0


@kernel
def rank_parts(shop: Shop, work: Floats, flow_allowance: float, ranked: Ints) -> None:
    """Sort `ranked` as if the shop were one fast machine, by the weighted modified due date.

    A part is complete about `flow_allowance` times its work after its turn. Once all parts are
    late, as they are for flow time, the rule is shortest weighted work first, which is optimal.
    """
    now, machines = 0.0, len(shop.transport)
    for turn in range(len(ranked)):
        first_release = math.inf
        for index in range(turn, len(ranked)):
            first_release = min(first_release, shop.release[ranked[index]])
        now = max(now, first_release)
        least, chosen = math.inf, turn
        for index in range(turn, len(ranked)):
            part = ranked[index]
            slack = shop.reference_date[part] - now - flow_allowance * work[part]
            key = max(work[part] / machines, slack) / max(shop.weight[part], 1e-9)
            if shop.release[part] <= now and key < least:
                least, chosen = key, index
        ranked[turn], ranked[chosen] = ranked[chosen], ranked[turn]
        now += work[ranked[turn]] / machines


@helper
def _cheapest(shop: Shop, price: Floats, operation: int) -> tuple[float, int]:
    least, chosen = math.inf, 0
    for option in range(int(shop.first_option[operation]), int(shop.first_option[operation + 1])):
        machine = shop.option_machine[option]
        # A trip takes no machine's time, but holds up its own part.
        cost = price[machine] * shop.option_time[option] + shop.transport[machine] / len(price)
        if cost < least:
            least, chosen = cost, np.int64(option)  # type: ignore[assignment]
    return least, chosen


@helper
def _set_prices(load: Floats, temperature: float, price: Floats) -> None:
    most = total = 0.0
    for machine in range(len(load)):
        most = max(most, load[machine])
    for machine in range(len(load)):
        price[machine] = math.exp(max((load[machine] - most) / temperature, -_STEEPEST))
        total += price[machine]
    for machine in range(len(load)):
        price[machine] *= len(load) / total


@kernel
def route_parts(
    shop: Shop,
    first_operation: Ints,
    work: Floats,
    look_ahead: int,
    temperature: float,
    ranked: Ints,
    place: Ints,
    option: Indices,
    load: Floats,
    price: Floats,
) -> None:
    """Fill in each `option` that is not SKIPPED, and adjust `ranked`, to keep the loads level.

    A part is complete only when the most loaded of its machines gets to it. So a machine's time
    costs more the further its load is ahead, and of the next `look_ahead` parts the one that fits
    the prices best goes first. `place` has each part's first rank.
    """
    for turn in range(len(ranked)):
        _set_prices(load, temperature, price)
        least, chosen = math.inf, turn
        for index in range(turn, min(len(ranked), turn + look_ahead)):
            part, cost = ranked[index], 0.0
            for operation in range(first_operation[part], first_operation[part + 1]):
                if option[operation] != SKIPPED:
                    cost += _cheapest(shop, price, operation)[0]
            misfit = cost / max(work[part], 1e-9) + _PATIENCE * place[part] / look_ahead
            if misfit < least:
                least, chosen = misfit, index
        part = ranked[chosen]
        for index in range(chosen, turn, -1):
            ranked[index] = ranked[index - 1]
        ranked[turn] = part
        for operation in range(first_operation[part], first_operation[part + 1]):
            if option[operation] != SKIPPED:
                option[operation] = taken = _cheapest(shop, price, operation)[1]
                load[shop.option_machine[taken]] += shop.option_time[taken]
