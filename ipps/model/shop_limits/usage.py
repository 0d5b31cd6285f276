"""When machines are up and resources are held, in the instance's own units of time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ipps.model.instance import Instance, Machine
from ipps.model.numbers import THOUSAND, ratio, thousandths
from ipps.model.schedule import ScheduledOperation


def down_windows(machine: Machine, start: float, end: float) -> Iterator[tuple[float, float]]:
    """The stretches of [start, end) in which the machine is down, merged and in order.

    A short cycle has very many in a long span, so they come one at a time.
    """
    for first, last in machine.calendar.down_between(thousandths(start), thousandths(end)):
        yield ratio(first, THOUSAND), ratio(last, THOUSAND)


def up_windows(machine: Machine, start: float, end: float) -> Iterator[tuple[float, float]]:
    """The rest of [start, end). For a paused operation, these are the pieces that it works in."""
    for first, last in down_windows(machine, start, end):
        if start < first:
            yield start, first
        start = last
    if start < end:
        yield start, end


def up_time(machine: Machine, start: float, end: float) -> float:
    """How much of [start, end) the machine is up."""
    up_before = machine.calendar.up_before
    return ratio(up_before(thousandths(end)) - up_before(thousandths(start)), THOUSAND)


def resource_use(
    instance: Instance, schedule: Iterable[ScheduledOperation]
) -> dict[str, list[tuple[float, int]]]:
    """For each resource, every time at which its use changes, with the units held from then on."""
    changes: dict[str, Counter[float]] = {each.name: Counter() for each in instance.resources}
    for entry in schedule:
        for name, units in instance.operations[instance.index_of(entry)][1].uses.items():
            changes[name][entry.start] += units
            changes[name][entry.end] -= units
    use = {}
    for name, change in changes.items():
        times = sorted(time for time in change if change[time])
        use[name] = list(zip(times, accumulate(map(change.__getitem__, times)), strict=True))
    return use
