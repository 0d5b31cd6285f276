"""The instance and a solution, in the form that the kernels take."""

from typing import NamedTuple

import numpy as np

from ipps.model.objectives import Objective
from ipps.model.scaled import Goal, Ints, Scaled
from ipps.search.critical_path.wider import (
    SKIPPED,
    Floats,
    Indices,
    Wider,
    changeover,
    is_ancestor,
    packed,
)
from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.setups import NO_FAMILY

_NOT_BEGUN = -1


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
    """A solution: the operations in an order that keeps precedence, and the option of each.

    Skipped operations come last. The ways are not stored: they follow from what is done.
    """

    order: Indices
    option: Indices

    def copy(self) -> "Listing":
        return Listing(self.order.copy(), self.option.copy())

    def done(self) -> Indices:
        return self.order[: np.count_nonzero(self.option != SKIPPED)]

    def options_taken(self) -> Indices:
        return self.option[np.flatnonzero(self.option != SKIPPED)]

    @classmethod
    def of(cls, done: Indices, option: Indices) -> "Listing":
        skipped = np.flatnonzero(option == SKIPPED).astype(np.uint32)
        return cls(np.concatenate([done, skipped]), option)


def make_shop(data: Scaled, goal: Goal, scarcity: Floats) -> Shop:
    first_predecessor, predecessor = packed(data.predecessors)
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
        first_predecessor=first_predecessor,
        predecessor=predecessor,
        is_makespan=goal.objective is Objective.MAKESPAN,
    )


@helper
def must_precede(shop: Shop, wider: Wider | None, earlier: int, later: int) -> bool:
    """Whether the network keeps two neighbours in a process plan in this order."""
    if wider is not None:
        return is_ancestor(wider, earlier, later)
    found = False
    for arc in range(shop.first_predecessor[later], shop.first_predecessor[later + 1]):
        found |= shop.predecessor[arc] == earlier
    return found


class Clocks(NamedTuple):
    """What decoding fills in: each operation's start, and when each machine and part is free."""

    start: Ints
    machine: Ints
    part: Ints
    family: Ints  # by machine: what it is set up for
    opening: Ints  # by machine: when it is first free, and for what; see `sums.windows`
    opening_family: Ints


def new_clocks(shop: Shop) -> Clocks:
    sizes = len(shop.part_of), len(shop.transport), len(shop.release), len(shop.transport)
    start, machine, part, family = (np.zeros(size, np.int64) for size in sizes)
    return Clocks(start, machine, part, family, machine.copy(), np.full_like(family, NO_FAMILY))


@helper
def reset(shop: Shop, wider: Wider | None, clocks: Clocks) -> None:
    for machine in range(len(clocks.machine)):
        clocks.machine[machine] = clocks.opening[machine]
        if wider is not None:
            clocks.family[machine] = clocks.opening_family[machine]
    for part in range(len(clocks.part)):
        clocks.part[part] = shop.release[part]
        if wider is not None and wider.first_need[part] < wider.first_need[part + 1]:
            clocks.part[part] = _NOT_BEGUN


@helper
def part_ready(shop: Shop, wider: Wider, clocks: Clocks, part: int) -> int:
    """When the part can set out. The parts that it needs must have been decoded."""
    ready = clocks.part[part]
    if ready == _NOT_BEGUN:
        ready = shop.release[part]
        for arc in range(wider.first_need[part], wider.first_need[part + 1]):
            ready = max(ready, clocks.part[wider.need[arc]])
    return int(ready)


@helper
def earliest(shop: Shop, wider: Wider, clocks: Clocks, operation: int, machine: int) -> int:
    setup = changeover(wider, machine, clocks.family[machine], wider.setups.family_of[operation])
    ready = part_ready(shop, wider, clocks, shop.part_of[operation])
    return int(max(clocks.machine[machine] + setup, ready + shop.transport[machine]))


@helper
def dispatch(shop: Shop, wider: Wider | None, clocks: Clocks, operation: int, option: int) -> None:
    """Start the operation as early as its part and machine allow."""
    part, machine = shop.part_of[operation], shop.option_machine[option]
    if wider is not None:
        start = earliest(shop, wider, clocks, operation, machine)
        clocks.family[machine] = wider.setups.family_of[operation]
    else:
        start = max(clocks.machine[machine], clocks.part[part] + shop.transport[machine])
    clocks.start[operation] = start
    clocks.machine[machine] = start + shop.option_time[option]
    clocks.part[part] = start + shop.option_time[option] + shop.transport[machine]


@kernel
def decode(shop: Shop, wider: Wider | None, listing: Listing, clocks: Clocks) -> int:
    """Dispatch each operation in turn; return the cost."""
    return decode_inline(shop, wider, listing, clocks)


@helper
def decode_inline(shop: Shop, wider: Wider | None, listing: Listing, clocks: Clocks) -> int:
    """For a hot loop, where handing all the arrays to a kernel would cost a fifth of the time."""
    reset(shop, wider, clocks)
    for operation in listing.order:
        if wider is not None and listing.option[operation] == SKIPPED:
            break
        dispatch(shop, wider, clocks, operation, listing.option[operation])
    cost = 0
    for part in range(len(clocks.part)):
        late = shop.weight[part] * max(0, clocks.part[part] - shop.due[part])
        cost = max(cost, late) if shop.is_makespan else cost + late
    return cost
