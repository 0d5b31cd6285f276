"""The tables beside that of the operations: set-up times, machines, and parts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ipps.errors import InputError
from ipps.formats.opening.grid import Grid
from ipps.formats.opening.names import Spellings
from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.opening.opened_files import OpenedFiles
from ipps.formats.tables.header_row import Heading, find_heading
from ipps.formats.tables.header_words import INSTANCE_ROLES, PART_FIELDS
from ipps.formats.tables.instances import setup_tables
from ipps.formats.tables.instances.parts import needed_parts
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import YES
from ipps.model.instance import Instance, Machine, Part

Named = TypeVar("Named", Machine, Part)
_OF_MACHINES, _OF_PARTS = ("setup", "transport", "external"), (*PART_FIELDS, "needs", "family")


def added(opened_files: OpenedFiles, instance: Instance, main: Table) -> Instance:
    """The instance with what the rows below its table and the other sheets say."""
    from_to = [(main.grid, main.further, "")] if main.further else []
    for grid, heading in _others(opened_files, main):
        if setup_tables.has_header(grid):
            from_to.append((grid, list(grid.rows()), grid.sheet))
        elif heading and (changed := _details(opened_files, instance, heading)):
            instance = changed
        elif setup_tables.SET_UP.search(grid.sheet) and _is_matrix(grid):
            from_to.append((grid, list(grid.rows()), grid.sheet))
    if not from_to:
        return instance
    setups = setup_tables.Setups(instance, opened_files.notes)
    for grid, rows, title in from_to:
        opened_files.found.sheets[grid.sheet] = None
        opened_files.found.show("Set-up times", rows)
        setups.read(grid, rows, title)
    return replace(instance, machines=setups.machines())


def _others(opened_files: OpenedFiles, main: Table) -> Iterator[tuple[Grid, Heading | None]]:
    for sheet in dict.fromkeys(grid.sheet for grid in opened_files.grids):
        if sheet != main.grid.sheet:
            grids = [grid for grid in opened_files.grids if grid.sheet == sheet]
            grids = [replace(grid, prefix=grid.prefix or f"sheet {sheet}, ") for grid in grids]
            heading = find_heading(grids, INSTANCE_ROLES)
            yield heading.grid if heading else grids[0], heading


def _is_matrix(grid: Grid) -> bool:
    """A sheet called 'Setup' may as well hold a program's settings."""
    return sum(row.filled > 1 for row in grid.top) > 2 and max(r.filled for r in grid.top) > 2


def _details(opened_files: OpenedFiles, instance: Instance, heading: Heading) -> Instance | None:
    """A table of machines or of parts. One that cannot be read is left out, with the cause."""
    named, notes = heading.claims.keys(), Notes()
    if "operation" in named or len(kinds := named & {"machine", "part"}) != 1:
        return None
    [kind], table = kinds, Table(heading, INSTANCE_ROLES, {}, notes)
    if kind == "machine" and setup_tables.SET_UP.search(heading.grid.sheet) and "time" in named:
        table.columns["setup"] = table.columns.pop("time")
    roles = [r for r in (_OF_MACHINES if kind == "machine" else _OF_PARTS) if r in table.columns]
    if not roles:
        return None
    others = (column for role, column in table.columns.items() if role not in (kind, *roles))
    table.leave_out([*table.other_columns(), *others])
    try:
        if kind == "machine":
            instance = replace(
                instance, machines=_changed(table, kind, instance.machines, _machine)
            )
        else:
            instance = replace(instance, parts=_changed(table, kind, instance.parts, _part))
    except InputError as error:
        if {"setup", "needs"}.intersection(roles):
            raise
        sheet = quoted(heading.grid.sheet)
        opened_files.notes.add(f"Warning: {sheet} is not used, because of {error.problems[0]}.")
        return None
    for note in notes:
        opened_files.notes.add(note)
    opened_files.found.sheets[heading.grid.sheet] = None
    opened_files.found.show(f"{kind.capitalize()}s", heading.grid.top)
    opened_files.notes.add(f"{quoted(heading.grid.sheet)} was read as a table of {kind}s.")
    return instance


def _changed(
    table: Table,
    kind: str,
    items: Sequence[Named],
    change: Callable[[Table, Named, Mapping[str, Cell], Spellings], Named],
) -> list[Named]:
    names, by_name = Spellings(table.notes), {item.name: item for item in items}
    for name in by_name:
        names.keep(name)
    rows = [{role: table.cell(row, role) for role in table.columns} for row in table.rows()]
    table.number_cells += [cell for row in rows for role, cell in row.items() if role != kind]
    for row in rows:
        cell = row.pop(kind)
        if (found := names.find(cell.text)) is not None:
            filled = {role: c for role, c in row.items() if c.text.casefold() not in NOTHING}
            by_name[found] = change(table, by_name[found], filled, names)
        else:
            unknown = f"{table.place(cell)} names {quoted(cell.text)}"
            table.notes.add(f"Warning: {unknown}, a {kind} that no operation has.", "unknown")
    table.raise_problems()
    return list(by_name.values())


def _numbers(table: Table, cells: Mapping[str, Cell], roles: Sequence[str]) -> dict[str, Any]:
    return {role: table.agreed([cells[role]], role) or 0 for role in roles if role in cells}


def _machine(table: Table, machine: Machine, cells: Mapping[str, Cell], _: Spellings) -> Machine:
    values = _numbers(table, cells, ("setup", "transport"))
    said = "external" in cells and cells["external"].text.casefold() in YES
    return replace(
        machine, **values, external=machine.external or said or bool(values.get("transport"))
    )


def _part(table: Table, part: Part, cells: Mapping[str, Cell], parts: Spellings) -> Part:
    values = _numbers(table, cells, PART_FIELDS)
    if "needs" in cells:
        needs = needed_parts(table, [cells["needs"]], parts)
        values["needs"] = list(dict.fromkeys([*part.needs, *needs]))
    if "family" in cells:
        family = cells["family"].text
        values["operations"] = [replace(op, family=op.family or family) for op in part.operations]
    return replace(part, **values)
