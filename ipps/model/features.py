"""The table of features: all that an instance can have beyond operations, machines and times.

The version of a file, what an export loses, what a method refuses and which kernel runs all follow
from it.
"""

from collections.abc import Iterator, Sequence
from enum import Enum

from ipps.model.elements import Machine, Operation, Part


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

    def __init__(self, label: str, version: int, owner: type, fields: str) -> None:
        self.label, self.version, self.owner, self.fields = label, version, owner, fields.split()

    def places(self, machines: Sequence[Machine], parts: Sequence[Part]) -> Iterator[str]:
        """Each machine, part or operation that has the feature, as a message would name it."""
        for field in self.fields:
            default = getattr(self.owner, field)
            if self.owner is Operation:
                yield from (
                    f"part {part.name}, operation {operation.name}"
                    for part in parts
                    for operation in part.operations
                    if (value := getattr(operation, field)) is not default and value != default
                )
            else:
                for element in machines if self.owner is Machine else parts:
                    if (value := getattr(element, field)) is not default and value != default:
                        yield f"{self.owner.__name__.lower()} {element.name}"


ALL_FEATURES = frozenset(Feature)
LATEST_VERSION = max(feature.version for feature in Feature)
# The paper's problem. Families mean nothing without set-ups.
PLAIN = frozenset(feature for feature in Feature if feature.version == 1) | {Feature.FAMILIES}
# What each method, kernel and format lists for itself is written out, so that a new feature is
# refused, reported as lost, or left to the general decoder until that list names it.
WAYS_SETUPS_ASSEMBLIES = frozenset({Feature.WAYS, Feature.SETUPS, Feature.ASSEMBLIES})
