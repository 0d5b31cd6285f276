"""A table of parts, with their dates, weights, families and the parts that they need."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ipps.formats.opening.names import Spellings
from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.opening.times.timing import Timing
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import INSTANCE_ROLES, PART_FIELDS
from ipps.formats.tables.predecessors import NOTHING, split_names
from ipps.formats.tables.table import Cell, Table
from ipps.model.instance import Part

_ROLES = (*PART_FIELDS, "needs", "family")


def lists_parts(heading: Heading) -> bool:
    named = heading.claims.keys()
    return "part" in named and not named & {"operation", "machine"} and bool(named & set(_ROLES))


class PartTable:
    """Its notes are kept apart, since a table that cannot be read is left out."""

    def __init__(self, heading: Heading, timing: Timing) -> None:
        table = self.table = Table(heading, INSTANCE_ROLES, {}, Notes(), timing)
        others = (column for role, column in table.columns.items() if role not in ("part", *_ROLES))
        table.leave_out([*table.other_columns(), *others])
        if "due" in table.columns:
            note_deadline(table.notes, table.headers[table.columns["due"]])
        self._rows = [
            {role: table.cell(row, role) for role in table.columns} for row in table.rows()
        ]
        cells = (row[role] for row in self._rows for role in PART_FIELDS if role in row)
        table.number_cells += [cell for cell in cells if cell.text.casefold() not in NOTHING]

    def changed(self, parts: Sequence[Part]) -> list[Part]:
        table = self.table
        names, by_name = Spellings(table.notes), {part.name: part for part in parts}
        for name in by_name:
            names.keep(name)
        given: dict[str, dict[str, list[Cell]]] = {}
        for row in self._rows:
            if (found := names.find(row["part"].text)) is None:
                unknown = f"{table.place(row['part'])} names {quoted(row['part'].text)}"
                table.notes.add(f"Warning: {unknown}, a part that no operation has.", "unknown")
                continue
            for role in (r for r in _ROLES if r in row and row[r].text.casefold() not in NOTHING):
                given.setdefault(found, {}).setdefault(role, []).append(row[role])
        changed = [self._part(part, given.get(part.name, {}), names) for part in parts]
        table.raise_problems()
        return changed

    def _part(self, part: Part, cells: Mapping[str, list[Cell]], names: Spellings) -> Part:
        values: dict[str, Any] = {
            role: self.table.agreed(cells[role], role) or 0 for role in PART_FIELDS if role in cells
        }
        if "needs" in cells:
            needs = needed_parts(self.table, cells["needs"], names)
            values["needs"] = list(dict.fromkeys([*part.needs, *needs]))
        if "family" in cells:
            family = cells["family"][-1].text
            values["operations"] = [replace(o, family=o.family or family) for o in part.operations]
        return replace(part, **values) if values else part


def note_deadline(notes: Notes, header: str) -> None:
    if "deadline" in header.casefold():
        notes.add(
            f"Warning: {quoted(header)} was read as a due date, which a schedule may miss. To keep "
            "to it where that can be done, choose an objective that counts tardiness.",
            "deadline",
        )


def needed_parts(table: Table, cells: Iterable[Cell], parts: Spellings) -> list[str]:
    needs: dict[str, None] = {}
    for cell in cells:
        for name in split_names(cell.text, parts.find):
            if parts.find(name) is None:
                table.complain(cell, f"it needs {quoted(name)}, which is not a part")
            needs[name] = None
    return list(needs)
