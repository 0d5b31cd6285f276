"""What all shapes of table share: their machines, and the words for yes, no and not eligible."""

import re

from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import Spellings, natural_key
from ipps.formats.opening.notes import capital, quoted
from ipps.formats.tables.predecessors import NOTHING, SEPARATORS
from ipps.formats.tables.table import Cell, Table
from ipps.model.instance import Machine
from ipps.model.validation import name_problem, size_problems

NOT_ELIGIBLE = NOTHING | {"x", "×", "*", ".", "inf", "infinity", "∞"}
NO_TIME = NOT_ELIGIBLE | {"-1", "-1.0"}  # where a column or a matrix has a cell for each machine
YES = frozenset(
    {"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "sí", "بله", "external"}
)
NO = NOTHING | {"no", "n", "false", "0", "nein", "falsch", "non", "faux", "خیر", "internal"}
BRACKETED = re.compile(r"[\[{](.*)[\]}]")  # a list as a script prints it
OR = re.compile(r"/| (?:or|oder|ou|یا) ", re.IGNORECASE)

Entries = list[tuple[str, Cell]]  # an operation's machines, each with the cell of its time


class TimeColumns:
    """Reads the machines and times in a table's rows. Each shape has its own kind."""

    routes = False  # A row holds several operations, which `route` reads, and not one.
    has_rows_per_machine = True

    def __init__(self, table: Table) -> None:
        self._table, self._names = table, Spellings(table.notes)
        self._machines: dict[str, None] = {}
        self._declared: dict[str, None] = {}
        self._fields = [r for r in ("external", "transport", "setup") if r in table.columns]
        self._details: dict[tuple[str, str], dict[str, Cell]] = {}

    def gather(self, row: Row, repeated: bool) -> Entries:
        raise NotImplementedError

    def route(self, row: Row) -> list[Entries]:
        raise NotImplementedError

    def repeats(self, row: Row, entries: Entries) -> bool:
        """Whether the row has a machine that these entries have too."""
        return False

    def is_duplicate(self, row: Row, entries: Entries) -> bool:
        """Whether a row that `repeats` has the same time as well."""
        return False

    def declares_machine(self, row: Row) -> bool:
        """A row with nothing but a machine gives its place in the list, even if it is idle."""
        table = self._table
        if any(map(row.get, map(table.columns.get, ("time", "part", "operation")))):
            return False
        if not (cell := table.cell(row, "machine")).text:
            return False
        self._declared[name := self._machine(cell)] = None
        self._keep_details(name, row)
        table.notes.add("A row with a machine but no operation or time only lists that machine.")
        return True

    def times(self, entries: Entries, pieces: float) -> dict[str, float]:
        by_machine: dict[str, list[Cell]] = {}
        for machine, cell in entries:
            by_machine.setdefault(machine, []).append(cell)
        times = {}
        for machine, cells in by_machine.items():
            if len(cells) > 1:
                place = capital(self._table.grid.place(cells[1].row))
                self._table.notes.add(f"{place} repeats a row; such rows count once.", "repeat")
            if (time := self._table.agreed(cells, "time on this machine", pieces)) is not None:
                times[machine] = time
        return times

    def machines(self) -> list[Machine]:
        others = usual_order([name for name in self._machines if name not in self._declared])
        setups = self._setups()
        return [self._detailed(name, setups.get(name, 0)) for name in [*self._declared, *others]]

    def _entry(self, machine: Cell, time: Cell) -> tuple[str, Cell]:
        self._table.number_cells.append(time)
        return self._machine(machine), time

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

    def _keep_details(self, name: str, row: Row) -> None:
        for role in self._fields:
            if (cell := self._table.cell(row, role)).text.casefold() not in NOTHING:
                self._details.setdefault((name, role), {}).setdefault(cell.text, cell)
                if role != "external":
                    self._table.number_cells.append(cell)

    def _setups(self) -> dict[str, float]:
        """Each machine's set-up time. Times that differ from row to row are another thing."""
        table, setups = self._table, {}
        for (name, role), by_text in self._details.items():
            cells = list(by_text.values()) if role == "setup" else []
            values = [table.agreed([cell], "set-up time") or 0 for cell in cells]
            other = next((c for c, v in zip(cells, values, strict=True) if v != values[0]), None)
            if other and "setup" not in table.answers:
                table.notes.add(
                    f"Warning: the column {table.shown(other.column)} is not used. It differs "
                    f"on machine {name} ({table.place(cells[0])} and {table.place(other)}). Give "
                    "each machine one set-up time, or add each operation's own to its time with "
                    "--column lot-time=HEADER."
                )
                table.marks[table.columns.pop("setup")] = "ignore"
                return {}
            if cells:
                setups[name] = table.agreed(cells, "set-up time") or 0
        if any(setups.values()):
            table.notes.add("A machine's set-up time is taken whenever it changes family or part.")
        return setups

    def _detailed(self, name: str, setup: float) -> Machine:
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
        return Machine(name, bool(transport) if external is None else external, transport, setup)


def may_be_list(name: str) -> bool:
    """Such a name is sure to be read as one machine only once a row has declared it."""
    words = name.split()
    series = len(words) > 1 and one_series(words)
    return series or any(mark.search(name) for mark in (SEPARATORS, OR, BRACKETED))


def usual_order(names: list[str]) -> list[str]:
    """M1, M2, M10 and X1 in order of number, and other names as they first appear."""
    numbered = all(re.fullmatch(r"\D{0,10}\d+", name) for name in names)
    return sorted(names, key=natural_key) if numbered else names


def one_series(names: list[str]) -> bool:
    stems = {re.sub(r"\d+$", "", name) if name[-1].isdigit() else None for name in names}
    return len(stems) == 1 and None not in stems
