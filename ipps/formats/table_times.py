"""The two ways in which a table gives machines and times."""

import re
from functools import cached_property

from ipps.formats.grid import Row
from ipps.formats.headers import REMARKS, claims, header_key
from ipps.formats.names import Spellings, natural_key
from ipps.formats.notes import listed, quoted
from ipps.formats.predecessors import NOTHING, SEPARATORS
from ipps.formats.table import Cell, Columns, Table
from ipps.model.instance import Machine
from ipps.model.validation import name_problem, size_problems

NOT_ELIGIBLE = NOTHING | {"x", "×", "*", ".", "inf", "infinity", "∞"}
YES = frozenset(
    {"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "sí", "بله", "external"}
)
NO = NOTHING | {"no", "n", "false", "0", "nein", "falsch", "non", "faux", "خیر", "internal"}


def choose_layout(table: Table, answers: Columns) -> "LongTimes | WideTimes":
    columns = table.columns
    if "operation" not in columns and "step" in columns:
        columns["operation"] = columns.pop("step")
    if "machine" in columns or "time" in columns:
        table.require("part", "machine", "time")
        if "operation" not in answers and any(table.headers[c] for c in table.other_columns()):
            table.require("operation")
        table.leave_out(table.other_columns())
        return LongTimes(table)
    table.require("part", "operation")
    return WideTimes(table, asked=bool(answers))


class _Times:
    def __init__(self, table: Table) -> None:
        self._table, self._names = table, Spellings(table.notes)
        self._machines: dict[str, None] = {}

    def _machine(self, cell: Cell) -> str:
        name = self._names.add(cell.text)
        if name not in self._machines:
            self._machines[name] = None
            if cause := name_problem(name):
                self._table.complain(cell, cause)
            for problem in size_problems(0, len(self._machines)):
                self._table.complain(cell, problem.cause)
                self._table.raise_problems()
        return name


class LongTimes(_Times):
    """A machine column and a time column."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._declared: dict[str, None] = {}
        self._fields = [role for role in ("external", "transport") if role in table.columns]
        self._details: dict[tuple[str, str], dict[str, Cell]] = {}
        self._plural = header_key(table.headers[table.columns["machine"]]).endswith("s")

    def declares_machine(self, row: Row) -> bool:
        """A row with nothing but a machine gives its place in the list, even if it is idle."""
        table = self._table
        if any(row.get(table.columns.get(role)) for role in ("part", "time", "operation")):
            return False
        if not (cell := table.cell(row, "machine")).text:
            return False
        self._declared[name := self._machine(cell)] = None
        self._keep_details(name, row)
        table.notes.add("A row with a machine but no operation or time only lists that machine.")
        return True

    def gather(self, row: Row, repeated: bool) -> list[tuple[str, Cell]]:
        table = self._table
        machine, time = table.cell(row, "machine"), table.cell(row, "time")
        for cell, what in ((machine, "machine"), (time, "time")):
            if not cell.text:
                table.complain(cell, f"the {what} is missing")
                return []
        names = [self._machine(cell) for cell in self._split(machine)]
        for name in names:
            self._keep_details(name, row)
        table.number_cells.append(time)
        return [(name, time) for name in names]

    def times(self, entries: list[tuple[str, Cell]]) -> dict[str, float]:
        by_machine: dict[str, list[Cell]] = {}
        for machine, cell in entries:
            by_machine.setdefault(machine, []).append(cell)
        times = {}
        for machine, cells in by_machine.items():
            if len(cells) > 1:
                place = self._table.grid.place(cells[1].row).capitalize()
                self._table.notes.add(f"{place} repeats a row; such rows count once.", "repeat")
            if (time := self._table.agreed(cells, "time on this machine")) is not None:
                times[machine] = time
        return times

    def machines(self) -> list[Machine]:
        others = usual_order([name for name in self._machines if name not in self._declared])
        return [self._detailed(name) for name in [*self._declared, *others]]

    def _split(self, cell: Cell) -> list[Cell]:
        """'M1, M2' lists two machines, where 'Saw, large' names one."""
        if not SEPARATORS.search(cell.text) or self._names.find(cell.text):
            return [cell]
        pieces = [piece.strip() for piece in SEPARATORS.split(cell.text) if piece.strip()]
        if pieces and (self._plural or _one_series(pieces) or all(map(self._names.find, pieces))):
            note = f"A cell such as {quoted(cell.text)} lists machines that take the same time."
            self._table.notes.add(note, "machine list")
            return [cell._replace(text=piece) for piece in pieces]
        self._table.notes.add(f"{quoted(cell.text)} was read as one machine.", "one machine")
        return [cell]

    def _keep_details(self, name: str, row: Row) -> None:
        for role in self._fields:
            if (cell := self._table.cell(row, role)).text.casefold() not in NOTHING:
                self._details.setdefault((name, role), {}).setdefault(cell.text, cell)
                if role == "transport":
                    self._table.number_cells.append(cell)

    def _detailed(self, name: str) -> Machine:
        table, external = self._table, None
        for text, cell in self._details.get((name, "external"), {}).items():
            answer = text.casefold().removesuffix(".0")
            if answer not in YES | NO:
                table.complain(cell, f"{quoted(text)} is neither yes nor no")
            elif external not in (None, answer in YES):
                table.complain(cell, f"machine {name} is external in one row and not in another")
            external = answer in YES
        cells = list(self._details.get((name, "transport"), {}).values())
        transport = (cells and table.agreed(cells, "transport time")) or 0
        if transport and external is None:
            table.notes.add("A machine with a transport time was taken to be external.")
        return Machine(name, bool(transport) if external is None else external, transport)


class WideTimes(_Times):
    """A column per machine."""

    def __init__(self, table: Table, asked: bool) -> None:
        super().__init__(table)
        for role in ("external", "transport"):  # Here these can only be the names of machines.
            table.columns.pop(role, None)
        remarks = claims(table.headers, {"remarks": REMARKS}).get("remarks", [])
        self._columns: dict[int, str] = {}
        for column in table.other_columns():
            header = table.headers[column]
            if not header or column in remarks:
                continue
            sample = [text for text in table.sample(column) if text.casefold() not in NOT_ELIGIBLE]
            if sample and not any(re.match(r"[-+.,]?\d", text) for text in sample):
                if asked:
                    continue
                raise table.question(f"{quoted(header)} is not a known header and holds no times")
            name = self._machine(cell := Cell(header, table.header_row, column))
            if name in self._columns.values():
                table.complain(cell, f"machine {name} has two columns")
            self._columns[column] = name
        if not self._columns:
            table.require("machine", "time")
        table.leave_out([c for c in table.other_columns() if c not in self._columns])
        table.notes.add(f"These columns were read as machines: {listed(list(self._machines))}.")
        self._with_times: set[int] = set()
        self._with_gaps: set[int] = set()

    def declares_machine(self, row: Row) -> bool:
        return False

    def gather(self, row: Row, repeated: bool) -> list[tuple[str, Cell]]:
        table, entries = self._table, []
        if repeated:
            cause = "this operation already has a row; with a column per machine it has only one"
            table.complain(table.cell(row, "operation"), cause)
        if table.grid.delimiter and len(row.cells) <= max(self._columns):
            place = table.grid.place(row.number).capitalize()
            table.notes.add(f"{place} is short; missing cells were read as blank.", "short")
        for column, name in self._columns.items():
            text = row.get(column)
            if text and text.casefold() not in NOT_ELIGIBLE:
                entries.append((name, Cell(text, row.number, column)))
                self._with_times.add(column)
                continue
            self._with_gaps.add(column)
            if text:
                table.notes.add(f"{quoted(text)} was read as not eligible.")
        if not entries:
            table.complain(table.cell(row, "operation"), "it has no time on any machine")
        table.number_cells += [cell for _, cell in entries]
        return entries

    def times(self, entries: list[tuple[str, Cell]]) -> dict[str, float]:
        table, times = self._table, {}
        for machine, cell in entries:
            time = table.agreed([cell], "time")
            if time == 0 and not self._zero_is_a_time:
                table.notes.add("A time of 0 was read as not eligible.")
                continue
            if time == 0:
                table.notes.add(
                    f"Warning: 0 was read as a time of zero ({table.place(cell)}), because the "
                    "table marks a machine that is not eligible in another way.",
                    "zero",
                )
            elif re.fullmatch("9{3,}", cell.text):
                note = f"Warning: {cell.text} was read as a time; for not eligible, leave it blank."
                table.notes.add(note, "nines")
            times[machine] = time or 0
        if entries and not times:
            cause = "every time in this row is 0, which here means not eligible"
            table.complain(entries[0][1], cause)
        return times

    def machines(self) -> list[Machine]:
        return [Machine(name) for name in self._machines]

    @cached_property
    def _zero_is_a_time(self) -> bool:
        return bool(self._with_times & self._with_gaps) or len(self._columns) == 1


def usual_order(names: list[str]) -> list[str]:
    """M1, M2, M10 and X1 in order of number, and other names as they first appear."""
    numbered = all(re.fullmatch(r"\D{0,10}\d+", name) for name in names)
    return sorted(names, key=natural_key) if numbered else names


def _one_series(names: list[str]) -> bool:
    stems = {re.sub(r"\d+$", "", name) if name[-1].isdigit() else None for name in names}
    return len(stems) == 1 and None not in stems
