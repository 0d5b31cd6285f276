"""Find the row, or the two rows, that head a table."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, zip_longest

from ipps.errors import InputError
from ipps.formats.opening.grid import Grid, Row, first_rows, letter, split_grids
from ipps.formats.tables.header_words import Role, claims, pairs

_WIDEST_HEADER = 1000
_COMMENT = re.compile(r"(#|%|//).*\w \w")
_ONE_JOB = re.compile(r"[^\W\d]* ?\d")


@dataclass(frozen=True)
class Heading:
    """A row that may be the header of a grid."""

    grid: Grid
    row: Row
    claims: dict[str, list[int]]
    height: int = 1

    @property
    def certain(self) -> bool:
        return len(self.claims) >= 3 or self.lists_operations

    @property
    def lists_operations(self) -> bool:
        """False of a table of machines or of due dates, which may stand beside the operations."""
        named = self.claims.keys()
        if {"part", "operation"} <= named:
            return True
        for column in self.claims.get("part_operation", ()):
            # Above J1, 'Job/Operation' is the corner of a matrix.
            below = (row.get(column) for row in self.grid.top if row.number > self.row.number)
            if not _ONE_JOB.fullmatch(next(below, "")):
                return True
        if {"machine", "time"} <= named and named & {"part", "operation", "step"}:
            return True
        return "part" in named and bool(pairs(self.row.cells[:_WIDEST_HEADER]))


def find_heading(grids: Sequence[Grid], roles: Mapping[str, Role]) -> Heading | None:
    """The row with the most known headers, or else the first that is as wide as those below."""
    if heading := _best_heading(grids, roles):
        return heading
    is_sheet = grids and not (grids[0].delimiter or grids[0].keys)
    return _best_heading(split_grids(grids[0]), roles) if is_sheet else None


def heading_at(grids: Sequence[Grid], roles: Mapping[str, Role], number: int) -> Heading:
    """The header that the user named. With 0 there is none, and the columns go by their letters."""
    headings = []
    for grid in grids:
        top = first_rows(dropwhile(lambda row: row.number < number, _rows_of(grid, number)))
        if top and number == 0:
            letters = list(map(letter, range(max(len(row.cells) for row in top))))
            header = Row(top[0].number if starts_with_counts(top) else 0, letters)
            headings.append((top[0].filled, Heading(grid, header, {}, height=0)))
        elif top and top[0].number == number:
            above = [row for row in grid.top if row.number < number]
            found = claims(top[0].cells[:_WIDEST_HEADER], roles)
            headings.append((top[0].filled, Heading(replace(grid, top=above + top), top[0], found)))
    if not headings:
        raise InputError(f"row {number} is empty, so it cannot be the header")

    def rank(pair: tuple[int, Heading]) -> tuple[bool, bool, int]:
        filled, heading = pair
        return heading.lists_operations, filled > 1 and heading.grid.delimiter != " ", filled > 1

    return max(headings, key=rank)[1]


def starts_with_counts(rows: Sequence[Row]) -> bool:
    """True where two whole numbers, as of jobs and machines, stand above wider rows."""
    is_narrow = len(rows) > 1 and rows[0].filled == 2 < min(row.filled for row in rows[1:])
    return is_narrow and "".join(rows[0].cells).isdigit()


def _rows_of(grid: Grid, number: int) -> Iterable[Row]:
    return grid.top if grid.top and number <= grid.top[len(grid.top) // 2].number else grid.rows()


def _best_heading(grids: Sequence[Grid], roles: Mapping[str, Role]) -> Heading | None:
    headings = [
        Heading(grid, row, claims(row.cells[:_WIDEST_HEADER], roles))
        for grid in grids
        for row in grid.top[: 1 if grid.keys else None]
        if row.filled > 1
    ]
    # A sentence is no header, even if it speaks of jobs and machines.
    headings = [h for h in headings if h.grid.delimiter != " " or _names_aligned_columns(h)]
    headings = [h for h in headings if h.claims or not _COMMENT.match(h.row.cells[0])]
    if not headings:
        return None
    if certain := [heading for heading in headings if heading.certain]:
        certain = [heading for heading in certain if heading.lists_operations] or certain
        same_sheet = [h for h in certain if h.grid.sheet == certain[0].grid.sheet]
        return _with_second_row(max(same_sheet, key=lambda heading: len(heading.claims)), roles)
    grid = max((h.grid for h in headings), key=lambda grid: _usual_width(grid)[::-1])
    rows = [heading for heading in headings if heading.grid is grid]
    width = _usual_width(grid)[0]
    # A header's corner cell may be blank.
    return next((h for h in rows if h.row.filled + (not h.row.cells[0]) >= width), rows[0])


def _names_aligned_columns(heading: Heading) -> bool:
    below = [row for row in heading.grid.top if row.number > heading.row.number]
    fits = all(row.filled <= heading.row.filled for row in below[:1])
    if heading.grid.aligned:  # Its rows must be cut as cleanly as its header.
        cells = (cell for row in below[:5] for cell in row.cells)
        fits = fits and not any(" " in cell and cell[0].isdigit() for cell in cells)
        fits = fits and any(row.filled == heading.row.filled for row in below)
    return heading.certain and fits and [0] in heading.claims.values()


def _usual_width(grid: Grid) -> tuple[int, int]:
    """The commonest number of filled cells in a row, and how many cells such rows hold."""
    widths = Counter(row.filled for row in grid.top if row.filled > 1)
    return max(((width, width * count) for width, count in widths.items()), key=lambda w: w[1])


def _with_second_row(heading: Heading, roles: Mapping[str, Role]) -> Heading:
    """As in papers, 'Processing time' may span the machines, which are named in the next row."""
    first = heading.row
    second = next((row for row in heading.grid.top if row.number == first.number + 1), None)
    naming = [*heading.claims.get("part", []), *heading.claims.get("operation", [])]
    if not second or any(second.get(column) for column in naming):
        return heading
    if second.filled < 2 or all(first.get(c) for c, text in enumerate(second.cells) if text):
        return heading
    cells = [
        below or above for above, below in zip_longest(first.cells, second.cells, fillvalue="")
    ]
    return Heading(heading.grid, Row(second.number, cells), claims(cells, roles), height=2)
