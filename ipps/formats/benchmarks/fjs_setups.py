"""The set-up matrices after an .fjs file's jobs: one a machine, over jobs or over operations."""

from collections.abc import Callable, Iterator, Sequence, Sized
from dataclasses import replace
from itertools import islice

from ipps.formats.benchmarks.number_lines import Line, NumberFile
from ipps.model.instance import Instance, Machine
from ipps.model.limits import MAX_TIME

CANNOT_OCCUR = 1_000_000
_MOST_ROWS = 250_000  # 500 machines with 500 rows each are far past the limit on a file's size


def rows(lines: Iterator[Line]) -> list[Line]:
    """The lines after the jobs. A label such as 'Machine 2' above a matrix is not among them."""
    found = list(islice(lines, _MOST_ROWS))
    return [line for line in found if not line.text[0].isalpha()] or found


def fit(lines: Sequence[Line], jobs: Sequence[Sized], machine_count: int) -> bool:
    side = len(lines[0].words())
    has_size = side in _sides(jobs) and len(lines) == side * machine_count
    return has_size and not lines[0].text[0].isalpha()


def refuse_if_broken(lines: Sequence[Line], jobs: Sequence[Sized], machine_count: int) -> None:
    """Refuse what does not `fit`, if it is plainly meant for set-up matrices."""
    sides, width = _sides(jobs), len(lines[0].words())
    wanted = " or ".join(f"{side} by {side} over the {what}" for side, what in sides.items())
    wanted = f"each of the {machine_count} machines needs a set-up matrix, {wanted}"
    if len(lines) > 1 and width in sides:
        expected = width * machine_count
        line = lines[min(expected, len(lines) - 1)]
        line.refuse(f"{wanted}, but there are {len(lines):,} rows of {width} and not {expected:,}")
    if len(lines) > 1 and len(lines) in (side * machine_count for side in (*sides, width)):
        lines[0].refuse(f"{wanted}, but this row has {width} numbers")


def added(file: NumberFile, instance: Instance, lines: Sequence[Line]) -> Instance:
    """The instance with the matrices in `lines`, which `fit`."""
    side = len(lines) // len(instance.machines)
    file.show("Set-up times: a matrix for each machine", lines)
    parts = instance.parts
    families = [part.name for part in parts]
    if by_operation := side != len(parts):
        families = [family(part.name, op.name) for part, op in instance.operations]
        parts = [
            replace(p, operations=[replace(o, family=family(p.name, o.name)) for o in p.operations])
            for p in parts
        ]
    machines = []
    for position, machine in enumerate(instance.machines):
        can_follow = _neighbours(instance, machine.name, by_operation)
        setups = {}
        for earlier, line in enumerate(lines[position * side : (position + 1) * side]):
            row = {
                families[later]: time
                for later, time in enumerate(_times(file, line, side, machine))
                if time and (time != CANNOT_OCCUR or can_follow(earlier, later))
            }
            if CANNOT_OCCUR in row.values():
                file.notes.add(
                    f"Warning: {CANNOT_OCCUR} on line {line.number} stands for a pair that can "
                    "occur, and so was read as a set-up time.",
                    "filler",
                )
            if row:
                setups[families[earlier]] = row
        machines.append(Machine(machine.name, setups=setups))
    over = "operations, each of which is its own family" if by_operation else "jobs"
    file.notes.add(f"From line {lines[0].number} on are set-up times between the {over}.")
    return Instance(instance.name, machines, parts)


def family(part: str, operation: str) -> str:
    return f"{part}.{operation}"


def _sides(jobs: Sequence[Sized]) -> dict[int, str]:
    return {sum(map(len, jobs)): "operations"} | {len(jobs): "jobs"}


def _times(file: NumberFile, line: Line, side: int, machine: Machine) -> Sequence[float]:
    if len(words := line.words(side + 1)) != side:
        found = "more" if len(words) > side else len(words)
        line.refuse(f"a row of {machine.name}'s set-up matrix needs {side} numbers, not {found}")
    digits = "".join(words)
    plain = digits.isascii() and digits.isdigit() and max(map(len, words)) < len(str(MAX_TIME))
    if plain:  # most rows, and there may be a million numbers
        return list(map(int, words))
    return [file.time(line, word, f"a set-up time of {machine.name}") for word in words]


def _neighbours(instance: Instance, machine: str, by_operation: bool) -> Callable[[int, int], bool]:
    """Whether one row's job or operation can be followed by a column's on this machine."""
    if not by_operation:
        visits = [sum(machine in op.times for op in part.operations) for part in instance.parts]
        return lambda a, b: visits[a] > 1 if a == b else bool(visits[a] and visits[b])
    owners = [part.name if machine in op.times else "" for part, op in instance.operations]
    return lambda a, b: bool(owners[a] and owners[b]) and (a < b or owners[a] != owners[b])
