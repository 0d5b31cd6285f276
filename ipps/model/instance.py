"""The frozen instance: machines, and parts made of operations under a precedence network."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral, Real
from typing import Any

from ipps.errors import InputError
from ipps.model.numbers import exact_sum
from ipps.model.validation import find_problems


def _plain(value: Any) -> Any:
    """NumPy numbers and whole floats as Python's own. Validation judges everything else."""
    if type(value) is int or isinstance(value, bool) or not isinstance(value, Real):
        return value
    return int(float(value)) if isinstance(value, Integral) or value % 1 == 0 else float(value)


class Times(Mapping[str, float]):
    """An operation's processing time on each eligible machine. Read-only and hashable."""

    def __init__(self, times: Mapping[str, float]) -> None:
        self._times: dict[str, float] = {name: _plain(time) for name, time in times.items()}

    def __getitem__(self, machine: str) -> float:
        return self._times[machine]

    def __iter__(self) -> Iterator[str]:
        return iter(self._times)

    def __len__(self) -> int:
        return len(self._times)

    def __hash__(self) -> int:
        return hash(frozenset(self._times.items()))

    def __repr__(self) -> str:
        return repr(self._times)

    def items(self) -> Any:
        return self._times.items()

    def values(self) -> Any:
        return self._times.values()


@dataclass(frozen=True)
class Machine:
    """A machine. An external one is `transport` away from the shop, each way."""

    name: str
    external: bool = False
    transport: float = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "transport", _plain(self.transport))


@dataclass(frozen=True)
class Operation:
    """A step of a part: its time on each eligible machine, and the steps it comes `after`."""

    name: str
    times: Mapping[str, float]
    after: Sequence[str] = ()

    def __post_init__(self) -> None:
        after = (self.after,) if isinstance(self.after, str) else tuple(self.after)
        object.__setattr__(self, "times", Times(self.times))
        object.__setattr__(self, "after", after)


@dataclass(frozen=True)
class Part:
    """A set of operations, all of which are done, one at a time."""

    name: str
    operations: Sequence[Operation]
    release: float = 0
    due: float | None = None
    tardiness_weight: float = 1
    earliness_weight: float = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "operations", tuple(self.operations))
        for name in ("release", "due", "tardiness_weight", "earliness_weight"):
            object.__setattr__(self, name, _plain(getattr(self, name)))


@dataclass(frozen=True)
class Instance:
    """A valid problem. Building an invalid one raises `InputError` with all of its problems.

    `notes` are the assumptions made while reading it; they take no part in equality.
    """

    name: str
    machines: Sequence[Machine]
    parts: Sequence[Part]
    notes: Sequence[str] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        for name in ("machines", "parts", "notes"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if problems := find_problems(self):
            raise InputError(problems)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        # String hashes differ between processes, so the cached hash must not travel.
        return Instance, (self.name, self.machines, self.parts, self.notes)

    @cached_property
    def _hash(self) -> int:
        return hash((self.name, self.machines, self.parts))

    @cached_property
    def operations(self) -> tuple[tuple[Part, Operation], ...]:
        """Every operation with its part, in file order. Its number is its position plus one."""
        return tuple((part, operation) for part in self.parts for operation in part.operations)

    @cached_property
    def operation_index(self) -> Mapping[tuple[str, str], int]:
        """The position in `operations` of each (part name, operation name)."""
        return {(part.name, op.name): index for index, (part, op) in enumerate(self.operations)}

    @cached_property
    def machine_index(self) -> Mapping[str, int]:
        return {machine.name: index for index, machine in enumerate(self.machines)}

    @cached_property
    def transport(self) -> Mapping[str, float]:
        """The one-way transport time of each machine, by name."""
        return {machine.name: machine.transport for machine in self.machines}

    @property
    def tor(self) -> int:
        """The number of operations."""
        return len(self.operations)

    @cached_property
    def mnam(self) -> int:
        """The largest number of eligible machines of an operation."""
        return max(len(operation.times) for _, operation in self.operations)

    @cached_property
    def total_min_time(self) -> float:
        """The total work if every operation ran on its fastest machine."""
        return exact_sum(min(operation.times.values()) for _, operation in self.operations)
