"""A table as rows of tidy text, from CSV or from a sheet, and how its cells are named."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import groupby, islice, takewhile, zip_longest
from operator import itemgetter
from typing import NamedTuple

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.opening.text import tidy, unguard

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384  # as in a spreadsheet
DELIMITERS = ",;\t| "
_TOP_ROWS = 40
_SAMPLE_LENGTH = 100_000
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_ONE_CELL = re.compile(r'^(?:"((?:[^"\n]++|"")*+)"|([^;"\n]*+));*+$', re.MULTILINE)
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


class Row(NamedTuple):
    number: int
    cells: list[str]

    def get(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


@dataclass(frozen=True)
class Grid:
    """`rows()` yields the rows that hold something; `top` are the first few of them."""

    rows: Callable[[], Iterator[Row]]
    top: list[Row]
    delimiter: str = ""  # empty for a sheet
    sheet: str = ""
    text: str = ""  # of a file that is not a workbook
    keys: Sequence[str] = ()  # of JSON records, which stand under them from row 2 on
    prefix: str = ""  # of a place, where that must name its sheet or file
    aligned: bool = False  # cut where two or more spaces stand
    origin: Callable[[int, int | None], str] | None = None  # the places of one made from others

    def of(self, rows: Sequence[Row]) -> "Grid":
        """A grid of these rows, which stand where they do in this one."""
        return replace(self, rows=rows.__iter__, top=list(rows[:_TOP_ROWS]), text="")

    def turned(self) -> "Grid":
        """On its side: each column is a row."""
        rows = list(islice(self.rows(), MAX_COLUMNS))
        columns = zip_longest(*(row.cells for row in rows), fillvalue="")
        turned = [Row(n, list(cells)) for n, cells in enumerate(columns, 1) if any(cells)]

        def origin(row: int, column: int | None) -> str:
            if column is None or column >= len(rows):
                return f"{self.prefix}column {letter(row - 1)}"
            return self.place(rows[column].number, row - 1)

        return replace(self.of(turned), origin=origin)

    def distinct(self, below: int, columns: Sequence[int], most: int) -> list[tuple[str, ...]]:
        """Up to `most` fillings of two columns above the first empty row. It is fast."""
        lines = map(itemgetter(0), islice(_LINE.finditer(self.text), below, None))
        width, found = max(columns), dict[tuple[str, ...], None]()
        with suppress(csv.Error):
            rows = csv.reader(lines, delimiter=self.delimiter or ",", skipinitialspace=True)
            full = (row for row in takewhile(any, rows) if len(row) > width)
            for cells, _ in groupby(map(itemgetter(*columns), full)):
                found[cells] = None
                if len(found) == most:
                    break
        return [tuple(map(_clean, cells)) for cells in found]

    def place(self, row: int, column: int | None = None) -> str:
        if self.origin:
            return self.origin(row, column)
        if self.keys:
            place = f"record {row - 1}" if row > 1 else "the keys"
            place += "" if column is None else f", {quoted(self.keys[column])}"
        elif self.delimiter:
            place = f"line {row}" if column is None else f"line {row}, column {letter(column)}"
        else:
            place = f"row {row}" if column is None else f"cell {letter(column)}{row}"
        return self.prefix + place


def letter(column: int) -> str:
    """A spreadsheet's name for the column at this position from 0."""
    rest, last = divmod(column, 26)
    return (letter(rest - 1) if rest else "") + chr(ord("A") + last)


def first_rows(rows: Iterator[Row]) -> list[Row]:
    return list(islice(rows, _TOP_ROWS))


def text_grids(text: str, notes: Notes) -> list[Grid]:
    """The text cut at each delimiter that it may have. The header decides between them."""
    if was_one_column := _saved_as_one_column(text[:_SAMPLE_LENGTH]):
        text = _ONE_CELL.sub(lambda line: line[2] or (line[1] or "").replace('""', '"'), text)
    sample = text[:_SAMPLE_LENGTH]
    declared = _DECLARED.match(sample)
    delimiters = [d for d in DELIMITERS if (d == declared[1] if declared else d in sample)]
    grids = [_text_grid(text, sample, d, skip=1 if declared else 0) for d in delimiters or ","]
    if " " in delimiters and "  " in sample and "\t" not in sample:
        # In a printed table a header such as 'job id' has a space of its own.
        top = first_rows(_text_rows(_tabbed(sample), "\t", 0, strict=False))
        aligned = Grid(lambda: _text_rows(_tabbed(text), "\t", 0, strict=True), top, " ")
        grids.insert(-1, replace(aligned, aligned=True))

    def noted(rows: Callable[[], Iterator[Row]]) -> Iterator[Row]:
        notes.add("Each line was saved as a single cell, and was cut into its columns again.")
        return rows()

    return [replace(g, rows=partial(noted, g.rows)) for g in grids] if was_one_column else grids


def split_grids(sheet: Grid) -> list[Grid]:
    """A sheet in which lines of CSV stand in one column, cut at each delimiter."""

    def cut(rows: Iterable[Row], delimiter: str) -> Iterator[Row]:
        for number, cells in rows:
            pieces = _text_rows(delimiter.join(cells), delimiter, 0, strict=False)
            yield from (Row(number, piece.cells) for piece in pieces)

    def grid(delimiter: str) -> Grid:
        top = list(cut(sheet.top, delimiter))
        return Grid(lambda: cut(sheet.rows(), delimiter), top, delimiter, sheet.sheet)

    return [grid(delimiter) for delimiter in ",;"]


def _saved_as_one_column(sample: str) -> bool:
    """What a spreadsheet makes of a CSV file whose delimiter it did not expect."""
    lines = [line for line in sample.split("\n", _TOP_ROWS)[:-1] if line.strip(";")]
    wrapped = any(line.startswith('"') or line.endswith(";") for line in lines[:1])
    return wrapped and all(_ONE_CELL.fullmatch(line) for line in lines)


def _text_grid(text: str, sample: str, delimiter: str, skip: int) -> Grid:
    top = first_rows(_text_rows(sample, delimiter, skip, strict=False))
    return Grid(lambda: _text_rows(text, delimiter, skip, strict=True), top, delimiter, text=text)


def _tabbed(text: str) -> str:
    return re.sub(" {2,}", "\t", re.sub("(?m)^ +", "", text))


def _clean(cell: str) -> str:
    return unguard(tidy(cell))


def _text_rows(text: str, delimiter: str, skip: int, strict: bool) -> Iterator[Row]:
    ran_out = False

    def lines() -> Iterator[str]:
        nonlocal ran_out
        for number, found in enumerate(islice(_LINE.finditer(text), skip, None), skip + 1):
            if strict and (number > MAX_ROWS or found[0].count(delimiter) > MAX_COLUMNS):
                cause = f"it is past the limit of {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns"
                raise InputError(Problem(f"line {number}", cause))
            yield found[0]
        ran_out = True

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    number, clean = skip + 1, lru_cache(maxsize=4096)(_clean)
    try:
        for cells in reader:
            if ran_out and strict:
                raise InputError(Problem(f"line {number}", "a quotation mark is never closed"))
            if any(cells) and any(cells := list(map(clean, cells))):
                yield Row(number, cells)
            number = skip + reader.line_num + 1
    except csv.Error:
        if strict:
            cause = "a cell is far too long; is a quotation mark never closed?"
            raise InputError(Problem(f"line {number}", cause)) from None
