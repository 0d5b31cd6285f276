"""What if: changes to a shop. Each gives a new instance, and leaves the old one alone."""

import math
from dataclasses import replace
from itertools import count

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import listed, quoted
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.numbers import exact_sum, has_few_decimals, show


def checked_time(time: object, place: str) -> float:
    if isinstance(time, bool) or not isinstance(time, int | float) or not math.isfinite(time):
        raise InputError(Problem(place, f"{time!r} is not a time"))
    if time < 0 or not has_few_decimals(time):
        raise InputError(Problem(place, f"{time} must be 0 or more, with at most three decimals"))
    return time


def _machine(instance: Instance, name: str, place: str) -> Machine:
    if name not in instance.machine_index:
        known = listed([quoted(machine.name) for machine in instance.machines])
        raise InputError(Problem(place, f"there is no machine {quoted(name)}; there are {known}"))
    return instance.machines[instance.machine_index[name]]


def unused_name(name: str, taken: set[str]) -> str:
    return next(new for number in count(2) if (new := f"{name} {number}") not in taken)


def with_down_time(instance: Instance, machine: str, start: float, end: float) -> Instance:
    old = _machine(instance, machine, "down")
    if checked_time(end, "down") <= checked_time(start, "down"):
        cause = f"it ends at {show(end)}, which is not after its start at {show(start)}"
        raise InputError(Problem("down", cause))
    new = replace(old, down=[*old.down, (start, end)])
    return replace(instance, machines=[new if m is old else m for m in instance.machines])


def with_another_machine(instance: Instance, machine: str) -> Instance:
    """Its twin stands right after it, with the same times, set-ups, shifts and travel."""
    old = _machine(instance, machine, "machine")
    twin = unused_name(machine, set(instance.machine_index))

    def reaching_twin(other: Machine) -> Machine:
        travel = {**other.travel, twin: other.travel[machine]} if machine in other.travel else None
        return replace(other, travel=travel) if travel else other

    def on_twin_too(operation: Operation) -> Operation:
        if machine not in operation.times:
            return operation
        return replace(operation, times={**operation.times, twin: operation.times[machine]})

    machines = list(map(reaching_twin, instance.machines))
    machines.insert(instance.machine_index[machine] + 1, replace(old, name=twin))
    parts = [replace(p, operations=list(map(on_twin_too, p.operations))) for p in instance.parts]
    return replace(instance, machines=machines, parts=parts)


def with_another_unit(instance: Instance, resource: str) -> Instance:
    more = [replace(r, capacity=r.capacity + (r.name == resource)) for r in instance.resources]
    return replace(instance, resources=more)


def with_longer_operation(instance: Instance, index: int, extra: float) -> Instance:
    """The operation takes `extra` longer on each of its machines."""
    part, old = instance.operations[index]
    checked_time(extra, "the extra time")
    new = replace(old, times={name: exact_sum([time, extra]) for name, time in old.times.items()})
    longer = replace(part, operations=[new if op is old else op for op in part.operations])
    return replace(instance, parts=[longer if p is part else p for p in instance.parts])


def with_another_part(instance: Instance, like: str, due: float | None) -> Instance:
    """A rush order for one more of a part. What that part needs is taken to be in stock."""
    (old,) = (part for part in instance.parts if part.name == like)
    # By default a family is its part's name, and the new part must need no set-up after the old.
    operations = [
        replace(op, family=old.family_of(op)) if instance.has_setups else op
        for op in old.operations
    ]
    name = unused_name(like, {part.name for part in instance.parts})
    new: Part = replace(old, name=name, operations=operations, release=0, due=due, needs=())
    return replace(instance, parts=[*instance.parts, new])


def with_order(instance: Instance, order: Instance) -> Instance:
    """The parts of `order` are added. Its machines and resources are the shop's, by name."""
    place, taken = "the added order", {part.name for part in instance.parts}
    if clashes := [quoted(part.name) for part in order.parts if part.name in taken]:
        cause = f"the shop already has a part called {listed(clashes)}; rename the new one"
        raise InputError(Problem(place, cause))
    units = {one.clock.unit for one in (instance, order) if one.clock and one.clock.unit}
    starts = {one.clock.start for one in (instance, order) if one.clock and one.clock.start}
    if len(units) > 1 or len(starts) > 1:
        cause = "its clock has another unit or start than the shop's; give both the same"
        raise InputError(Problem(place, cause))
    for part, operation in order.operations:
        for name in operation.times:
            _machine(instance, name, f"{place}, part {part.name}, operation {operation.name}")
    return replace(instance, parts=[*instance.parts, *order.parts])
