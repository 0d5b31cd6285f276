"""The shop as every kernel takes it, and the rule for when an operation can start.

A kernel takes a `Shop` and its `Extensions`, which is None for an instance of the paper's problem.
Numba compiles the two cases apart and drops the branches on `extensions is not None`, so the plain
case pays nothing for the other. The same goes for the shop's `Limits`.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.instance import Instance
from ipps.model.objectives import Objective, Total
from ipps.model.scaled import Ints, Scaled, scaled
from ipps.search.kernels.compiling import helper
from ipps.search.kernels.limits import (
    LimitClocks,
    Limits,
    after_work,
    first_allowed,
    limits_of,
    new_limit_clocks,
    occupy,
    reset_limits,
    travel_to,
)
from ipps.search.kernels.setups import NO_FAMILY, Setups, setup_time, setups_of

Indices = NDArray[np.uint32]  # Unsigned, so that Numba does not test for negative indices.
Floats = NDArray[np.float64]
_NOT_BEGUN = -1  # the clock of an assembly before its first operation


class Shop(NamedTuple):
    """An instance and an objective. `Scaled` explains the numbering, and `Goal` the cost.

    An entry is an operation or, after those, a choice. Its options are its machines or its ways.
    """

    part_of: Indices
    first_option: Indices  # by entry
    option_machine: Indices
    option_time: Ints
    weighted_time: Floats  # the time, weighted by how scarce its machine is
    transport: Ints
    release: Ints
    reference_date: Ints  # by part: its term counts the time past this date
    weight: Ints
    takes_largest: bool  # of the parts' terms; otherwise the cost is their sum
    first_predecessor: Indices
    predecessor: Indices
    first_successor: Indices
    successor: Indices
    limits: Limits | None


class Extensions(NamedTuple):
    """The features beyond the paper's problem. Ways are numbered from 1; 0 is always taken.

    The last three fields serve the critical-path search, which fills them in.
    """

    required_way: Indices  # by entry: the way that must be taken for it to count
    first_operation: Indices  # by part, like the lists of components and assemblies
    first_component: Indices
    component: Indices  # a part that this one needs
    first_assembly: Indices
    assembly: Indices  # a part that needs this one
    setups: Setups
    longest_setup: Ints  # by machine
    machine_weight: Floats  # by machine: the weight of a tick of set-up
    ancestors: NDArray[np.uint8]  # a bit for each two operations of a part
    first_ancestor: Ints  # by operation: its bits start here, counted from operation 0


class Clocks(NamedTuple):
    """The state of a schedule that is being built, an operation at a time."""

    start: Ints  # by operation
    part: Ints  # when each part is back in the shop
    machine: Ints  # when each machine is free
    family: Ints  # by machine: what it is set up for
    initially_free: Ints  # by machine: when it is first free, and for what family
    initial_family: Ints
    limits: LimitClocks | None


def packed(lists: Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    """Where each list starts, and the lists end to end."""
    first = np.fromiter(accumulate(map(len, lists), initial=0), np.uint32)
    return first, np.fromiter(chain.from_iterable(lists), np.uint32)


@lru_cache(maxsize=32)
def first_options(data: Scaled) -> Ints:
    """Where each operation's machines start among the options, and then each choice's ways."""
    return np.concatenate([data.first_option[:-1], len(data.option_time) + data.ways.first_way])


@lru_cache(maxsize=32)
def shop_of(instance: Instance, objective: Objective) -> tuple[Shop, Extensions | None]:
    data = scaled(instance)
    goal = data.goal(objective)
    shop = Shop(
        data.part_of.astype(np.uint32),
        first_options(data).astype(np.uint32),
        data.option_machine.astype(np.uint32),
        data.option_time,
        data.option_time.astype(float),
        data.transport,
        data.release,
        goal.due,
        goal.weight,
        objective.definition.total is Total.LARGEST,
        *packed(data.predecessors),
        *packed(data.successors),
        limits_of(data.limits) if data.limits else None,
    )
    return shop, _extensions(data) if instance.is_wider else None


def kernel_variant(instance: Instance) -> tuple[bool, bool]:
    """Instances that agree in this share their compiled kernels."""
    return instance.is_wider, instance.has_limits


def _extensions(data: Scaled) -> Extensions:
    assemblies: list[list[int]] = [[] for _ in data.needs]
    for part, needs in enumerate(data.needs):
        for needed in needs:
            assemblies[needed].append(part)
    return Extensions(
        (np.concatenate([data.ways.of_operation, data.ways.within]) + 1).astype(np.uint32),
        data.first_operation.astype(np.uint32),
        *packed(data.needs),
        *packed(assemblies),
        setups_of(data.instance),
        data.setups.longest(),
        np.zeros(0),
        np.zeros(0, np.uint8),
        np.zeros(0, np.int64),
    )


def new_clocks(shop: Shop) -> Clocks:
    sizes = len(shop.part_of), len(shop.release), len(shop.transport), len(shop.transport)
    start, part, machine, family = (np.zeros(size, np.int64) for size in sizes)
    limits = new_limit_clocks(shop.limits, len(part), len(machine)) if shop.limits else None
    return Clocks(start, part, machine, family, machine.copy(), family + NO_FAMILY, limits)


@helper
def reset(shop: Shop, extensions: Extensions | None, clocks: Clocks) -> None:
    """Empty the schedule."""
    reset_limits(shop.limits, clocks.limits)
    for machine in range(len(clocks.machine)):
        clocks.machine[machine] = clocks.initially_free[machine]
        if extensions is not None:
            clocks.family[machine] = clocks.initial_family[machine]
    for part in range(len(clocks.part)):
        clocks.part[part] = shop.release[part]
        if (
            extensions is not None
            and extensions.first_component[part] < extensions.first_component[part + 1]
        ):
            clocks.part[part] = _NOT_BEGUN


@helper
def part_ready(shop: Shop, extensions: Extensions | None, clocks: Clocks, part: int) -> int:
    """When the part can set out. The parts that it needs must have been scheduled."""
    ready = clocks.part[part]
    if extensions is not None and ready == _NOT_BEGUN:
        ready = shop.release[part]
        for arc in range(extensions.first_component[part], extensions.first_component[part + 1]):
            ready = max(ready, clocks.part[extensions.component[arc]])
    return int(ready)


@helper
def arrival(
    shop: Shop, extensions: Extensions | None, clocks: Clocks, operation: int, machine: int
) -> int:
    """When the operation's part can be at the machine."""
    part = shop.part_of[operation]
    journey = shop.transport[machine] + travel_to(shop.limits, clocks.limits, part, machine)
    return int(part_ready(shop, extensions, clocks, part) + journey)


