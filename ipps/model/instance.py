"""The frozen instance: machines, and parts made of operations under a precedence network."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Protocol

from ipps.errors import InputError
from ipps.model.choices import Choice, choices_of, least_work
from ipps.model.elements import Clock, Cycle, Machine, Operation, Part, Resource
from ipps.model.features import PLAIN, SHOP_LIMITS, Feature
from ipps.model.numbers import exact_sum
from ipps.model.validation import find_problems

__all__ = ["Clock", "Cycle", "Instance", "Machine", "Operation", "Part", "Resource"]


class Placed(Protocol):
    """An operation on a machine, by names, as in a schedule."""

    @property
    def part(self) -> str: ...
    @property
    def operation(self) -> str: ...
    @property
    def machine(self) -> str: ...


@dataclass(frozen=True)
class Instance:
    """A valid problem. Building an invalid one raises `InputError` with all of its problems.

    `notes` are the assumptions made while reading it; they take no part in equality.
    `resources` are what operations share besides machines. The `clock` changes no schedule.
    """

    name: str
    machines: Sequence[Machine]
    parts: Sequence[Part]
    notes: Sequence[str] = field(default=(), compare=False)
    resources: Sequence[Resource] = ()
    clock: Clock | None = None

    def __post_init__(self) -> None:
        for name in ("machines", "parts", "notes", "resources"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if self.clock == Clock():
            object.__setattr__(self, "clock", None)
        problems = find_problems(self.name, self.machines, self.parts, self.resources, self.clock)
        if problems:
            raise InputError(problems)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        # String hashes differ between processes, so the cached hash must not travel.
        return Instance, tuple(getattr(self, each.name) for each in fields(self))

    @cached_property
    def _hash(self) -> int:
        return hash((self.name, self.machines, self.parts, self.resources, self.clock))

    @cached_property
    def operations(self) -> tuple[tuple[Part, Operation], ...]:
        """Every operation with its part, in file order. Its number is its position plus one."""
        return tuple((part, operation) for part in self.parts for operation in part.operations)

    @cached_property
    def operation_index(self) -> Mapping[tuple[str, str], int]:
        """The position in `operations` of each (part name, operation name)."""
        return {(part.name, op.name): index for index, (part, op) in enumerate(self.operations)}

    def index_of(self, entry: Placed) -> int:
        """The position in `operations` of a scheduled operation."""
        return self.operation_index[entry.part, entry.operation]

    @cached_property
    def machine_index(self) -> Mapping[str, int]:
        return {machine.name: index for index, machine in enumerate(self.machines)}

    def machine_of(self, entry: Placed) -> Machine:
        return self.machines[self.machine_index[entry.machine]]

    def travel(self, earlier: Placed, later: Placed) -> float:
        """The travel time between two neighbours in a part's plan, besides any transport."""
        return self.machine_of(earlier).travel.get(later.machine, 0)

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
        """The total work by each part's cheapest ways, on the fastest machines."""
        return exact_sum(map(least_work, self.parts))

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        """The choices of all parts, in the order of a solution's row of ways."""
        return tuple(choice for part in self.parts for choice in choices_of(part))

    def ways_in(self, schedule: Iterable[Placed]) -> dict[tuple[str, str], str]:
        """The way that a schedule takes for each choice in force, by (part, choice)."""
        return {
            (entry.part, choice): way
            for entry in schedule
            for choice, way in self.operations[self.index_of(entry)][1].when.items()
        }

    @cached_property
    def families(self) -> tuple[str, ...]:
        """The family of each of the `operations`."""
        return tuple(part.family_of(operation) for part, operation in self.operations)

    def setup(self, earlier: Placed, later: Placed) -> float:
        """The set-up time between two neighbours on a machine."""
        families = self.families[self.index_of(earlier)], self.families[self.index_of(later)]
        return self.machine_of(later).setup_between(*families)

    @cached_property
    def features(self) -> frozenset[Feature]:
        """What it has beyond operations, machines and times, such as due dates or set-ups."""
        return frozenset(f for f in Feature if any(f.places(self)))

    @cached_property
    def has_setups(self) -> bool:
        return Feature.SETUPS in self.features

    @cached_property
    def has_needs(self) -> bool:
        return Feature.ASSEMBLIES in self.features

    @cached_property
    def has_down_time(self) -> bool:
        return any(m.down or (m.cycle and m.cycle.down) for m in self.machines)

    @cached_property
    def has_travel(self) -> bool:
        return Feature.TRAVEL in self.features

    @cached_property
    def has_limits(self) -> bool:
        """Whether it has down time, shared resources or travel."""
        return not self.features.isdisjoint(SHOP_LIMITS)

    @property
    def is_wider(self) -> bool:
        """Whether it has a feature that the paper's problem lacks."""
        return not self.features <= PLAIN

    def family_notes(self) -> list[str]:
        """For readers to add: a family in a set-up table that no operation has is often a slip."""
        known = set(self.families)
        notes = []
        for machine in self.machines:
            named = set(machine.setups).union(*machine.setups.values())
            if unknown := sorted(named - known):
                more = f" and {len(unknown) - 5:,} more" if len(unknown) > 5 else ""
                kind = "family" if len(unknown) == 1 else "families"
                notes.append(
                    f"The set-up times of {machine.name} name the {kind} "
                    f"{', '.join(unknown[:5])}{more}, which no operation has. Is it a typing slip?"
                )
        return notes
