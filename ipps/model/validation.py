"""Everything that can be wrong with an instance, each named by its place."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING

from ipps.errors import Problem
from ipps.model import limits
from ipps.model.numbers import has_few_decimals

if TYPE_CHECKING:
    from ipps.model.instance import Instance, Machine, Operation, Part

# Control characters and lone surrogates cannot be written to a spreadsheet or to UTF-8.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def find_problems(instance: Instance) -> list[Problem]:
    problems = list(
        size_problems(sum(len(p.operations) for p in instance.parts), len(instance.machines))
    )
    if problems:
        return problems
    if not instance.machines:
        problems.append(Problem("machines", "there are none; add at least one"))
    if not instance.parts:
        problems.append(Problem("parts", "there are none; add at least one"))
    if cause := name_problem(instance.name):
        problems.append(Problem("instance", cause))
    problems += _name_problems("machine", [machine.name for machine in instance.machines])
    problems += _name_problems("part", [part.name for part in instance.parts])
    for machine in instance.machines:
        problems += _machine_problems(machine)
    machine_names = {machine.name for machine in instance.machines}
    for part in instance.parts:
        problems += _part_problems(part, machine_names)
    return problems or list(_horizon_problems(instance))


def size_problems(operations: int, machines: int) -> Iterator[Problem]:
    """Readers and the generator ask this before they build anything."""
    for what, count, limit in (
        ("operations", operations, limits.MAX_OPERATIONS),
        ("machines", machines, limits.MAX_MACHINES),
    ):
        if count > limit:
            yield Problem(what, f"{count:,} is past the limit of {limit:,} {what}")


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
    if cycle := _find_cycle(part):
        yield Problem(place, "its operations form a cycle: " + " → ".join(map(str, cycle)))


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


def _find_cycle(part: Part) -> list[str]:
    network = {op.name: [name for name in op.after if name != op.name] for op in part.operations}
    try:
        TopologicalSorter(network).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def _horizon_problems(instance: Instance) -> Iterator[Problem]:
    dates = [part.release for part in instance.parts] + list(instance.transport.values())
    rows = [operation.times.values() for _, operation in instance.operations]
    horizon = sum(map(max, rows)) + max(dates) * (1 + 2 * len(rows))
    if horizon <= limits.MAX_FRACTIONAL_HORIZON:
        return
    if any(time % 1 for row in (dates, *rows) for time in row):
        yield Problem(
            "times",
            f"times with decimals may add up to {limits.MAX_FRACTIONAL_HORIZON:,} at most; "
            "use whole numbers or a larger unit",
        )