@helper
def earliest_after(
    shop: Shop,
    extensions: Extensions | None,
    clocks: Clocks,
    operation: int,
    option: int,
    arrives: int,
    free: int,
    family: int,
) -> int:
    """The start rule. The part `arrives` then, and the machine is `free`, set up for `family`."""
    machine, time = shop.option_machine[option], shop.option_time[option]
    if extensions is not None:
        setups = extensions.setups
        setup = setup_time(setups, machine, family, setups.family_of[operation])
        free = after_work(shop.limits, clocks.limits, machine, free, setup)
    return first_allowed(shop.limits, clocks.limits, operation, machine, time, max(free, arrives))


@helper
def end_of(shop: Shop, clocks: Clocks, option: int, start: int) -> int:
    """When the option ends, with any pauses, from a start that the rule allows."""
    machine, time = shop.option_machine[option], shop.option_time[option]
    return after_work(shop.limits, clocks.limits, machine, start, time)


@helper
def earliest(
    shop: Shop, extensions: Extensions | None, clocks: Clocks, operation: int, option: int
) -> int:
    """The earliest start after the last operation on the option's machine."""
    machine = shop.option_machine[option]
    arrives, free = arrival(shop, extensions, clocks, operation, machine), clocks.machine[machine]
    family = clocks.family[machine]
    return earliest_after(shop, extensions, clocks, operation, option, arrives, free, family)


@helper
def commit(
    shop: Shop,
    extensions: Extensions | None,
    clocks: Clocks,
    operation: int,
    option: int,
    start: int,
) -> None:
    """Start the operation then, which occupies its machine, its part and its resources."""
    machine, end = shop.option_machine[option], end_of(shop, clocks, option, start)
    part, back = shop.part_of[operation], end + shop.transport[machine]
    clocks.start[operation], clocks.machine[machine], clocks.part[part] = start, end, back
    occupy(shop.limits, clocks.limits, operation, part, machine, (start, end))
    if extensions is not None:
        clocks.family[machine] = extensions.setups.family_of[operation]


@helper
def append(
    shop: Shop, extensions: Extensions | None, clocks: Clocks, operation: int, option: int
) -> None:
    """Start the operation as early as possible after the last one on its machine."""
    commit(
        shop,
        extensions,
        clocks,
        operation,
        option,
        earliest(shop, extensions, clocks, operation, option),
    )


@helper
def cost_of(shop: Shop, clocks: Clocks) -> int:
    """The cost of a complete schedule."""
    cost = 0
    for part in range(len(clocks.part)):
        term = shop.weight[part] * max(0, clocks.part[part] - shop.reference_date[part])
        cost = max(cost, term) if shop.takes_largest else cost + term
    return cost
