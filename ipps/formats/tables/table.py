"""Settle which column is which, and hand out the rows below the header."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ipps.errors import MOST_PROBLEMS_SHOWN, InputError, Problem
from ipps.formats.opening.grid import Row, letter
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.numerals import NumberError, Numerals, is_number
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import Role, is_unit, pairs, unit
from ipps.model.limits import MAX_OPERATIONS
from ipps.model.validation import number_problem

# A role's column, by its header, its letter or its position from 0. None: there is no such column.
Columns = Mapping[str, str | int | None]

_MAIN = ("part", "operation", "machine", "time")
_TOTAL = re.compile(r"(grand |sub)?(total|totals|sum|summe|gesamt|جمع|مجموع):?", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}.*|.*\d:\d\d.*|\d{1,2}-[A-Za-z]{3}")
_WITH_UNIT = re.compile(r"[\d.,]+ ?[^\W\d]+\.?")
_LARGE = 300_000  # characters
_RULE = re.compile(r"[-=+:| ]*[-=]{3}[-=+:| ]*")  # as under the header of a Markdown table


class ColumnsNeeded(InputError):
    """The headers do not say which column is which. It holds what is needed to ask."""

    def __init__(
        self,
        problems: str | Problem | Sequence[Problem],
        headers: Sequence[str] = (),
        sample: Sequence[Sequence[str]] = (),
        guesses: Mapping[str, int] | None = None,
    ) -> None:
        super().__init__(problems)
        self.headers, self.sample, self.guesses = headers, sample, guesses or {}


class Cell(NamedTuple):
    text: str
    row: int
    column: int


class Table:
    """The rows under a heading. It gathers the problems met, so that all are named at once."""

    def __init__(
        self, heading: Heading, roles: Mapping[str, Role], answers: Columns, notes: Notes
    ) -> None:
        self.grid, self.notes, self.problems = heading.grid, notes, list[Problem]()
        self.header_row, self._roles = heading.row.number, roles
        self._first_header_row = self.header_row - heading.height + 1
        last = max(column for column, header in enumerate(heading.row.cells) if header)
        self.headers = heading.row.cells[: last + 1]
        self.columns = {role: columns[0] for role, columns in heading.claims.items()}
        self._apply(answers)
        # Several machine columns, each with its time column.
        self.pairs = pairs(self.headers) if "machine" not in answers else []
        settled = {*answers}
        if self.pairs:
            self.columns["machine"], self.columns["time"] = self.pairs[0]
            settled |= {"machine", "time"}
        for role, columns in heading.claims.items():
            if len(columns) > 1 and role not in settled and role in self.columns:
                rivals = listed([quoted(self.headers[column]) for column in columns])
                raise self.question(f"{rivals} could each be the {role} column")
        self.number_cells: list[Cell] = []
        self._numerals = Numerals(
            notes,
            lambda: (cell.text for cell in self.number_cells),
            usual_mark="," if self.grid.delimiter == ";" else ".",  # as spreadsheets pair them
        )

    def question(self, cause: str) -> ColumnsNeeded:
        below = self._top_of_body()[:5]
        sample = [[row.get(column) for column in range(len(self.headers))] for row in below]
        problem = Problem(self.grid.place(self.header_row), cause)
        return ColumnsNeeded(problem, self.headers, sample, self.columns)

    def require(self, *roles: str) -> None:
        if missing := [role for role in roles if role not in self.columns]:
            headers = listed([quoted(header) for header in self.headers if header])
            raise self.question(f"no column was recognised as {listed(missing)} among {headers}")

    def other_columns(self) -> list[int]:
        return [
            column for column in range(len(self.headers)) if column not in self.columns.values()
        ]

    def leave_out(self, columns: Sequence[int]) -> None:
        names = [
            quoted(self.headers[column]) if self.headers[column] else letter(column)
            for column in columns
            if self.headers[column] or any(row.get(column) for row in self._top_of_body())
        ]
        if names:
            self.notes.add(f"Warning: these columns are not used: {listed(names)}.")

    def sample(self, column: int) -> list[str]:
        return [text for row in self._top_of_body() if (text := row.get(column))]

    def rows(self) -> Iterator[Row]:
        """The data rows, without titles, comments, totals and repeats of the header."""
        self._note_units()
        headless = any(
            is_number(self.headers[self.columns[role]])
            for role in ("time", "start")
            if role in self.columns
        )
        if headless:
            self.notes.add("The table has no header row, so its first row was read as data.")
        width, previous = len(self.headers), 0
        for row in self.grid.rows():
            if row.number < self._first_header_row:
                self._skip(row, "stands above the header")
            elif row.number <= self.header_row and not headless:
                pass
            elif row.cells[:width] == self.headers and not headless:
                self._skip(row, "repeats the header")
            elif why := self._why_not_data(row, previous):
                self._skip(row, why)
                continue
            elif any(row.cells[width:]):
                column = next(c for c in range(width, len(row.cells)) if row.cells[c])
                self.complain(
                    self.cell(row, column),
                    f"{quoted(row.cells[column])} has no header above it"
                    + ("; put a value that holds a comma in quotes" * (self.grid.delimiter == ",")),
                )
            else:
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
            and not _TOTAL.fullmatch(part)
            and operation.strip("-=+:")
        }
        if len(names) > MAX_OPERATIONS:
            raise InputError(f"the table is past the limit of {MAX_OPERATIONS:,} operations")

    def cell(self, row: Row, column: int | str) -> Cell:
        position = column if isinstance(column, int) else self.columns.get(column)
        return Cell(row.get(position), row.number, position or 0)

    def place(self, cell: Cell) -> str:
        return self.grid.place(cell.row, cell.column)

    def number(self, cell: Cell) -> float | None:
        """The cell's number. Call it once `number_cells` is complete."""
        try:
            return self._numerals.read(cell.text)
        except NumberError as error:
            hint = ""
            if _DATE.fullmatch(cell.text[:40]):
                hint = "; it looks like a date or a clock time, but times here are plain numbers"
            elif _WITH_UNIT.fullmatch(cell.text[:40]):
                hint = "; give all times in one unit, and leave its name out"
            self.complain(cell, f"{error}{hint}")
            return None

    def agreed(self, cells: Sequence[Cell], what: str) -> float | None:
        """The one time or weight that all of these cells give."""
        if (value := self.number(cells[0])) is None:
            return None
        if cause := number_problem(value):
            self.complain(cells[0], f"the {what.replace('_', ' ')} {cause}")
        for cell in cells[1:]:
            if cell.text != cells[0].text and self.number(cell) not in (None, value):
                there = f"{cells[0].text} at {self.place(cells[0])}"
                self.complain(cell, f"the {what.replace('_', ' ')} is {cell.text} here but {there}")
        return value

    def complain(self, cell: Cell, cause: str) -> None:
        self.problems.append(Problem(self.place(cell), cause))
        if len(self.problems) >= 10 * MOST_PROBLEMS_SHOWN:
            self.raise_problems()

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(self.problems)

    def _apply(self, answers: Columns) -> None:
        taken: dict[int, str] = {}
        for role, answer in answers.items():
            if role not in self._roles:
                raise InputError(f"there is no role {quoted(role)}; use {', '.join(self._roles)}")
            self.columns.pop(role, None)
            if answer is None or answer == "":
                continue
            column = self._find_column(answer)
            if taken.setdefault(column, role) != role:
                both = listed([self._roles[name].label.lower() for name in (taken[column], role)])
                raise self.question(f"column {letter(column)} cannot be both {both}")
            self.columns = {r: c for r, c in self.columns.items() if c != column} | {role: column}

    def _find_column(self, answer: str | int) -> int:
        positions = range(len(self.headers))
        if isinstance(answer, int):
            matches = [answer] if answer in positions else []
        else:
            matches = [c for c in positions if name_key(self.headers[c]) == name_key(answer)]
            matches += [c for c in positions if letter(c) == answer.upper()]
        if not matches:
            raise self.question(f"there is no column {quoted(answer)}")
        return matches[0]

    def _top_of_body(self) -> list[Row]:
        return [row for row in self.grid.top if row.number > self.header_row]

    def _why_not_data(self, row: Row, previous: int) -> str:
        first = next(filter(None, row.cells))
        part, operation, machine, time = map(row.get, map(self.columns.get, _MAIN))
        if first[0] in "-=+:" and part and _RULE.fullmatch("|".join(row.cells)[:1000]):
            return "is a rule"
        if part and operation and machine:
            return ""
        summed = operation in ("", first) or is_number(operation)
        if _TOTAL.fullmatch(first) and summed and (not machine or (machine == first and time)):
            return "is a total"
        if previous == self.header_row and not (part or machine) and all(map(is_unit, row.cells)):
            return "names units"
        apart = row.number > previous + 1 or first.startswith("#")
        at_left = any(row.cells[: min(self.columns.values(), default=0) + 1])
        if at_left and row.filled == 1 and " " in first and (apart or first.count(" ") > 2):
            return "is a remark"
        return ""

    def _skip(self, row: Row, why: str) -> None:
        start = quoted(" ".join(filter(None, row.cells)))
        place = self.grid.place(row.number).capitalize()
        self.notes.add(f"{place} ({start}) {why}; such rows are not used.", why)

    def _note_units(self) -> None:
        timed = ("time", "release", "due", "transport", "start", "end")
        units = {unit(self.headers[self.columns[role]]) for role in timed if role in self.columns}
        if len(units := units - {""}) > 1:
            shown = listed(sorted(map(quoted, units)))
            self.notes.add(f"Warning: the headers name the units {shown}; none was converted.")
