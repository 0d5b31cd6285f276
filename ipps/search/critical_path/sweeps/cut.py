"""A cut through the list: what lies before it is decoded forwards, and the rest backwards.

Every path to the end of the schedule crosses the cut on a machine, a part or a resource's unit.
So a change just before the cut is valued without decoding what follows it.
"""

from typing import Any, NamedTuple

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.operation_list import OperationList
from ipps.search.critical_path.sweeps.mirror import Mirror
from ipps.search.kernels.compiling import helper, subroutine
from ipps.search.kernels.limits import after_work, travel_to
from ipps.search.kernels.setups import setup_time
from ipps.search.kernels.shop import (
    Extensions,
    Indices,
    Shop,
    append,
    new_clocks,
    part_ready,
    reset,
)

_MACHINE, _FAMILY, _PART, _PLACE = range(4)


class Rest(NamedTuple):
    """The backward schedule, and what it takes to undo it as the cut moves on."""

    clocks: Any
    before: Ints  # by place in the list: the four clocks that its operation changed
    units: Ints  # by cut


def new_rest(shop: Shop, stride: int) -> Rest:
    assert shop.limits
    count = len(shop.part_of)
    units = np.zeros((count // stride + 2, shop.limits.units), np.int64)
    return Rest(new_clocks(shop), np.zeros((count, 4), np.int64), units)


@helper
def copy_ticks(source: Any, target: Any) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@subroutine
def decode_backwards(
    mirror: Mirror, solution: OperationList, count: int, deadline: int, cuts: Any, rest: Rest
) -> None:
    """Let the first `count` operations end as late as they can. `cuts` is the first and a step."""
    shop, extensions, clocks = mirror.shop, mirror.extensions, rest.clocks
    opening, limits = mirror.horizon - deadline, clocks.limits
    for part in range(len(shop.release)):
        shop.release[part] = opening
    for machine in range(len(clocks.machine)):
        clocks.initially_free[machine] = opening
    reset(shop, extensions, clocks)
    for unit in range(len(limits.unit)):
        limits.unit[unit] = max(limits.unit[unit], opening)
    first, stride = cuts
    cut = (count - first + stride - 1) // stride
    for place in range(count - 1, -1, -1):
        if place < first + cut * stride:
            copy_ticks(limits.unit, rest.units[cut])
            cut -= 1
        operation = solution.order[place]
        option, part = solution.option[operation], shop.part_of[operation]
        machine, before = shop.option_machine[option], rest.before[place]
        before[_MACHINE], before[_FAMILY] = clocks.machine[machine], clocks.family[machine]
        before[_PART], before[_PLACE] = clocks.part[part], limits.place[part]
        append(shop, extensions, clocks, operation, option)


@helper
def advance_cut(
    shop: Shop, solution: OperationList, old: int, new: int, cut: int, rest: Rest
) -> None:
    """Take the places from `old` up to `new`, where that cut lies, out of the backward schedule."""
    clocks = rest.clocks
    for place in range(old, new):
        operation, before = solution.order[place], rest.before[place]
        machine, part = shop.option_machine[solution.option[operation]], shop.part_of[operation]
        clocks.machine[machine], clocks.family[machine] = before[_MACHINE], before[_FAMILY]
        clocks.part[part], clocks.limits.place[part] = before[_PART], before[_PLACE]
    copy_ticks(rest.units[cut], clocks.limits.unit)


@helper
def copy_clocks(parts: Indices, source: Any, target: Any) -> None:
    """Of the parts, only these are copied."""
    for machine in range(len(source.machine)):
        target.machine[machine] = source.machine[machine]
        target.family[machine] = source.family[machine]
    copy_ticks(source.limits.unit, target.limits.unit)
    for part in parts:
        target.part[part], target.limits.place[part] = source.part[part], source.limits.place[part]


@helper
def lateness(
    shop: Shop,
    extensions: Extensions,
    mirror: Mirror,
    parts: Indices,
    front: Any,
    back: Any,
    margin: int,
) -> tuple[int, float]:
    """How far past the deadline the worst path across the cut ends, and the paths' pressure.

    The pressure sums how far each path reaches into the `margin` before the deadline. Of the parts
    only these count. The unit that is free first goes on with the work that must begin first.
    """
    limits: Any = mirror.shop.limits
    opening, worst, pressure = mirror.horizon - margin, 0, 0
    for machine in range(len(front.machine)):
        setup = setup_time(extensions.setups, machine, front.family[machine], back.family[machine])
        path = after_work(shop.limits, front.limits, machine, front.machine[machine], setup)
        path += back.machine[machine]
        worst, pressure = max(worst, path), pressure + max(0, path - opening)
    for part in parts:
        path = front.part[part] + part_ready(mirror.shop, mirror.extensions, back, part)
        path += travel_to(limits, back.limits, part, front.limits.place[part])
        worst, pressure = max(worst, path), pressure + max(0, path - opening)
    for resource in range(len(limits.capacity)):
        first = limits.first_unit[resource]
        last = first + limits.capacity[resource] - 1
        for unit in range(limits.capacity[resource]):
            path = front.limits.unit[np.uint32(first + unit)]
            path += back.limits.unit[np.uint32(last - unit)]
            worst, pressure = max(worst, path), pressure + max(0, path - opening)
    return worst - mirror.horizon, float(pressure)
