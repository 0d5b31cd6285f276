"""The machines while the tables beside the operations change them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ipps.errors import InputError
from ipps.formats.opening.names import Spellings
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.tables.predecessors import split_names
from ipps.formats.tables.table import Cell, Table
from ipps.model.instance import Machine, Part

EVERY = ("", "all", "*", "any", "all machines", "alle")
MOST_TIMES = 1_000_000  # pairs of an operation and a machine


class MachineList:
    """A name stands for one machine, for several like ones, or for none if no work needs it."""

    def __init__(self, machines: Sequence[Machine], idle: Iterable[str], notes: Notes) -> None:
        self._names = Spellings(notes)
        self._machines = {machine.name: machine for machine in machines}
        self._members: dict[str, list[str]] = {}
        self._groups: dict[str, list[str]] = {}
        self._changes: dict[str, dict[str, Any]] = {}
        for name in self._machines:
            self._keep(name, [name])
        for name in idle:
            self.add_idle(name)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def names(self) -> list[str]:
        return [member for name in self._machines for member in self._groups.get(name, [name])]

    @property
    def known(self) -> list[str]:
        """Every name that stands for some machine."""
        return [name for name, members in self._members.items() if members]

    def spelled(self, text: str) -> str | None:
        """Matrices call their machine 3 'M3'."""
        return self._names.find(text) or (self._names.find(f"M{text}") if text.isdigit() else None)

    def find(self, text: str) -> list[str] | None:
        return None if (name := self.spelled(text)) is None else self._members[name]

    def listed_in(self, table: Table, cell: Cell) -> list[str]:
        """The machines in a cell such as 'Saw; Mill' or 'all'."""
        if self.find(cell.text) is None and cell.text.casefold() in EVERY:
            return self.names
        found = []
        for name in split_names(cell.text, self.spelled) or [cell.text]:
            if (members := self.find(name)) is None:
                table.complain(cell, self.unknown(name))
            found += members or []
        return found

    def unknown(self, text: str) -> str:
        return (
            f"there is no machine {quoted(text)}; the machines are {listed(list(self._machines))}"
        )

    def add_idle(self, text: str) -> None:
        if self.find(text) is None:
            self._keep(text, [])

    def split(self, name: str, members: Sequence[str]) -> None:
        """Put several like machines in the place of one."""
        self._groups[name] = self._members[name] = list(members)
        for member in (member for member in members if member != name):
            self._keep(member, [member])

    def change(self, names: Iterable[str], **fields: Any) -> None:
        for name in names:
            self._changes.setdefault(name, {}).update(fields)

    def has(self, name: str, field: str) -> bool:
        return field in self._changes.get(name, ())

    def machines(self) -> list[Machine]:
        return [
            replace(machine, name=member, **self._changes.get(member, {}))
            for name, machine in self._machines.items()
            for member in self._groups.get(name, [name])
        ]

    def parts(self, parts: Sequence[Part]) -> Sequence[Part]:
        """The parts, whose operations can be done on any of a group's machines."""
        if not (groups := self._groups):
            return parts
        names = (name for part in parts for op in part.operations for name in op.times)
        if sum(len(groups.get(name, "1")) for name in names) > MOST_TIMES:
            raise InputError(
                f"with the counts of machines, there are more than the limit of {MOST_TIMES:,} "
                "times of an operation on a machine"
            )

        def spread(times: Mapping[str, float]) -> dict[str, float]:
            return {m: time for name, time in times.items() for m in groups.get(name, [name])}

        return [
            replace(part, operations=[replace(o, times=spread(o.times)) for o in part.operations])
            for part in parts
        ]

    def _keep(self, name: str, members: list[str]) -> None:
        self._names.keep(name)
        self._members[name] = members
