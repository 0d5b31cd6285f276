"""Find the row, or the two rows, that head a table."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from ipps.formats.opening.grid import Grid, Row
from ipps.formats.tables.header_words import Role, claims, pairs

_WIDEST_HEADER = 1000


@dataclass(frozen=True)
class Heading:
    """A row that may be the header of a grid."""

    grid: Grid
    row: Row
    claims: dict[str, list[int]]
    height: int = 1

    @property
    def certain(self) -> bool:
        if len(self.claims) >= 3 or {"part", "operation"} <= self.claims.keys():
            return True
        return "part" in self.claims and bool(pairs(self.row.cells[:_WIDEST_HEADER]))


def find_heading(grids: Sequence[Grid], roles: Mapping[str, Role]) -> Heading | None:
    """The row with the most known headers, or else the first that is as wide as those below."""
    headings = [
        Heading(grid, row, claims(row.cells[:_WIDEST_HEADER], roles))
        for grid in grids
        for row in grid.top
        if row.filled > 1
    ]
    # A sentence is no header, even if it speaks of jobs and machines.
    headings = [h for h in headings if h.grid.delimiter != " " or _names_aligned_columns(h)]
    if not headings:
        return None
    if certain := [heading for heading in headings if heading.certain]:
        same_sheet = [h for h in certain if h.grid.sheet == certain[0].grid.sheet]
        return _with_second_row(max(same_sheet, key=lambda heading: len(heading.claims)), roles)
    grid = max((h.grid for h in headings), key=lambda grid: _usual_width(grid)[::-1])
    rows = [heading for heading in headings if heading.grid is grid]
    return next((h for h in rows if h.row.filled >= _usual_width(grid)[0]), rows[0])


def _names_aligned_columns(heading: Heading) -> bool:
    below = [row for row in heading.grid.top if row.number > heading.row.number]
    fits = all(row.filled <= heading.row.filled for row in below[:1])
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
