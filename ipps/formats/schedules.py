"""Schedules as JSON, CSV and xlsx, ours and those made elsewhere."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, astuple, replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import msgspec

from ipps.errors import InputError
from ipps.formats import shop_lists
from ipps.formats.opening import documents
from ipps.formats.opening.names import Spellings, plain_name
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.options import Columns, Options
from ipps.formats.opening.text import tidy
from ipps.formats.opening.times.timing import Timing
from ipps.formats.source import Source
from ipps.formats.spreadsheet_export import to_csv, to_xlsx, with_made_by
from ipps.formats.tables.header_words import SCHEDULE_ROLES
from ipps.formats.tables.table import Cell, Table
from ipps.model.elements import SECONDS_IN, Clock
from ipps.model.feasibility import check
from ipps.model.instance import Instance
from ipps.model.limits import MAX_OPERATIONS
from ipps.model.numbers import thousandths
from ipps.model.schedule import Schedule, ScheduledOperation

FORMAT = "ipps-schedule"
VERSION = 1
FORMATS = ("csv", "xlsx", "json")
_HEADER = ("part", "operation", "machine", "start", "end")
_SHEET = "Schedule"
_LATEST = 10**15  # past any schedule of an instance within the limits
_TOO_MANY = f"the schedule is past the limit of {MAX_OPERATIONS:,} operations"


class _Entry(msgspec.Struct):
    part: str | int
    operation: str | int
    machine: str | int
    start: int | float
    end: int | float


class _Document(msgspec.Struct):
    schedule: list[_Entry]


def to_bytes(instance: Instance, schedule: Schedule, format_name: str, made_by: str = "") -> bytes:
    if format_name == "json":
        head = {"format": FORMAT, "version": VERSION, "instance": instance.name}
        head |= {"made_by": made_by} if made_by else {}
        return documents.dump(head | {"schedule": [asdict(entry) for entry in schedule]})
    rows = with_made_by([_HEADER, *_rows(instance, schedule)], made_by)
    if format_name != "xlsx":
        return to_csv(rows)
    # Set-ups and lateness mean something only in a whole, feasible schedule.
    moment = partial(_moment, instance.clock)
    lists = {} if check(instance, schedule) else shop_lists.sheets(instance, schedule, moment)
    return to_xlsx({_SHEET: rows, **lists})


def _moment(clock: Clock | None, time: float) -> datetime | float:
    """For reading by people, so a date is rounded to the second."""
    if clock and clock.start and clock.unit:
        with suppress(OverflowError):
            return clock.start + timedelta(seconds=round(time * SECONDS_IN[clock.unit]))
    return time


def _rows(instance: Instance, schedule: Schedule) -> list[Sequence[Any]]:
    """With dates and times of day, if the clock has a start and whole seconds say them exactly."""
    rows: list[Sequence[Any]] = [astuple(entry) for entry in schedule]
    if not ((clock := instance.clock) and clock.start and clock.unit):
        return rows
    size, start = SECONDS_IN[clock.unit], clock.start
    seconds = {time: round(time * size) for row in rows for time in row[3:]}
    room = (datetime(9999, 1, 1) - start).total_seconds()
    if (
        start.microsecond
        or start.year <= 1900
        or any(
            thousandths(whole / size) != thousandths(time) or whole > room
            for time, whole in seconds.items()
        )
    ):
        return rows
    return [(*row[:3], *(start + timedelta(seconds=seconds[t]) for t in row[3:])) for row in rows]


def read_bytes(
    data: bytes, instance: Instance, *, columns: Columns | None = None
) -> tuple[Schedule, list[str]]:
    """The schedule, with the instance's spelling of names, and the assumptions made."""
    source = Source(data)
    if source.json:
        entries = _from_json(source.document, source.notes)
    elif heading := source.heading(SCHEDULE_ROLES, _lists_in(source)):
        table = Table(
            heading, SCHEDULE_ROLES, columns or {}, source.notes, _timing(instance, source.notes)
        )
        entries = _from_table(table)
    else:
        raise InputError(f"this is not a schedule: expected JSON or the columns {listed(_HEADER)}")
    return Schedule(_matched(entries, instance, source.notes)), list(source.notes)


def _timing(instance: Instance, notes: Notes) -> Timing | None:
    """Dates and durations mean something only on the instance's clock."""
    if not (instance.clock and instance.clock.unit):
        return None
    return Timing(Options(round_times=True), notes, instance.clock)


def _lists_in(source: Source) -> Sequence[str]:
    """In a workbook of ours, the sheets that only repeat the schedule for printing."""
    return shop_lists.TITLES if any(grid.sheet == _SHEET for grid in source.grids) else ()


