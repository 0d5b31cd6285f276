"""The from-to table of travel times, which has a row and a column for each machine."""

from collections.abc import Sequence
from dataclasses import replace

from ipps.errors import InputError
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import quoted
from ipps.ui.build.rows import Record


def write(
    machines: list[Record],
    rows: Sequence[int],
    columns: Sequence[int],
    block: Sequence[Sequence[str]],
) -> None:
    """Write a block of times between the machines at these places. A blank takes the time out."""
    for row, line in zip(rows, block, strict=False):
        typed = {machines[column].id: text for column, text in zip(columns, line, strict=False)}
        times = {**machines[row].travel, **typed}
        machines[row] = replace(machines[row], travel={m: t for m, t in times.items() if t != ""})


def paste(machines: list[Record], row: int, column: int, block: list[list[str]]) -> None:
    """A block with machines along both edges goes by name, and one of times by place."""
    places = {name_key(machine.name): place for place, machine in enumerate(machines)}
    places |= {machine.name: place for place, machine in enumerate(machines)}

    def place_of(name: str) -> int:
        if (place := places.get(name, places.get(name_key(name)))) is None:
            raise InputError(f"the pasted table names {quoted(name)}, which is not a machine")
        return place

    if column < 0 or (len(block) > 1 and any(c.isalpha() for line in block for c in line[0])):
        edges = [line[0] for line in block[1:]], block[0][1:]
        if not all(edge and all(edge) for edge in edges):
            raise InputError("a from-to table needs its machines above it and to its left")
        rows, columns = (list(map(place_of, edge)) for edge in edges)
        write(machines, rows, columns, [line[1:] for line in block[1:]])
        return
    room = max(0, len(machines) - row), max(0, len(machines) - column)
    if len(block) > room[0] or len(block[0]) > room[1]:
        raise InputError(
            f"the paste has {len(block)} by {len(block[0])} times, "
            f"and from here the table has room for {room[0]} by {room[1]}"
        )
    write(machines, range(row, len(machines)), range(column, len(machines)), block)


def among(machines: Sequence[Record]) -> list[Record]:
    """The machines, without the times to any that is gone."""
    ids = {machine.id for machine in machines}
    return [
        machine
        if machine.travel.keys() <= ids
        else replace(machine, travel={m: t for m, t in machine.travel.items() if m in ids})
        for machine in machines
    ]
