"""A schedule, and the two-row solution that the searches decode into one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ipps.errors import InputError, Problem
from ipps.model.instance import Instance


@dataclass(frozen=True)
class ScheduledOperation:
    """Where and when an operation runs. `start` and `end` leave out transport."""

    part: str
    operation: str
    machine: str
    start: float
    end: float


class Schedule(tuple[ScheduledOperation, ...]):
    """Scheduled operations. In a schedule made by ipps, each part's are in plan order."""

    __slots__ = ()

    def __new__(cls, operations: Iterable[ScheduledOperation] = ()) -> "Schedule":
        return super().__new__(cls, operations)

    def by_part(self) -> dict[str, list[ScheduledOperation]]:
        """Each part's operations in time order: its process plan and its route."""
        plans: dict[str, list[ScheduledOperation]] = {}
        for entry in sorted(self, key=lambda entry: (entry.start, entry.end)):
            plans.setdefault(entry.part, []).append(entry)
        return plans


@dataclass(frozen=True)
class Solution:
    """The paper's two rows: a distinct priority and a machine name for each operation."""

    priorities: Sequence[int]
    machines: Sequence[str]

    def __post_init__(self) -> None:
        object.__setattr__(self, "priorities", tuple(self.priorities))
        object.__setattr__(self, "machines", tuple(self.machines))

    @classmethod
    def from_schedule(cls, instance: Instance, schedule: Schedule) -> "Solution":
        """Rows that decode to this feasible schedule, or to one that is nowhere later."""
        priorities, machines = [0] * instance.tor, [""] * instance.tor
        for rank, entry in enumerate(sorted(schedule, key=lambda entry: (entry.start, entry.end))):
            index = instance.operation_index[entry.part, entry.operation]
            priorities[index], machines[index] = instance.tor - rank, entry.machine
        return cls(priorities, machines)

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
