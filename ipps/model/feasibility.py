"""The feasibility check. It works on names and times, and shares no code with the decoder."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from graphlib import TopologicalSorter
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from ipps.errors import Problem, SolveError
from ipps.model.choices import choices_of, is_done
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.numbers import show
from ipps.model.schedule import Schedule, ScheduledOperation

# Times are compared in millionths: fine enough to catch any real breach, and coarse enough
# to forgive the float noise in a schedule made elsewhere.
_UNIT = 10**6


class _Span(NamedTuple):
    start: int
    end: int
    entry: ScheduledOperation


class _Windows:
    """The union of some windows."""

    def __init__(self, windows: Iterable[Iterable[float]]) -> None:
        self.starts: list[int] = []
        self.ends: list[int] = []
        for start, end in sorted(tuple(map(_units, window)) for window in windows):
            if self.ends and start <= self.ends[-1]:
                self.ends[-1] = max(self.ends[-1], end)
            else:
                self.starts.append(start)
                self.ends.append(end)
        self._totals = list(accumulate(map(int.__sub__, self.ends, self.starts), initial=0))

    def before(self, time: int) -> int:
        """How much of them lies before `time`."""
        begun = bisect_right(self.starts, time)
        return begun and self._totals[begun] - max(0, self.ends[begun - 1] - time)


class _UpTime:
    """How long a machine is up between two times."""

    def __init__(self, machine: Machine) -> None:
        self._once = _Windows(machine.down)
        self._repeated = _Windows(machine.cycle.down if machine.cycle else ())
        self._length = _units(machine.cycle.length) if machine.cycle else 1

    def __call__(self, start: int, end: int) -> int:
        starts, ends = self._once.starts, self._once.ends
        up = self._in_shifts(end) - self._in_shifts(start)
        for window in range(bisect_right(ends, start), bisect_right(starts, end)):
            first, last = max(start, starts[window]), min(end, ends[window])
            up -= self._in_shifts(last) - self._in_shifts(first)
        return up

    def _in_shifts(self, time: int) -> int:
        cycles, rest = divmod(time, self._length)
        return time - cycles * self._repeated.before(self._length) - self._repeated.before(rest)


def check(instance: Instance, schedule: Iterable[ScheduledOperation]) -> list[Problem]:
    """Check a schedule, wherever it was made.

    Args:
        instance: The shop.
        schedule: Each operation that is done, with its machine, start and end.

    Returns:
        Every constraint that it breaks, each with a `place` and a `cause`. An empty list means that
        the schedule is feasible.
    """
    problems: list[Problem] = []
    seen: set[tuple[str, str]] = set()
    on_machine: dict[str, list[_Span]] = defaultdict(list)
    away: dict[str, dict[str, _Span]] = defaultdict(dict)
    for entry in schedule:
        cause = _unusable(instance, entry, seen)
        seen.add((entry.part, entry.operation))
        if cause:
            problems.append(Problem(_place(entry), cause))
            continue
        start, end = _units(entry.start), _units(entry.end)
        transport = _units(instance.transport[entry.machine])
        on_machine[entry.machine].append(_Span(start, end, entry))
        # Transport occupies the part, on the way out and on the way back.
        away[entry.part][entry.operation] = _Span(start - transport, end + transport, entry)

    up_times = {m.name: _UpTime(m) for m in instance.machines if m.down or m.cycle}
    for part in instance.parts:
        picked, causes = _picked_ways(part, seen) if instance.choices else ({}, ())
        problems += [Problem(f"part {part.name}", cause) for cause in causes]
        predecessors = _predecessors(part, away[part.name])
        for operation in part.operations:
            place = f"part {part.name}, operation {operation.name}"
            if (part.name, operation.name) not in seen:
                if is_done(operation, picked):
                    problems.append(Problem(place, _missing(operation)))
            elif span := away[part.name].get(operation.name):
                entry, up = span.entry, up_times.get(span.entry.machine)
                if cause := _length_cause(instance, entry, operation, up):
                    problems.append(Problem(place, cause))
                causes = _timing_causes(span, part.release, predecessors[operation.name])
                problems += [Problem(place, cause) for cause in dict.fromkeys(causes)]
    problems += _assembly_problems(instance, away)

    for machine, spans in on_machine.items():
        for first, second in _overlaps(spans):
            cause = f"{_describe(first)} and {_describe(second)} overlap"
            problems.append(Problem(f"machine {machine}", cause))
        if instance.has_setups:
            causes = _setup_causes(instance, spans, up_times.get(machine))
            problems += [Problem(f"machine {machine}", cause) for cause in causes]
    for name, by_operation in away.items():
        for first, second in _overlaps(by_operation.values()):
            clash = second.start < first.end and first.start < second.end
            why = "overlap" if clash else "leave too little time for transport"
            cause = f"{_describe(first)} and {_describe(second)} {why}"
            problems.append(Problem(f"part {name}", f"{cause}; a part is in one place at a time"))
        if instance.has_travel:
            causes = _travel_causes(instance, by_operation.values())
            problems += [Problem(f"part {name}", cause) for cause in causes]
    if instance.resources:
        problems += _resource_problems(instance, chain.from_iterable(on_machine.values()))
    return problems


def verified(instance: Instance, schedule: Schedule) -> Schedule:
    """Pass a schedule of our own making on, after making sure that it is feasible."""
    if broken := check(instance, schedule):
        raise SolveError(f"ipps made an infeasible schedule, which is a bug: {broken[0]}")
    return schedule


def _units(time: float) -> int:
    whole = math.floor(time)
    # Past a billion, a float no longer holds six decimals; it still holds three.
    return whole * _UNIT + round(round(time - whole, 6 if abs(whole) < 10**9 else 3) * _UNIT)


def _place(entry: ScheduledOperation) -> str:
    return f"part {entry.part}, operation {entry.operation}"


def _describe(entry: ScheduledOperation) -> str:
    times = f"{show(entry.start, 6)} to {show(entry.end, 6)}"
    return f"{entry.part} {entry.operation} ({times} on {entry.machine})"


def _unusable(instance: Instance, entry: ScheduledOperation, seen: set[tuple[str, str]]) -> str:
    if (entry.part, entry.operation) not in instance.operation_index:
        return "the instance has no such operation"
    if (entry.part, entry.operation) in seen:
        return "it is scheduled more than once"
    if entry.machine not in instance.transport:
        return f"the instance has no machine {entry.machine}"
    if not (math.isfinite(entry.start) and math.isfinite(entry.end)):
        return "its start and end must be finite numbers"
    return ""


def _picked_ways(part: Part, seen: set[tuple[str, str]]) -> tuple[dict[str, str], Iterable[str]]:
    """The way of each choice that the listed operations agree on, and what is wrong with others."""
    witnesses: dict[str, dict[str, str]] = defaultdict(dict)
    for operation in part.operations:
        if (part.name, operation.name) in seen:
            for name, way in operation.when.items():
                witnesses[name].setdefault(way, operation.name)
    picked, causes = {}, []
    for choice in choices_of(part):
        if len(taken := witnesses[choice.name]) == 1:
            [picked[choice.name]] = taken
        elif taken:
            ways = " and ".join(f"{way} ({operation})" for way, operation in taken.items())
            causes.append(f"it mixes ways of the choice {choice.name}: {ways}")
        elif choice.within is None or choice.within in picked.items():
            ways = ", ".join(choice.ways)
            causes.append(f"it takes none of the ways of the choice {choice.name}: {ways}")
    return picked, causes


def _missing(operation: Operation) -> str:
    ways = " and ".join(f"{way} (choice {choice})" for choice, way in operation.when.items())
    return "it is missing from the schedule" + (
        ways and f", which does only some of the way {ways}"
    )


def _predecessors(part: Part, spans: dict[str, _Span]) -> dict[str, list[_Span]]:
    """A skipped predecessor stands for the last to end of those before it."""
    after = {operation.name: operation.after for operation in part.operations}
    standing = dict(spans)
    if skipped := {op.name: op.after for op in part.operations if op.name not in spans and op.when}:
        for name in TopologicalSorter(skipped).static_order():
            earlier = [standing[other] for other in after[name] if other in standing]
            if name in skipped and earlier:
                standing[name] = max(earlier, key=lambda span: span.end)
    return {name: [standing[other] for other in after[name] if other in standing] for name in spans}


def _assembly_problems(instance: Instance, away: dict[str, dict[str, _Span]]) -> Iterator[Problem]:
    if not instance.has_needs:
        return
    complete = {name: max(s.end for s in spans.values()) for name, spans in away.items() if spans}
    for part in instance.parts:
        first = min(away[part.name].values(), key=lambda span: span.start, default=None)
        for name in part.needs:
            if first and name in complete and first.start < complete[name]:
                verb = "leaves for it" if instance.transport[first.entry.machine] else "starts it"
                yield Problem(
                    _place(first.entry),
                    f"the part {verb} at {show(first.start / _UNIT, 6)}, but needs {name}, "
                    f"which is complete only at {show(complete[name] / _UNIT, 6)}",
                )


def _setup_causes(instance: Instance, spans: list[_Span], up: _UpTime | None) -> Iterator[str]:
    for first, second in pairwise(sorted(spans, key=lambda span: span[:2])):
        setup = instance.setup(first.entry, second.entry)
        gap = second.start - first.end
        if gap >= 0 and (up(first.end, second.start) if up else gap) < _units(setup):
            families = (instance.families[instance.index_of(s.entry)] for s in (first, second))
            yield (
                f"{_describe(first.entry)} and {_describe(second.entry)} leave too little "
                f"{'up time' if up else 'time'} for the set-up of {show(setup)} "
                f"from {' to '.join(families)}"
            )


def _travel_causes(instance: Instance, spans: Iterable[_Span]) -> Iterator[str]:
    for first, second in pairwise(sorted(spans, key=lambda span: span[:2])):
        travel = instance.travel(first.entry, second.entry)
        if 0 <= second.start - first.end < _units(travel):
            yield (
                f"{_describe(first.entry)} and {_describe(second.entry)} leave too little time "
                f"for the travel of {show(travel)} between their machines"
            )


def _resource_problems(instance: Instance, spans: Iterable[_Span]) -> Iterator[Problem]:
    changes: dict[str, list[tuple[int, int, ScheduledOperation]]] = defaultdict(list)
    for start, end, entry in spans:
        for name, units in instance.operations[instance.index_of(entry)][1].uses.items():
            changes[name] += [(start, units, entry), (end, -units, entry)] * (start < end)
    for resource in instance.resources:
        held = 0
        for _, units, entry in sorted(changes[resource.name], key=lambda change: change[:2]):
            held += units
            if units > 0 and held > resource.capacity:
                yield Problem(
                    f"resource {resource.name}",
                    f"with {_describe(entry)}, {held} are held at {show(entry.start, 6)}, "
                    f"but its capacity is {resource.capacity}",
                )


def _length_cause(
    instance: Instance, entry: ScheduledOperation, operation: Operation, up: _UpTime | None
) -> str:
    name, start, end = entry.machine, _units(entry.start), _units(entry.end)
    if (time := operation.times.get(name)) is None:
        return f"it cannot run on {name}"
    worked = up(start, end) if up and start < end else end - start
    paused = worked < end - start and instance.machine_of(entry).pauses
    if up and not up(start, start + 1):
        return f"it starts at {show(entry.start, 6)}, when {name} is down"
    if worked < end - start and not paused:
        span = f"from {show(entry.start, 6)} to {show(entry.end, 6)}"
        return f"it runs {span}, but {name} is down within that time and does not pause"
    if worked != _units(time):
        took = f"{'works for' if paused else 'lasts'} {show(worked / _UNIT, 6)}"
        return f"it {took}, but its time on {name} is {show(time)}"
    if up and paused and not up(end - 1, end):
        return f"it ends at {show(entry.end, 6)}, but its work was done before {name} went down"
    return ""


def _timing_causes(span: _Span, release: float, predecessors: list[_Span]) -> Iterator[str]:
    entry = span.entry
    start = show(entry.start, 6)
    transport = _units(entry.start) - span.start
    if span.start < _units(release):
        journey = f" plus the transport to {entry.machine}" if transport else ""
        yield f"it starts at {start}, before the part's release at {show(release)}{journey}"
    for before in predecessors:
        if span.start < before.end:
            yield (
                f"it starts at {start}, but its predecessor {before.entry.operation} "
                f"allows {show((before.end + transport) / _UNIT, 6)} at the earliest"
            )


def _overlaps(spans: Iterable[_Span]) -> Iterator[tuple[ScheduledOperation, ScheduledOperation]]:
    """Each span that starts inside an earlier one, with the one that runs longest."""
    latest: _Span | None = None
    for span in sorted(spans, key=lambda span: span[:2]):
        if latest and span.start < latest.end:
            yield latest.entry, span.entry
        if latest is None or span.end > latest.end:
            latest = span
