"""Each part's time from its release to its completion, as work, transport and waits by cause.

A wait before an operation is given to what it needs, in turn: its turn on the machine, the set-up,
its resources, and enough up time. Whatever is left, nothing in the shop explains. If the machine
stands free when the part arrives, the queue begins only once another operation takes it.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from ipps.charts.limits import own_time
from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import quoted
from ipps.model.feasibility import check
from ipps.model.instance import Instance, Part
from ipps.model.numbers import THOUSAND, ratio, thousandths
from ipps.model.schedule import Schedule, ScheduledOperation, in_time_order
from ipps.model.shop_limits.usage import resource_use

_MOST_PAUSES = 1000  # of one operation or set-up; with more it is one span


class Kind(StrEnum):
    WORK = "work"
    TRANSPORT = "transport"  # and travel
    QUEUE = "queue"
    SETUP = "setup"
    DOWN = "down"
    RESOURCE = "resource"
    COMPONENT = "component"
    IDLE = "idle"


class Span(NamedTuple):
    """`entry` is the part's own operation, and `behind` the one that it waits for."""

    start: float
    end: float
    kind: Kind
    entry: ScheduledOperation
    behind: ScheduledOperation | None = None
    resource: str | None = None

    def to_dict(self) -> dict[str, Any]:
        found: dict[str, Any] = {"from": self.start, "to": self.end, "kind": self.kind.value}
        found |= {"operation": self.entry.operation, "machine": self.entry.machine}
        if self.resource:
            found["resource"] = self.resource
        if self.behind:
            found["behind"] = {"part": self.behind.part, "operation": self.behind.operation}
        return found


class _Until(NamedTuple):
    """A span that runs from the end of the last one, if that is earlier. In thousandths."""

    time: int
    kind: Kind
    behind: ScheduledOperation | None = None
    resource: str | None = None


def require_feasible(instance: Instance, schedule: Schedule) -> None:
    """Raise `InputError` with the broken constraints, since those would explain nothing."""
    if problems := check(instance, schedule):
        cause = (
            f"it is not a feasible schedule of {quoted(instance.name)}, so it cannot be explained"
        )
        raise InputError([Problem("", cause), *problems])


class PartTimes:
    """The spans of a feasible schedule, wherever it was made."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.plans = instance, schedule.by_part()
        self._use = resource_use(instance, schedule) if instance.resources else {}
        self._before: dict[ScheduledOperation, ScheduledOperation | None] = {}
        self._freed_by: dict[tuple[str, float], ScheduledOperation] = {}
        self._on: dict[str, list[ScheduledOperation]] = defaultdict(list)
        for entry in in_time_order(schedule):
            order = self._on[entry.machine]
            self._before[entry] = order[-1] if order else None
            order.append(entry)
            for name, _ in self._held(entry):
                self._freed_by[name, entry.end] = entry

    def spans(self, part: Part) -> list[Span]:
        """They follow each other without a gap, and none is empty."""
        now, spans, previous = thousandths(part.release), [], None
        for entry in self.plans[part.name]:
            for until in self._stages(part, previous, entry, now):
                if until.time > now:
                    times = ratio(now, THOUSAND), ratio(until.time, THOUSAND)
                    spans.append(Span(*times, until.kind, entry, until.behind, until.resource))
                    now = until.time
            previous = entry
        return spans

    def to_dict(self, part: Part) -> dict[str, Any]:
        completion = ratio(self._back(self.plans[part.name][-1]), THOUSAND)
        head = {"part": part.name, "release": part.release, "completion": completion}
        return head | {"spans": [span.to_dict() for span in self.spans(part)]}

    def _stages(
        self, part: Part, previous: ScheduledOperation | None, entry: ScheduledOperation, now: int
    ) -> Iterator[_Until]:
        instance, machine = self.instance, self.instance.machine_of(entry)
        start, calendar = thousandths(entry.start), machine.calendar
        if previous:
            now += thousandths(instance.travel(previous, entry))
        elif part.needs:
            last = max((self.plans[name][-1] for name in part.needs), key=self._back)
            now = max(now, self._back(last))
            yield _Until(now, Kind.COMPONENT, last)
        now += thousandths(machine.transport)
        yield _Until(now, Kind.TRANSPORT)
        if before := self._before[entry]:
            if now < (free := thousandths(before.end)):
                yield from self._at_free_machine(entry, now, self._busy_from(entry.machine, now))
                yield _Until(free, Kind.QUEUE, before)
            prepared = calendar.after_up(free, thousandths(instance.setup(before, entry)))
            yield from self._in_up_time(entry, max(now, free), prepared, Kind.SETUP)
            now = max(now, prepared)
        yield from self._at_free_machine(entry, now, start)
        yield from self._in_up_time(entry, start, thousandths(entry.end), Kind.WORK)
        yield _Until(self._back(entry), Kind.TRANSPORT)

    def _busy_from(self, machine: str, time: int) -> int:
        """When the first operation that ends after `time` takes the machine, or its set-up does."""
        order = self._on[machine]
        place = bisect_right(order, time, key=lambda entry: thousandths(entry.end))
        setup = self.instance.setup(*order[place - 1 : place + 1]) if place else 0
        return thousandths(order[place].start) - thousandths(setup)

    def _at_free_machine(self, entry: ScheduledOperation, now: int, end: int) -> Iterator[_Until]:
        if now >= end:
            return
        if short := max(self._shortages(entry, now, end), key=lambda s: s.time, default=None):
            yield short
            now = short.time
        machine = self.instance.machine_of(entry)
        unbroken = 0 if machine.pauses else thousandths(own_time(self.instance, entry))
        yield _Until(min(end, machine.calendar.first_start(now, unbroken)), Kind.DOWN)
        yield _Until(end, Kind.IDLE)

    def _in_up_time(
        self, entry: ScheduledOperation, start: int, end: int, kind: Kind
    ) -> Iterator[_Until]:
        if self.instance.has_down_time and start < end:
            calendar = self.instance.machine_of(entry).calendar
            pauses = list(islice(calendar.down_between(start, end), _MOST_PAUSES + 1))
            for first, last in pauses if len(pauses) <= _MOST_PAUSES else ():
                yield from (_Until(first, kind), _Until(last, Kind.DOWN))
        yield _Until(end, kind)

    def _shortages(self, entry: ScheduledOperation, since: int, until: int) -> Iterator[_Until]:
        """For each of its resources, the last time before `until` when too few were free."""
        for name, units in self._held(entry):
            steps, capacity = self._use[name], self._capacities[name]
            end = ratio(until, THOUSAND)
            place = bisect_left(steps, (end, 0))
            while place and thousandths(end) > since:
                place -= 1
                if steps[place][1] + units > capacity:
                    yield _Until(
                        thousandths(end), Kind.RESOURCE, self._freed_by.get((name, end)), name
                    )
                    break
                end = steps[place][0]

    @cached_property
    def _capacities(self) -> dict[str, int]:
        return {resource.name: resource.capacity for resource in self.instance.resources}

    def _held(self, entry: ScheduledOperation) -> Iterable[tuple[str, int]]:
        if not self._use or entry.start == entry.end:
            return ()
        return self.instance.operations[self.instance.index_of(entry)][1].uses.items()

    def _back(self, entry: ScheduledOperation) -> int:
        return thousandths(entry.end) + thousandths(self.instance.transport[entry.machine])
