"""Try each further sheet as something that the table of operations is joined with."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import PurePath

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Grid, Row
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.opened_files import OpenedFiles
from ipps.formats.tables import joint_ids
from ipps.formats.tables.beside import finding
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.joining import operation_times, orders, side_by_side
from ipps.formats.tables.joining.relations import Relation, named
from ipps.formats.tables.joining.sources import Source


class Joins:
    """`heading` is that of the joined table, or of the main one if no other belongs to it."""

    def __init__(self, opened_files: OpenedFiles, heading: Heading) -> None:
        found, sheet = opened_files.found, heading.grid.sheet
        self.idle: list[str] = []  # machines that only products without an order need
        first = main = Source(opened_files, heading)
        others = [
            Source(opened_files, section.heading)
            for title, section in finding.further_sheets(opened_files).items()
            if title != sheet and not section.lists
        ]
        found.sheets[sheet], found.headers = None, {other.sheet: other.headers for other in others}
        others = [other for other in others if other.asked_key != ""]
        if stacked := side_by_side.stacked(heading, opened_files) or _stacked(main, others):
            main = main.as_joined(stacked)
        # The machines and the times may each have a table, and so may products and orders.
        steps: list[Callable[[Source, Source], Relation | None]] = [operation_times.joined] * 2
        steps += [operation_times.with_links, *[partial(orders.joined, idle=self.idle)] * 2]
        for join in steps:
            unused = (other for other in others if other.sheet not in found.sheets)
            if relation := next(filter(None, (join(main, other) for other in unused)), None):
                main = main.as_joined(relation)
        for title, key in opened_files.joins.items():
            if key and title not in found.joins:
                cause = f"its column {quoted(key)} joins it to no column of {quoted(sheet)}"
                raise InputError(Problem(f"sheet {title}", cause))
        self.heading, self.is_joined = main.heading, main is not first
        self.roles = main.relation.roles if self.is_joined else {}
        used = [each for each in (first, *others) if self.is_joined and each.sheet in found.sheets]
        self.further: list[tuple[Grid, list[Row]]] = [(s.heading.grid, s.further) for s in used]


def _stacked(main: Source, others: Sequence[Source]) -> Relation | None:
    """Tables of the same headers that name no part are one part each."""
    alike = [other for other in others if _header_keys(other) == _header_keys(main)]
    is_of_work = "operation" in main.roles or main.roles.keys() >= {"machine", "time"}
    if not (alike and is_of_work) or main.columns("part", "part_operation"):
        return None
    ids = [key for (key,) in main.keys(own)] if (own := main.columns("operation")[:1]) else []
    if "part" in main.opened_files.options.columns or joint_ids.parts_of(ids):
        return None
    found, records = main.opened_files.found, []
    for each in (main, *alike):
        grid, row = each.heading.grid, each.heading.row.number
        part = named(PurePath(each.sheet).stem if grid.delimiter else each.sheet, grid, row)
        records += [part + record for record in each.relation.records]
        found.sheets[each.sheet] = None
    found.joins |= {other.sheet: "one more part" for other in alike}
    sheets = listed([quoted(each.sheet) for each in (main, *alike)])
    found.notes.add(f"No column names the part, so {sheets} are one part each.")
    corner = named("part", main.heading.grid, main.heading.row.number)
    return Relation(corner + main.relation.header, records)


def _header_keys(source: Source) -> list[str]:
    return [name_key(header) for header in source.headers if header]
