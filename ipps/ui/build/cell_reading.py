"""Reading the names and numbers in a draft's cells, and noting what is wrong in each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ipps.errors import Problem
from ipps.formats.opening.notes import Notes
from ipps.formats.opening.numerals import NumberError, Numerals
from ipps.formats.tables.predecessors import NOTHING
from ipps.model.validation import name_problem, number_problem
from ipps.ui.build.draft import Draft, TableName
from ipps.ui.build.limits.time_cells import read_date
from ipps.ui.build.rows import Record

Cell = tuple[int, int]  # row and column, from 0
_CALLED = {
    "transport": "transport time",
    "setup": "set-up time",
    "cycle": "length of the cycle",
    "release": "release date",
    "due": "due date",
    "tardiness_weight": "tardiness weight",
    "earliness_weight": "earliness weight",
}


@dataclass(frozen=True)
class CellProblem:
    problem: Problem
    table: TableName | Literal["travel"] = "operations"
    cells: Sequence[Cell] = ()
    machine: int | None = None  # whose from-to table the cells are in


class CellReader:
    def __init__(self, draft: Draft) -> None:
        self._draft, self.problems = draft, list[CellProblem]()
        self.numerals = Numerals(Notes(), list)

    def records(self, table: TableName) -> Iterator[tuple[int, str, Record]]:
        records: Sequence[Record] = getattr(self._draft, table)
        uses = Counter(record.name for record in records)
        for row, record in enumerate(records):
            place = f"{table.removesuffix('s')} {record.name or f'in row {row + 1}'}"
            self.name(place, record.name, uses, table, (row, 0))
            yield row, place, record

    def name(self, place: str, name: str, uses: Counter[str], table: TableName, cell: Cell) -> None:
        repeated = f"the name is used {uses[name]} times" if uses[name] > 1 else None
        if cause := name_problem(name) or repeated:
            self.flag(place, cause, table, cell)

    def field(
        self, table: TableName, row: int, place: str, record: Record, key: str
    ) -> float | None:
        if (text := record.fields.get(key, "")).casefold() in NOTHING:
            return None
        cell = row, self._draft.columns(table).index(key)
        return self.number(text, place, _CALLED[key], table, cell)

    def number(
        self, text: str, place: str, what: str, table: TableName, cell: Cell
    ) -> float | None:
        value, cause = self.read(text, what)
        if cause:
            self.flag(place, cause, table, cell)
        return None if cause else value

    def read(self, text: str, what: str) -> tuple[float, str]:
        """The number, and what is wrong with it."""
        is_due, date = what == _CALLED["due"], None
        try:
            if is_due or what == _CALLED["release"]:
                date = read_date(self._draft.clock, text, day_ends=is_due)
            value = self.numerals.read(text) if date is None else date
        except NumberError as error:
            return 0, f"for the {what}, {error}"
        cause = number_problem(value, signed=is_due)
        if cause and date is not None and date < 0:
            cause = "is before the clock's start"
        return value or 0, f"the {what} {cause}" if cause else ""

    def flag(self, place: str, cause: str, table: TableName, *cells: Cell) -> None:
        self.problems.append(CellProblem(Problem(place, cause), table, cells))
