"""What the player draws of the shop and of a schedule. Operations count from 1, all else from 0."""

from collections.abc import Iterable
from itertools import pairwise
from math import ceil, floor, log10
from typing import Any

from ipps.charts import limits
from ipps.charts.network_layout import lay_out
from ipps.charts.theme import part_colours
from ipps.charts.time_labels import TimeLabels
from ipps.model.instance import Instance, Machine, Part
from ipps.model.numbers import exact_sum
from ipps.model.schedule import Schedule, Solution
from ipps.model.waiting import critical_path, setups_in

Json = dict[str, Any]
_MOST_STRETCHES = 2000  # of paused operations
_LEAST_FILLED = 0.62  # of the time axis, before it is fitted anew


def shop(instance: Instance) -> Json:
    colours = part_colours(instance)
    index = {part.name: number for number, part in enumerate(instance.parts)}
    resource = {resource.name: number for number, resource in enumerate(instance.resources)}
    times = TimeLabels(instance.clock)
    return _present(
        resources=[{"name": each.name, "capacity": each.capacity} for each in instance.resources],
        clock=times.unit and times.in_seconds(),
    ) | {
        "machines": list(map(_machine, instance.machines)),
        "parts": [
            {
                "name": p.name,
                "colour": colours[p.name],
                "release": p.release,
                "due": p.due,
                "needs": [index[other] for other in p.needs],
            }
            for p in instance.parts
        ],
        "operations": [
            {"name": operation.name, "part": number, "family": operation.family or ""}
            | _present(uses={resource[name]: units for name, units in operation.uses.items()})
            for number, part in enumerate(instance.parts)
            for operation in part.operations
        ],
    }


def _machine(machine: Machine) -> Json:
    cycle = machine.cycle and {"length": machine.cycle.length, "down": machine.cycle.down}
    facts = {"name": machine.name, "transport": machine.transport}
    return facts | _present(down=machine.down, cycle=cycle)


def _present(**values: object) -> Json:
    """What an instance does not have takes no room in its frames."""
    return {key: value for key, value in values.items() if value}


def picture(instance: Instance, schedule: Schedule, critical: bool = True) -> Json:
    """A bar is an operation, its machine, start and end, and the set-up before it."""
    changes = setups_in(instance, schedule)
    setups = {setup.later: setup.time for setup in changes}
    index_of, machines = instance.index_of, instance.machine_index
    path = critical_path(instance, schedule) if critical else []
    return {
        "bars": [
            [index_of(e) + 1, machines[e.machine], e.start, e.end, setups.get(e, 0)]
            for e in schedule
        ],
        "critical": [index_of(entry) + 1 for entry in path],
        "end": end_of(instance, schedule),
    } | _present(
        paused=_pauses(instance, schedule),
        setups=instance.has_down_time
        and {index_of(each.later) + 1: limits.setup_spans(instance, each) for each in changes},
        journeys={
            index_of(each.later) + 1: [each.start, each.end, machines[each.earlier.machine]]
            for each in limits.journeys_in(instance, schedule)
        },
    )


def _pauses(instance: Instance, schedule: Schedule) -> dict[int, Json]:
    working = limits.working_spans(instance, schedule, _MOST_STRETCHES)
    return {
        instance.index_of(entry) + 1: {
            "time": time,
            "gaps": [[before[1], after[0]] for before, after in pairwise(working.get(entry, ()))],
        }
        for entry in (schedule if instance.has_down_time else ())
        if exact_sum([entry.end, -entry.start]) > (time := limits.own_time(instance, entry))
    }


def end_of(instance: Instance, schedule: Schedule) -> float:
    transport = instance.transport
    last = max(schedule, key=lambda e: e.end + transport[e.machine], default=None)
    return exact_sum([last.end, transport[last.machine]]) if last else 0


def axis_end(ends: Iterable[float], until: float = 0) -> float:
    """The time axis after these makespans. It holds still for as long as the bars fill it."""
    for end in ends:
        if not _LEAST_FILLED * until <= end <= until or not until:
            unit = 10 ** floor(log10(end or 1)) / 4
            until = round(ceil(1.04 * (end or 1) / unit) * unit, 6)
    return until


def rows(instance: Instance, solution: Solution, earlier: Solution | None) -> Json:
    """The solution, with the former content of each cell that differs from `earlier`."""
    old, machines = earlier or solution, instance.machine_index
    priorities = zip(old.priorities, solution.priorities, strict=True)
    routes = zip(old.machines, solution.machines, strict=True)
    return {
        "priorities": list(solution.priorities),
        "machines": [machines[name] for name in solution.machines],
        "priorityWas": {i + 1: was for i, (was, now) in enumerate(priorities) if was != now},
        "machineWas": {i + 1: machines[was] for i, (was, now) in enumerate(routes) if was != now},
        "ways": [
            {"choice": f"{choice.part}: {choice.name}", "way": now, "was": was * (was != now)}
            for choice, was, now in zip(instance.choices, old.ways, solution.ways, strict=True)
        ],
    }


def network(instance: Instance, part: Part) -> Json:
    """x counts columns, and y is in pixels. A band holds one way of a choice."""
    layout = lay_out(part, above=16, below=36)
    number = {op.name: instance.operation_index[part.name, op.name] + 1 for op in part.operations}
    return {
        "width": layout.width,
        "height": layout.height,
        "needs": list(part.needs),
        "nodes": [[number[name], *place] for name, place in layout.places.items()],
        "arcs": [points for points, _ in layout.arcs],
        "gates": [point for gates in layout.gates.values() for point in gates],
        "bands": [
            {
                "box": box,
                "name": f"{choice}: {way}",
                "operations": [
                    number[o.name] for o in part.operations if o.when.get(choice) == way
                ],
            }
            for (choice, way), box in layout.bands.items()
        ],
    }
