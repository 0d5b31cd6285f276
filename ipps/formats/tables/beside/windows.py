"""Tables of down times and of shifts. A window happens once, every week, or in any other cycle."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ipps.formats.opening.grid import Row
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.times import dates
from ipps.formats.opening.times.durations import unit_in
from ipps.formats.opening.times.timing import Kind, Times, Timing
from ipps.formats.tables.beside import week, words
from ipps.formats.tables.beside.machine_tables import MachineTable
from ipps.formats.tables.beside.week import DAY
from ipps.formats.tables.header_words import header_words
from ipps.formats.tables.predecessors import NOTHING, SEPARATORS
from ipps.formats.tables.table import Cell
from ipps.formats.tables.table_times import NO
from ipps.model.limits import MAX_TIME
from ipps.model.numbers import exact_sum, show
from ipps.model.validation import number_problem

_RANGE = re.compile(r"(.{1,12}?) ?(?:[-–—~]|\bto\b|\bbis\b) ?(.{1,12})")
_DATE_AND_TIME = re.compile(r"(.{5,30}?)(?:[ T](\d{1,2}:\d\d.{0,8}))?")
_CLOSED = NOTHING | {"off", "closed", "0", "x"}
_WINDOW_ROLES = ("from", "to", "date", "days", "hours", "duration", "every")
_EDGES = ("from", "to", "hours")
Window = tuple[float, float]


class Weekly(NamedTuple):
    """Seconds since midnight on each of these `days`. With None, the cycle is a day."""

    days: Sequence[int] | None
    start: int
    end: int
    is_for_all: bool = False


@dataclass
class Hours:
    """What all tables say of one machine. The keys say whether it is down."""

    once: dict[bool, list[Window]] = field(default_factory=lambda: {True: [], False: []})
    weekly: dict[bool, list[Weekly]] = field(default_factory=lambda: {True: [], False: []})
    repeated: dict[bool, list[Window]] = field(default_factory=lambda: {True: [], False: []})
    length: float | None = None
    dated_shift: str = ""  # the place of one


class Windows:
    """The windows in the rows of one table."""

    def __init__(self, source: MachineTable, timing: Timing) -> None:
        self.source, self._timing = source, timing
        table = self.table = source.table
        columns, self._is_down = table.columns, None
        for role, is_down in (("down_from", True), ("up_from", False)):
            if role in columns:
                columns["from"], self._is_down = columns.pop(role), is_down
        self._day_columns = {
            column: day
            for column, header in enumerate(table.headers)
            if column not in table.marks and (day := week.weekday(header)) is not None
        }
        table.marks |= dict.fromkeys(self._day_columns, "days")
        self._breaks = self._break_columns()
        self._labels = self._label_columns()
        if "from" not in columns and "hours" not in columns and "duration" in columns:
            columns["hours"] = columns.pop("duration")
        elif "to" in columns and "duration" in columns:
            table.leave_out([columns["duration"]])
        self._of_day: dict[str, Cell] = {}
        self.rows = [(row, self._gather(row)) for row in source.rows if self._has_window(row)]
        self._breaks_of = {row.number: self._breaks_in(row, weekly) for row, weekly in self.rows}
        table.raise_problems()
        timing.watch(self._times_of_day)

    @cached_property
    def is_down(self) -> bool:
        """Whether the windows are those in which the machine is down, and not its shifts."""
        table = self.table
        own = [table.headers[table.columns[r]] for r in _WINDOW_ROLES if r in table.columns]
        headers = [text for c, text in enumerate(table.headers) if c not in self._breaks]
        title, called = self.source.title, set(map(self.called_down, self.source.rows))
        is_of_both = words.UP.search(title) and re.search(r"\band\b|[&+,]", title)
        if self._is_down is None and (self._breaks or (is_of_both and True in called)):
            return False
        for text in (" ".join(own), title, " ".join(headers)):
            said = " ".join(header_words(text))
            if self._is_down is None and (words.DOWN.search(said) or words.UP.search(said)):
                return bool(words.DOWN.search(said))
        if self._is_down is not None:
            return self._is_down
        if called and None not in called:
            return False not in called
        if self._day_columns or "days" in table.columns or "hours" in table.columns:
            return False
        column = table.columns.get("from", table.columns.get("date", 0))
        offers = [
            table.answer("the machine is down in them", down_from=column),
            table.answer("it works only in them", up_from=column),
        ]
        raise table.question("nothing says whether these windows are down time or shifts", offers)

    def called_down(self, row: Row) -> bool | None:
        """What a cell such as 'Lunch break' or 'work' says of its row, if there is one."""
        for text in (" ".join(header_words(row.get(column))) for column in self._labels):
            if words.DOWN_ROW.fullmatch(text) or words.UP_ROW.fullmatch(text):
                return not words.UP_ROW.fullmatch(text)
        return None

    def add_to(self, hours: Sequence[Hours], row: Row, weekly: list[Weekly] | None) -> None:
        table = self.table
        down = self.is_down if (called := self.called_down(row)) is None else called
        if down != self.is_down:
            place, what = table.grid.place(row.number), "down time" if down else "a shift"
            table.notes.add(f"By what it is called, the window at {place} is {what}.", what)
        if not down and words.BREAK.search(name := row.get(table.columns.get("shift"))):
            note = f"Warning: {quoted(name)} was read as working time. Call a break just 'Break'."
            table.notes.add(note, "no break")
        down = down or row.get(table.columns.get("available")).casefold() in NO - {""}
        if weekly is not None:
            for own in hours:
                own.weekly[down] += weekly
                own.weekly[True] += self._breaks_of[row.number]
            return
        every = table.cell(row, "every")
        length = table.agreed([every], "cycle's length") if every.text else None
        window = self._window(row, length)
        is_shift = window and not down and length is None and not self._is_period(window)
        for own in hours:
            own.dated_shift = own.dated_shift or (table.grid.place(row.number) if is_shift else "")
            if length is not None and own.length not in (None, length):
                cause = f"a machine has one cycle, and this one's repeats every {own.length} above"
                table.complain(every, cause)
            own.length = own.length if length is None else length
            (own.once if length is None else own.repeated)[down] += [window] if window else []

    def _is_period(self, window: Window) -> bool:
        """True of the days on which a machine is there at all, whatever its hours are."""
        said = " ".join([self.source.title, *self.table.headers])
        is_long = bool(self._timing.unit) and window[1] - window[0] >= self._timing.of_seconds(DAY)
        return window[1] == MAX_TIME or (is_long and bool(re.search("(?i)availab|working", said)))

    def _break_columns(self) -> list[int]:
        """'Break', or 'Break from' and 'Break to', beside the hours of a shift."""
        table = self.table
        breaks = [c for c in table.other_columns() if self._speaks_of_break(c)]
        if any(self._speaks_of_break(table.columns[r]) for r in _EDGES if r in table.columns):
            return []  # It is a table of breaks.
        if words.DOWN.search(self.source.title) and not words.UP.search(self.source.title):
            return []
        breaks = [c for c in breaks if any(char.isdigit() for char in "".join(table.sample(c)))]
        table.marks |= dict.fromkeys(breaks, "hours")
        return breaks

    def _speaks_of_break(self, column: int) -> bool:
        return bool(words.BREAK.search(" ".join(header_words(self.table.headers[column]))))

    def _label_columns(self) -> list[int]:
        """Those in which some row is called a break or the like."""
        table = self.table
        named = (table.columns[role] for role in ("shift", "group") if role in table.columns)
        labels = [
            column
            for column in (*named, *table.other_columns())
            for texts in [{row.get(column) for row in self.source.rows}]
            if any(words.DOWN_ROW.fullmatch(" ".join(header_words(text))) for text in texts)
        ]
        if table.columns.get("group") in labels:
            del table.columns["group"]
        table.marks |= {c: "available" for c in labels if c not in table.columns.values()}
        return labels

    def _breaks_in(self, row: Row, shifts: list[Weekly] | None) -> list[Weekly]:
        cells = [self.table.cell(row, column) for column in self._breaks]
        cells = [cell for cell in cells if cell.text.casefold() not in _CLOSED | NO]
        if cells and shifts is None:
            self.table.complain(cells[0], "give a break on one date as a row of down time")
            return []
        if len(cells) % 2 == 0 and all(re.fullmatch(r"\d+[:.][\d:]+", c.text) for c in cells):
            pairs = zip(cells[::2], cells[1::2], strict=True)
            cells = [first._replace(text=f"{first.text}-{last.text}") for first, last in pairs]
        return [
            Weekly(shift.days, each.start + late, each.end + late)
            for shift in shifts or ()
            for cell in cells
            for each in self._ranges(cell, shift.days)
            for late in [DAY * (each.start < shift.start and shift.end > DAY)]  # after midnight
        ]

    def _cells(self, row: Row) -> list[Cell]:
        """By `_WINDOW_ROLES`. From '2031-03-04 10:00' to '14:00' is on one date."""
        first, last, date, *rest = (self.table.cell(row, role) for role in _WINDOW_ROLES)
        if not date.text and ":" in last.text and dates.time_of_day(last.text) is not None:
            found = _DATE_AND_TIME.fullmatch(first.text)
            is_dated = found and dates.time_of_day(first.text) is None
            if found and is_dated and dates.parse(found[1], dates.order_of(found[1])):
                date, first = first._replace(text=found[1]), first._replace(text=found[2] or "")
        return [first, last, date, *rest]

    def _has_window(self, row: Row) -> bool:
        columns = (*map(self.table.columns.get, _WINDOW_ROLES), *self._day_columns)
        return any(row.get(column).casefold() not in NOTHING for column in columns)

    def _gather(self, row: Row) -> list[Weekly] | None:
        """The row's weekly windows, if it has such. Others wait until the clock is known."""
        table = self.table
        first, last, date, days, hours, length, every = self._cells(row)
        if self._day_columns and not first.text:
            cells = ((table.cell(row, column), day) for column, day in self._day_columns.items())
            return [each for cell, day in cells for each in self._ranges(cell, [day])]
        on_days = week.weekdays(days.text)
        if self._day_columns:
            marked = self._day_columns.items()
            on_days = [
                day for c, day in marked if row.get(c).casefold() not in _CLOSED - {"x"} | {"no"}
            ]
        elif days.text and on_days is None and "date" not in table.columns:
            if dates.parse(days.text, dates.order_of(days.text)):
                table.columns["date"] = table.columns.pop("days")
                return self._gather(row)
            table.complain(days, f"{quoted(days.text)} is not days of the week, such as Mon-Fri")
        if on_days and days.text[:1].isdigit():
            note = f"The days {quoted(days.text)} were read as {week.days_text(on_days)}."
            table.notes.add(note, "days")
        if on_days is not None:
            first, last = self._as_time_of_day(first), self._as_time_of_day(last)
        edges = [dates.time_of_day(cell.text) for cell in (first, last)]
        is_clock = None not in edges and (
            not (first.text + last.text).isdigit()
            or (not every.text and not self.is_down and self._are_hours)
        )
        if date.text or every.text or not (on_days is not None or hours.text or is_clock):
            on_date = (
                [self._on(date, cell) for cell in (first, last)] if date.text else [first, last]
            )
            table.number_cells += [cell for cell in (*on_date, length, every) if cell.text]
            return None
        if hours.text:
            return list(self._ranges(hours, on_days))
        if not (first.text or last.text):
            first, last = first._replace(text="0:00"), last._replace(text="24:00")
        return list(self._weekly(first, last, on_days))

    def _as_time_of_day(self, cell: Cell) -> Cell:
        """480 under a header in minutes is 8:00."""
        if not cell.text.isdecimal() or unit_in(self.table.headers[cell.column]) != "minute":
            return cell
        return cell._replace(text="{}:{:02}".format(*divmod(int(cell.text[:9]), 60)))

    @cached_property
    def _are_hours(self) -> bool:
        """True of shifts such as 8 to 16."""
        texts = [
            r.get(self.table.columns.get(end)) for r in self.source.rows for end in ("from", "to")
        ]
        is_shift = re.search("(?i)shift|hours", " ".join([self.source.title, *self.table.headers]))
        return bool(is_shift) and all(dates.time_of_day(text) is not None for text in texts if text)

    def _ranges(self, cell: Cell, days: Sequence[int] | None) -> Iterator[Weekly]:
        for text in SEPARATORS.split(cell.text) if cell.text.casefold() not in _CLOSED else ():
            if found := _RANGE.fullmatch(text.strip()):
                first, last = (cell._replace(text=edge) for edge in found.groups())
                yield from self._weekly(first, last, days)
            else:
                cause = f"{quoted(cell.text)} does not say from when to when, as 8:00-16:00 does"
                self.table.complain(cell, cause)

    def _weekly(self, first: Cell, last: Cell, days: Sequence[int] | None) -> Iterator[Weekly]:
        start, end = (dates.time_of_day(cell.text) for cell in (first, last))
        for cell, seconds in ((first, start), (last, end)):
            self._of_day.setdefault(cell.text, cell)
            if seconds is None:
                self.table.complain(cell, f"{quoted(cell.text)} is not a time of day, such as 8:00")
        if start is not None and end is not None:
            if end <= start and end:
                note = f"A window such as {first.text} to {last.text} ends on the next day."
                self.table.notes.add(
                    f"Warning: {note[0].lower()}{note[1:]}" if start < DAY / 2 else note, "night"
                )
            if days is None:
                self.table.notes.add("Times of day that name no days hold on every day.")
            yield Weekly(days, start, end + DAY * (end <= start))

    def _on(self, date: Cell, time: Cell) -> Cell:
        """A cell of the date with this time of day, or with none."""
        if (seconds := dates.time_of_day(time.text)) is None:
            return time if time.text else date
        clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return date._replace(text=f"{date.text} {clock.zfill(8)}")

    def _window(self, row: Row, length: float | None) -> Window | None:
        table = self.table
        first, last, date, _, _, span, every = self._cells(row)
        if every.text and not (first.text or last.text):
            return None
        has_span = bool(span.text and not last.text)
        if date.text:
            first, last = self._on(date, first), self._on(date, last)
        is_open = not self.is_down and length is None and "to" not in table.columns and not has_span
        if not first.text or not (last.text or has_span or is_open):
            table.complain(last if first.text else first, "a window needs a start and an end")
            return None
        start = table.number(first)
        if has_span:
            end = None if (time := table.number(span)) is None else exact_sum([start or 0, time])
        else:
            # A sheet stores midnight as it does a bare date.
            is_exact = ":" in first.text and not table.grid.delimiter
            end = (
                table.number(last, kind=Kind.BEGIN if is_exact else Kind.END)
                if last.text
                else MAX_TIME
            )
            if is_exact and start is not None and end is not None and end <= start:
                end = table.number(last, kind=Kind.END)
        if start is None or end is None:
            return None
        if date.text and end < start and ":" in first.text:
            end = exact_sum([end, self._timing.of_seconds(DAY)])
        for cell, value, what in (
            (first, start, "start"),
            (span if has_span else last, end, "end"),
        ):
            if cause := number_problem(value, signed=not cell.text.startswith("-")):
                table.complain(cell, f"the window's {what} {cause}")
        if end < start or (end == start and self.is_down):
            when = "before it starts at" if end < start else "as soon as it starts, at"
            table.complain(
                last, f"the window ends at {last.text or show(end)}, {when} {first.text}"
            )
        elif length is not None and end > length:
            table.complain(last, f"the window ends at {show(end)}, past the cycle's {show(length)}")
        return (max(start, 0), end) if end > 0 else None

    def _times_of_day(self) -> Iterator[Times]:
        cells = self._of_day
        yield Times(Kind.SHIFT, "", "", cells, lambda text: self.table.place(cells[text]))
