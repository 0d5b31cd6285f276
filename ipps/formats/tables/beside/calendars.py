"""Each machine's down time and cycle, from the windows that all tables give it."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from ipps.errors import InputError, Problem
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import Notes
from ipps.formats.opening.times import dates
from ipps.formats.opening.times.timing import Timing
from ipps.formats.tables.beside import week, writing
from ipps.formats.tables.beside.machine_list import MachineList
from ipps.formats.tables.beside.machine_tables import MachineTable
from ipps.formats.tables.beside.week import DAY, WEEK
from ipps.formats.tables.beside.windows import Hours, Weekly, Window, Windows
from ipps.formats.tables.predecessors import SEPARATORS
from ipps.formats.tables.table import Cell
from ipps.model.instance import Cycle
from ipps.model.limits import MAX_TIME, MAX_WINDOWS
from ipps.model.numbers import THOUSAND, ratio, show, thousandths
from ipps.model.shop_limits.calendars import Span, merged


def add_calendars(
    tables: Sequence[Windows], lists: Sequence[MachineTable], machines: MachineList, timing: Timing
) -> None:
    hours: dict[str, Hours] = {}
    count = 0
    for windows in tables:
        table, names = windows.table, None
        on_shift = _on_shifts(lists, machines) if "machine" not in table.columns else {}
        for row, weekly in windows.rows:
            cell = table.cell(row, "machine")
            if on_shift and "shift" in table.columns:
                shift = table.cell(row, "shift").text
                others = machines.names if windows.called_down(row) else []
                names = on_shift.get(name_key(shift), others) if shift else names or []
            elif cell.text or names is None:
                names = machines.listed_in(table, cell)
            elif names != machines.names and (weekly is None or windows.is_down):
                cause = "a blank could mean the machine above or every machine; write its name"
                table.complain(cell, f"{cause} or 'all'")
            if not cell.text and not (on_shift and "shift" in table.columns):
                whose = (
                    "those of the machine above" if names != machines.names else "for all machines"
                )
                table.notes.add(f"Windows that name no machine are {whose}.")
            if (count := count + len(names) * len(weekly or "1")) > MAX_WINDOWS:
                table.complain(cell, f"the windows are past the limit of {MAX_WINDOWS:,}")
                table.raise_problems()
            if weekly and names == machines.names and "shift" not in (on_shift and table.columns):
                weekly = [each._replace(is_for_all=True) for each in weekly]
            windows.add_to([hours.setdefault(name, Hours()) for name in names], row, weekly)
        for name, own in hours.items():
            if own.length is not None and any(own.weekly.values()):
                table.complain(
                    Cell("", table.header_row, 0), f"{name} has both shifts and another cycle"
                )
        table.raise_problems()
    for name, own in hours.items():
        notes = tables[0].table.notes
        if own.weekly[False] or own.repeated[False]:
            if own.dated_shift:
                cause = (
                    f"{name} has shifts that repeat, and ipps cannot add a shift on one date, such "
                    "as overtime, to those. Leave it out, or give all of its shifts by date"
                )
                raise InputError(Problem(own.dated_shift, cause))
            if own.once[False]:
                note = f"Warning: {name} works its shifts only on the days that it is available."
                notes.add(note, "period")
        own.weekly[False] = _own_shifts_first(own.weekly[False], name, notes)
        machines.change([name], down=[*own.once[True], *_outside(own.once[False])])
        machines.change([name], cycle=_cycle(own, timing))
        if own.once[False] and (last := max(end for _, end in own.once[False])) < MAX_TIME:
            at = writing.moment(timing.clock(), last)
            when = dates.shown(at) if isinstance(at, datetime) else show(last)
            notes.add(
                f"Warning: from the end of its last shift, at {when}, {name} is taken to "
                "be up for good. To repeat shifts, give their days of the week.",
                "last shift",
            )
        if any(own.weekly.values()) and not timing.start:
            notes.add("Time 0 is a Monday at 0:00. Choose a date with --start.")
        if (any(own.weekly.values()) or own.once[False][1:]) and not machines.has(name, "pauses"):
            machines.change([name], pauses=True)
            notes.add(
                "Work pauses at the end of a shift and goes on in the next. To forbid that, "
                "give a machine 'no' in a column 'pauses'."
            )


def _own_shifts_first(shifts: list[Weekly], name: str, notes: Notes) -> list[Weekly]:
    """On a day when a machine's own shift overlaps one for all, only its own ones hold."""

    def days(shift: Weekly) -> set[int]:
        return set(range(7) if shift.days is None else shift.days)

    common = [shift for shift in shifts if shift.is_for_all]
    if not common or not (own := [shift for shift in shifts if not shift.is_for_all]):
        return shifts
    replaced = {
        day
        for mine in own
        for other in common
        if mine.start < other.end and other.start < mine.end
        for day in days(mine) & days(other)
    }
    if not replaced:
        notes.add(f"{name} works its own shifts as well as those for all machines.", "added")
        return shifts
    on = week.days_text(replaced)
    notes.add(f"Warning: on {on}, {name} works its own shifts instead of those for all.", "own")
    kept = (shift._replace(days=sorted(days(shift) - replaced)) for shift in common)
    return [*own, *(shift for shift in kept if shift.days)]


def _on_shifts(lists: Sequence[MachineTable], machines: MachineList) -> dict[str, list[str]]:
    """The machines that work each named shift, by a table of machines."""
    found: dict[str, list[str]] = {}
    for each in lists:
        table = each.table
        for row in each.rows if {"machine", "shift"} <= table.columns.keys() else ():
            for shift in SEPARATORS.split(row.get(table.columns["shift"])):
                names = machines.find(row.get(table.columns["machine"])) or []
                found.setdefault(name_key(shift.strip()), []).extend(names)
    return found


def _outside(up: Sequence[Window], length: float | None = None) -> list[Window]:
    spans = merged((thousandths(start), thousandths(end)) for start, end in up)
    gaps = week.between(spans, thousandths(length) if length else spans[-1][1]) if up else []
    return [(ratio(start, THOUSAND), ratio(end, THOUSAND)) for start, end in gaps]


def _cycle(hours: Hours, timing: Timing) -> Cycle | None:
    if hours.length is not None:
        closed = _outside(hours.repeated[False], hours.length)
        return Cycle(hours.length, [*hours.repeated[True], *closed])
    if not (every := [*hours.weekly[True], *hours.weekly[False]]):
        return None
    length = DAY if all(each.days is None for each in every) else WEEK

    def spans(windows: Sequence[Weekly]) -> list[Span]:
        return [
            (day * DAY + start, day * DAY + end)
            for days, start, end, _ in windows
            for day in (range(length // DAY) if days is None else days)
        ]

    start = timing.seconds_into(timedelta(seconds=length))
    down = week.down_in_cycle(spans(hours.weekly[False]), spans(hours.weekly[True]), start, length)
    windows = [tuple(map(timing.of_seconds, window)) for window in down]
    return Cycle(timing.of_seconds(length), windows) if windows else None
