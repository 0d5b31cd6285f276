"""How late each operation could start, while every machine, part and resource keeps its order."""

from collections import defaultdict

from ipps.model.instance import Instance
from ipps.model.numbers import THOUSAND, ratio, thousandths
from ipps.model.schedule import Schedule, ScheduledOperation, in_time_order
from ipps.model.shop_limits.calendars import Calendar


def latest_starts(instance: Instance, schedule: Schedule) -> dict[ScheduledOperation, float]:
    """With these the makespan holds, and no part becomes late, or later than it is.

    The units of a resource are handed on in one of the possible ways, so with several units an
    operation may have more room than this.
    """
    entries, plans = in_time_order(schedule), schedule.by_part()
    away = {name: thousandths(time) for name, time in instance.transport.items()}
    done = {
        name: thousandths(plan[-1].end) + away[plan[-1].machine] for name, plan in plans.items()
    }
    makespan, assemblies = max(done.values()), defaultdict(list)
    for part in instance.parts:
        for name in part.needs:
            assemblies[name].append(plans[part.name][0])
    next_holders = _next_holders(instance, entries)
    latest = {entry: thousandths(entry.start) for entry in entries}
    next_of: dict[str, ScheduledOperation] = {}
    next_on: dict[str, ScheduledOperation] = {}
    for entry in reversed(entries):
        part, operation = instance.operations[instance.index_of(entry)]
        machine = instance.machine_of(entry)
        if later := next_of.get(part.name):
            back = latest[later] - away[later.machine] - thousandths(instance.travel(entry, later))
        else:
            due = makespan if part.due is None else max(thousandths(part.due), done[part.name])
            back = min(makespan, due, *(latest[a] - away[a.machine] for a in assemblies[part.name]))
        ends = [back - away[entry.machine], *(latest[other] for other in next_holders[entry])]
        if later := next_on.get(entry.machine):
            setup = thousandths(instance.setup(entry, later))
            ends.append(_up_time_before(machine.calendar, latest[later], setup))
        work = thousandths(operation.times[entry.machine])
        latest[entry] = _last_start(
            machine.calendar, min(ends), work, machine.pauses, latest[entry]
        )
        next_of[part.name] = next_on[entry.machine] = entry
    return {entry: ratio(start, THOUSAND) for entry, start in latest.items()}


def _next_holders(
    instance: Instance, entries: list[ScheduledOperation]
) -> dict[ScheduledOperation, list[ScheduledOperation]]:
    """Who takes over each operation's units. Those that have been free longest are taken first."""
    found: dict[ScheduledOperation, list[ScheduledOperation]] = defaultdict(list)
    unused = {resource.name: resource.capacity for resource in instance.resources}
    holding: dict[str, dict[ScheduledOperation, int]] = defaultdict(dict)
    for entry in (entry for entry in entries if unused and entry.start < entry.end):
        for name, units in instance.operations[instance.index_of(entry)][1].uses.items():
            lacking, unused[name] = max(0, units - unused[name]), max(0, unused[name] - units)
            holders = holding[name]
            while lacking:
                first = min(holders, key=lambda holder: holder.end)
                taken = min(lacking, holders[first])
                lacking, holders[first] = lacking - taken, holders[first] - taken
                found[first].append(entry)
                if not holders[first]:
                    del holders[first]
            holders[entry] = units
    return found


def _up_time_before(calendar: Calendar, end: int, ticks: int) -> int:
    """The last time from which the machine is up for so many ticks until `end`."""
    if not ticks or calendar.is_always_up:
        return end - ticks
    return calendar.after_up(0, max(0, calendar.up_before(end) - ticks) + 1) - 1


def _last_start(calendar: Calendar, end: int, work: int, pauses: bool, least: int) -> int:
    while True:
        # An operation of time 0 still starts at a tick at which its machine is up.
        start = _up_time_before(calendar, end + (not work), work or 1)
        down = None if pauses or start <= least else calendar.next_down(start)
        if down is None or start + work <= down:
            return max(start, least)
        end = down
