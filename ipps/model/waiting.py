"""Reading a schedule: its set-ups, what each operation waited for, and its critical path."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from ipps.model.instance import Instance
from ipps.model.numbers import THOUSAND, exact_sum, ratio, thousandths
from ipps.model.schedule import Schedule, ScheduledOperation, in_time_order


@dataclass(frozen=True)
class Setup:
    """A machine's change-over between two neighbours, shown as ending when `later` starts."""

    earlier: ScheduledOperation
    later: ScheduledOperation
    time: float
    paused: float = 0  # the down time within it

    @property
    def start(self) -> float:
        return exact_sum([self.later.start, -self.time, -self.paused])


class Cause(StrEnum):
    MACHINE = "machine"  # the operation before it on its machine
    SETUP = "set-up"  # that operation, and then a set-up
    PART = "part"  # the operation before it in its part's plan, and any transport
    COMPONENT = "component"  # the last operation of a part that its own needs, and any transport
    RELEASE = "release"  # nothing but its part's release, and any transport
    NOTHING = "nothing"  # it could have started earlier
    TRAVEL = "travel"  # the operation before it in its part's plan, and the travel from there
    RESOURCE = "resource"  # an operation that held a resource which it uses
    DOWN_TIME = "down time"  # all else was ready, but its machine was down or soon would be


@dataclass(frozen=True)
class Wait:
    """Why an operation starts when it does. `on` is the operation that it waited for.

    After down time, `on` and `resource` say what it had waited for until it was `ready`.
    """

    cause: Cause
    arrival: float  # when its part could be at the machine
    on: ScheduledOperation | None = None
    resource: str | None = None  # the one that `on` held
    ready: float | None = None  # with down time as the cause: when it would else have started


class _Ready(NamedTuple):
    """When one of the things that an operation needs is there, in thousandths."""

    time: int
    cause: Cause
    on: ScheduledOperation | None = None
    resource: str | None = None


_time, _end = attrgetter("time"), attrgetter("end")


def setups_in(instance: Instance, schedule: Schedule) -> list[Setup]:
    """The set-ups that take time, in the order of the operations that they prepare."""
    if not instance.has_setups:
        return []
    found = []
    last_on: dict[str, ScheduledOperation] = {}
    for entry in in_time_order(schedule):
        if (earlier := last_on.get(entry.machine)) and (time := instance.setup(earlier, entry)):
            paused = _down_in_setup(instance, entry, time) if instance.has_down_time else 0
            found.append(Setup(earlier, entry, time, paused))
        last_on[entry.machine] = entry
    return found


def _down_in_setup(instance: Instance, later: ScheduledOperation, time: float) -> float:
    calendar = instance.machine_of(later).calendar
    end, length = thousandths(later.start), thousandths(time)
    start = calendar.after_up(0, max(0, calendar.up_before(end) - length) + 1) - 1
    return ratio(end - start - length, THOUSAND)


def waits(instance: Instance, schedule: Schedule) -> dict[ScheduledOperation, Wait]:
    """What each operation waited for, in time order. On a tie, its machine is named."""
    found = {}
    last_of: dict[str, ScheduledOperation] = {}
    last_on: dict[str, ScheduledOperation] = {}
    holders: dict[str, list[ScheduledOperation]] = defaultdict(list)  # in order of their ends
    for entry in in_time_order(schedule):
        start, operation = (
            thousandths(entry.start),
            instance.operations[instance.index_of(entry)][1],
        )
        uses = operation.uses if entry.start < entry.end else {}
        ready = by_part = _part_ready(instance, entry, last_of)
        if before := last_on.get(entry.machine):
            ready = max(_machine_ready(instance, before, entry), ready, key=_time)
        if _first_start(instance, entry, ready.time) != start:
            for name in uses:
                if ended := bisect_right(holders[name], entry.start, key=_end):
                    last = holders[name][ended - 1]
                    freed = _Ready(thousandths(last.end), Cause.RESOURCE, last, name)
                    ready = max(ready, freed, key=_time)
        arrival = ratio(by_part.time, THOUSAND)
        wait = Wait(ready.cause, arrival, ready.on, ready.resource)
        if _first_start(instance, entry, ready.time) != start:
            wait = Wait(Cause.NOTHING, arrival)
        elif ready.time != start:
            wait = replace(wait, cause=Cause.DOWN_TIME, ready=ratio(ready.time, THOUSAND))
        found[entry] = wait
        last_of[entry.part] = last_on[entry.machine] = entry
        for name in uses:
            insort(holders[name], entry, key=_end)
    return found


