"""The decoder's work, one operation at a time, read back from the schedule that it made."""

from dataclasses import dataclass

from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule, ScheduledOperation, Solution
from ipps.teaching.explaining import number
from ipps.teaching.markup import Badges, name, tag


@dataclass(frozen=True)
class DecoderStep:
    """Operations count from 0. `ready` is in order of priority, so the first is the one picked."""

    ready: list[int]
    entry: ScheduledOperation
    part_arrives: float
    machine_free: float
    placed: Schedule


def decoder_step(
    instance: Instance, solution: Solution, schedule: Schedule, step: int
) -> DecoderStep:
    """Step 1 places the first operation of `schedule`, which is in dispatch order."""
    earlier, entry = schedule[: step - 1], schedule[step - 1]
    done = {instance.operation_index[e.part, e.operation] for e in earlier}
    ready = [
        operation
        for operation, predecessors in enumerate(scaled(instance).predecessors)
        if operation not in done and done.issuperset(predecessors)
    ]
    ready.sort(key=lambda operation: -solution.priorities[operation])
    in_shop = [
        exact_sum([e.end, instance.transport[e.machine]]) for e in earlier if e.part == entry.part
    ]
    leaves = max(in_shop, default=instance.operations[ready[0]][0].release)
    return DecoderStep(
        ready,
        entry,
        part_arrives=exact_sum([leaves, instance.transport[entry.machine]]),
        machine_free=max((e.end for e in earlier if e.machine == entry.machine), default=0),
        placed=Schedule(schedule[:step]),
    )


def describe(instance: Instance, solution: Solution, step: DecoderStep) -> str:
    badges, entry, picked = Badges(instance), step.entry, step.ready[0] + 1
    ready = "".join(
        f'<span class="ready{" picked" * (operation + 1 == picked)}">{badges.named(operation + 1)} '
        f"{tag(f'priority {solution.priorities[operation]}')}</span>"
        for operation in step.ready
    )
    because = "has the highest priority" if len(step.ready) > 1 else "is the only one ready"
    arrives = "arrives" if instance.transport[entry.machine] else "is free"
    return (
        f'<div class="ready-set"><b>Ready:</b> {ready}</div>'
        f"<p>{badges.named(picked)} {because}. {name(entry.part)} {arrives} at "
        f"{number(step.part_arrives)} and {name(entry.machine)} is free at "
        f"{number(step.machine_free)}, so it runs from {number(entry.start)} "
        f"to {number(entry.end)}.</p>"
    )
