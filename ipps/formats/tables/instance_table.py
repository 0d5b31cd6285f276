"""Read an instance from a table: long (a row per operation and machine) or wide."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from ipps.errors import InputError
from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import Spellings, name_key, natural_key
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.tables.long_table import LongTimes
from ipps.formats.tables.predecessors import NOTHING, split_names
from ipps.formats.tables.table import Cell, Columns, Table
from ipps.formats.tables.wide_table import WideTimes
from ipps.model.instance import Instance, Operation, Part
from ipps.model.validation import name_problem, size_problems

PART_FIELDS = ("release", "due", "tardiness_weight", "earliness_weight")


@dataclass
class _OperationRows:
    times: list[tuple[str, Cell]] = field(default_factory=list)
    links: dict[tuple[str, str], Cell] = field(default_factory=dict)  # by (role, text)
    steps: list[Cell] = field(default_factory=list)


@dataclass
class _PartRows:
    first: Cell
    names: Spellings
    operations: dict[str, _OperationRows] = field(default_factory=dict)
    fields: dict[str, list[Cell]] = field(default_factory=dict)
    latest: str = ""


def read(table: Table, name: str, answers: Columns) -> Instance:
    """Gather the cells first: what a number or a name means can depend on later rows."""
    layout = _layout(table, answers)
    table.refuse_if_too_long()
    gathered = _Gatherer(table, layout)
    for row in table.rows():
        gathered.add(row)
    table.raise_problems()
    if not gathered.parts:
        raise InputError("the table has no operations under its header")
    parts = [_part(table, layout, name, rows) for name, rows in gathered.parts.items()]
    operations = [operation for part in parts for operation in part.operations]
    if len(operations) > len(parts) and not any(operation.after for operation in operations):
        table.notes.add("No operation has a predecessor, so a part's operations go in any order.")
    machines = layout.machines()
    table.raise_problems()
    return Instance(name, machines, parts)


def _layout(table: Table, answers: Columns) -> LongTimes | WideTimes:
    columns = table.columns
    if "operation" not in columns and "step" in columns:
        columns["operation"] = columns.pop("step")
    if not (table.pairs or "machine" in columns or "time" in columns):
        table.require("part", *["operation"] * ("operation" not in answers))
        return WideTimes(table, asked=bool(answers))
    table.require("part", "machine", "time")
    pairs = table.pairs or [(columns["machine"], columns["time"])]
    unused = [c for c in table.other_columns() if not any(c in pair for pair in pairs)]
    if "operation" not in answers and any(table.headers[column] for column in unused):
        table.require("operation")
    table.leave_out(unused)
    if table.pairs:
        what = "a machine that can do it" if "operation" in columns else "the part's next operation"
        table.notes.add(f"In each row, each pair of machine and time columns was read as {what}.")
    return LongTimes(table, pairs)


class _Gatherer:
    def __init__(self, table: Table, layout: LongTimes | WideTimes) -> None:
        self._table, self._layout = table, layout
        self._part_names = Spellings(table.notes)
        self._part_fields = [role for role in PART_FIELDS if role in table.columns]
        self._links = [role for role in ("after", "before") if role in table.columns]
        self._current: _PartRows | None = None
        self._operation_count = 0
        self.parts: dict[str, _PartRows] = {}

    def add(self, row: Row) -> None:
        table = self._table
        if self._layout.declares_machine(row) or not (part := self._part(row)):
            return
        used = 1
        for role in self._part_fields:
            if (cell := table.cell(row, role)).text.casefold() not in NOTHING:
                part.fields.setdefault(role, []).append(cell)
                table.number_cells.append(cell)
                used += 1
        if row.filled == used and row.get(table.columns["part"]):
            return  # The part's name heads the rows of its operations.
        if "operation" not in table.columns and table.pairs and isinstance(self._layout, LongTimes):
            for pair in self._layout.filled_pairs(row):
                if operation := self._operation(row, part):
                    operation.times += self._layout.read_pair(row, pair)
            return
        if not (operation := self._operation(row, part)):
            return
        operation.times += self._layout.gather(row, repeated=bool(operation.times))
        for role in self._links:
            if (cell := table.cell(row, role)).text:
                operation.links.setdefault((role, cell.text), cell)
        if "step" in table.columns and (cell := table.cell(row, "step")).text:
            operation.steps.append(cell)

    def _part(self, row: Row) -> _PartRows | None:
        if self._current and row.get(self._table.columns["part"]) == self._current.first.text:
            return self._current
        cell = self._table.cell(row, "part")
        if cell.text:
            name = self._part_names.add(cell.text)
            if name not in self.parts:
                self._check(cell, len(self.parts) + 1)
                self.parts[name] = _PartRows(cell, Spellings(self._table.notes))
            self._current = self.parts[name]
        elif self._current:
            self._table.notes.add("A blank part cell repeats the one above.")
        else:
            self._table.complain(cell, "the part is missing")
        return self._current

    def _operation(self, row: Row, part: _PartRows) -> _OperationRows | None:
        if part.latest and row.get(self._table.columns.get("operation")) == part.latest:
            return part.operations[part.latest]
        table, cell = self._table, self._table.cell(row, "operation")
        if "operation" not in table.columns:
            if not table.pairs:
                table.notes.add("With no operation column, each row is one operation.")
            name = part.names.add(f"O{len(part.operations) + 1}")
        elif cell.text:
            name = part.names.add(cell.text)
        elif part.latest and isinstance(self._layout, LongTimes):
            table.notes.add("A blank operation cell repeats the one above, on another machine.")
            name = part.latest
        else:
            table.complain(cell, "the operation is missing")
            return None
        if name not in part.operations:
            self._operation_count += 1
            self._check(cell._replace(text=name), self._operation_count)
            part.operations[name] = _OperationRows()
        elif name != part.latest:
            start = "Rows" if self._links or name[-1].isdigit() else "Warning: rows"
            table.notes.add(
                f"{start} that name the same operation are its alternative machines, also "
                f"where they stand apart, as {quoted(name)} on {table.grid.place(row.number)}. "
                "If the part does it twice, give it two names.",
                "apart",
            )
        part.latest = name
        return part.operations[name]

    def _check(self, cell: Cell, count: int) -> None:
        if cause := name_problem(cell.text):
            self._table.complain(cell, cause)
        for problem in size_problems(count, 0):
            self._table.complain(cell, problem.cause)
            self._table.raise_problems()


def _part(table: Table, layout: LongTimes | WideTimes, name: str, rows: _PartRows) -> Part:
    if not rows.operations:
        table.complain(rows.first, f"part {quoted(name)} has no operations")
    linked = "after" in table.columns or "before" in table.columns
    after = _network(table, name, rows) if linked else _chain(table, rows)
    operations = [
        Operation(op, layout.times(rows.operations[op].times), list(earlier))
        for op, earlier in after.items()
    ]
    values = {role: table.agreed(cells, role) for role, cells in rows.fields.items()}
    return Part(name, operations, **{role: v for role, v in values.items() if v is not None})


def _network(table: Table, part: str, rows: _PartRows) -> dict[str, Iterable[str]]:
    after: dict[str, dict[str, None]] = {name: {} for name in rows.operations}
    for name, operation in rows.operations.items():
        listings: dict[str, tuple[set[str], Cell]] = {}
        for (role, text), cell in operation.links.items():
            others = split_names(text, rows.names.find)
            if not others:
                table.notes.add(f"{quoted(text)} was read as no other operation.", "no link")
                continue
            first, first_cell = listings.setdefault(role, (set(others), cell))
            if first != set(others):
                table.notes.add(
                    "The rows of an operation list different operations "
                    f"({table.place(first_cell)} and {table.place(cell)}); all of them count.",
                    "several lists",
                )
            for other in others:
                if other not in after:
                    known = listed([quoted(known) for known in list(after)[:6]][:5])
                    cause = f"{quoted(other)} is not an operation of part {part}, such as {known}"
                    table.complain(cell, cause)
                elif role == "after":
                    after[name][other] = None
                else:
                    after[other][name] = None
    if "step" in table.columns:
        table.leave_out([table.columns["step"]])
    return dict(after)


def _chain(table: Table, rows: _PartRows) -> dict[str, Iterable[str]]:
    names, order = list(rows.operations), "rows"
    if "step" in table.columns:
        names, order = _by_step(table, rows), "step number"
    elif _numbered(names):
        names, order = sorted(names, key=lambda n: natural_key(name_key(n))), "operation number"
    if len(names) > 1:
        table.notes.add(f"With no predecessor column, a part is a chain in order of {order}.")
    return {name: names[index - 1 : index] if index else [] for index, name in enumerate(names)}


def _numbered(names: list[str]) -> bool:
    """True of 10, 20 and O2, O1 and '10 saw', '20 mill', but not of 'mill 2', 'drill 1'."""
    starts = [re.match(r"(\D*)\d", name.casefold()) for name in names]
    return all(starts) and len({start[1].strip() for start in starts if start}) == 1


def _by_step(table: Table, rows: _PartRows) -> list[str]:
    steps = []
    for name, operation in rows.operations.items():
        if not operation.steps:
            table.complain(rows.first, f"operation {quoted(name)} has no step number")
        elif (step := table.agreed(operation.steps, "step number")) is not None:
            steps.append((step, operation.steps[0], name))
    steps.sort()
    for (step, first, _), (next_step, cell, _) in pairwise(steps):
        if step == next_step:
            table.complain(cell, f"step {step} is also that of {table.place(first)}")
    return [name for _, _, name in steps]
