"""Parts from their gathered rows: each operation's name, its ways, and what it comes after."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

from ipps.formats.opening.names import Spellings, name_key, natural_key
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.tables.beside.part_tables import needed_parts, note_deadline
from ipps.formats.tables.beside.resources import Resources
from ipps.formats.tables.instances.grouping import OperationRows, PartRows, RowGrouper
from ipps.formats.tables.instances.quantities import Quantities
from ipps.formats.tables.instances.way_columns import ROUTE
from ipps.formats.tables.predecessors import NO_FAMILY, split_names
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import TimeColumns
from ipps.model.elements import NOTHING
from ipps.model.instance import Operation, Part

_MOST_ARCS = 500_000
_After = dict[OperationRows, list[OperationRows]]


def build_parts(
    table: Table,
    times: TimeColumns,
    gathered: RowGrouper,
    quantities: Quantities,
    resources: Resources,
) -> list[Part]:
    linked = "after" in table.columns or "before" in table.columns
    if linked and "step" in table.columns:
        table.leave_out([table.columns["step"]])
    if "due" in table.columns:
        note_deadline(table.notes, table.headers[table.columns["due"]])
    families, parts = Spellings(table.notes), []
    for name, rows in gathered.parts.items():
        if not rows.operations:
            table.complain(rows.first, f"part {quoted(name)} has no operations")
        _drop_lone_routes(table, rows)
        after = _network(table, name, rows) if linked else _chain(table, times, rows)
        names = _unique_names(rows.operations)
        pieces = dict(zip(rows.operations, quantities.of(rows), strict=True))
        operations = [
            Operation(
                names[op],
                quantities.with_lot_times(times.times(op.times, pieces[op]), op.times),
                [names[other] for other in dict.fromkeys(earlier)],
                dict(op.when),
                _family(table, op, families),
                resources.used(op.rows) or NOTHING,
            )
            for op, earlier in after.items()
        ]
        values = {role: table.agreed(cells, role) for role, cells in rows.fields.items()}
        part = Part(name, operations, **{role: v for role, v in values.items() if v is not None})  # type: ignore[arg-type]
        needs = needed_parts(table, rows.needs.values(), gathered.part_names)
        parts.append(replace(part, needs=needs) if needs else part)
    operations = [operation for part in parts for operation in part.operations]
    if linked and len(operations) > len(parts) and not any(op.after for op in operations):
        table.notes.add("No operation has a predecessor, so a part's operations go in any order.")
    return parts


def _family(table: Table, operation: OperationRows, families: Spellings) -> str | None:
    cells = [cell for text, cell in operation.families.items() if text not in NO_FAMILY]
    names = [families.add(cell.text) for cell in cells]
    for name, cell in zip(names, cells, strict=True):
        if name != names[0]:
            there = f"{names[0]} at {table.place(cells[0])}"
            table.complain(cell, f"the family is {name} here but {there}")
    return names[0] if names else None


def _drop_lone_routes(table: Table, rows: PartRows) -> None:
    """A part with just one route has nothing to choose."""
    if "route" not in table.columns:
        return
    routes = {way for operation in rows.operations for way in operation.when if way[0] == ROUTE}
    if len(routes) > 1:
        table.notes.add("A part's routes are whole ways of making it, of which one is taken.")
        return
    for operation in rows.operations:
        operation.when = tuple(way for way in operation.when if way not in routes)


def _unique_names(operations: list[OperationRows]) -> dict[OperationRows, str]:
    """'Cut (route 2)' where several ways have a Cut, and 'Cut (2)' for a second pass."""
    ways = Counter(name for name, _ in {(op.name, op.when) for op in operations})
    taken, passes, names = {op.name for op in operations}, Counter[str](), {}
    for operation in operations:
        name = operation.name
        if ways[name] > 1 and operation.when:
            choice, way = operation.when[-1]
            name = f"{name} ({way if len(way) > 2 else f'{choice} {way}'})"
        unique = name
        while (passes[name] or name != operation.name) and unique in taken:
            passes[name] = max(passes[name], 1) + 1
            unique = f"{name} ({passes[name]})"
        passes[name] = max(passes[name], 1)
        taken.add(unique)
        names[operation] = unique
    return names


def _network(table: Table, part: str, rows: PartRows) -> _After:
    after: _After = {operation: [] for operation in rows.operations}
    by_name: dict[str, list[OperationRows]] = {}
    for operation in rows.operations:
        by_name.setdefault(operation.name, []).append(operation)
    for operation in rows.operations:
        listings: dict[str, tuple[set[str], Cell]] = {}
        for (role, text), cell in operation.links.items():
            if not (others := split_names(text, rows.names.find)):
                table.notes.add(f"{quoted(text)} was read as no other operation.", "no link")
                continue
            first, first_cell = listings.setdefault(role, (set(others), cell))
            if first != set(others):
                table.notes.add(
                    "The rows of an operation list different operations "
                    f"({table.place(first_cell)} and {table.place(cell)}); all of them count.",
                    "several lists",
                )
            for name in others:
                if name not in by_name:
                    known = listed([quoted(known) for known in list(by_name)[:5]])
                    cause = f"{quoted(name)} is not an operation of part {part}, such as {known}"
                    table.complain(cell, cause)
                for other in _meant(by_name.get(name, []), operation, role):
                    earlier, later = (other, operation) if role == "after" else (operation, other)
                    after[later].append(earlier)
    return after


def _meant(namesakes: list[OperationRows], by: OperationRows, role: str) -> list[OperationRows]:
    """Of each way that `by` can be done with, the nearest pass above it, or below for 'before'."""
    if len(namesakes) < 2:
        return namesakes
    possible = [other for other in namesakes if other is not by and _go_together(other, by)]
    side = 1 if role == "after" else -1
    possible.sort(key=lambda o: (side * (by.position - o.position) > 0, side * o.position))
    return list({other.when: other for other in possible}.values())


def _go_together(one: OperationRows, other: OperationRows) -> bool:
    ways = dict(one.when)
    return all(ways.get(choice, way) == way for choice, way in other.when)


def _chain(table: Table, times: TimeColumns, rows: PartRows) -> _After:
    operations, order = rows.operations, "rows"
    levels = [[operation] for operation in operations]
    if "step" in table.columns:
        levels, order = _by_step(table, operations), "step number"
    elif "operation" in table.columns and _numbered(operations) and not rows.has_passes:
        levels.sort(key=lambda level: natural_key(name_key(level[0].name)))
        order = "operation number"
    if len(levels) > 1 and not times.routes:
        table.notes.add(f"With no predecessor column, a part is a chain in order of {order}.")
    after: _After = {}
    budget = _MOST_ARCS
    for index, level in enumerate(levels):
        for operation in level:
            after[operation], looked_at = _latest(levels, index, operation)
            if (budget := budget - looked_at) < 0:
                cause = f"its part's order is past the limit of {_MOST_ARCS:,} arcs"
                table.complain(operation.first, cause)
                table.raise_problems()
    if any(operation.when for operation in operations):
        return {operation: after[operation] for operation in operations if operation in after}
    return after


def _latest(
    levels: list[list[OperationRows]], index: int, operation: OperationRows
) -> tuple[list[OperationRows], int]:
    """The last operations above a level that go with this one, and the work to find them."""
    found: list[OperationRows] = []
    looked_at = 0
    for position in range(index - 1, -1, -1):
        level = [other for other in levels[position] if _go_together(other, operation)]
        looked_at += len(levels[position]) * (1 + len(found))
        found += [o for o in level if not any(_go_together(o, later) for later in found)]
        if any(set(other.when) <= set(operation.when) for other in level):
            break
    return sorted(found, key=lambda other: other.position), looked_at


def _numbered(operations: list[OperationRows]) -> bool:
    """True of 10, 20 and O2, O1 and '10 saw', '20 mill', but not of 'mill 2', 'drill 1'."""
    starts = [re.match(r"(\D*)\d", operation.name.casefold()) for operation in operations]
    return all(starts) and len({start[1].strip() for start in starts if start}) == 1


def _by_step(table: Table, operations: list[OperationRows]) -> list[list[OperationRows]]:
    steps: dict[OperationRows, float] = {}
    for operation in operations:
        if not operation.steps:
            table.complain(
                operation.first, f"operation {quoted(operation.name)} has no step number"
            )
        elif (step := table.agreed(operation.steps, "step number")) is not None:
            steps[operation] = step
    levels = _levels(steps)
    for level in levels:
        if any(_go_together(level[0], other) for other in level[1:]):
            table.notes.add("Operations with the same step number go in any order.")
    return levels


def _levels(steps: Mapping[OperationRows, float]) -> list[list[OperationRows]]:
    ordered = sorted(steps.items(), key=itemgetter(1))
    return [[op for op, _ in level] for _, level in groupby(ordered, key=itemgetter(1))]
