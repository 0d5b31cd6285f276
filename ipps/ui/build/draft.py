"""An instance as it stands in the tables: text that need not be valid yet.

Rows refer to each other by id, so that a rename reaches every use, even by way of an empty or
a repeated name.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Literal

from ipps.formats.tables.predecessors import join_names, needs_quotes
from ipps.model.instance import Instance
from ipps.model.numbers import show

TableName = Literal["operations", "parts", "machines"]
PART_DEFAULTS = {"release": 0, "due": None, "tardiness_weight": 1, "earliness_weight": 0}
COLUMNS: dict[TableName, tuple[str, ...]] = {
    "operations": ("part", "name", "after"),  # and then a column per machine
    "parts": ("name", *PART_DEFAULTS),
    "machines": ("name", "external", "transport"),
}


@dataclass(frozen=True)
class Record:
    """A machine or a part. `fields` holds the cells that are not blank."""

    id: int
    name: str = ""
    fields: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class OperationRow:
    """`after` holds ids, and as text those names that match no operation of the part."""

    id: int
    part: int | None = None
    name: str = ""
    after: tuple[int | str, ...] = ()
    times: Mapping[int, str] = field(default_factory=dict)

    @property
    def blank(self) -> bool:
        return self.part is None and not (self.name or self.after or self.times)


@dataclass(frozen=True)
class Draft:
    name: str
    machines: tuple[Record, ...]
    parts: tuple[Record, ...] = ()
    operations: tuple[OperationRow, ...] = ()

    @cached_property
    def names(self) -> Mapping[int | None, str]:
        """The name of every row of the three tables, by id."""
        rows: tuple[Record | OperationRow, ...] = (*self.machines, *self.parts, *self.operations)
        return {row.id: row.name for row in rows}

    def size(self, table: TableName) -> int:
        return len(getattr(self, table))

    def after_text(self, row: OperationRow) -> str:
        names = [self.names[link] if isinstance(link, int) else link for link in row.after]
        return join_names(names, needs_quotes(filter(None, names)))

    def cells(self, table: TableName, position: int) -> list[str]:
        if table != "operations":
            record: Record = getattr(self, table)[position]
            return [record.name, *(record.fields.get(key, "") for key in COLUMNS[table][1:])]
        row = self.operations[position]
        times = (row.times.get(machine.id, "") for machine in self.machines)
        return [self.names.get(row.part, ""), row.name, self.after_text(row), *times]


BLANK = Draft("My exercise", tuple(Record(number, f"M{number}") for number in (1, 2, 3)))


def from_instance(instance: Instance) -> Draft:
    ids = count(1)
    machines = {}
    for machine in instance.machines:
        outside = {"external": "yes", "transport": show(machine.transport)}
        machines[machine.name] = Record(
            next(ids), machine.name, outside if machine.external else {}
        )
    parts, rows = [], []
    for part in instance.parts:
        values = {key: getattr(part, key) for key in PART_DEFAULTS}
        fields = {key: show(value) for key, value in values.items() if value != PART_DEFAULTS[key]}
        parts.append(Record(next(ids), part.name, fields))
        own = {operation.name: next(ids) for operation in part.operations}
        for operation in part.operations:
            after = tuple(own[name] for name in operation.after)
            times = {machines[name].id: show(time) for name, time in operation.times.items()}
            rows.append(
                OperationRow(own[operation.name], parts[-1].id, operation.name, after, times)
            )
    return Draft(instance.name, tuple(machines.values()), tuple(parts), tuple(rows))
