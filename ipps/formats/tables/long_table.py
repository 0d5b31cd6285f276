"""Machines and times in a long table, which has a row per operation and machine."""

import re

from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import natural_key
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.tables.header_words import header_key
from ipps.formats.tables.predecessors import NOTHING, SEPARATORS
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import NO, YES, TimeColumns
from ipps.model.instance import Machine

_BRACKETED = re.compile(r"[\[{](.*)[\]}]")  # a list as a script prints it
_MAY_BE_LIST = re.compile(r"[,;|،؛/\[{ ]")
_OR = re.compile(r"/| (?:or|oder|ou|یا) ", re.IGNORECASE)
_SPACE = re.compile(" ")
_TIME_LIST = re.compile(r" ?[;|،؛/] ?|, | or | ")


class LongTimes(TimeColumns):
    """`pairs` holds the machine column and the time column, or several of each."""

    def __init__(self, table: Table, pairs: list[tuple[int, int]]) -> None:
        super().__init__(table)
        self.pairs = pairs
        self._declared: dict[str, None] = {}
        self._fields = [role for role in ("external", "transport") if role in table.columns]
        self._details: dict[tuple[str, str], dict[str, Cell]] = {}
        self._plural = header_key(table.headers[pairs[0][0]]).endswith("s")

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

    def gather(self, row: Row, repeated: bool) -> list[tuple[str, Cell]]:
        if len(self.pairs) == 1:
            return self.read_pair(row, self.pairs[0])
        return [entry for pair in self.filled_pairs(row) for entry in self.read_pair(row, pair)]

    def filled_pairs(self, row: Row) -> list[tuple[int, int]]:
        further = (
            p for p in self.pairs[1:] if any(row.get(c).casefold() not in NOTHING for c in p)
        )
        return [self.pairs[0], *further]

    def read_pair(self, row: Row, pair: tuple[int, int]) -> list[tuple[str, Cell]]:
        table = self._table
        name, time = row.get(pair[0]), table.cell(row, pair[1])
        if name in self._machines and time.text.isdigit():  # most rows, so it pays to be quick
            self._keep_details(name, row)
            return [(name, time)]
        machine = table.cell(row, pair[0])
        for cell, what in ((machine, "machine"), (time, "time")):
            if not cell.text:
                table.complain(cell, f"the {what} is missing")
                return []
        listing = self._listed_machines(machine.text)
        names = [self._machine(Cell(text, machine.row, machine.column)) for text in listing]
        for name in names:
            self._keep_details(name, row)
        times = self._listed_times(time, len(names)) if len(names) > 1 else [_unbracketed(time)]
        table.number_cells += times
        return list(zip(names, times, strict=True))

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

    def _listed_machines(self, text: str) -> list[str]:
        """'M1, M2' and 'M1/M2' list two machines, where 'Saw, large' names one."""
        if not _MAY_BE_LIST.search(text) or text in self._machines:
            return [text]
        bracketed = _BRACKETED.fullmatch(text)
        inner = bracketed[1].replace("'", "") if bracketed else text
        for separator in (SEPARATORS, _OR, _SPACE):
            pieces = [piece.strip() for piece in separator.split(inner) if piece.strip()]
            expected = separator is not _SPACE and (self._plural or bracketed)
            if len(pieces) > 1 and (
                expected or _one_series(pieces) or (separator is not _SPACE and self._know(pieces))
            ):
                note = f"A cell such as {quoted(text)} lists several machines."
                self._table.notes.add(note, "machine list")
                return pieces
        if SEPARATORS.search(text) or _OR.search(text):
            self._table.notes.add(f"{quoted(text)} was read as one machine.", "one machine")
        return [inner.strip() or text]

    def _know(self, names: list[str]) -> bool:
        return all(map(self._names.find, names))

    def _listed_times(self, cell: Cell, count: int) -> list[Cell]:
        """A time for each of the machines that one cell lists."""
        table, text = self._table, _unbracketed(cell).text
        pieces = _TIME_LIST.split(text)
        if len(pieces) == 1 and text.count(",") == count - 1:
            if is_number(text) and table.grid.delimiter != ",":
                cause = f"{quoted(text)} could be one time or two; write it with a point or a ;"
                table.complain(cell, cause)
            pieces = text.split(",")
        if len(pieces) == count:
            table.notes.add(f"A cell such as {quoted(text)} has a time per machine.", "time list")
            return [cell._replace(text=piece) for piece in pieces]
        if len(pieces) > 1:
            table.complain(cell, f"there are {len(pieces)} times for {count} machines")
        table.notes.add("Machines listed beside a single time all take that time.")
        return [cell._replace(text=text)] * count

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


def may_be_list(name: str) -> bool:
    """Such a name is sure to be read as one machine only once a row has declared it."""
    words = name.split()
    series = len(words) > 1 and _one_series(words)
    return series or any(mark.search(name) for mark in (SEPARATORS, _OR, _BRACKETED))


def usual_order(names: list[str]) -> list[str]:
    """M1, M2, M10 and X1 in order of number, and other names as they first appear."""
    numbered = all(re.fullmatch(r"\D{0,10}\d+", name) for name in names)
    return sorted(names, key=natural_key) if numbered else names


def _unbracketed(cell: Cell) -> Cell:
    found = _BRACKETED.fullmatch(cell.text)
    return cell._replace(text=found[1].strip()) if found else cell


def _one_series(names: list[str]) -> bool:
    stems = {re.sub(r"\d+$", "", name) if name[-1].isdigit() else None for name in names}
    return len(stems) == 1 and None not in stems
