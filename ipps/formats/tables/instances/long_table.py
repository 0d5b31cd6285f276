"""Machines and times in a long table, which has a row per operation and machine."""

import re

from ipps.formats.opening.grid import Row
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.times.durations import is_duration
from ipps.formats.tables.header_words import header_key
from ipps.formats.tables.predecessors import MARKS, NOTHING, SEPARATORS
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import BRACKETED, OR, Entries, TimeColumns, one_series

_MAY_BE_LIST = re.compile(rf"[{MARKS}/\[{{ ]")
_SPACE = re.compile(" ")
_TIME_LIST = re.compile(r" ?[;|،؛、，；/] ?|, | or | ")


class LongTimes(TimeColumns):
    """`pairs` holds the machine column and the time column, or several of each."""

    def __init__(self, table: Table, pairs: list[tuple[int, int]]) -> None:
        super().__init__(table)
        self.pairs = pairs
        self._plural = header_key(table.headers[pairs[0][0]]).endswith("s")

    def repeats(self, row: Row, entries: Entries) -> bool:
        text = row.get(self.pairs[0][0])
        names = (
            [text] if text in self._machines else map(self._names.find, self._listed_machines(text))
        )
        return not {machine for machine, _ in entries}.isdisjoint(names)

    def is_duplicate(self, row: Row, entries: Entries) -> bool:
        return any(cell.text == row.get(self.pairs[0][1]) for _, cell in entries)

    def gather(self, row: Row, repeated: bool) -> Entries:
        if len(self.pairs) == 1:
            return self.read_pair(row, self.pairs[0])
        return [entry for pair in self.filled_pairs(row) for entry in self.read_pair(row, pair)]

    def filled_pairs(self, row: Row) -> list[tuple[int, int]]:
        further = (
            p for p in self.pairs[1:] if any(row.get(c).casefold() not in NOTHING for c in p)
        )
        return [self.pairs[0], *further]

    def read_pair(self, row: Row, pair: tuple[int, int]) -> Entries:
        table = self._table
        name, time = row.get(pair[0]), table.cell(row, pair[1])
        if name in self._machines and time.text.isdigit():  # most rows, so it pays to be quick
            self._keep_details(name, row)
            table.number_cells.append(time)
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

    def _listed_machines(self, text: str) -> list[str]:
        """'M1, M2' and 'M1/M2' list two machines, where 'Saw, large' names one."""
        if not _MAY_BE_LIST.search(text) or text in self._machines:
            return [text]
        bracketed = BRACKETED.fullmatch(text)
        inner = bracketed[1].replace("'", "") if bracketed else text
        for separator in (SEPARATORS, OR, _SPACE):
            pieces = [piece.strip() for piece in separator.split(inner) if piece.strip()]
            expected = separator is not _SPACE and (self._plural or bracketed)
            if len(pieces) > 1 and (
                expected or one_series(pieces) or (separator is not _SPACE and self._know(pieces))
            ):
                note = f"A cell such as {quoted(text)} lists several machines."
                self._table.notes.add(note, "machine list")
                return pieces
        if SEPARATORS.search(text) or OR.search(text):
            self._table.notes.add(f"{quoted(text)} was read as one machine.", "one machine")
        return [inner.strip() or text]

    def _know(self, names: list[str]) -> bool:
        return all(map(self._names.find, names))

    def _listed_times(self, cell: Cell, count: int) -> list[Cell]:
        """A time for each of the machines that one cell lists."""
        table, text = self._table, _unbracketed(cell).text
        pieces = [text] if is_duration(text) and "," not in text else _TIME_LIST.split(text)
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


class OneMachine(TimeColumns):
    """A table of jobs and times alone."""

    def gather(self, row: Row, repeated: bool) -> Entries:
        time = self._table.cell(row, "time")
        return [self._entry(time._replace(text="M1"), time)]


def _unbracketed(cell: Cell) -> Cell:
    found = BRACKETED.fullmatch(cell.text)
    return cell._replace(text=found[1].strip()) if found else cell
