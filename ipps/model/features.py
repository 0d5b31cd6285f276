"""The table of features: all that an instance can have beyond operations, machines and times.

The version of a file, what an export loses, what a method refuses and which kernel runs all follow
from it.
"""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import Protocol

from ipps.model.elements import Clock, Machine, Operation, Part, Resource


class Elements(Protocol):
    """An instance, which itself imports this table."""

    @property
    def parts(self) -> Sequence[Part]: ...
    @property
    def clock(self) -> Clock | None: ...


class Feature(Enum):
    """A row has a label, the first format version that holds it, and the fields that state it.

    An instance has the feature if one of those fields differs from its default.
    """

    TRANSPORT = "external machines and transport times", 1, Machine, "external transport"
    RELEASE_DATES = "release dates", 1, Part, "release"
    DUE_DATES = "due dates", 1, Part, "due"
    WEIGHTS = "weights", 1, Part, "tardiness_weight earliness_weight"
    WAYS = "alternative ways", 2, Operation, "when"
    SETUPS = "set-up times", 2, Machine, "setup setups"
    FAMILIES = "families", 2, Operation, "family"
    ASSEMBLIES = "assemblies", 2, Part, "needs"
    DOWN_TIME = "down time", 3, Machine, "down cycle pauses"
    RESOURCES = "shared resources", 3, Resource, "name"
    TRAVEL = "travel times", 3, Machine, "travel"
    CLOCK = "the clock's start and unit", 3, Clock, "start unit"
    OVERDUE = "due dates before time 0", 3, Part, "due"

    def __init__(self, label: str, version: int, owner: type, fields: str) -> None:
        self.label, self.version, self.owner, self.fields = label, version, owner, fields.split()

    def places(self, instance: Elements) -> Iterator[str]:
        """Each element that has the feature, as a message would name it."""
        if self is Feature.OVERDUE:
            yield from (f"part {part.name}" for part in instance.parts if (part.due or 0) < 0)
            return
        for field in self.fields:
            default = getattr(self.owner, field, None)
            if self.owner is Operation:
                yield from (
                    f"part {part.name}, operation {operation.name}"
                    for part in instance.parts
                    for operation in part.operations
                    if (value := getattr(operation, field)) is not default and value != default
                )
            elif self.owner is Clock:
                yield from ["the clock"] * (getattr(instance.clock, field, None) is not None)
            else:
                kind = self.owner.__name__.lower()
                for element in getattr(instance, f"{kind}s"):
                    if (value := getattr(element, field)) is not default and value != default:
                        yield f"{kind} {element.name}"


ALL_FEATURES = frozenset(Feature)
LATEST_VERSION = max(feature.version for feature in Feature)
VERSION_1 = frozenset(feature for feature in Feature if feature.version == 1)
# The paper's problem. Families mean nothing without set-ups, and the clock changes no schedule.
PLAIN = VERSION_1 | {Feature.FAMILIES, Feature.CLOCK}
# What each method, kernel and format lists for itself is written out, so that a new feature is
# refused, reported as lost, or left to the general decoder until that list names it.
WAYS_SETUPS_ASSEMBLIES = frozenset({Feature.WAYS, Feature.SETUPS, Feature.ASSEMBLIES})
SHOP_LIMITS = frozenset({Feature.DOWN_TIME, Feature.RESOURCES, Feature.TRAVEL})
