"""A schedule, and the solution in rows that the searches decode into one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ipps.errors import InputError, Problem
from ipps.model.instance import Instance
from ipps.model.numbers import counted


@dataclass(frozen=True)
class ScheduledOperation:
    """Where and when an operation runs. `start` and `end` leave out transport."""

    part: str
    operation: str
    machine: str
    start: float
    end: float


def in_time_order(entries: Iterable[ScheduledOperation]) -> list[ScheduledOperation]:
    """Operations of time 0 that start together stay in the order listed."""
    return sorted(entries, key=lambda entry: (entry.start, entry.end))


class Schedule(tuple[ScheduledOperation, ...]):
    """Scheduled operations. In a schedule made by ipps, each part's are in plan order."""

    __slots__ = ()

    def __new__(cls, operations: Iterable[ScheduledOperation] = ()) -> "Schedule":
        return super().__new__(cls, operations)

    def by_part(self) -> dict[str, list[ScheduledOperation]]:
        """Each part's operations in time order: its process plan and its route."""
        plans: dict[str, list[ScheduledOperation]] = {}
        for entry in in_time_order(self):
            plans.setdefault(entry.part, []).append(entry)
        return plans


@dataclass(frozen=True)
class Solution:
    """The paper's two rows: a distinct priority and a machine name for each operation.

    With alternatives there is a third: a way's name for each of the instance's `choices`.
    """

    priorities: Sequence[int]
    machines: Sequence[str]
    ways: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "priorities", tuple(self.priorities))
        object.__setattr__(self, "machines", tuple(self.machines))
        object.__setattr__(self, "ways", tuple(self.ways))

    @classmethod
    def from_schedule(cls, instance: Instance, schedule: Schedule) -> "Solution":
        """Rows that decode to this feasible schedule, or to one that is nowhere later."""
        done = {instance.index_of(entry): entry.machine for entry in in_time_order(schedule)}
        # Skipped operations rank first, so that they never hold up one that is done.
        ranked = [index for index in range(instance.tor) if index not in done] + list(done)
        priority = {index: instance.tor - rank for rank, index in enumerate(ranked)}
        machines = [
            done.get(index) or min(operation.times, key=operation.times.__getitem__)
            for index, (_, operation) in enumerate(instance.operations)
        ]
        taken = instance.ways_in(schedule)
        ways = [taken.get((c.part, c.name), c.ways[0]) for c in instance.choices]
        return cls([priority[index] for index in range(instance.tor)], machines, ways)

    def validate(self, instance: Instance) -> None:
        """Raise `InputError` unless these rows belong to `instance`."""
        count = instance.tor
        if len(self.machines) != count or len(self.priorities) != count:
            raise InputError(Problem("solution", f"each row needs {count} entries"))
        if set(self.priorities) != set(range(1, count + 1)):
            raise InputError(Problem("solution", f"the priorities must be 1 to {count}, once each"))
        if problems := [
            Problem(f"part {part.name}, operation {op.name}", f"it cannot run on {machine}")
            for (part, op), machine in zip(instance.operations, self.machines, strict=True)
            if machine not in op.times
        ]:
            raise InputError(problems)
        if len(self.ways) != len(instance.choices):
            choices = counted(len(instance.choices), "choice")
            cause = f"the instance has {choices}, but the row of ways has {len(self.ways):,}"
            raise InputError(Problem("solution", cause))
        if problems := [
            Problem(f"part {choice.part}, choice {choice.name}", f"it has no way {way}")
            for choice, way in zip(instance.choices, self.ways, strict=True)
            if way not in choice.ways
        ]:
            raise InputError(problems)
