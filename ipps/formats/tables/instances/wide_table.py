"""Machines and times in a wide table, which has a column per machine."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from ipps.formats.opening.grid import Row
from ipps.formats.opening.notes import capital, listed, quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.tables import route_cells
from ipps.formats.tables.header_words import machine_name
from ipps.formats.tables.instances.machine_columns import machine_columns
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import NO_TIME, Entries, TimeColumns
from ipps.model.instance import Machine


class WideTimes(TimeColumns):
    has_rows_per_machine = False

    def __init__(self, table: Table, in_turn: bool = False) -> None:
        """With `in_turn`, a row is a part that visits the machines from left to right."""
        table.columns.pop("external", None)  # Here it can only be the name of a machine.
        for role in ("transport", "setup"):
            if role in table.columns:
                table.notes.add(
                    f"Warning: the {role} column is not used. Such a time belongs to a machine, so "
                    "it needs a row per operation and machine, or a further sheet of machines."
                )
                table.marks[table.columns.pop(role)] = "ignore"
        super().__init__(table)
        self._columns: dict[int, str] = {}
        for column in machine_columns(table, in_turn):
            cell = Cell(machine_name(table.headers[column]), table.header_row, column)
            if (name := self._machine(cell)) in self._columns.values():
                table.complain(cell, f"machine {name} has two columns")
            self._columns[column], table.marks[column] = name, "machine_time"
        table.notes.add(f"These columns were read as machines: {listed(list(self._machines))}.")
        self.routes = self._in_turn = in_turn
        self._find_routes()
        self._with_times: set[int] = set()
        self._blanks = Counter[int]()
        self._marked: set[int] = set()  # columns with a dash or the like
        self._zeros = 0

    def repeats(self, row: Row, entries: Entries) -> bool:
        return True

    def is_duplicate(self, row: Row, entries: Entries) -> bool:
        return False

    def route(self, row: Row) -> list[Entries]:
        table, cell = self._table, self._table.cell(row, "whole_route")
        columns = self._visited(cell.text)
        if self._in_turn and not cell.text:
            columns = [c for c in self._columns if row.get(c).casefold() not in NO_TIME]
        elif not columns:
            table.complain(cell, f"{quoted(cell.text)} is not a list of the table's machines")
        steps = [[(self._columns[column], table.cell(row, column))] for column in columns]
        table.number_cells += [step[0][1] for step in steps]
        return steps

    def gather(self, row: Row, repeated: bool) -> Entries:
        table, entries = self._table, []
        if repeated:
            cause = "this operation already has a row; with a column per machine it has only one"
            table.complain(table.cell(row, "operation"), cause)
        if table.grid.delimiter and len(row.cells) <= max(self._columns):
            place = capital(table.grid.place(row.number))
            table.notes.add(f"{place} is short; missing cells were read as blank.", "short")
        for column, name in self._columns.items():
            text = row.get(column)
            if text and text.casefold() not in NO_TIME:
                entries.append((name, Cell(text, row.number, column)))
                self._with_times.add(column)
                self._zeros += not text.strip("0۰.,:")
            elif text:
                self._marked.add(column)
                table.notes.add(f"{quoted(text)} was read as not eligible.")
            else:
                self._blanks[column] += 1
        if not entries:
            table.complain(table.cell(row, "operation"), "it has no time on any machine")
        table.number_cells += [cell for _, cell in entries]
        return entries

    def times(self, entries: Entries, pieces: float) -> dict[str, float]:
        table, times = self._table, {}
        for machine, cell in entries:
            time = table.agreed([cell], "time", pieces)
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
        return self.routes or marked or blanks > self._zeros or len(self._columns) == 1

    def _find_routes(self) -> None:
        """With a row for each job, a column such as 'M2-M1-M3' gives the order of the machines."""
        table = self._table
        for role in ("route", "step", "operation", "machine"):
            texts = table.sample(table.columns[role]) if role in table.columns else []
            routes = [self._visited(text) for text in texts if not is_number(text)]
            if sum(len(route) > 1 for route in routes) > len(texts) / 2 and (
                role != "machine" or "operation" not in table.columns
            ):
                table.columns["whole_route"], self.routes = table.columns.pop(role), True
                table.notes.add(f"{quoted(texts[0])} is the order in which a part visits machines.")
                return

    def _visited(self, text: str) -> Sequence[int]:
        """The columns of the machines that a cell lists, by their names or their numbers."""
        names = route_cells.split_list(text)
        columns = [self._by_name.get(self._names.find(name) or name) for name in names]
        return [] if None in columns else [column for column in columns if column is not None]

    @cached_property
    def _by_name(self) -> dict[str, int]:
        numbers = {re.sub(r"^\D+", "", name): column for column, name in self._columns.items()}
        return numbers | {name: column for column, name in self._columns.items()}
