"""The instance and a solution, in the form that the kernels take."""

from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.objectives import Objective
from ipps.model.scaled import Goal, Ints, Scaled
from ipps.search.kernels.compiling import helper, kernel

# Unsigned, so that Numba leaves out its test for negative indices.
Indices = NDArray[np.uint32]
Floats = NDArray[np.float64]


class Shop(NamedTuple):
    """See `Scaled` and `Goal` for the numbering."""

    part_of: Indices
    release: Ints
    due: Ints
    weight: Ints
    transport: Ints
    first_option: Indices
    option_machine: Indices
    option_time: Ints
    option_burden: Floats  # the time, weighted by how scarce its machine is
    first_predecessor: Indices
    predecessor: Indices
    is_makespan: bool


class Listing(NamedTuple):
    """A solution: the operations in an order that keeps precedence, and the option of each."""

    order: Indices
    option: Indices

    def copy(self) -> "Listing":
        return Listing(self.order.copy(), self.option.copy())


def make_shop(data: Scaled, goal: Goal, scarcity: Floats) -> Shop:
    return Shop(
        part_of=data.part_of.astype(np.uint32),
        release=data.release,
        due=goal.due,
        weight=goal.weight,
        transport=data.transport,
        first_option=data.first_option.astype(np.uint32),
        option_machine=data.option_machine.astype(np.uint32),
        option_time=data.option_time,
        option_burden=data.option_time * scarcity[data.option_machine],
        first_predecessor=np.fromiter(
            accumulate(map(len, data.predecessors), initial=0), np.uint32
        ),
        predecessor=np.fromiter(chain.from_iterable(data.predecessors), np.uint32),
        is_makespan=goal.objective is Objective.MAKESPAN,
    )


@helper
def must_precede(shop: Shop, earlier: int, later: int) -> bool:
    """Whether the part's network has this arc."""
    found = False
    for arc in range(shop.first_predecessor[later], shop.first_predecessor[later + 1]):
        found |= shop.predecessor[arc] == earlier
    return found


class Clocks(NamedTuple):
    """What decoding fills in: each operation's start, and when each machine and part is free."""

    start: Ints
    machine: Ints
    part: Ints


def new_clocks(shop: Shop) -> Clocks:
    sizes = len(shop.part_of), len(shop.transport), len(shop.release)
    return Clocks(*(np.zeros(size, np.int64) for size in sizes))


@kernel
def decode(shop: Shop, listing: Listing, clocks: Clocks) -> int:
    """Start each operation in turn as early as its part and machine allow; return the cost."""
    for machine in range(len(clocks.machine)):
        clocks.machine[machine] = 0
    for part in range(len(clocks.part)):
        clocks.part[part] = shop.release[part]
    for operation in listing.order:
        option, part = listing.option[operation], shop.part_of[operation]
        machine = shop.option_machine[option]
        start = max(clocks.machine[machine], clocks.part[part] + shop.transport[machine])
        clocks.start[operation] = start
        clocks.machine[machine] = start + shop.option_time[option]
        clocks.part[part] = start + shop.option_time[option] + shop.transport[machine]
    cost = 0
    for part in range(len(clocks.part)):
        late = shop.weight[part] * max(0, clocks.part[part] - shop.due[part])
        cost = max(cost, late) if shop.is_makespan else cost + late
    return cost
