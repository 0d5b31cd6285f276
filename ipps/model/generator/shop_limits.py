"""Random down time, shared resources and travel, added to the shop that the generator has drawn."""

from dataclasses import replace
from itertools import combinations

from ipps.model.choices import least_work
from ipps.model.draws import Draws
from ipps.model.elements import Cycle, Machine, Operation, Part, Resource


def with_breaks(
    machines: list[Machine], parts: list[Part], count: int, lengths: tuple[int, int], draws: Draws
) -> list[Machine]:
    """One break falls in each equal share of the time that the shop is likely to be busy."""
    work = list(map(least_work, parts))
    busy = max(part.release for part in parts) + max(sum(work) / len(machines), *work)
    share = max(2, round(busy / count))

    def windows() -> list[tuple[int, int]]:
        down, lost = [], 0
        for number in range(count):
            start = lost + number * share + draws.between(1, share)
            down.append((start, start + (length := draws.between(*lengths))))
            lost += length
        return down

    return [replace(machine, down=windows()) for machine in machines]


def shift_cycle(shift: int) -> Cycle:
    length = shift + (shift + 1) // 2
    return Cycle(length, [(shift, length)])


def with_travel(machines: list[Machine], longest: int, draws: Draws) -> list[Machine]:
    """The way back takes as long as the way there."""
    travel: dict[str, dict[str, float]] = {machine.name: {} for machine in machines}
    for one, other in combinations(travel, 2):
        travel[one][other] = travel[other][one] = draws.between(1, longest)
    return [replace(machine, travel=travel[machine.name]) for machine in machines]


def with_uses(parts: list[Part], resources: list[Resource], draws: Draws) -> list[Part]:
    def using_one(operation: Operation) -> Operation:
        return replace(operation, uses={resources[draws.between(0, len(resources) - 1)].name: 1})

    return [replace(part, operations=list(map(using_one, part.operations))) for part in parts]