def _from_json(document: Any, notes: Notes) -> list[ScheduledOperation]:
    """Our schedule file, the output of `ipps solve --json`, or just its list."""
    document = {"schedule": document} if isinstance(document, list) else document
    documents.check_version(document, FORMAT, VERSION)
    entries = documents.convert(document, _Document, notes).schedule
    if len(entries) > MAX_OPERATIONS:
        raise InputError(_TOO_MANY)
    for number, entry in enumerate(entries, 1):
        if not (abs(entry.start) <= _LATEST and abs(entry.end) <= _LATEST):
            raise InputError(f"entry {number}: start and end must be numbers up to {_LATEST:,}")
    return [
        ScheduledOperation(str(e.part), str(e.operation), str(e.machine), e.start, e.end)
        for e in entries
    ]


def _from_table(table: Table) -> list[ScheduledOperation]:
    last = "time" if "time" in table.columns and "end" not in table.columns else "end"
    roles = (*_HEADER[:4], last)
    table.require(*roles)
    if last == "time":
        table.notes.add("With no end column, each end is the start plus the duration.")
    table.leave_out(
        [*table.other_columns(), *(c for r, c in table.columns.items() if r not in roles)]
    )
    rows: list[list[Cell]] = []
    for row in table.rows():
        cells = [table.cell(row, role) for role in roles]
        for index, cell in enumerate(cells):
            if not cell.text and rows and roles[index] in ("part", "machine"):
                table.notes.add(f"A blank {roles[index]} cell repeats the one above.")
                cells[index] = rows[-1][index]
            elif not cell.text:
                table.complain(cell, f"the {roles[index]} is missing")
        rows.append(cells)
        table.number_cells += cells[3:]
        if len(rows) > MAX_OPERATIONS:
            raise InputError(_TOO_MANY)
    table.raise_problems()
    entries = []
    for part, operation, machine, *times in rows:
        start, other = (_time(table, cell) for cell in times)
        end = start + other if last == "time" else other
        entries.append(ScheduledOperation(part.text, operation.text, machine.text, start, end))
    table.raise_problems()
    return entries


def _time(table: Table, cell: Cell) -> float:
    if abs(value := table.number(cell) or 0) > _LATEST:
        table.complain(cell, f"{quoted(cell.text)} is past the limit of {_LATEST:,}")
    return value


def _matched(
    entries: list[ScheduledOperation], instance: Instance, notes: Notes
) -> list[ScheduledOperation]:
    machines = _names((e.machine for e in entries), list(instance.transport), "Machines", notes)
    parts = _names((e.part for e in entries), [p.name for p in instance.parts], "Parts", notes)
    written: dict[str, list[str]] = {}
    for entry in entries:
        written.setdefault(parts[entry.part], []).append(entry.operation)
    known = {part.name: [op.name for op in part.operations] for part in instance.parts}
    from_zero = any(plain_name(entry.operation) == "0" for entry in entries)
    operations = {
        part: _names(names, known.get(part, []), "Operations", notes, from_zero)
        for part, names in written.items()
    }
    return [
        replace(
            entry,
            part=parts[entry.part],
            operation=operations[parts[entry.part]][entry.operation],
            machine=machines[entry.machine],
        )
        for entry in entries
    ]


def _names(
    written: Iterable[str], known: Sequence[str], kind: str, notes: Notes, from_zero: bool = False
) -> dict[str, str]:
    """The instance's name for each written one. An unknown name stays, for the check to report."""
    texts, spellings, exact = list(dict.fromkeys(written)), Spellings(notes), set(known)
    for name in known:
        spellings.keep(name)
    found = {text: text if text in exact else spellings.find(tidy(text)) for text in texts}
    numbers = {text: plain_name(text) for text in texts}
    if not any(found.values()) and all(re.fullmatch("[0-9]{1,6}", n) for n in numbers.values()):
        # Other programs write 3 for M3, or else count positions.
        by_number = {re.sub(r"^\D+", "", name): name for name in known}
        if len(by_number) < len(known) or from_zero > ("0" in by_number):
            by_number = {}
        if not by_number.keys() >= set(numbers.values()):
            first = 0 if from_zero or "0" in numbers.values() else 1
            by_number = {str(position): name for position, name in enumerate(known, first)}
        found = {text: by_number.get(number) for text, number in numbers.items()}
        for text in filter(found.get, texts):
            notes.add(f"{kind} are given by number: {quoted(text)} is {quoted(found[text])}.", kind)
    return {text: name or text for text, name in found.items()}
