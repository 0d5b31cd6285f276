"""What a shop would print of a schedule: each machine's list of work, and the parts' dates."""

from collections.abc import Callable, Sequence
from typing import Any

from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.objectives import measure
from ipps.model.schedule import Schedule, in_time_order
from ipps.model.waiting import setups_in

TITLES = "By machine", "By part"
Rows = list[Sequence[Any]]


def sheets(
    instance: Instance, schedule: Schedule, moment: Callable[[float], Any]
) -> dict[str, Rows]:
    """`moment` gives a time's cell. Durations are numbers in the clock's unit."""
    unit = f" ({instance.clock.unit}s)" if instance.clock and instance.clock.unit else ""
    lists = (
        _by_machine(instance, schedule, moment, unit),
        _by_part(instance, schedule, moment, unit),
    )
    return dict(zip(TITLES, lists, strict=True))


def _by_machine(
    instance: Instance, schedule: Schedule, moment: Callable[[float], Any], unit: str
) -> Rows:
    setups = {setup.later: setup for setup in setups_in(instance, schedule)}
    rows: Rows = [["Machine", "From", "To", "Part", "What to do", f"Time{unit}"]]
    for entry in sorted(in_time_order(schedule), key=lambda e: instance.machine_index[e.machine]):
        if setup := setups.get(entry):
            old, new = (instance.families[instance.index_of(e)] for e in (setup.earlier, entry))
            span = moment(setup.start), moment(entry.start)
            rows.append([entry.machine, *span, None, f"Set-up from {old} to {new}", setup.time])
        time = instance.operations[instance.index_of(entry)][1].times[entry.machine]
        span = moment(entry.start), moment(entry.end)
        rows.append([entry.machine, *span, entry.part, entry.operation, time])
    return rows


def _by_part(
    instance: Instance, schedule: Schedule, moment: Callable[[float], Any], unit: str
) -> Rows:
    completion = measure(instance, schedule).completion
    dated = any(part.due is not None for part in instance.parts)
    rows: Rows = [["Part", "Release", "Complete", *["Due", f"Late by{unit}"] * dated]]
    for part in instance.parts:
        row = [part.name, moment(part.release), moment(completion[part.name])]
        if part.due is not None:
            row += [moment(part.due), max(0, exact_sum([completion[part.name], -part.due]))]
        rows.append(row)
    return rows
