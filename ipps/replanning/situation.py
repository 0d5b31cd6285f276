"""A plan under way in a shop that has changed: what has begun, and how the rest can follow."""

from bisect import bisect_right, insort
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import chain

from ipps.errors import InputError, Problem
from ipps.model.choices import network
from ipps.model.feasibility import check
from ipps.model.instance import Instance, Operation, Part
from ipps.model.numbers import THOUSAND, ratio, show, thousandths
from ipps.model.schedule import Schedule, ScheduledOperation, in_time_order
from ipps.model.waiting import earliest_span

Key = tuple[str, str]  # an operation's part and name


def key_of(entry: ScheduledOperation) -> Key:
    return entry.part, entry.operation


class _Timetable:
    """Places one operation after another. Unlike the decoder, it can hold one back."""

    def __init__(self, instance: Instance) -> None:
        self.entries: list[ScheduledOperation] = []
        self._instance = instance
        self._last_of: dict[str, ScheduledOperation] = {}
        self._last_on: dict[str, ScheduledOperation] = {}
        self._free = {resource.name: [0] * resource.capacity for resource in instance.resources}

    def _uses(self, entry: ScheduledOperation) -> list[tuple[list[int], int]]:
        """For each resource that it holds: when the units are free, in order, and how many."""
        operation = self._instance.operations[self._instance.index_of(entry)][1]
        held = operation.uses.items() if operation.times[entry.machine] else ()
        return [(self._free[name], units) for name, units in held]

    def earliest(self, entry: ScheduledOperation, not_before: float) -> ScheduledOperation:
        ready = max([thousandths(not_before), *(free[n - 1] for free, n in self._uses(entry))])
        before = self._last_on.get(entry.machine)
        start, end = earliest_span(self._instance, entry, self._last_of, before, ready)
        return replace(entry, start=ratio(start, THOUSAND), end=ratio(end, THOUSAND))

    def add(self, entry: ScheduledOperation) -> None:
        self.entries.append(entry)
        self._last_of[entry.part] = self._last_on[entry.machine] = entry
        for free, units in self._uses(entry):
            last = bisect_right(free, thousandths(entry.start))
            del free[last - units : last]
            for _ in range(units):
                insort(free, thousandths(entry.end))


