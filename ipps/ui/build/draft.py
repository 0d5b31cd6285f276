"""An instance as it stands in the tables: text that need not be valid yet.

Rows refer to each other by id, so that a rename reaches every use, even by way of an empty or
a repeated name.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Literal

from ipps.formats.tables.predecessors import join_names, needs_quotes
from ipps.model.choices import Way
from ipps.model.instance import Clock, Instance, Machine
from ipps.model.numbers import show
from ipps.ui.build.limits.time_cells import time_text, windows_text
from ipps.ui.build.limits.uses import uses_text
from ipps.ui.build.rows import Links, OperationRow, Record, settled

TableName = Literal["operations", "parts", "machines", "resources"]
Extra = Literal["when", "setups", "needs", "down", "resources", "travel"]
PART_DEFAULTS = {"release": 0, "due": None, "tardiness_weight": 1, "earliness_weight": 0}
DOWN_KEYS = "down", "cycle", "cycle_down", "pauses"
COLUMNS: dict[TableName, tuple[str, ...]] = {
    "operations": ("part", "name", "after", "when", "family", "uses"),  # and then the machines
    "parts": ("name", *PART_DEFAULTS, "order", "needs"),
    "machines": ("name", "external", "transport", "setup", *DOWN_KEYS),
    "resources": ("name", "capacity"),
}
EXTRA_OF: dict[str, Extra] = {
    "when": "when",
    "family": "setups",
    "setup": "setups",
    "needs": "needs",
    "uses": "resources",
    **dict.fromkeys(DOWN_KEYS, "down"),
}
ORDERS = IN_ORDER, ANY_ORDER = "as listed", "any order"


@dataclass(frozen=True)
class Draft:
    """`extras` are the columns and tables on show that most instances do without."""

    name: str
    machines: tuple[Record, ...]
    parts: tuple[Record, ...] = ()
    operations: tuple[OperationRow, ...] = ()
    extras: frozenset[Extra] = frozenset()
    resources: tuple[Record, ...] = ()
    clock: Clock | None = None

    @cached_property
    def names(self) -> Mapping[int | None, str]:
        """The name of every row of the tables, by id."""
        return {row.id: row.name for table in COLUMNS for row in getattr(self, table)}

    @cached_property
    def after(self) -> Mapping[int, Links]:
        """What each operation comes after, whether or not its cell says so."""
        return settled(self.operations, self.parts)[1]

    @cached_property
    def in_use(self) -> frozenset[Extra]:
        """The extras that hold something which only their columns show."""
        used: dict[Extra, bool] = {
            "setups": any(m.setups or "setup" in m.fields for m in self.machines)
            or any(row.family for row in self.operations),
            "needs": any(part.needs for part in self.parts),
            "down": any(key in m.fields for m in self.machines for key in DOWN_KEYS),
            "resources": bool(self.resources) or any(row.uses for row in self.operations),
            "travel": any(machine.travel for machine in self.machines),
        }
        return frozenset(extra for extra in used if used[extra])

    @property
    def shown(self) -> frozenset[Extra]:
        return self.extras | self.in_use

    @cached_property
    def _choice_sizes(self) -> Counter[tuple[int | None, str]]:
        return Counter((row.part, choice) for row in self.operations for choice, _ in row.when)

    def nesting(self, row: OperationRow) -> list[Way]:
        """The row's ways, the outermost first."""
        return sorted(row.when, key=lambda way: -self._choice_sizes[row.part, way[0]])

    def family_of(self, row: OperationRow) -> str:
        return row.family or self.names.get(row.part, "")

    def size(self, table: TableName) -> int:
        return len(getattr(self, table))

    def columns(self, table: TableName) -> list[str]:
        """Those on show, without the machines'."""
        shown = self.shown
        return [key for key in COLUMNS[table] if key not in EXTRA_OF or EXTRA_OF[key] in shown]

    def links_text(self, links: Links) -> str:
        names = [self.names[link] if isinstance(link, int) else link for link in links]
        return join_names(names, needs_quotes(filter(None, names)))

    def cells(self, table: TableName, position: int) -> list[str]:
        if table != "operations":
            record: Record = getattr(self, table)[position]
            texts = {**record.fields, "name": record.name, "order": ORDERS[record.any_order]}
            texts["needs"] = self.links_text(record.needs)
            return [texts.get(key, "") for key in self.columns(table)]
        row = self.operations[position]
        texts = {"part": self.names.get(row.part, ""), "name": row.name, "family": row.family}
        texts["after"] = "none" if row.after == () else self.links_text(row.links)
        texts["when"] = "; ".join(f"{choice}: {way}" for choice, way in self.nesting(row))
        texts["uses"] = uses_text(row.uses, self.names)
        times = (row.times.get(machine.id, "") for machine in self.machines)
        return [*(texts[key] for key in self.columns(table)), *times]


BLANK = Draft("My exercise", tuple(Record(number, f"M{number}") for number in (1, 2, 3)))


def from_instance(instance: Instance) -> Draft:
    ids = count(1)
    machines, clock = {machine.name: next(ids) for machine in instance.machines}, instance.clock
    resources = {
        each.name: Record(
            next(ids), each.name, {"capacity": str(each.capacity)} if each.capacity > 1 else {}
        )
        for each in instance.resources
    }
    part_ids = {part.name: next(ids) for part in instance.parts}
    parts, rows = [], list[OperationRow]()
    for part in instance.parts:
        own = {operation.name: next(ids) for operation in part.operations}
        listed = [
            OperationRow(
                own[operation.name],
                part_ids[part.name],
                operation.name,
                tuple(own[name] for name in operation.after),
                {machines[name]: show(time) for name, time in operation.times.items()},
                tuple(operation.when.items()),
                operation.family or "",
                tuple((resources[name].id, str(units)) for name, units in operation.uses.items()),
            )
            for operation in part.operations
        ]
        listed = settled(listed, (), loose={row.id for row in listed if not row.after})[0]
        any_order = {row.after for row in listed} == {None, ()}
        rows += [replace(row, after=None) for row in listed] if any_order else listed
        values = {key: getattr(part, key) for key in PART_DEFAULTS}
        fields = {key: show(value) for key, value in values.items() if value != PART_DEFAULTS[key]}
        fields |= {key: time_text(clock, values[key]) for key in fields.keys() & {"release", "due"}}
        needs = tuple(part_ids[name] for name in part.needs)
        parts.append(Record(part_ids[part.name], part.name, fields, any_order, needs))
    records = tuple(_machine(machine, machines, clock) for machine in instance.machines)
    further = frozenset[Extra](), tuple(resources.values()), clock
    return Draft(instance.name, records, tuple(parts), tuple(rows), *further)


def _machine(machine: Machine, ids: Mapping[str, int], clock: Clock | None) -> Record:
    fields = {"external": "yes", "transport": show(machine.transport)} if machine.external else {}
    fields |= {"setup": show(machine.setup)} if machine.setup else {}
    fields |= {"down": windows_text(clock, machine.down), "pauses": "yes" * machine.pauses}
    if cycle := machine.cycle:
        fields |= {"cycle": show(cycle.length), "cycle_down": windows_text(None, cycle.down)}
    fields = {key: text for key, text in fields.items() if text}
    travel = {ids[name]: time for name, time in machine.travel.items()}
    return Record(ids[machine.name], machine.name, fields, setups=machine.setups, travel=travel)
