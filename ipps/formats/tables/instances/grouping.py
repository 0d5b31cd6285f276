"""Sort a table's rows by part and operation."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ipps.errors import Problem
from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import Spellings, name_key
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.options import Question, offer
from ipps.formats.tables.header_words import PART_FIELDS
from ipps.formats.tables.instances.way_columns import NO_WAYS, WayColumns, When
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import Entries, TimeColumns
from ipps.model.validation import name_problem, size_problems


@dataclass(eq=False)
class OperationRows:
    """`name` is as written, and so may be another's too."""

    name: str
    when: When
    first: Cell
    position: int
    times: Entries = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    links: dict[tuple[str, str], Cell] = field(default_factory=dict)  # by (role, text)
    steps: list[Cell] = field(default_factory=list)
    families: dict[str, Cell] = field(default_factory=dict)


@dataclass
class PartRows:
    first: Cell
    names: Spellings
    operations: list[OperationRows] = field(default_factory=list)
    fields: dict[str, list[Cell]] = field(default_factory=dict)
    needs: dict[str, Cell] = field(default_factory=dict)
    by_name: dict[tuple[str, When], OperationRows] = field(default_factory=dict)  # the latest
    by_step: dict[tuple[str, When, str], OperationRows] = field(default_factory=dict)
    latest: OperationRows | None = None
    heading: Row | None = None  # one with its name and no operation
    unbroken: bool = True  # No other part's rows stand among its own.
    has_passes: bool = False  # It goes through some operation twice.


