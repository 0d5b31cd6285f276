"""Everything that can be wrong with an instance, each named by its place."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from ipps.errors import Problem
from ipps.model import limits
from ipps.model.choices import choice_faults
from ipps.model.elements import NOTHING, Machine, Operation, Part
from ipps.model.numbers import chained, has_few_decimals

# Control characters and lone surrogates cannot be written to a spreadsheet or to UTF-8.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def find_problems(name: str, machines: Sequence[Machine], parts: Sequence[Part]) -> list[Problem]:
    problems = list(size_problems(sum(len(p.operations) for p in parts), len(machines)))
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
    for machine in machines:
        problems += _machine_problems(machine)
    machine_names = {machine.name for machine in machines}
    for part in parts:
        problems += _part_problems(part, machine_names)
    problems += _need_problems(parts)
    return problems or list(_horizon_problems(machines, parts))


def size_problems(operations: int, machines: int) -> Iterator[Problem]:
    """Readers and the generator ask this before they build anything."""
    for what, count, limit in (
        ("operations", operations, limits.MAX_OPERATIONS),
        ("machines", machines, limits.MAX_MACHINES),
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


def number_problem(value: object) -> str | None:
    """Why `value` cannot be a time or a weight, if it cannot."""
    if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        return f"is not a number ({value!r})"
    if value < 0:
        return f"is negative ({value})"
    if value > limits.MAX_TIME:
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


def _part_problems(part: Part, machine_names: set[str]) -> Iterator[Problem]:
    place = f"part {part.name}"
    for what, value in (
        ("release date", part.release),
        ("due date", 0 if part.due is None else part.due),
        ("tardiness weight", part.tardiness_weight),
        ("earliness weight", part.earliness_weight),
    ):
        if cause := number_problem(value):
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
    if horizon <= limits.MAX_FRACTIONAL_HORIZON:
        return
    if any(time % 1 for row in (dates, *rows, *setups) for time in row):
        yield Problem(
            "times",
            f"times with decimals may add up to {limits.MAX_FRACTIONAL_HORIZON:,} at most; "
            "use whole numbers or a larger unit",
        )
