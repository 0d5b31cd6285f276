"""Everything that can be wrong with an instance, each named by its place."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from graphlib import CycleError, TopologicalSorter

from ipps.errors import Problem
from ipps.model import limits
from ipps.model.choices import choice_faults
from ipps.model.elements import (
    NOTHING,
    SECONDS_IN,
    Clock,
    Cycle,
    Machine,
    Operation,
    Part,
    Resource,
)
from ipps.model.numbers import THOUSAND, chained, has_few_decimals, ratio, show, thousandths

# Control characters and lone surrogates cannot be written to a spreadsheet or to UTF-8.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def find_problems(
    name: str,
    machines: Sequence[Machine],
    parts: Sequence[Part],
    resources: Sequence[Resource] = (),
    clock: Clock | None = None,
) -> list[Problem]:
    operations, windows = sum(len(p.operations) for p in parts), sum(map(_window_count, machines))
    problems = list(size_problems(operations, len(machines), len(resources), windows))
    if problems := problems or list(_nesting_problems(parts)):
        return problems
    if not machines:
        problems.append(Problem("machines", "there are none; add at least one"))
    if not parts:
        problems.append(Problem("parts", "there are none; add at least one"))
    if cause := name_problem(name):
        problems.append(Problem("instance", cause))
    problems += _name_problems("machine", [machine.name for machine in machines])
    problems += _name_problems("part", [part.name for part in parts])
    machine_names = {machine.name for machine in machines}
    for machine in machines:
        problems += _machine_problems(machine)
        causes = *_down_time_causes(machine), *_travel_causes(machine, machine_names)
        problems += [Problem(f"machine {machine.name}", cause) for cause in causes]
    for part in parts:
        problems += _part_problems(part, machine_names)
    problems += _need_problems(parts)
    problems += _resource_problems(resources, parts)
    problems += [Problem("clock", cause) for cause in _clock_causes(clock)]
    problems = problems or list(_shift_problems(machines, parts))
    return problems or list(_horizon_problems(machines, parts))


def size_problems(
    operations: int, machines: int, resources: int = 0, windows: int = 0
) -> Iterator[Problem]:
    """Readers and the generator ask this before they build anything."""
    for what, count, limit in (
        ("operations", operations, limits.MAX_OPERATIONS),
        ("machines", machines, limits.MAX_MACHINES),
        ("resources", resources, limits.MAX_RESOURCES),
        ("windows of down time", windows, limits.MAX_WINDOWS),
    ):
        if count > limit:
            yield Problem(what, f"{count:,} is past the limit of {limit:,} {what}")


def _nesting_problems(parts: Sequence[Part]) -> Iterator[Problem]:
    for part in parts:
        depths = {op.name: len(op.when) for op in part.operations if isinstance(op.when, Mapping)}
        if (depth := max(depths.values(), default=0)) > limits.MAX_NESTING:
            place = f"part {part.name}, operation {max(depths, key=depths.__getitem__)}"
            limit = f"the limit of {limits.MAX_NESTING} nested choices"
            yield Problem(place, f"it lies inside {depth:,} choices, which is past {limit}")


def number_problem(value: object, *, signed: bool = False) -> str | None:
    """Why `value` cannot be a time or a weight, if it cannot. A due date is `signed`."""
    if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        return f"is not a number ({value!r})"
    if value < 0 and not signed:
        return f"is negative ({value})"
    if abs(value) > limits.MAX_TIME:
        return f"is past the limit of {limits.MAX_TIME:,}"
    if not has_few_decimals(value):
        return f"has more than {limits.MAX_DECIMALS} decimals ({value})"
    return None


def name_problem(name: object) -> str | None:
    if not isinstance(name, str):
        return f"the name {name!r} is not text"
    if not name.strip():
        return "the name is empty"
    if len(name) > limits.MAX_NAME_LENGTH:
        return f"the name is past the limit of {limits.MAX_NAME_LENGTH} characters"
    if _UNPRINTABLE.search(name):
        return f"the name {name!r} holds a control character"
    return None


def _name_problems(kind: str, names: Sequence[str]) -> Iterator[Problem]:
    for position, name in enumerate(names, 1):
        if cause := name_problem(name):
            yield Problem(f"{kind} number {position}", cause)
    for name, count in Counter(names).items():
        if count > 1:
            yield Problem(f"{kind} {name}", f"the name is used {count} times")


def _machine_problems(machine: Machine) -> Iterator[Problem]:
    place = f"machine {machine.name}"
    if cause := number_problem(machine.transport):
        yield Problem(place, f"the transport time {cause}")
    elif machine.transport and not machine.external:
        yield Problem(place, "it has a transport time but is not external")
    if cause := number_problem(machine.setup):
        yield Problem(place, f"the set-up time {cause}")
    table = machine.setups
    if not (isinstance(table, Mapping) and all(isinstance(r, Mapping) for r in table.values())):
        yield Problem(place, "its set-ups must have the form {from: {to: time}}")
        return
    for family in set(table).union(*table.values()):
        if cause := name_problem(family):
            yield Problem(place, f"in a family of its set-ups, {cause}")
    for earlier, row in table.items():
        for later, time in row.items():
            is_usual = type(time) is int and 0 <= time <= limits.MAX_TIME
            if not is_usual and (cause := number_problem(time)):
                yield Problem(place, f"the set-up time from {earlier} to {later} {cause}")


def _window_count(machine: Machine) -> int:
    lists = machine.down, getattr(machine.cycle, "down", ())
    return sum(len(windows) for windows in lists if isinstance(windows, tuple))


def _down_time_causes(machine: Machine) -> Iterator[str]:
    if not isinstance(machine.pauses, bool):
        yield f"`pauses` must be true or false, and is {machine.pauses!r:.60}"
    yield from _window_causes(machine.down, "down time", limits.MAX_TIME)
    if (cycle := machine.cycle) is None:
        return
    if not isinstance(cycle, Cycle):
        yield f"its cycle must be a Cycle(length, down), and is {cycle!r:.60}"
    elif cause := number_problem(cycle.length) or (cycle.length == 0 and "is 0"):
        yield f"the length of its cycle {cause}"
    else:
        yield from _window_causes(cycle.down, "cycle", cycle.length)


def _window_causes(windows: object, what: str, length: float) -> Iterator[str]:
    if not (isinstance(windows, tuple) and all(isinstance(w, tuple) for w in windows)):
        yield f"its {what} must list windows as [[from, to], ...], and has {windows!r:.60}"
        return
    for number, window in enumerate(windows, 1):
        place = f"window {number} of its {what}"
        if len(window) != 2:
            yield f"{place} must be two times, [from, to], and is {list(window)!r:.60}"
        elif cause := number_problem(window[0]):
            yield f"the start of {place} {cause}"
        elif cause := number_problem(window[1]):
            yield f"the end of {place} {cause}"
        elif window[1] < window[0]:
            yield f"{place} ends at {show(window[1])}, before it starts at {show(window[0])}"
        elif window[1] == window[0]:
            yield f"{place} is empty: it starts and ends at {show(window[0])}"
        elif window[1] > length:
            yield f"{place} ends at {show(window[1])}, past the cycle's length of {show(length)}"


def _travel_causes(machine: Machine, machine_names: set[str]) -> Iterator[str]:
    if not isinstance(machine.travel, Mapping):
        yield f"`travel` must map machines to times, and is {machine.travel!r:.60}"
        return
    for name, time in machine.travel.items():
        if name not in machine_names:
            yield f"it has a travel time to {name}, but there is no machine {name}"
        elif cause := number_problem(time):
            yield f"the travel time to {name} {cause}"
        elif time and name == machine.name:
            yield f"the travel time to itself must be 0, and is {show(time)}"


def _resource_problems(resources: Sequence[Resource], parts: Sequence[Part]) -> Iterator[Problem]:
    if strays := [each for each in resources if not isinstance(each, Resource)]:
        yield Problem("resources", f"each must be a Resource, and one is {strays[0]!r:.60}")
        return
    yield from _name_problems("resource", [resource.name for resource in resources])
    capacities = {}
    for resource in resources:
        if cause := _units_problem(resource.capacity):
            yield Problem(f"resource {resource.name}", f"its capacity {cause}")
        capacities[resource.name] = limits.MAX_CAPACITY if cause else resource.capacity
    for part in parts:
        for operation in part.operations:
            if operation.uses is not NOTHING:
                for cause in _use_causes(operation, capacities):
                    yield Problem(f"part {part.name}, operation {operation.name}", cause)


def _units_problem(units: object) -> str | None:
    if type(units) is not int or units < 1:
        return f"must be a whole number from 1 up, and is {units!r:.60}"
    return f"is past the limit of {limits.MAX_CAPACITY:,}" if units > limits.MAX_CAPACITY else None


def _use_causes(operation: Operation, capacities: Mapping[str, int]) -> Iterator[str]:
    if not isinstance(operation.uses, Mapping):
        yield f"`uses` must map resources to units, and is {operation.uses!r:.60}"
        return
    for name, units in operation.uses.items():
        if name not in capacities:
            yield f"it uses {name}, but there is no resource {name}"
        elif cause := _units_problem(units):
            yield f"its use of {name} {cause}"
        elif units > capacities[name]:
            yield f"it uses {units} of {name}, whose capacity is only {capacities[name]}"


def _clock_causes(clock: Clock | None) -> Iterator[str]:
    if clock is None:
        return
    if not isinstance(clock, Clock):
        yield f"it must be a Clock(start, unit), and is {clock!r:.60}"
        return
    if not isinstance(clock.start, datetime | None):
        yield f"its start {clock.start!r:.60} is not a date and time such as 2031-03-03T06:00"
    elif clock.start and clock.start.tzinfo:
        yield "its start has a time zone; give the local time alone"
    if clock.unit not in (None, *SECONDS_IN):
        yield f"its unit {clock.unit!r:.60} is unknown; choose from {', '.join(SECONDS_IN)}"


def _shift_problems(machines: Sequence[Machine], parts: Sequence[Part]) -> Iterator[Problem]:
    """Other down time ends, so only a cycle can keep an operation out for ever."""
    longest = {}
    for machine in machines:
        if (shift := machine.calendar.longest_shift() if machine.cycle else None) == 0:
            yield Problem(f"machine {machine.name}", "it is never up: its cycle is all down time")
        elif shift and not machine.pauses:
            longest[machine.name] = shift
    for part in parts if longest else ():
        for operation in part.operations:
            for name, time in operation.times.items():
                if name in longest and thousandths(time) > longest[name]:
                    yield Problem(
                        f"part {part.name}, operation {operation.name}",
                        f"its time of {show(time)} on {name} fits no shift, as {name} is up for "
                        f"{show(ratio(longest[name], THOUSAND))} at most without a break; "
                        f"let {name} pause, or split the operation",
                    )


def _part_problems(part: Part, machine_names: set[str]) -> Iterator[Problem]:
    place = f"part {part.name}"
    for what, value in (
        ("release date", part.release),
        ("due date", 0 if part.due is None else part.due),
        ("tardiness weight", part.tardiness_weight),
        ("earliness weight", part.earliness_weight),
    ):
        if cause := number_problem(value, signed=what == "due date"):
            yield Problem(place, f"the {what} {cause}")
    if not part.operations:
        yield Problem(place, "it has no operations")
    yield from _name_problems(f"{place}, operation", [op.name for op in part.operations])
    siblings = {operation.name for operation in part.operations}
    for operation in part.operations:
        for cause in _operation_causes(operation, siblings, machine_names):
            yield Problem(f"{place}, operation {operation.name}", cause)
    if cycle := _find_cycle({op.name: op.after for op in part.operations}):
        yield Problem(place, f"its operations form a cycle: {chained(cycle, '→')}")
    labelled = [op for op in part.operations if op.when is not NOTHING or op.family is not None]
    mislabelled = [(op, cause) for op in labelled for cause in _label_causes(op)]
    yield from (Problem(f"{place}, operation {op.name}", cause) for op, cause in mislabelled)
    if labelled and not mislabelled:
        yield from (Problem(place, cause) for cause in choice_faults(part))


def _operation_causes(op: Operation, siblings: set[str], machines: set[str]) -> Iterator[str]:
    if not op.times:
        yield "it has no eligible machine; give it a time on at least one"
    for machine, time in op.times.items():
        if machine not in machines:
            yield f"there is no machine {machine}"
        if cause := number_problem(time):
            yield f"the time on {machine} {cause}"
    seen = set()
    for name in op.after:
        if name == op.name:
            yield "it comes after itself, which is a cycle"
        elif name not in siblings:
            yield f"it comes after {name}, which is not an operation of this part"
        elif name in seen:
            yield f"it lists {name} twice as a predecessor"
        seen.add(name)


def _label_causes(op: Operation) -> Iterator[str]:
    if op.family is not None and (cause := name_problem(op.family)):
        yield f"in its family, {cause}"
    if not isinstance(op.when, Mapping):
        yield f"`when` must map choices to ways, and is {op.when!r:.60}"
        return
    for choice, way in op.when.items():
        if cause := name_problem(choice):
            yield f"in one of its choices, {cause}"
        elif cause := name_problem(way):
            yield f"in its way of the choice {choice}, {cause}"


def _need_problems(parts: Sequence[Part]) -> Iterator[Problem]:
    names = {part.name for part in parts}
    for part in parts:
        for name, count in Counter(map(str, part.needs)).items():
            if name == part.name:
                yield Problem(f"part {part.name}", "it needs itself, which is a circle")
            elif name not in names or name not in part.needs:
                yield Problem(f"part {part.name}", f"it needs {name}, which is not a part")
            elif count > 1:
                yield Problem(f"part {part.name}", f"it lists {name} twice as a part that it needs")
    if circle := _find_cycle({part.name: list(map(str, part.needs)) for part in parts}):
        chain = chained(circle[::-1], "needs")
        yield Problem(f"part {circle[0]}", f"its needs form a circle: {chain}")


def _find_cycle(arcs: Mapping[str, Sequence[str]]) -> list[str]:
    network = {node: [other for other in arcs[node] if other != node] for node in arcs}
    try:
        TopologicalSorter(network).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def _horizon_problems(machines: Sequence[Machine], parts: Sequence[Part]) -> Iterator[Problem]:
    dates = [part.release for part in parts] + [machine.transport for machine in machines]
    rows = [operation.times.values() for part in parts for operation in part.operations]
    setups = [
        [m.setup for m in machines],
        *(r.values() for m in machines for r in m.setups.values()),
    ]
    horizon = sum(map(max, rows)) + max(dates) * (1 + 2 * len(rows))
    horizon += max(map(max, setups)) * len(rows)
    travel = [time for machine in machines for time in machine.travel.values()]
    horizon += max(travel, default=0) * len(rows)
    if calendars := [m.calendar for m in machines if m.down or m.cycle]:
        stretch = max(each.length / each.up_per_cycle for each in calendars)
        horizon = horizon * stretch + 2 * len(rows) * max(c.length for c in calendars) / THOUSAND
        horizon += max((c.once[-1][1] for c in calendars if c.once), default=0) / THOUSAND
    if horizon <= limits.MAX_FRACTIONAL_HORIZON:
        return
    edges = [machine.down_times() for machine in machines]
    if horizon > limits.MAX_HORIZON:
        cause = f"with the down time, the work could last past the limit of {limits.MAX_HORIZON:,}"
        yield Problem("times", f"{cause}; use a larger unit")
    elif any(time % 1 for row in (dates, travel, *rows, *setups, *edges) for time in row):
        yield Problem(
            "times",
            f"times with decimals may add up to {limits.MAX_FRACTIONAL_HORIZON:,} at most; "
            "use whole numbers or a larger unit",
        )
