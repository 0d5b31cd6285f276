"""The shops of the study "When does integration pay?": a base, and one thing changed at a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

BASE_NAME = "Base shop"
BASE = {"parts": 12, "operations": 36, "machines": 6, "flexibility": 3}


@dataclass(frozen=True)
class Factor:
    """`levels` holds each level's changes to the base. One of them has none."""

    name: str
    unit: str
    levels: Mapping[str, Mapping[str, Any]]

    def group(self, level: str) -> str:
        return f"{self.name} {level}" if self.levels[level] else BASE_NAME


FACTORS = (
    Factor(
        "Flexibility",
        "machines an operation",
        {str(most): {"flexibility": most} if most != 3 else {} for most in (1, 2, 3, 4, 6)},
    ),
    Factor(
        "Load",
        "parts a machine",
        {str(n): {"parts": 6 * n, "operations": 18 * n} if n != 2 else {} for n in (1, 2, 3, 4)},
    ),
    Factor(  # Every range has the same mean.
        "Spread",
        "range of times",
        {
            f"{least}-{11 - least}": {"min_time": least, "max_time": 11 - least}
            if least > 1
            else {}
            for least in (5, 3, 1)
        },
    ),
    Factor(
        "Outsourcing",
        "external machines",
        {str(count): {"external_machines": count} if count else {} for count in range(4)},
    ),
    Factor(  # A choice adds an operation to each part, since one way is skipped.
        "Alternatives",
        "choices a part",
        {str(n): {"alternatives": n, "operations": 36 + 12 * n} if n else {} for n in range(3)},
    ),
    Factor(
        "Set-ups",
        "longest time",
        {str(time): {"max_setup": time, "families": 3} if time else {} for time in (0, 2, 5, 10)},
    ),
    Factor("Down time", "breaks each", {str(n): {"breaks": n} if n else {} for n in (0, 1, 3)}),
    Factor(  # Every operation needs one, and six are enough for the six machines.
        "Operators",
        "how many",
        {str(n): {"resources": 1, "capacity": n} if n < 6 else {} for n in (6, 4, 2)},
    ),
    Factor("Travel", "longest time", {str(t): {"max_travel": t} if t else {} for t in (0, 3, 10)}),
)


def shops() -> dict[str, dict[str, Any]]:
    """The generator's settings, by the name of the group."""
    return {BASE_NAME: BASE} | {
        factor.group(level): BASE | dict(changes)
        for factor in FACTORS
        for level, changes in factor.levels.items()
    }
