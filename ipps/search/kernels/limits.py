"""What down time, shared resources and travel add to the start rule.

Each function takes the shop's `Limits`, and compiles to nothing where they are None.
"""

from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.model.shop_limits.in_ticks import ScaledLimits
from ipps.search.kernels.compiling import aligned_zeros, helper
from ipps.search.kernels.down_time import (
    FROM,
    NEVER,
    TO,
    Calendars,
    after_up,
    calendars_of,
    first_stretch,
    least_unbroken,
)
from ipps.search.kernels.units import BLOCK, take_unit

FIRST_UNIT, END_UNIT, AMOUNT = range(3)  # the columns of a use


class Limits(NamedTuple):
    """All resources' units are numbered in one row, each resource's padded to whole blocks."""

    has_down_time: bool
    calendars: Calendars
    units: int
    first_unit: Ints  # by resource, like the next
    capacity: Ints
    first_use: NDArray[np.uint32]  # by operation
    uses: NDArray[np.uint32]
    travel: Ints  # from machine to machine, where one more is nowhere; empty if all are 0


class LimitClocks(NamedTuple):
    """The state that the limits add to a schedule that is being built."""

    unit: Ints  # when each is free; a resource's are kept in rising order
    place: NDArray[np.uint32]  # by part: the machine that it was last on
    stretch: Ints  # by machine: some up time that was last looked up, which often serves again
    initial_unit: Ints
    initial_place: NDArray[np.uint32]


def limits_of(limits: ScaledLimits) -> Limits:
    first_unit = list(
        accumulate((-(-each // BLOCK) * BLOCK for each in limits.capacity), initial=0)
    )
    uses = [(*first_unit[r : r + 2], amount) for each in limits.uses for r, amount in each]
    return Limits(
        not all(calendar.is_always_up for calendar in limits.calendars),
        calendars_of(limits.calendars, limits.pauses),
        first_unit[-1],
        np.array(first_unit[:-1], np.int64),
        np.array(limits.capacity, np.int64),
        np.fromiter(accumulate(map(len, limits.uses), initial=0), np.uint32),
        np.array(uses, np.uint32).reshape(-1, 3),
        np.pad(limits.travel, (0, 1))[: None if limits.travel.any() else 0],
    )


def new_limit_clocks(limits: Limits, parts: int, machines: int) -> LimitClocks:
    unit, nowhere = aligned_zeros(limits.units, np.int64), np.full(parts, machines, np.uint32)
    unit[:] = NEVER
    for first, capacity in zip(limits.first_unit, limits.capacity, strict=True):
        unit[first : first + capacity] = 0
    stretch = np.zeros((machines, 2), np.int64)
    return LimitClocks(unit, nowhere, stretch, unit.copy(), nowhere.copy())


@helper
def reset_limits(limits: Limits | None, clocks: Any) -> None:
    if limits is not None:
        for unit in range(len(clocks.unit)):
            clocks.unit[unit] = clocks.initial_unit[unit]
        for part in range(len(clocks.place)):
            clocks.place[part] = clocks.initial_place[part]


@helper
def travel_between(limits: Limits | None, source: int, target: int) -> int:
    if limits is not None and len(limits.travel):
        return int(limits.travel[source, target])
    return 0


@helper
def travel_to(limits: Limits | None, clocks: Any, part: int, machine: int) -> int:
    """The ticks from where the part last was."""
    if limits is not None:
        return travel_between(limits, clocks.place[part], machine)
    return 0


@helper
def holds_resources(limits: Limits | None, operation: int) -> bool:
    if limits is not None:
        return bool(limits.first_use[operation] < limits.first_use[operation + 1])
    return False


@helper
def _is_known_up(clocks: LimitClocks, machine: int, start: int, ticks: int) -> bool:
    known = clocks.stretch
    return bool((known[machine, FROM] <= start) & (start + ticks <= known[machine, TO]))


@helper
def after_work(limits: Limits | None, clocks: Any, machine: int, start: int, ticks: int) -> int:
    """When the machine has been up for so many ticks since `start`."""
    if limits is not None and limits.has_down_time:
        is_plain = ticks == 0 or _is_known_up(clocks, machine, start, ticks)
        return start + ticks if is_plain else after_up(limits.calendars, machine, start, ticks)
    return start + ticks


@helper
def first_allowed(
    limits: Limits | None, clocks: Any, operation: int, machine: int, time: int, start: int
) -> int:
    """The first start from `start` on at which enough units are free, and the machine is up."""
    if limits is not None:
        if limits.units and time:
            for use in range(limits.first_use[operation], limits.first_use[operation + 1]):
                last_needed = limits.uses[use, FIRST_UNIT] + limits.uses[use, AMOUNT]
                start = max(start, clocks.unit[np.uint32(last_needed - 1)])
        if limits.has_down_time:
            unbroken = least_unbroken(limits.calendars, machine, time)
            if not _is_known_up(clocks, machine, start, unbroken):
                start, until = first_stretch(limits.calendars, machine, start, unbroken)
                clocks.stretch[machine, FROM], clocks.stretch[machine, TO] = start, until
    return start


@helper
def earliest_end(limits: Limits | None, machine: int, ready: int, time: int) -> int:
    """When an operation ends that only its machine's down time holds up after it is `ready`."""
    if limits is not None and limits.has_down_time:
        unbroken = least_unbroken(limits.calendars, machine, time)
        ready, until = first_stretch(limits.calendars, machine, ready, unbroken)
        if ready + time > until:
            return after_up(limits.calendars, machine, ready, time)
    return ready + time


@helper
def occupy(
    limits: Limits | None, clocks: Any, operation: int, part: int, machine: int, span: Any
) -> None:
    """The operation holds its resources for the `span`, and leaves its part at the machine."""
    if limits is not None:
        clocks.place[part], (start, end), uses = machine, span, limits.uses
        if limits.units and start < end:
            for use in range(limits.first_use[operation], limits.first_use[operation + 1]):
                first, stop = uses[use, FIRST_UNIT], uses[use, END_UNIT]
                for _ in range(uses[use, AMOUNT]):
                    take_unit(clocks.unit, first, stop, start, end)