class RowGrouper:
    def __init__(
        self, table: Table, times: TimeColumns, part_of: Mapping[str, str], repeats: str | None
    ) -> None:
        self._table, self._times, self._part_of, self._repeats = table, times, part_of, repeats
        self.part_names, self._ways = Spellings(table.notes), WayColumns(table)
        self._part_fields = [role for role in (*PART_FIELDS, "needs") if role in table.columns]
        self._links = [role for role in ("after", "before") if role in table.columns]
        self._current: PartRows | None = None
        self._operation_count = 0
        self.parts: dict[str, PartRows] = {}

    def add(self, row: Row) -> None:
        table = self._table
        if self._times.declares_machine(row) or not (part := self._part(row)):
            return
        used = 1
        for role in self._part_fields:
            cell = table.cell(row, role)
            if role == "needs" and cell.text:
                part.needs.setdefault(cell.text, cell)
            elif cell.text.casefold() not in NOTHING:
                part.fields.setdefault(role, []).append(cell)
                table.number_cells.append(cell)
            else:
                continue
            used += 1
        used += bool(row.get(table.columns.get("quantity")))
        if row.filled == used and row.get(table.columns["part"]) and not self._part_of:
            part.heading = row
            return  # The part's name heads the rows of its operations.
        for when in self._ways.of(row, part.first.text):
            if self._times.routes:
                self._add_route(row, part, when)
            elif operation := self._operation(row, part, when):
                entries = self._times.gather(row, repeated=bool(operation.times))
                operation.times += entries
                self._add_details(row, operation)

    def _add_route(self, row: Row, part: PartRows, when: When) -> None:
        table = self._table
        if part.latest and part.latest.when == when and row.get(table.columns["part"]):
            again = (
                f"{quoted(part.first.text)} has a further route on {table.grid.place(row.number)}"
            )
            note = f"Warning: {again}, which it does as well. To take one, add a column 'route'."
            table.notes.add(note, "further route")
        first = 1 + (part.latest.position + 1 if part.latest else 0)
        for number, entries in enumerate(self._times.route(row), first):
            part.latest = self._new(part, f"O{number}", when, table.cell(row, "part"))
            part.latest.times += entries
            self._add_details(row, part.latest)

    def _add_details(self, row: Row, operation: OperationRows) -> None:
        table = self._table
        operation.rows.append(row)
        for role in self._links:
            if (cell := table.cell(row, role)).text:
                operation.links.setdefault((role, cell.text), cell)
        if "step" in table.columns and (cell := table.cell(row, "step")).text:
            operation.steps.append(cell)
        if "family" in table.columns and (cell := table.cell(row, "family")).text:
            operation.families.setdefault(cell.text, cell)

    def _part(self, row: Row) -> PartRows | None:
        if self._current and row.get(self._table.columns["part"]) == self._current.first.text:
            return self._current
        cell = self._table.cell(row, "part")
        if cell.text:
            cell = cell._replace(text=self._part_of.get(cell.text, cell.text))
            name = self.part_names.add(cell.text)
            if name not in self.parts:
                self._check(cell, len(self.parts) + 1)
                self.parts[name] = PartRows(cell, Spellings(self._table.notes))
            elif self.parts[name] is not self._current:
                self.parts[name].unbroken = False
            self._current = self.parts[name]
        elif self._current:
            self._table.notes.add("A blank part cell repeats the one above.")
        else:
            self._table.complain(cell, "the part is missing")
        return self._current

    def _operation(self, row: Row, part: PartRows, when: When) -> OperationRows | None:
        table, cell, latest = self._table, self._table.cell(row, "operation"), part.latest
        if "operation" not in table.columns:
            table.notes.add("With no operation column, each row is one operation.")
            return self._new(part, part.names.add(f"O{len(part.operations) + 1}"), when, cell)
        if not cell.text:
            if latest and self._times.has_rows_per_machine:
                table.notes.add("A blank operation cell repeats the one above, on another machine.")
                return latest
            table.complain(cell, "the operation is missing")
            return None
        name = part.names.add(cell.text)
        step = "" if self._links else name_key(row.get(table.columns.get("step")))
        if latest and latest.when and when == NO_WAYS and name == latest.name:
            same_step = not step or part.by_step.get((name, latest.when, step)) is latest
            if same_step and not self._times.repeats(row, latest.times):
                when = latest.when  # Its ways stand on its first row only.
        known = part.by_name.get((name, when))
        if known and step and known.steps:
            known = part.by_step.get((name, when, step))
        elif known and self._is_another_pass(row, part, known):
            known = None
        if known is None and (name, when) in part.by_name:
            part.has_passes = True
            where = f"{quoted(name)} on {table.grid.place(row.number)}"
            note = f"A part that names an operation again goes through it again, as {where}."
            table.notes.add(note, "again")
        part.latest = part.by_name[name, when] = known or self._new(part, name, when, cell)
        if step:
            part.by_step[name, when, step] = part.latest
        return part.latest

    def _is_another_pass(self, row: Row, part: PartRows, known: OperationRows) -> bool:
        """Whether a row that names a known operation does it again, or adds a machine to it."""
        table, same_machine = self._table, self._times.repeats(row, known.times)
        apart = known is not part.latest and part.latest is not None
        apart = apart and part.latest is not None and part.latest.name != known.name
        if self._repeats or not (apart or same_machine):
            return self._repeats == "again" and (apart or same_machine)
        place = table.grid.place(row.number)
        numbered = known.name[-1].isdigit()
        links = {(role, text) for role in self._links if (text := row.get(table.columns[role]))}
        if not same_machine and (numbered or self._links):
            table.notes.add(
                "Rows that name the same operation are its alternative machines, also where they "
                f"stand apart, as {quoted(known.name)} on {place}.",
                "apart",
            )
            return False
        if self._links and links <= known.links.keys():
            return False
        if not apart and (numbered or not self._times.is_duplicate(row, known.times)):
            return False
        if same_machine and apart and not self._links and numbered != part.unbroken:
            return part.unbroken
        once = "the row is there twice" if same_machine else "it is one more machine for it"
        offers = [
            offer("the part goes through the operation again", repeats="again"),
            offer(once, repeats="once"),
        ]
        first = table.grid.place(known.first.row)
        cause = f"part {part.first.text} has {quoted(known.name)} here and on {first}"
        raise Question(Problem(place, cause), offers)

    def _new(self, part: PartRows, name: str, when: When, cell: Cell) -> OperationRows:
        self._operation_count += 1
        self._check(cell._replace(text=name), self._operation_count)
        part.operations.append(OperationRows(name, when, cell, len(part.operations)))
        return part.operations[-1]

    def _check(self, cell: Cell, count: int) -> None:
        if cause := name_problem(cell.text):
            self._table.complain(cell, cause)
        for problem in size_problems(count, 0):
            self._table.complain(cell, problem.cause)
            self._table.raise_problems()
