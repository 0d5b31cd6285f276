"""The decoder's work, one operation at a time, read back from the schedule that it made."""

from dataclasses import dataclass

from ipps.charts.limits import own_time
from ipps.charts.time_labels import TimeLabels
from ipps.model.choices import network
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.schedule import Schedule, ScheduledOperation, Solution
from ipps.model.shop_limits.usage import up_time
from ipps.model.waiting import Cause, Wait, gap_passed, waits
from ipps.teaching.markup import Badges, name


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
    waited, words = waits(instance, schedule), _Words(instance)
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
        wait = waited[entry]
        if wait.resource and wait.on and instance.index_of(wait.on) not in placed:
            # Of those that free the resource, name one that the decoder has placed.
            wait = waits(instance, Schedule(schedule[: len(placed) + 1]))[entry]
        gap = gap_passed(instance, entry, wait.arrival, earlier)
        sentence = (
            f"{words.named(entry)} {because}. {words.wait(entry, wait)}, so it "
            f"{words.run(entry)}.{words.gap(gap)}"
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


class _Words:
    """The sentences about one instance, with times as its clock tells them."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._badges = instance, Badges(instance)
        self._times = TimeLabels(instance.clock)

    def at(self, time: float) -> str:
        return f"<b>{self._times.moment(time)}</b>"

    def length(self, time: float) -> str:
        return f"<b>{self._times.duration(time)}</b>"

    def named(self, entry: ScheduledOperation) -> str:
        return self._badges.named(self._instance.index_of(entry) + 1)

    def wait(self, entry: ScheduledOperation, wait: Wait) -> str:
        instance, machine, part = self._instance, name(entry.machine), name(entry.part)
        away = instance.transport[entry.machine]
        if wait.cause is Cause.DOWN_TIME:
            return self._down_time(entry, wait.ready or 0)
        if wait.on is None:
            release = instance.operations[instance.index_of(entry)][0].release
            journey = f" and travels for {self.length(away)}" * bool(away)
            if release or away:
                return (
                    f"It waits only for its part: {part} is released at {self.at(release)}{journey}"
                )
            return f"{part} and {machine} are both free"
        done = f"{self.named(wait.on)} ends at {self.at(wait.on.end)}"
        if wait.cause is Cause.MACHINE:
            return f"It waits for its machine, {machine}, where {done}"
        if wait.cause is Cause.SETUP:
            change = instance.setup(wait.on, entry)
            is_split = exact_sum([wait.on.end, change]) < entry.start
            takes = f"{machine} then takes {self.length(change)} to change over"
            return f"It waits for a set-up: {done}, and {takes}" + ", besides down time" * is_split
        if wait.cause is Cause.RESOURCE:
            return (
                f"It waits for a resource, {name(wait.resource or '')}, which is freed when {done}"
            )
        transport = exact_sum([away, instance.transport[wait.on.machine]])
        journey = f", and transport takes {self.length(transport)}" * bool(transport)
        if wait.cause is Cause.COMPONENT:
            return f"It waits for a component, {name(wait.on.part)}, whose {done}{journey}"
        if wait.cause is Cause.TRAVEL:
            travel = self.length(instance.travel(wait.on, entry))
            journey = f", the travel from {name(wait.on.machine)} takes {travel}{journey}"
        elif wait.cause is not Cause.PART:
            raise NotImplementedError(f"no sentence explains a wait for the cause {wait.cause}")
        return f"It waits for its part, {part}, whose {done}{journey}"

    def _down_time(self, entry: ScheduledOperation, ready: float) -> str:
        machine = self._instance.machine_of(entry)
        if up_time(machine, ready, entry.start):
            time = self.length(own_time(self._instance, entry))
            why = f"cannot pause it, and is not up for {time} in one stretch until"
        else:
            why = "is down until"
        why = f"{name(machine.name)} {why} {self.at(entry.start)}"
        return f"It could start at {self.at(ready)}, but {why}"

    def run(self, entry: ScheduledOperation) -> str:
        text = f"runs from {self.at(entry.start)} to {self.at(entry.end)}"
        pause = exact_sum([entry.end, -entry.start, -own_time(self._instance, entry)])
        paused = f", and pauses for {self.length(pause)} while {name(entry.machine)} is down"
        return text + paused * bool(pause)

    def gap(self, start: float | None) -> str:
        if start is None:
            return ""
        when = "time " * (not self._times.unit) + self.at(start)
        return (
            f" It would fit the gap at {when}, but the decoder <b>never fills gaps</b>: "
            "it only adds after a machine's last operation."
        )
