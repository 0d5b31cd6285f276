"""Random choices, set-ups and assemblies, added to the parts that the generator has drawn."""

from dataclasses import replace

from ipps.model.draws import Draws
from ipps.model.elements import Machine, Operation, Part

_LONGEST_CHOICE = 4  # operations in both ways together


def with_choices(parts: list[Part], wanted: int, draws: Draws) -> list[Part]:
    extended = []
    for part in parts:
        operations = list(part.operations)
        count = min(wanted, len(operations) // 2)
        last_of_choice: dict[str, list[str]] = {}  # by operation in a choice: where its ways end
        for number in range(count):
            low, high = (len(operations) * edge // count for edge in (number, number + 1))
            size = draws.between(2, min(_LONGEST_CHOICE, high - low))
            first = draws.between(low, high - size)
            members = operations[first : first + size]
            cut = draws.between(1, size - 1)
            operations[first : first + size] = _two_ways(members, cut, f"choice {number + 1}")
            ends = [members[cut - 1].name, members[-1].name]
            last_of_choice |= {member.name: ends for member in members}
        extended.append(
            replace(part, operations=[_joined(op, last_of_choice) for op in operations])
        )
    return extended


def _two_ways(members: list[Operation], cut: int, choice: str) -> list[Operation]:
    """Two chains, which both begin after all that any of the members came after."""
    names = [member.name for member in members]
    outside = [*dict.fromkeys(name for op in members for name in op.after if name not in names)]
    return [
        replace(
            member,
            after=outside if place in (0, cut) else [names[place - 1]],
            when={choice: "A" if place < cut else "B"},
        )
        for place, member in enumerate(members)
    ]


def _joined(operation: Operation, last_of_choice: dict[str, list[str]]) -> Operation:
    """What came after any member of another choice comes after both of its ways."""
    own = last_of_choice.get(operation.name)
    after: list[str] = []
    for name in operation.after:
        ends = last_of_choice.get(name)
        after += ends if ends and ends != own else [name]
    return replace(operation, after=list(dict.fromkeys(after)))


def with_setups(
    machines: list[Machine], parts: list[Part], longest: int, families: int | None, draws: Draws
) -> tuple[list[Machine], list[Part]]:
    if families is None:
        return [replace(m, setup=draws.between(1, longest)) for m in machines], parts

    def in_a_family(operation: Operation) -> Operation:
        return replace(operation, family=f"F{draws.between(1, families)}")

    parts = [replace(part, operations=list(map(in_a_family, part.operations))) for part in parts]
    used = {operation.family for part in parts for operation in part.operations}
    names = [name for number in range(families) if (name := f"F{number + 1}") in used]

    def table() -> dict[str, dict[str, float]]:
        return {a: {b: draws.between(1, longest) for b in names if b != a} for a in names}

    return [replace(machine, setups=table()) for machine in machines], parts


def with_needs(parts: list[Part], assemblies: int, draws: Draws) -> list[Part]:
    """Each assembly takes up to three earlier parts that go into nothing else."""
    plain = len(parts) - assemblies
    extended, loose = parts[:plain], list(range(plain))
    for index in range(plain, len(parts)):
        count = min(len(loose), draws.between(2, 3))
        taken = sorted(loose.pop(draws.between(0, len(loose) - 1)) for _ in range(count))
        extended.append(replace(parts[index], needs=[parts[other].name for other in taken]))
        loose.append(index)
    return extended