def _part_ready(
    instance: Instance, entry: ScheduledOperation, last_of: dict[str, ScheduledOperation]
) -> _Ready:
    part, _ = instance.operations[instance.index_of(entry)]
    journey = thousandths(instance.transport[entry.machine])
    if last := last_of.get(entry.part):
        travel = thousandths(instance.travel(last, entry))
        cause = Cause.TRAVEL if travel else Cause.PART
        return _Ready(_back_in_shop(instance, last) + travel + journey, cause, last)
    components = [
        _Ready(_back_in_shop(instance, last_of[name]) + journey, Cause.COMPONENT, last_of[name])
        for name in part.needs
        if name in last_of
    ]
    return max([*components, _Ready(thousandths(part.release) + journey, Cause.RELEASE)], key=_time)


def _machine_ready(
    instance: Instance, before: ScheduledOperation, entry: ScheduledOperation
) -> _Ready:
    setup, calendar = instance.setup(before, entry), instance.machine_of(entry).calendar
    prepared = calendar.after_up(thousandths(before.end), thousandths(setup))
    return _Ready(prepared, Cause.SETUP if setup else Cause.MACHINE, before)


def _work(instance: Instance, entry: ScheduledOperation) -> int:
    return thousandths(instance.operations[instance.index_of(entry)][1].times[entry.machine])


def _first_start(instance: Instance, entry: ScheduledOperation, ready: int) -> int:
    """The first start from `ready` on that the machine's down time allows."""
    machine = instance.machine_of(entry)
    if machine.calendar.is_always_up:
        return ready
    return machine.calendar.first_start(ready, 0 if machine.pauses else _work(instance, entry))


def earliest_span(
    instance: Instance,
    entry: ScheduledOperation,
    last_of: dict[str, ScheduledOperation],
    before: ScheduledOperation | None,
    not_before: int,
) -> tuple[int, int]:
    """Its start and end in thousandths, after each part's last and the one `before` it."""
    ready = max(not_before, _part_ready(instance, entry, last_of).time)
    if before:
        ready = max(ready, _machine_ready(instance, before, entry).time)
    start = _first_start(instance, entry, ready)
    return start, instance.machine_of(entry).calendar.after_up(start, _work(instance, entry))


def gap_passed(
    instance: Instance,
    entry: ScheduledOperation,
    arrival: float,
    earlier: Sequence[ScheduledOperation],
) -> float | None:
    """Where the operation would have fitted among the `earlier` ones on its machine, if at all.

    Nothing is claimed for one that uses a resource, which other machines may have held then.
    """
    if instance.operations[instance.index_of(entry)][1].uses:
        return None
    calendar, work = instance.machine_of(entry).calendar, _work(instance, entry)
    for before, after in zip([None, *earlier], earlier, strict=False):
        prepared = _machine_ready(instance, before, entry).time if before else 0
        start = _first_start(instance, entry, max(thousandths(arrival), prepared))
        end = calendar.after_up(start, work + thousandths(instance.setup(entry, after)))
        if max(end, start + 1) <= thousandths(after.start):
            return ratio(start, THOUSAND)
    return None


def critical_path(instance: Instance, schedule: Schedule) -> list[ScheduledOperation]:
    """From the last part to be complete, follow back whatever each operation waited for."""
    waited = waits(instance, schedule)
    if not waited:
        return []
    path = [max(waited, key=lambda entry: _back_in_shop(instance, entry))]
    while earlier := waited[path[-1]].on:
        path.append(earlier)
    return path[::-1]


def _back_in_shop(instance: Instance, entry: ScheduledOperation) -> int:
    return thousandths(entry.end) + thousandths(instance.transport[entry.machine])