class Situation:
    """`plan` was made for the shop as it was, and `instance` is the shop as it is `now`."""

    def __init__(self, instance: Instance, plan: Schedule, now: float) -> None:
        self.instance, self.now = instance, now
        self.planned = {key_of(entry): entry for entry in in_time_order(plan)}
        self.begun: dict[Key, ScheduledOperation] = {}
        self.interrupted: list[ScheduledOperation] = []  # These are done again.
        timetable = _Timetable(instance)
        for key, entry in self.planned.items():
            if entry.start >= now:
                break
            if not self._can_start(entry):
                self.interrupted.append(entry)
                continue
            placed = self.begun[key] = timetable.earliest(entry, entry.start)
            if placed.start != entry.start:
                raise self._contradiction(f"{entry.part} {entry.operation} could not have begun")
            timetable.add(placed)
        self.pushed = self._pushed()
        if self.interrupted and (problems := check(instance, self.pushed)):
            raise self._contradiction(f"{problems[0].place} could not have begun")

    def _can_start(self, entry: ScheduledOperation) -> bool:
        machine = self.instance.machine_of(entry)
        work = self.instance.operations[self.instance.index_of(entry)][1].times[entry.machine]
        start, unbroken = thousandths(entry.start), 0 if machine.pauses else thousandths(work)
        return machine.calendar.first_start(start, unbroken) == start

    def _contradiction(self, what: str) -> InputError:
        for hit in self.interrupted[:1]:
            what = f"{hit.part} {hit.operation} on {hit.machine} is interrupted, and then {what}"
        return InputError(
            Problem(
                f"now, at {show(self.now)}",
                f"with that change, {what} when the plan says, although that lies in the past. "
                "Replan from an earlier time",
            )
        )

    def _timetable(self, order: Iterable[ScheduledOperation], held: Collection[Key]) -> _Timetable:
        timetable = _Timetable(self.instance)
        for entry in self.begun.values():
            timetable.add(entry)
        for entry in order:
            if (key := key_of(entry)) not in self.begun:
                not_before = max(self.now, self.planned[key].start if key in held else 0)
                timetable.add(timetable.earliest(entry, not_before))
        return timetable

    def timed(self, order: Iterable[ScheduledOperation], held: Collection[Key] = ()) -> Schedule:
        """What has begun, and then the rest in this order and on these machines, from now on.

        Those that are `held` start no earlier than they were planned to.
        """
        return Schedule(self._timetable(order, held).entries)

    def _pushed(self) -> Schedule:
        """Every order and machine stays, and nothing starts earlier. New parts come last."""
        timetable = self._timetable(self.planned.values(), self.planned)
        old = {part for part, _ in self.planned}
        new = {part.name: part for part in self.instance.parts if part.name not in old}
        for name in TopologicalSorter({name: p.needs for name, p in new.items()}).static_order():
            if not (part := new.get(name)):
                continue
            first_ways = {c.name: c.ways[0] for c in self.instance.choices if c.part == name}
            times = {operation.name: operation.times for operation in part.operations}
            for operation in TopologicalSorter(network(part, first_ways)).static_order():
                options = (ScheduledOperation(name, operation, m, 0, 0) for m in times[operation])
                placed = (timetable.earliest(option, self.now) for option in options)
                timetable.add(min(placed, key=lambda entry: entry.end))
        return Schedule(timetable.entries)

    def unmoved(self, schedule: Schedule) -> set[Key]:
        """The operations that are on their planned machines, at their planned starts."""
        return {
            key_of(entry)
            for entry in schedule
            if (old := self.planned.get(key_of(entry)))
            and (old.machine, old.start) == (entry.machine, entry.start)
        }

    def moved(self, schedule: Schedule) -> int:
        """How many planned operations have another machine or start, or are no longer done."""
        return len(self.planned) - len(self.unmoved(schedule))

    @cached_property
    def remaining(self) -> Instance | None:
        """The work still to do, as a shop of its own for a search, if there is any.

        It leaves out the set-ups, journeys and resources that reach over from begun work, so its
        schedules must be `timed` again.
        """
        instance = self.instance
        busy, back = dict.fromkeys(instance.transport, self.now), dict[str, float]()
        for entry in self.begun.values():
            busy[entry.machine] = max(busy[entry.machine], entry.end)
            back[entry.part] = round(entry.end + instance.transport[entry.machine], 3)
        taken, parts = instance.ways_in(self.begun.values()), {}
        for part in instance.parts:
            ways = (
                {c: way for (name, c), way in taken.items() if name == part.name} if taken else {}
            )
            operations = _left_of(part, ways, self.begun) if part.name in back else part.operations
            if operations:
                parts[part.name] = replace(part, operations=operations)
        for name, part in parts.items():
            release = max(part.release, *(back.get(other, 0) for other in (name, *part.needs)))
            needs = [other for other in part.needs if other in parts]
            parts[name] = replace(part, release=release, needs=needs)
        machines = [
            replace(machine, down=[*machine.down, (0, until)]) if until else machine
            for machine, until in zip(instance.machines, busy.values(), strict=True)
        ]
        return replace(instance, machines=machines, parts=list(parts.values())) if parts else None


def _left_of(part: Part, ways: dict[str, str], begun: Collection[Key]) -> list[Operation]:
    """Its operations that have not begun and that the `ways` taken so far leave open."""
    named = {operation.name: operation for operation in part.operations}
    left = {
        name
        for name, operation in named.items()
        if (part.name, name) not in begun
        and all(ways.get(choice, way) == way for choice, way in operation.when.items())
    }
    after: dict[str, list[str]] = {}
    for name in TopologicalSorter({name: named[name].after for name in named}).static_order():
        reached = ([one] if one in left else after[one] for one in named[name].after)
        after[name] = list(dict.fromkeys(chain.from_iterable(reached)))
    return [
        replace(op, after=after[name], when={c: w for c, w in op.when.items() if c not in ways})
        for name, op in named.items()
        if name in left
    ]
