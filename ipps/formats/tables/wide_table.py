"""Machines and times in a wide table, which has a column per machine."""

import re
from collections import Counter
from functools import cached_property

from ipps.formats.opening.grid import Row
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.tables.header_words import REMARKS, claims, machine_name
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import NOT_ELIGIBLE, TimeColumns
from ipps.model.instance import Machine


class WideTimes(TimeColumns):
    def __init__(self, table: Table, asked: bool) -> None:
        super().__init__(table)
        table.columns.pop("external", None)  # Here it can only be the name of a machine.
        if "transport" in table.columns:
            table.notes.add(
                "Warning: the transport column is not used. A transport time belongs to a machine, "
                "so it needs a table with a row per operation and machine."
            )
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
            name = self._machine(cell := Cell(machine_name(header), table.header_row, column))
            if name in self._columns.values():
                table.complain(cell, f"machine {name} has two columns")
            self._columns[column] = name
        if not self._columns:
            table.require("machine", "time")
        table.leave_out([c for c in table.other_columns() if c not in self._columns])
        table.notes.add(f"These columns were read as machines: {listed(list(self._machines))}.")
        self._with_times: set[int] = set()
        self._blanks = Counter[int]()
        self._marked: set[int] = set()  # columns with a dash or the like
        self._zeros = 0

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
                self._zeros += not text.strip("0۰.,")
            elif text:
                self._marked.add(column)
                table.notes.add(f"{quoted(text)} was read as not eligible.")
            else:
                self._blanks[column] += 1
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
        """Not where zeros are the table's usual way to say that a machine is not eligible."""
        blanks = sum(self._blanks[column] for column in self._with_times)
        marked = bool(self._with_times & self._marked)
        return marked or blanks > self._zeros or len(self._columns) == 1
