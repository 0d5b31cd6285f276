"""An instance's down time, resources and travel, numbered and in whole ticks like `Scaled`."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.instance import Instance
from ipps.model.numbers import ticks
from ipps.model.shop_limits.calendars import Calendar

Ints = NDArray[np.int64]


class ScaledLimits(NamedTuple):
    calendars: tuple[Calendar, ...]  # by machine, like the next
    pauses: tuple[bool, ...]
    capacity: tuple[int, ...]  # by resource
    uses: tuple[tuple[tuple[int, int], ...], ...]  # by operation: each resource, and its units
    travel: Ints  # from the row's machine to the column's

    def end(self, machine: int, start: int, time: int) -> int:
        """When an operation ends that starts then."""
        if self.pauses[machine]:
            return self.calendars[machine].after_up(start, time)
        return start + time

    def earliest_end(self, machine: int, ready: int, time: int) -> int:
        """The same for one that starts as soon from `ready` on as the down time allows."""
        start = self.calendars[machine].first_start(ready, 0 if self.pauses[machine] else time)
        return self.end(machine, start, time)

    def time_for(self, work: int, start: int, weights: Mapping[int, int]) -> int:
        """The first time by which these machines' weighted up time since `start` covers `work`."""

        def up_before(time: int) -> int:
            return sum(weight * self.calendars[m].up_before(time) for m, weight in weights.items())

        share = -(-work // sum(weights.values()))
        times = range(start + share, max(self.calendars[m].after_up(start, share) for m in weights))
        return times.start + bisect_left(times, work + up_before(start), key=up_before)

    def longest_delays(self, machines: Ints, work: Ints) -> Ints:
        """The most that travel and a cycle can add to an operation, with its set-up this `work`."""
        length = np.array([each.length for each in self.calendars])[machines]
        up = np.array([each.up_per_cycle for each in self.calendars])[machines]
        in_cycle = np.where(up < length, (work // up + 3) * length - work, 0)
        return np.asarray(self.travel.max(axis=0)[machines] + in_cycle)

    def last_window_end(self) -> int:
        """From then on, only the cycles are left of the down time."""
        return max((each.once[-1][1] for each in self.calendars if each.once), default=0)


def times_in_limits(instance: Instance) -> set[float]:
    """All of which must be whole in ticks."""
    return {time for m in instance.machines for time in (*m.down_times(), *m.travel.values())}


def scaled_limits(instance: Instance, scale: int) -> ScaledLimits:
    machines, index_of = instance.machines, instance.machine_index
    number = {resource.name: index for index, resource in enumerate(instance.resources)}
    travel = np.zeros((len(machines), len(machines)), np.int64)
    for row, machine in zip(travel, machines, strict=True):
        for name, time in machine.travel.items():
            row[index_of[name]] = ticks(time, scale)
    return ScaledLimits(
        tuple(machine.calendar_in(scale) for machine in machines),
        tuple(machine.pauses for machine in machines),
        tuple(resource.capacity for resource in instance.resources),
        tuple(
            tuple((number[name], units) for name, units in operation.uses.items())
            for _, operation in instance.operations
        ),
        travel,
    )
