"""What the numbers in a table's cells measure: the kind of each column's times, and their unit."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ipps.formats.opening.grid import Grid
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.numerals import Numerals
from ipps.formats.opening.times.durations import unit_in
from ipps.formats.opening.times.timing import Kind, Times, Timing
from ipps.formats.tables.header_words import unknown_unit

_POINT_FOR_COLON = re.compile(r"\b(?:(hh?)[.,]mm|mm?[.,]ss)\b", re.IGNORECASE)


class Cell(NamedTuple):
    text: str
    row: int
    column: int


class Measures:
    """`of_column` gives a column's kind and the unit in its header, once its role is settled."""

    def __init__(
        self,
        grid: Grid,
        headers: Sequence[str],
        of_column: Callable[[int], tuple[Kind | None, str]],
        notes: Notes,
        timing: Timing | None,
    ) -> None:
        self._grid, self._headers, self._of_column, self._timing = grid, headers, of_column, timing
        self.cells: list[Cell] = []  # all that hold numbers or times
        self.column_units: dict[int, str] = {}  # where something but the header names them
        self.row_units: dict[int, str] = {}
        self._columns: dict[int, tuple[Kind | None, str]] = {}
        self._values: dict[tuple[object, ...], float] = {}
        self._numerals = Numerals(
            notes,
            lambda: (cell.text for cell in self.cells),
            usual_mark="," if grid.delimiter == ";" else ".",  # as spreadsheets pair them
        )
        if timing:
            timing.watch(self._times)

    def read(self, cell: Cell, times: float, kind: Kind | None) -> float:
        key = cell.text, cell.column, times, kind, self.row_units.get(cell.row)
        if key not in self._values:
            own, unit = self._measure(cell)
            if self._timing and (kind := kind or own):
                value = self._timing.read(self._text(cell), kind, unit, self._numerals, times)
            else:
                value = self._numerals.read(cell.text)
            self._values[key] = self._timing.rounded(value) if self._timing else value
        return self._values[key]

    def _text(self, cell: Cell) -> str:
        """Under 'h.mm', 1.3 is 1:30."""
        form = _POINT_FOR_COLON.search(self._headers[cell.column][:80])
        if not (form and (found := re.fullmatch(r"(\d{1,9})(?:[.,](\d+))?", cell.text))):
            return cell.text
        whole, rest = int(found[1]), (found[2] or "").ljust(2, "0")
        return f"{whole}:{rest}h" if form[1] else f"{whole // 60}:{whole % 60:02}:{rest}"

    def _measure(self, cell: Cell) -> tuple[Kind | None, str]:
        """A column of units speaks of the row's work, and of its other durations that name none."""
        if cell.column not in self._columns:
            kind, unit = self._of_column(cell.column)
            self._columns[cell.column] = kind, unit or self.column_units.get(cell.column, "")
        kind, unit = self._columns[cell.column]
        if own := self.row_units.get(cell.row):
            return kind, own if kind is Kind.WORK or (kind is Kind.SPAN and not unit) else unit
        return kind, unit

    def _times(self) -> Iterator[Times]:
        rows = self.row_units
        distinct = {(c.column, c.text, rows.get(c.row)): c for c in reversed(self.cells)}
        groups: dict[tuple[int, Kind, str], dict[str, Cell]] = {}
        for cell in sorted(distinct.values(), key=lambda cell: cell.row):
            kind, unit = self._measure(cell)
            if kind:
                groups.setdefault((cell.column, kind, unit), {}).setdefault(self._text(cell), cell)
        for (column, kind, unit), cells in groups.items():
            yield Times(kind, unit, self._headers[column], cells, partial(self._place, cells))

    def _place(self, cells: Mapping[str, Cell], text: str) -> str:
        return self._grid.place(cells[text].row, cells[text].column)


def note_unknown_units(headers: Iterable[str], notes: Notes) -> None:
    units = {header: unit_in(header) or unknown_unit(header) for header in headers}
    unknown = {unit for header, unit in units.items() if unit and not unit_in(header)}
    if unknown and len(named := set(units.values()) - {""}) > 1:
        shown, odd = (listed(sorted(map(quoted, each))) for each in (named, unknown))
        why = f"{odd} is no unit of time that ipps can convert"
        notes.add(f"Warning: the headers name the units {shown}; {why}.")
