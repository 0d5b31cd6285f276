"""All of the tables beside the operations: gathered before any time is read, and added after."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Grid, Row
from ipps.formats.opening.notes import capital, quoted
from ipps.formats.opening.opened_files import OpenedFiles
from ipps.formats.opening.options import MANY, Columns, Question, several
from ipps.formats.opening.times.durations import unit_named
from ipps.formats.opening.times.timing import Written
from ipps.formats.tables.beside import calendars, finding, from_to, resources
from ipps.formats.tables.beside.finding import Lists, Section
from ipps.formats.tables.beside.machine_list import MachineList
from ipps.formats.tables.beside.machine_tables import MachineTable
from ipps.formats.tables.beside.part_tables import PartTable, lists_parts
from ipps.formats.tables.beside.windows import Windows
from ipps.formats.tables.beside.words import CLOCK_ROLES, LIST_ROLES, TRAVEL
from ipps.formats.tables.columns import find_column
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import INSTANCE_ROLES, claims
from ipps.formats.tables.table import Cell, Table
from ipps.model.instance import Instance, Machine, Part, Resource

ROLES = LIST_ROLES.keys() - INSTANCE_ROLES.keys()  # those that only these tables have
_DISTANCES = "it holds distances, and ipps needs the times that travel takes"


class SideTables:
    """`taken` are the sheets that hold the operations. Only a table of those has `everything`."""

    def __init__(
        self, opened_files: OpenedFiles, taken: Collection[str], everything: bool = True
    ) -> None:
        self._opened_files, self._found = opened_files, opened_files.found
        self._lists: list[MachineTable] = []
        self._windows: list[Windows] = []
        self._from_to: list[from_to.FromTo] = []
        self._parts: list[PartTable] = []
        self._everything = everything
        self._has_uses = False
        for sheet, first in finding.further_sheets(opened_files).items():
            if not first.lists and opened_files.joins.get(sheet) != "":
                self.add_clock_above(first.heading)
            if first.lists:
                self._found.headers[sheet] = ()
            if sheet in taken or opened_files.joins.get(sheet) == "":
                continue
            if first.lists and first.grid.origin:  # It lies on its side.
                self._add(first)
            elif first.lists is Lists.FROM_TO and not everything:
                if TRAVEL.search(" ".join([first.title, *first.heading.row.cells])):
                    self._add(first)
            elif first.lists:
                self.add(first.grid, first.grid.rows(), sheet)
            elif finding.is_of_distances(first) and not lists_parts(first.heading):
                self._found.notes.add(f"Warning: {quoted(sheet)} is not used, since {_DISTANCES}.")
            elif everything and lists_parts(first.heading):
                self._parts.append(PartTable(first.heading, self._found.timing))

    def add(self, grid: Grid, rows: Iterable[Row], title: str) -> None:
        for section in finding.sections(grid, rows, title):
            self._add(section)

    def add_clock_above(self, heading: Heading) -> None:
        if rows := finding.clock_above(heading):
            self._read_clock(heading.grid.of(rows))

    def resource_names(self) -> list[str]:
        return [name for each in self._lists for name in each.resource_names()]

    def capacities(self, machines: MachineList, main: Table) -> Iterator[tuple[Table, Cell, int]]:
        self._has_uses, used = True, resources.items_in(main)
        for each in self._lists:
            yield from ((each.table, *found) for found in each.capacities(machines, used))
            each.table.raise_problems()

    def instance(
        self,
        machines: Sequence[Machine],
        parts: Sequence[Part],
        shared: Sequence[Resource] = (),
        idle: Iterable[str] = (),
    ) -> Instance:
        """The instance of these, with all that the tables say. `idle` machines may be named."""
        found, shop = self._found, MachineList(machines, idle, self._found.notes)
        for table in self._parts:
            parts = self._with_details(table, parts)
        lists = [each for each in self._lists if self._is_used(each, shop)]
        for each in lists:
            each.split_groups(shop)
        for each in sorted(lists, key=lambda each: each.has_windows):
            each.add_details(shop)
            unused = each.table.other_columns()
            if "shift" in each.table.columns and not self._windows:
                unused.append(each.table.columns["shift"])
            if unused:
                each.table.leave_out(unused)
            if not each.has_windows:
                is_shop = not (self._has_uses and each.resource_names())
                self._show(each.table.grid, "machines" if is_shop else "resources")
        calendars.add_calendars(self._windows, lists, shop, found.timing)
        for windows in self._windows:
            self._show(windows.table.grid, "down times" if windows.is_down else "shifts")
        self._add_from_to(shop, [part.family_of(op) for part in parts for op in part.operations])
        name, clock = self._opened_files.name, found.timing.clock()
        return Instance(name, shop.machines(), shop.parts(parts), (), shared, clock)

    def __bool__(self) -> bool:
        return bool(self._lists or self._from_to)

    def _add(self, section: Section) -> None:
        found, grid = self._found, section.grid
        if section.lists is Lists.MACHINES:
            answers = _answers(self._opened_files.options.columns, section)
            self._lists.append(source := MachineTable(self._opened_files, section, answers))
            if source.has_windows:
                self._windows.append(Windows(source, found.timing))
        elif section.lists is Lists.CLOCK:
            self._read_clock(grid)
            self._show(grid, Lists.CLOCK.value, is_noted=False)
        elif section.lists is Lists.FROM_TO:
            self._from_to += from_to.tables(grid, section.title, found)
        else:
            place = grid.place(grid.top[0].number)
            headers = [cell for cell in section.heading.row.cells[:40] if cell]
            if len(headers) > 1 and "part" in claims(headers, INSTANCE_ROLES):
                cause = "a table of orders or parts needs a sheet or a file of its own"
                raise InputError(Problem(place, f"another table begins here; {cause}"))
            why = _DISTANCES if finding.is_of_distances(section) else "its headers are not known"
            found.notes.add(f"Warning: the table from {place} on is not used, since {why}.")
            found.show("Not used", grid.top, used=False)

    def _add_from_to(self, shop: MachineList, families: Sequence[str]) -> None:
        travel = [table for table in self._from_to if table.is_travel(shop, families)]
        setups = [table for table in self._from_to if table not in travel and self._everything]
        from_to.add_travel(self._found, travel, shop)
        from_to.add_setups(self._found, setups, shop, families)
        for table in (*travel, *setups):
            what = "travel times" if table in travel else "set-up times"
            self._show(table.grid.of([table.header, *table.body]), what, is_noted=table in travel)

    def _read_clock(self, grid: Grid) -> None:
        """Each value stands beside its label, or below it."""
        timing, rows = self._found.timing, grid.top
        for row, below in zip(rows, [*rows[1:], Row(0, [])], strict=True):
            labels = claims(row.cells[:10], CLOCK_ROLES)
            for role, (column, *_) in labels.items():
                is_beside = row.get(column + 1) and len(labels) == 1
                at, column = (row, column + 1) if is_beside else (below, column)
                place, text = grid.place(at.number, column), at.get(column)
                if role == "start":
                    timing.stated_start = Written(place, text)
                elif text and not unit_named(text):
                    cause = f"{quoted(text)} is not a unit of time, such as minute or hour"
                    raise InputError(Problem(place, cause))
                else:
                    timing.stated_unit = unit_named(text)

    def _is_used(self, each: MachineTable, shop: MachineList) -> bool:
        """Not a table of tools that no operation can use."""
        names = each.resource_names()
        if self._has_uses or not names or any(shop.find(name) for name in names):
            return True
        place = each.table.grid.place(each.table.header_row)
        why = "the operations have no column 'uses'; name one with --column uses=HEADER"
        self._found.notes.add(f"Warning: the resources from {place} on are not used, since {why}.")
        return False

    def _with_details(self, part_table: PartTable, parts: Sequence[Part]) -> Sequence[Part]:
        table, notes = part_table.table, self._found.notes
        try:
            parts = part_table.changed(parts)
        except InputError as error:
            is_asked = isinstance(error, Question) or self._found.timing.is_too_fine
            if is_asked or "needs" in table.columns or not table.problems:
                raise
            sheet = quoted(table.grid.sheet)
            notes.add(f"Warning: {sheet} is not used, because of {error.problems[0]}.")
            return parts
        for note in table.notes:
            notes.add(note)
        self._show(table.grid, "parts")
        return parts

    def _show(self, grid: Grid, what: str, is_noted: bool = True) -> None:
        found, is_new = self._found, grid.sheet not in self._found.sheets
        found.show(capital(what), grid.top)
        if is_new or grid.sheet in found.joins:
            found.joins[grid.sheet] = found.joins.get(grid.sheet, what)
        found.sheets[grid.sheet] = None
        if is_noted:
            first = f"The table from {grid.place(grid.top[0].number)} on"
            found.notes.add(
                f"{quoted(grid.sheet) if is_new else first} was read as a table of {what}."
            )


def for_operations(opened_files: OpenedFiles, headers: Sequence[str]) -> Columns:
    """What the user has said of columns, without what is about a table beside the operations."""
    answers, kept = opened_files.options.columns, {}
    for role in (role for role in answers if role not in ROLES):
        kept[role] = answers[role]
        if role == MANY[0]:
            kept[role] = [
                column
                for column in several(answers, role)
                if find_column(headers, column) is not None or not claims([str(column)], LIST_ROLES)
            ]
    return kept


def _answers(answers: Columns, section: Section) -> Columns:
    """Those that name this table's columns by their headers, for roles that only it can have."""
    headers = [header.casefold() for header in section.heading.row.cells]
    own = (role for role in answers if role == MANY[0] or role in ROLES)
    named = {r: [c for c in several(answers, r) if str(c).casefold() in headers] for r in own}
    return {role: columns for role, columns in named.items() if columns}
