"""A table of machines or resources: how many of each there are, and what is true of them."""

from collections.abc import Collection, Iterator

from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.opened_files import OpenedFiles
from ipps.formats.opening.options import Columns
from ipps.formats.opening.times.durations import unit_in
from ipps.formats.tables.beside import words
from ipps.formats.tables.beside.finding import Section
from ipps.formats.tables.beside.machine_list import MachineList
from ipps.formats.tables.beside.words import LIST_ROLES
from ipps.formats.tables.columns import is_total
from ipps.formats.tables.header_words import claims
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import NO, YES
from ipps.model.limits import MAX_CAPACITY, MAX_MACHINES, MAX_WINDOWS

_MOST_LIKE = 20  # A larger 'capacity' is rather hours or pieces than a number of machines.


class MachineTable:
    """Its rows are gathered at once, and judged when the operations are known."""

    def __init__(self, opened_files: OpenedFiles, section: Section, answers: Columns) -> None:
        self.title, found = section.title, opened_files.found
        table = self.table = Table(section.heading, LIST_ROLES, answers, found.notes, found.timing)
        if "machine" not in table.columns and "machine" in section.heading.claims:
            machine = table.columns["machine"] = section.heading.claims["machine"][0]
            table.columns = {
                r: c for r, c in table.columns.items() if c != machine or r == "machine"
            }
        columns = table.columns
        if "duration" in columns and words.SET_UP.search(self.title) and "from" not in columns:
            columns["setup"] = columns.pop("duration")
        self.has_windows = words.has_windows(section.heading.row, columns.keys())
        if "available" in columns and not self.has_windows:
            column = columns.pop("available")
            if "count" not in columns and all(
                text.isdecimal() and int(text[:9]) for text in table.sample(column)
            ):
                columns["count"] = column
        self.rows: list[Row] = []
        for row in table.rows():
            self.rows.append(row)
            if len(self.rows) > 2 * MAX_WINDOWS:
                table.complain(table.cell(row, 0), f"it is past the limit of {MAX_WINDOWS:,} rows")
                table.raise_problems()
        self._drop_total()
        for role in ("setup", "transport", "count", "capacity"):
            table.number_cells += [cell for _, cell in self._filled(role)]
            if role in columns and (unit := unit_in(self.title)):
                table.measures.column_units[columns[role]] = unit
        header = table.headers[columns["machine"]] if "machine" in columns else ""
        self.may_list_resources = "resource" in claims([header], LIST_ROLES)
        self._of_resources: set[int] = set()  # the numbers of such rows

    def resource_names(self) -> list[str]:
        listed = self.may_list_resources and not self.has_windows
        return [cell.text for _, cell in self._filled("machine")] if listed else []

    def capacities(
        self, machines: MachineList, used: Collection[str]
    ) -> Iterator[tuple[Cell, int]]:
        """Each resource with how many there are. A row may as well name a machine."""
        table = self.table
        role = "count" if "count" in table.columns else "capacity"
        for row, name in self._filled("machine") if self.resource_names() else ():
            if name_key(name.text) in used or machines.find(name.text) is None:
                self._of_resources.add(row.number)
                yield name, self._whole(table.cell(row, role), "a capacity", MAX_CAPACITY)

    def split_groups(self, machines: MachineList) -> None:
        """Make several machines of each one that the table counts, or lists the members of."""
        table, columns = self.table, self.table.columns
        self._choose_columns(machines)
        members: dict[str, list[str]] = {}
        for row, name in self._machine_rows():
            group = machines.spelled(row.get(columns.get("group")))
            if group and machines.find(group) and machines.find(name.text) is None:
                members.setdefault(group, []).append(name.text)
        for group, names in members.items():
            self._split(machines, group, list(dict.fromkeys(names)))
        if "group" in columns and not members:
            table.leave_out([columns["group"]])
        self._settle_capacity(machines)
        counts: dict[str, tuple[int, Cell]] = {}
        for row, name in self._machine_rows() if "count" in columns else ():
            cell, known = table.cell(row, "count"), machines.spelled(name.text)
            if known and machines.find(known) and cell.text.casefold() not in NOTHING:
                count = self._whole(cell, "a number of machines", MAX_MACHINES)
                if (first := counts.setdefault(known, (count, cell)))[0] != count:
                    there = f"{first[0]} at {table.place(first[1])}"
                    table.complain(cell, f"there are {count} of {known} here, but {there}")
        table.raise_problems()
        for known, (count, cell) in counts.items():
            if len(machines) + count - 1 > MAX_MACHINES:
                table.complain(
                    cell, f"with these, the shop is past the limit of {MAX_MACHINES} machines"
                )
                table.raise_problems()
            if count > 1 and machines.find(known) == [known]:
                mark = "." if known[-1].isdigit() else " "
                self._split(machines, known, [f"{known}{mark}{n + 1}" for n in range(count)])

    def add_details(self, machines: MachineList) -> None:
        table = self.table
        for _, name in self._machine_rows() if not self.has_windows else ():
            if machines.find(name.text) is None:
                machines.add_idle(name.text)
                unknown = f"{table.place(name)} names {quoted(name.text)}"
                table.notes.add(f"Warning: {unknown}, a machine that no operation has.", "unknown")
        for role in ("setup", "transport", "external", "pauses"):
            for row, cell in (
                self._filled(role) if "machine" in table.columns or role == "pauses" else ()
            ):
                names = machines.listed_in(table, table.cell(row, "machine"))
                if role in ("setup", "transport"):
                    value = table.agreed([cell], role) or 0
                    is_away = role == "transport" and value
                    machines.change(names, **{role: value}, **{"external": True} if is_away else {})
                elif (answer := cell.text.casefold()) not in YES | NO:
                    table.complain(cell, f"{quoted(cell.text)} is neither yes nor no")
                elif role == "pauses" or answer in YES:
                    machines.change(names, **{role: answer in YES})
        table.raise_problems()

    def _choose_columns(self, machines: MachineList) -> None:
        """Of an id and a name, or a type and a work centre, the one that the operations use."""
        table = self.table
        for role in table.rivals.keys() & {"machine", "group"}:
            known = [
                sum(bool(machines.find(t)) for t in table.sample(c)) for c in table.rivals[role]
            ]
            table.columns[role] = table.rivals[role][known.index(max(known))]

    def _drop_total(self) -> None:
        """A last row that sums the counts. Any other may well be called so."""
        columns = self.table.columns
        counts = [row.get(columns.get("count", columns.get("capacity"))) for row in self.rows]
        numbers = [int(text) for text in counts if text.isdecimal() and len(text) < 10]
        if numbers[2:] and sum(numbers) == 2 * numbers[-1]:
            self.rows = self.rows[
                : -1 if is_total(self.rows[-1].get(columns.get("machine"))) else None
            ]

    def _settle_capacity(self, machines: MachineList) -> None:
        table = self.table
        cells = [
            table.cell(row, "capacity")
            for row, name in self._machine_rows()
            if "capacity" in table.columns and machines.find(name.text)
        ]
        if not (others := [cell for cell in cells if cell.text not in ("1", "")]):
            return
        column = others[0].column
        if "count" in table.columns or not all(
            cell.text.isdecimal() and len(cell.text) < 9 and 0 < int(cell.text) <= _MOST_LIKE
            for cell in others
        ):
            table.leave_out([column])
            return
        offers = [
            table.answer("there are so many like machines", count=column),
            table.answer("there is one, and it takes one part at a time", ignore=[column]),
        ]
        raise table.question(
            f"a capacity of {others[0].text} may be so many machines, or one that takes so many "
            "parts at once in a batch, which ipps does not model",
            offers,
        )

    def _split(self, machines: MachineList, name: str, members: list[str]) -> None:
        machines.split(name, members)
        note = f"Like machines share their work: {quoted(name)} is {listed(members)}."
        self.table.notes.add(note, "like machines")

    def _whole(self, cell: Cell, what: str, most: int) -> int:
        if cell.text.casefold() in NOTHING or (value := self.table.number(cell)) is None:
            return 1
        if value % 1 or not 0 < value <= most:
            self.table.complain(
                cell, f"{what} is a whole number from 1 to {most:,}, not {cell.text}"
            )
            return 1
        return int(value)

    def _machine_rows(self) -> Iterator[tuple[Row, Cell]]:
        return (
            each for each in self._filled("machine") if each[0].number not in self._of_resources
        )

    def _filled(self, role: str) -> Iterator[tuple[Row, Cell]]:
        for row in self.rows if role in self.table.columns else ():
            cell = self.table.cell(row, role)
            if cell.text.casefold() not in (("",) if role == "machine" else NOTHING):
                yield row, cell
