"""Reading a schedule: its set-ups, what each operation waited for, and its critical path."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from ipps.model.instance import Instance
from ipps.model.numbers import THOUSAND, exact_sum, ratio, thousandths
from ipps.model.schedule import Schedule, ScheduledOperation, in_time_order


@dataclass(frozen=True)
class Setup:
    """A machine's change-over between two neighbours, shown as ending when `later` starts."""

    earlier: ScheduledOperation
    later: ScheduledOperation
    time: float

    @property
    def start(self) -> float:
        return ratio(thousandths(self.later.start) - thousandths(self.time), THOUSAND)


class Cause(StrEnum):
    MACHINE = "machine"  # the operation before it on its machine
    SETUP = "set-up"  # that operation, and then a set-up
    PART = "part"  # the operation before it in its part's plan, and any transport
    COMPONENT = "component"  # the last operation of a part that its own needs, and any transport
    RELEASE = "release"  # nothing but its part's release, and any transport
    NOTHING = "nothing"  # it could have started earlier


@dataclass(frozen=True)
class Wait:
    """Why an operation starts when it does. `on` is the operation that it waited for."""

    cause: Cause
    arrival: float  # when its part could be at the machine
    on: ScheduledOperation | None = None


def setups_in(instance: Instance, schedule: Schedule) -> list[Setup]:
    """The set-ups that take time, in the order of the operations that they prepare."""
    if not instance.has_setups:
        return []
    found = []
    last_on: dict[str, ScheduledOperation] = {}
    for entry in in_time_order(schedule):
        if (earlier := last_on.get(entry.machine)) and (time := instance.setup(earlier, entry)):
            found.append(Setup(earlier, entry, time))
        last_on[entry.machine] = entry
    return found


def waits(instance: Instance, schedule: Schedule) -> dict[ScheduledOperation, Wait]:
    """What each operation waited for, in time order. On a tie, its machine is named."""
    found = {}
    last_of: dict[str, ScheduledOperation] = {}
    last_on: dict[str, ScheduledOperation] = {}
    for entry in in_time_order(schedule):
        part, _ = instance.operations[instance.index_of(entry)]
        start, journey = thousandths(entry.start), thousandths(instance.transport[entry.machine])
        if entry.part in last_of:
            cause, awaited = Cause.PART, [last_of[entry.part]]
        else:
            cause, awaited = Cause.COMPONENT, [last_of[n] for n in part.needs if n in last_of]
        back = {other: _back_in_shop(instance, other) for other in awaited}
        arrival = max([thousandths(part.release), *back.values()]) + journey
        on = next((other for other in back if back[other] + journey == start), None)
        before = last_on.get(entry.machine)
        setup = thousandths(instance.setup(before, entry)) if before else 0
        if before and thousandths(before.end) + setup == start:
            cause, on = Cause.SETUP if setup else Cause.MACHINE, before
        elif not on:
            cause = Cause.RELEASE if arrival == start else Cause.NOTHING
        found[entry] = Wait(cause, ratio(arrival, THOUSAND), on)
        last_of[entry.part] = last_on[entry.machine] = entry
    return found


def gap_passed(
    instance: Instance,
    entry: ScheduledOperation,
    arrival: float,
    earlier: Sequence[ScheduledOperation],
) -> float | None:
    """Where the operation would have fitted among the `earlier` ones on its machine, if at all."""
    for before, after in zip([None, *earlier], earlier, strict=False):
        start = max(
            arrival, exact_sum([before.end, instance.setup(before, entry)]) if before else 0
        )
        end = exact_sum([start, entry.end, -entry.start, instance.setup(entry, after)])
        if end <= after.start and start < after.start:
            return start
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
