"""The decoder's work, one operation at a time, read back from the schedule that it made."""

from dataclasses import dataclass

from ipps.model.choices import network
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.schedule import Schedule, ScheduledOperation, Solution
from ipps.model.waiting import Cause, Wait, gap_passed, waits
from ipps.teaching.markup import Badges, name, number


@dataclass(frozen=True)
class DecoderStep:
    """`ready` are operations from 1: the one picked, and then the others by priority."""

    ready: list[int]
    entry: ScheduledOperation
    sentence: str  # HTML
    gap: float | None  # when it could have started, if it passes over a gap that it would fit

    @property
    def passes_gap(self) -> bool:
        return self.gap is not None


def decoder_steps(instance: Instance, solution: Solution, schedule: Schedule) -> list[DecoderStep]:
    """`schedule` is in the order in which the decoder took its operations."""
    waited, badges = waits(instance, schedule), Badges(instance)
    waiting_for = _predecessors(instance, schedule)
    placed: set[int] = set()
    on_machine: dict[str, list[ScheduledOperation]] = {}
    steps = []
    for entry in schedule:
        picked = instance.index_of(entry)
        del waiting_for[picked]
        others = [index for index, earlier in waiting_for.items() if earlier <= placed]
        others.sort(key=lambda index: -solution.priorities[index])
        because = "has the highest priority" if others else "is the only one ready"
        if others and solution.priorities[others[0]] > solution.priorities[picked]:
            because = "goes next: the others are held back by skipped operations of lower priority"
        earlier = on_machine.setdefault(entry.machine, [])
        gap = gap_passed(instance, entry, waited[entry].arrival, earlier)
        sentence = (
            f"{badges.named(picked + 1)} {because}. {_wait(instance, entry, waited[entry])}, so it "
            f"runs from {number(entry.start)} to {number(entry.end)}.{_gap(gap)}"
        )
        ready = [index + 1 for index in (picked, *others)]
        steps.append(DecoderStep(ready, entry, sentence, gap))
        placed.add(picked)
        earlier.append(entry)
    return steps


def _predecessors(instance: Instance, schedule: Schedule) -> dict[int, set[int]]:
    """For each operation that is done, those that must be placed before it."""
    ways, plans = instance.ways_in(schedule), schedule.by_part()
    found = {}
    for part in instance.parts:
        picked = {choice: way for (owner, choice), way in ways.items() if owner == part.name}
        components = {instance.index_of(entry) for other in part.needs for entry in plans[other]}
        for operation, after in network(part, picked).items():
            earlier = {instance.operation_index[part.name, other] for other in after}
            found[instance.operation_index[part.name, operation]] = earlier | components
    return found


def _wait(instance: Instance, entry: ScheduledOperation, wait: Wait) -> str:
    machine, part = name(entry.machine), name(entry.part)
    away = instance.transport[entry.machine]
    if wait.on is None:
        release = instance.operations[instance.index_of(entry)][0].release
        journey = f" and travels for {number(away)}" * bool(away)
        if release or away:
            return f"It waits only for its part: {part} is released at {number(release)}{journey}"
        return f"{part} and {machine} are both free"
    done = f"{Badges(instance).named(instance.index_of(wait.on) + 1)} ends at {number(wait.on.end)}"
    if wait.cause is Cause.MACHINE:
        return f"It waits for its machine, {machine}, where {done}"
    if wait.cause is Cause.SETUP:
        change = number(instance.setup(wait.on, entry))
        return f"It waits for a set-up: {done}, and {machine} then takes {change} to change over"
    travel = exact_sum([away, instance.transport[wait.on.machine]])
    journey = f", and transport takes {number(travel)}" * bool(travel)
    if wait.cause is Cause.COMPONENT:
        return f"It waits for a component, {name(wait.on.part)}, whose {done}{journey}"
    if wait.cause is Cause.PART:
        return f"It waits for its part, {part}, whose {done}{journey}"
    raise NotImplementedError(f"no sentence explains a wait for the cause {wait.cause}")


def _gap(start: float | None) -> str:
    if start is None:
        return ""
    return (
        f" It would fit the gap at time {number(start)}, but the decoder <b>never fills gaps</b>: "
        "it only adds after a machine's last operation."
    )
