"""Machines that a file gives by number, counting from 0 or from 1."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import Notes
from ipps.model.instance import Machine, Operation


class Work(NamedTuple):
    """The time on each machine number of one operation, and where the file gives them."""

    place: str
    times: dict[int, float]

    def named(self) -> dict[str, float]:
        return {f"M{machine}": time for machine, time in self.times.items()}


def numbered_machines(
    works: Sequence[Work], count: int, usual_first: int, notes: Notes
) -> list[Machine]:
    """`count` machines, named after their numbers in the file."""
    lowest = min(works, key=lambda work: min(work.times))
    highest = max(works, key=lambda work: max(work.times))
    low, high = min(lowest.times), max(highest.times)
    if high > count:
        cause = f"machine {high} is used, but the header announces {count}"
        raise InputError(Problem(highest.place, cause))
    if low == 0 and high == count:
        cause = (
            f"machine {high} is used here and machine 0 on {lowest.place}, "
            f"but the header announces only {count} machines"
        )
        raise InputError(Problem(highest.place, cause))
    first = 0 if low == 0 else 1 if high == count else usual_first
    if low > 0 and high < count:
        notes.add(
            f"No operation uses machine 0 or {count}, so machines count from {first} as usual."
        )
    elif first == 0:
        notes.add(f"Machines count from 0, so they are named M0 to M{count - 1}.")
    return [Machine(f"M{number}") for number in range(first, first + count)]


def numbered_operations(
    times: Iterable[Mapping[str, float]], ordered: bool = True
) -> list[Operation]:
    """O1, O2 and so on, each after the one before if they are `ordered`."""
    return [
        Operation(f"O{step + 1}", each, [f"O{step}"] if step and ordered else [])
        for step, each in enumerate(times)
    ]
