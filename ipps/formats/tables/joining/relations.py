"""A table that is put together from others, and still knows where each of its cells stands."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ipps.formats.opening.grid import Grid, Row
from ipps.formats.opening.times.durations import unit_in
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import INSTANCE_ROLES, claims
from ipps.formats.tables.table import Table

Spot = tuple[Grid, int, int | None]  # a cell by its row and column, or a whole row


@dataclass(slots=True)
class Record:
    """`origins` has, for each run of cells, its row in a grid and the columns there."""

    cells: list[str]
    origins: tuple[tuple[Grid, int, Sequence[int | None]], ...]

    def __add__(self, other: "Record") -> "Record":
        return Record(self.cells + other.cells, self.origins + other.origins)

    def only(self, columns: Sequence[int]) -> "Record":
        if len(self.origins) == 1:
            [(grid, row, own)] = self.origins
            origins: list[tuple[Grid, int, Sequence[int | None]]] = [
                (grid, row, [own[c] for c in columns])
            ]
        else:
            spots = self._spots()
            origins = [(spots[c][0], spots[c][1], [spots[c][2]]) for c in columns]
        return Record([self.cells[c] for c in columns], tuple(origins))

    def place(self, column: int | None = None) -> str:
        spots = self._spots()
        grid, row, own = spots[-1 if column is None else min(column, len(spots) - 1)]
        return grid.place(row, None if column is None else own)

    def _spots(self) -> list[Spot]:
        return [(grid, row, column) for grid, row, columns in self.origins for column in columns]


@dataclass
class Relation:
    """`roles` are those that the headers alone would not give."""

    header: Record
    records: list[Record]
    roles: dict[str, int] = field(default_factory=dict)

    def fill_down(self, columns: Iterable[int]) -> None:
        for column in columns:
            above = ""
            for record in self.records:
                above = record.cells[column] = record.cells[column] or above

    def heading(self, like: Grid) -> Heading:
        records = [self.header, *self.records]
        rows = [Row(number, record.cells) for number, record in enumerate(records, 1)]
        grid = replace(like.of(rows), origin=lambda row, column: records[row - 1].place(column))
        return Heading(grid, rows[0], claims(rows[0].cells, INSTANCE_ROLES))


def cells_of(grid: Grid, row: Row, columns: Sequence[int]) -> Record:
    return Record([row.get(column) for column in columns], ((grid, row.number, columns),))


def named(name: str, grid: Grid, row: int, column: int | None = None) -> Record:
    """A cell that the file does not have, and the place that it comes from."""
    return Record([name], ((grid, row, (column,)),))


def relation_of(table: Table) -> Relation:
    columns = range(len(table.headers))
    records = [cells_of(table.grid, row, columns) for row in table.rows()]
    table.raise_problems()
    units = table.measures.column_units
    headers = [
        f"{header} ({units[c]})" if c in units and not unit_in(header) else header
        for c, header in enumerate(table.headers)
    ]
    return Relation(cells_of(table.grid, Row(table.header_row, headers), columns), records)
