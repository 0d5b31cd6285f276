"""The peer of the quality benchmark: PyJobShop on CP-SAT, with its default settings."""

from collections.abc import Mapping
from graphlib import TopologicalSorter
from itertools import pairwise, permutations, product
from typing import Any

from pyjobshop import Model, SolveStatus, Task

from ipps import Instance, Part, Schedule, ScheduledOperation
from ipps.model.choices import Way, choices_of, nestings


def _add_precedence(model: Model, part: Part, tasks: Mapping[str, Task]) -> None:
    """An arc binds only tasks that are both present, so arcs also pass over optional ones."""
    named = {operation.name: operation for operation in part.operations}
    before: dict[str, list[str]] = {}
    for name in TopologicalSorter({name: named[name].after for name in named}).static_order():
        after = named[name].after
        beyond = (earlier for one in after if named[one].when for earlier in before[one])
        before[name] = list(dict.fromkeys([*after, *beyond]))
        for earlier in before[name]:
            model.add_end_before_start(tasks[earlier], tasks[name])


def _add_choices(model: Model, part: Part, tasks: Mapping[str, Task]) -> None:
    inside: dict[Way, list[Task]] = {}
    for operation, nesting in zip(part.operations, nestings(part.operations), strict=True):
        if nesting:
            inside.setdefault(nesting[-1], []).append(tasks[operation.name])
    for together in inside.values():
        model.add_select_all_or_none(together)
    # A way is taken when one of its signs is present: its first task, or an inner way's sign.
    signs = {way: together[:1] for way, together in inside.items()}
    for choice in reversed(choices_of(part)):
        options = [sign for way in choice.ways for sign in signs[choice.name, way]]
        if choice.within is None:
            model.add_select_exactly_one(options)
            continue
        around = signs.setdefault(choice.within, options)
        for sign in around:
            model.add_select_exactly_one(options, sign)
        for sign in options:
            model.add_select_at_least_one(around, sign)


def _add_travel(model: Model, instance: Instance, tasks: Any, modes: Any) -> None:
    """In a chain: a task between each two, with a mode for each pair of their machines."""
    road = model.add_renewable(len(instance.parts))
    for part in instance.parts:
        for later in part.operations:
            for earlier in (op for op in part.operations if op.name in later.after):
                journey = model.add_task()
                model.add_end_before_start(tasks[part.name][earlier.name], journey)
                model.add_end_before_start(journey, tasks[part.name][later.name])
                for source, target in product(earlier.times, later.times):
                    time = instance.machines[instance.machine_index[source]].travel.get(target, 0)
                    mode = model.add_mode(journey, road, time, 1)
                    model.add_mode_dependency(mode, [modes[part.name, earlier.name, source]])
                    model.add_mode_dependency(mode, [modes[part.name, later.name, target]])


def solve(
    instance: Instance, objective: str, seconds: float | None, seed: int, workers: int
) -> tuple[Schedule | None, bool]:
    """The peer's schedule, if it found one, and whether it is proven optimal.

    For whole times without transport, release dates or cycles, where all machines pause or none,
    and with travel only in chains. Building the model is not timed.
    """
    model = Model()
    machines = {
        machine.name: model.add_machine(list(machine.down), name=machine.name)
        for machine in instance.machines
    }
    shared = {each.name: model.add_renewable(each.capacity) for each in instance.resources}
    pauses = all(machine.pauses for machine in instance.machines)
    mode_machines, tasks_of, modes = [], {}, {}
    for part in instance.parts:
        job = model.add_job()
        is_chain = all(one.name in other.after for one, other in pairwise(part.operations))
        # Parallel branches of a part may not overlap, so there the part is a resource too.
        itself = [] if is_chain else [model.add_machine()]
        tasks = tasks_of[part.name] = {
            op.name: model.add_task(job=job, optional=bool(op.when), allow_breaks=pauses)
            for op in part.operations
        }
        for operation in part.operations:
            for machine, time in operation.times.items():
                held = [machines[machine], *itself, *map(shared.get, operation.uses)]
                demands = [0] * (1 + len(itself)) + list(operation.uses.values())
                mode = model.add_mode(tasks[operation.name], held, time, demands)
                modes[part.name, operation.name, machine] = mode
                mode_machines.append(machine)
        _add_precedence(model, part, tasks)
        _add_choices(model, part, tasks)
    named = {part.name: part for part in instance.parts}
    for part in instance.parts:
        openers = [op for op in part.operations if not op.after or choices_of(part)]
        for needed in map(named.__getitem__, part.needs):
            followed = {name for op in needed.operations if not op.when for name in op.after}
            for closer in tasks_of[needed.name].keys() - followed:
                for opener in openers:
                    ends = tasks_of[needed.name][closer], tasks_of[part.name][opener.name]
                    model.add_end_before_start(*ends)
    for resource in instance.machines if instance.has_setups else ():
        visitors = [
            (tasks_of[part.name][op.name], part.family_of(op))
            for part, op in instance.operations
            if resource.name in op.times
        ]
        for (one, earlier), (other, later) in permutations(visitors, 2):
            usual = resource.setup * (earlier != later)
            if time := resource.setups.get(earlier, {}).get(later, usual):
                model.add_setup_time(machines[resource.name], one, other, time)
    if instance.has_travel:
        _add_travel(model, instance, tasks_of, modes)
    if objective == "flow-time":
        model.set_objective(weight_total_flow_time=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if not result.best.tasks:
        return None, False
    schedule = Schedule(
        ScheduledOperation(part.name, op.name, mode_machines[task.mode], task.start, task.end)
        for (part, op), task in zip(
            instance.operations, result.best.tasks[: instance.tor], strict=True
        )
        if task.present
    )
    return schedule, result.status == SolveStatus.OPTIMAL
