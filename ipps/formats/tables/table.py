"""Settle which column is which, and hand out the rows below the header."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby

from ipps.errors import MOST_PROBLEMS_SHOWN, InputError, Problem
from ipps.formats.opening.grid import Row, letter
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import Notes, capital, listed, quoted
from ipps.formats.opening.numerals import (
    NEVER_CALCULATED,
    UNCALCULATED,
    NumberError,
    is_number,
)
from ipps.formats.opening.opened_files import ROWS_SHOWN, Excerpt
from ipps.formats.opening.options import MANY, Column, Columns, Offer, Options, Question, several
from ipps.formats.opening.times.durations import unit_in, unit_named
from ipps.formats.opening.times.timing import Kind, Timing
from ipps.formats.tables.columns import (
    column_name,
    find_column,
    is_plain_remark,
    left_out,
    speaks_of_total,
)
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import (
    Role,
    claims,
    header_key,
    header_words,
    machine_unit,
    pairs,
)
from ipps.formats.tables.measures import Cell, Measures, note_unknown_units
from ipps.formats.tables.other_rows import NAMES_UNITS, why_not_data
from ipps.formats.tables.predecessors import NOTHING
from ipps.model.limits import MAX_OPERATIONS
from ipps.model.validation import number_problem

__all__ = ["Cell", "ColumnsNeeded", "Table"]

_TIMED = ("time", "release", "due", "transport", "start", "end")
_IDS = ("id", "no", "nr", "number", "code")
_LARGE = 300_000  # characters


class ColumnsNeeded(Question):
    """The headers do not say which column is which. `missing` are roles that the rest may have."""

    def __init__(
        self,
        seen: str | Problem | Iterable[Problem],
        offers: Iterable[Offer] = (),
        missing: Sequence[str] = (),
    ) -> None:
        super().__init__(seen, offers)
        self.missing = missing


class Table:
    """The rows under a heading. It gathers the problems met, so that all are named at once."""

    def __init__(
        self,
        heading: Heading,
        roles: Mapping[str, Role],
        answers: Columns,
        notes: Notes,
        timing: Timing | None = None,
    ) -> None:
        """With `timing`, its times may have units or be dates. Without, they are plain numbers."""
        self.grid, self.notes, self.problems = heading.grid, notes, list[Problem]()
        self.header_row, self._roles, self.answers = heading.row.number, roles, answers
        self._first_header_row = self.header_row - heading.height + 1
        last = max(column for column, header in enumerate(heading.row.cells) if header)
        self.headers = heading.row.cells[: last + 1]
        # The columns that the user left out or made machines, and those that a reader does.
        self.marks = {self.find(c): role for role in MANY for c in several(answers, role)}
        if ignored := [self.shown(c) for c, role in self.marks.items() if role == "ignore"]:
            notes.add(f"These columns were left out, as asked: {listed(ignored, 40)}.")
        open_headers = ["" if c in self.marks else text for c, text in enumerate(self.headers)]
        found = claims(open_headers, roles) if self.marks else heading.claims
        self.columns = {role: columns[0] for role, columns in found.items()}
        # Several machine columns, each with its time column.
        self.pairs = pairs(open_headers) if "machine" not in answers else []
        answered = self._apply({role: answers[role] for role in answers if role not in MANY})
        if "uses" in self.columns:  # There may be several, so they are marked.
            self.marks |= dict.fromkeys(found["uses"], "uses")
            found = {role: columns for role, columns in found.items() if role != "uses"}
            del self.columns["uses"]
        self.rivals = {
            role: free
            for role, columns in found.items()
            if role not in answers and (free := [c for c in columns if c not in answered])
        }
        self.columns |= {role: columns[0] for role, columns in self.rivals.items()}
        if self.pairs:
            self.columns["machine"], self.columns["time"] = self.pairs[0]
        self.rivals = {
            role: columns
            for role, columns in self.rivals.items()
            if len(columns) > 1 and not (self.pairs and role in ("machine", "time"))
        }
        if "unit" in self.columns and "unit" not in answers and not self._names_units():
            del self.columns["unit"]  # It may be that of a quantity, or a department.
        self.further: list[Row] = []  # the rows of another table below this one
        self.used_above: Sequence[Row] = ()  # rows above the header that another reader takes
        self.ends_at: Callable[[Row, bool], bool] = lambda row, apart: False
        self.measures = Measures(self.grid, self.headers, self._measure, notes, timing)
        self.number_cells = self.measures.cells

    def question(
        self, cause: str, offers: Iterable[Offer] = (), missing: Sequence[str] = ()
    ) -> ColumnsNeeded:
        return ColumnsNeeded(
            Problem(self.grid.place(max(self.header_row, 1)), cause), offers, missing
        )

    def answer(self, meaning: str, **columns: int | Sequence[int] | None) -> Offer:
        """The offer to give these roles to these columns."""
        named: dict[str, Column | Sequence[Column] | None] = dict.fromkeys(columns)
        for role, given in columns.items():
            if given is not None:
                named[role] = (
                    self.name(given) if isinstance(given, int) else [*map(self.name, given)]
                )
        return Offer(meaning, Options(columns=named))

    def name(self, column: int) -> str:
        """What `find` knows a column by."""
        return column_name(self.headers, column)

    def shown(self, column: int) -> str:
        return quoted(self.headers[column]) if self.headers[column] else letter(column)

    def find(self, answer: Column) -> int:
        if (column := find_column(self.headers, answer)) is None:
            headers = listed([quoted(header) for header in self.headers if header])
            raise self.question(f"there is no column {quoted(answer)} among {headers}")
        return column

    def require(self, *roles: str) -> None:
        for role, columns in self.rivals.items():
            label = self._roles[role].label.lower()
            offers = (self.answer(f"as the {label}", **{role: column}) for column in columns[:5])
            rivals = listed(list(map(self.shown, columns)))
            raise self.question(f"{rivals} could each be the {role} column", offers)
        if missing := [role for role in roles if role not in self.columns]:
            headers = listed([quoted(header) for header in self.headers if header])
            cause = f"no column was recognised as {listed(missing)} among {headers}"
            free = [c for c in self.other_columns() if not is_plain_remark(self.headers[c])]
            free += [self.columns[role] for role in ("route", "family") if role in self.columns]
            offers = (
                self.answer("if it names the parts", part=c) for c in free[:5] if self._has_runs(c)
            )
            if missing == ["machine"]:
                typed = (c for c in free if "machine" in header_words(self.headers[c]))
                offers = (self.answer("if it names the machines", machine=c) for c in typed)
            if "time" in missing and "quantity" in self.columns:
                cause += "; ipps works out no time from pieces and a machine's speed"
            raise self.question(
                cause,
                offers if missing in (["part"], ["machine"]) else (),
                missing if len(free) >= len(missing) else (),
            )

    def _has_runs(self, column: int) -> bool:
        """True of a column in which each name heads some rows, and then never comes again."""
        runs = [text for text, _ in groupby(row.get(column) for row in self.top)]
        are_names = not all(map(is_number, runs)) or header_key(self.headers[column]).endswith(_IDS)
        return (
            (are_names or runs[:1] in (["0"], ["1"]))
            and "" not in runs
            and 1 < len(runs) == len(set(runs)) < len(self.top)
        )

    def other_columns(self) -> list[int]:
        """Those that have no role yet."""
        taken = {*self.columns.values(), *self.marks, *(c for pair in self.pairs for c in pair)}
        return [column for column in range(len(self.headers)) if column not in taken]

    def leave_out(self, columns: Sequence[int]) -> None:
        self.marks |= dict.fromkeys(columns, "ignore")
        self.columns = {role: c for role, c in self.columns.items() if c not in columns}
        if names := [self.shown(c) for c in columns if self.headers[c] or self.sample(c)]:
            self.notes.add(left_out(names))

    def excerpt(self, meaning: str) -> Excerpt:
        roles = dict.fromkeys(range(len(self.headers)), "") | self.marks
        roles |= {column: role for role, column in self.columns.items()}
        for machine, time in self.pairs:
            roles |= {machine: "machine", time: "time"}
        above = [row for row in self.grid.top if row.number <= self.header_row][-4:]
        rows = [*above, *self.top[:ROWS_SHOWN]]
        return Excerpt(meaning, rows, True, self.header_row, self.headers, roles)

    def sample(self, column: int) -> list[str]:
        return [text for row in self.top if (text := row.get(column)) not in ("", UNCALCULATED)]

    def rows(self) -> Iterator[Row]:
        """The data rows, without titles, comments, totals and repeats of the header."""
        timed = (self.headers[self.columns[role]] for role in _TIMED if role in self.columns)
        note_unknown_units(timed, self.notes)
        headless = any(
            is_number(self.headers[self.columns[role]])
            for role in ("time", "start")
            if role in self.columns
        )
        if headless:
            self.notes.add("The table has no header row, so its first row was read as data.")
        width, previous = len(self.headers), 0
        rows = self.grid.rows()
        for row in rows:
            if row.number < self._first_header_row:
                if row not in self.used_above:
                    self._skip(row, "stands above the header")
            elif row.number <= self.header_row and not headless:
                pass
            elif row.cells[:width] == self.headers and not headless:
                self._skip(row, "repeats the header")
            elif self.ends_at(row, row.number > previous + 1):
                self.further = [row, *rows]
            elif why := self._why_not_data(row, previous):
                self._skip(row, why)
                if why == NAMES_UNITS:
                    self.measures.column_units |= {
                        c: unit for c, t in enumerate(row.cells) if (unit := unit_named(t))
                    }
                continue
            elif any(row.cells[width:]):
                column = next(c for c in range(width, len(row.cells)) if row.cells[c])
                self.complain(
                    self.cell(row, column),
                    f"{quoted(row.cells[column])} has no header above it"
                    + ("; put a value that holds a comma in quotes" * (self.grid.delimiter == ",")),
                )
            else:
                if "unit" in self.columns:
                    self._keep_unit(row)
                yield row
            previous = row.number

    def refuse_if_too_long(self) -> None:
        """Count the operations of a large file first: reading it row by row takes seconds."""
        if len(self.grid.text) < _LARGE or not {"part", "operation"} <= self.columns.keys():
            return
        columns = self.columns["part"], self.columns["operation"]
        names = {
            (name_key(part), name_key(operation))
            for part, operation in self.grid.distinct(self.header_row, columns, 2 * MAX_OPERATIONS)
            if part not in ("", self.headers[columns[0]])
            and not speaks_of_total(part)
            and operation.strip("-=+:")
        }
        if len(names) > MAX_OPERATIONS:
            raise InputError(f"the table is past the limit of {MAX_OPERATIONS:,} operations")

    def cell(self, row: Row, column: int | str) -> Cell:
        position = column if isinstance(column, int) else self.columns.get(column)
        cell = Cell(row.get(position), row.number, position or 0)
        if cell.text == UNCALCULATED:
            self.complain(cell, NEVER_CALCULATED)
        return cell

    def place(self, cell: Cell) -> str:
        return self.grid.place(cell.row, cell.column)

    def number(self, cell: Cell, times: float = 1, kind: Kind | None = None) -> float | None:
        """The cell's number or time, so many `times`. Call it once `number_cells` is complete."""
        try:
            return self.measures.read(cell, times, kind)
        except NumberError as error:
            self.complain(cell, str(error))
            return None

    def agreed(self, cells: Sequence[Cell], what: str, times: float = 1) -> float | None:
        """The one time or weight that all of these cells give."""
        if (value := self.number(cells[0], times)) is None:
            return None
        if cause := number_problem(value, signed=what == "due"):
            self.complain(cells[0], f"the {what.replace('_', ' ')} {cause}")
        for cell in cells[1:]:
            is_same = cell.text == cells[0].text and not self.measures.row_units
            if not is_same and self.number(cell, times) not in (None, value):
                there = f"{cells[0].text} at {self.place(cells[0])}"
                self.complain(cell, f"the {what.replace('_', ' ')} is {cell.text} here but {there}")
        return value

    def _measure(self, column: int) -> tuple[Kind | None, str]:
        """The kind of a column's times, if it has times, and their unit."""
        header, mark = self.headers[column], self.marks.get(column)
        if mark in ("machine_time", "whole_route") or any(column == t for _, t in self.pairs):
            return Kind.WORK, machine_unit(header) if mark == "machine_time" else unit_in(header)
        role = next((role for role, own in self.columns.items() if own == column), "")
        return self._roles[role].kind if role else None, unit_in(header)

    def _names_units(self) -> bool:
        return any(unit_named(row.get(self.columns["unit"])) for row in self.grid.top)

    def _keep_unit(self, row: Row) -> None:
        cell = self.cell(row, "unit")
        if unit := unit_named(cell.text):
            self.measures.row_units[row.number] = unit
        elif cell.text.casefold() not in NOTHING:
            self.complain(cell, f"{quoted(cell.text)} is not a unit of time, such as min or h")

    def complain(self, cell: Cell, cause: str) -> None:
        self.problems.append(Problem(self.place(cell), cause))
        if len(self.problems) >= 10 * MOST_PROBLEMS_SHOWN:
            self.raise_problems()

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(dict.fromkeys(self.problems))

    def _apply(self, answers: Columns) -> dict[int, str]:
        taken: dict[int, str] = {}
        for role in answers:
            if role not in self._roles:
                known = ", ".join(name.replace("_", "-") for name in (*self._roles, MANY[0]))
                raise InputError(f"there is no role {quoted(role)}; use {known}")
            self.columns.pop(role, None)
            if len(given := several(answers, role)) > 1:
                raise InputError(f"only one column can be the {role}")
            for column in map(self.find, given):
                if taken.setdefault(column, role) != role or column in self.marks:
                    both = listed([self.marks.get(column, taken[column]), role])
                    raise self.question(f"column {letter(column)} cannot be both {both}")
                self.columns = {r: c for r, c in self.columns.items() if c != column}
                self.columns[role] = column
        return taken

    @cached_property
    def top(self) -> list[Row]:
        """The first data rows, to judge columns by."""
        rows, previous = [], self.header_row
        for row in self.grid.top:
            if row.number > self.header_row:
                if row.cells[: len(self.headers)] != self.headers:
                    if self.ends_at(row, row.number > previous + 1):
                        break
                    rows += [] if self._why_not_data(row, previous) else [row]
                previous = row.number
        return rows

    def _why_not_data(self, row: Row, previous: int) -> str:
        if "part" not in self._roles and row.get(self.columns.get("machine")):
            return ""  # A machine or a tool may have any name.
        return why_not_data(
            row, self.columns, previous == self.header_row, row.number > previous + 1
        )

    def _skip(self, row: Row, why: str) -> None:
        start = quoted(" ".join(filter(None, row.cells)))
        place = capital(self.grid.place(row.number))
        self.notes.add(f"{place} ({start}) {why}; such rows are not used.", why)
