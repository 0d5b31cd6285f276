"""How many pieces an operation is done for. A lot moves as a whole."""

import re

from ipps.formats.opening.grid import Row
from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.tables.header_words import is_per_piece
from ipps.formats.tables.instances.grouping import PartRows
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import Entries
from ipps.model.numbers import exact_sum

MULTIPLIED, NOT_MULTIPLIED = "multiplied", "not multiplied"  # the kinds of the notes


def note_quantity(notes: Notes, header: str, is_used: bool) -> None:
    if is_used:
        note = f"Each time is for one piece, and was multiplied by {quoted(header)}."
        notes.add(f"{note} A lot moves as a whole.", MULTIPLIED)
    else:
        note = (
            f"Warning: the quantity {quoted(header)} is not used, so a time is for the whole lot."
        )
        notes.add(f"{note} If the times are for one piece, use --per-piece.", NOT_MULTIPLIED)


class Quantities:
    def __init__(self, table: Table, per_piece: bool) -> None:
        self._table, columns = table, table.columns
        self._once: dict[int, Cell] = {}  # by row
        timed = [c for c, mark in table.marks.items() if mark in ("machine_time", "whole_route")]
        timed += [time for _, time in table.pairs] + [c for r, c in columns.items() if r == "time"]
        texts = [table.headers[column] for column in timed]
        texts += table.sample(columns["unit"])[:1] if "unit" in columns else []
        said = next(filter(is_per_piece, texts), None)
        self._column = columns.get("quantity") if per_piece or said else None
        if "quantity" in columns:
            note_quantity(table.notes, table.headers[columns["quantity"]], self._column is not None)
        elif said:
            note = f"Warning: {quoted(said)} is for one piece, and no column gives a quantity."
            table.notes.add(f"{note} Name one with --column quantity=HEADER.")

    def gather(self, row: Row) -> None:
        """Call it for each row, before any time is read."""
        if "lot_time" not in self._table.columns:
            return
        if (cell := self._table.cell(row, "lot_time")).text.casefold() not in NOTHING:
            self._table.number_cells.append(cell)
            self._once[row.number] = cell

    def with_lot_times(self, times: dict[str, float], entries: Entries) -> dict[str, float]:
        """Each machine's time, and what its row takes once for the lot."""
        table = self._table
        rows = {machine: cell.row for machine, cell in entries} if self._once else {}
        for machine in (m for m in times if rows.get(m) in self._once):
            cell = self._once[rows[machine]]
            times[machine] = exact_sum([times[machine], table.agreed([cell], "time") or 0])
            table.notes.add(f"{table.shown(cell.column)} was added once to each operation's time.")
        return times

    def of(self, part: PartRows) -> list[float]:
        """For each of its operations. A blank repeats the one above."""
        if self._column is None:
            return [1] * len(part.operations)
        table, found = self._table, list[float]()
        for operation in part.operations:
            rows = [*([part.heading] if part.heading and not found else []), *operation.rows]
            distinct = {row.get(self._column): row for row in reversed(rows)}.values()
            cells = [table.cell(row, self._column) for row in distinct][::-1]
            if given := [cell for cell in cells if cell.text.casefold() not in NOTHING]:
                found.append(table.agreed(given, "quantity") or 0)
                if re.fullmatch(r"'?[1-9]\d{0,2}[.,]\d{3}", text := given[0].text):
                    whole, small = re.sub(r"\D", "", text), found[-1]
                    if 0 < small < int(whole) and not table.problems:
                        cause = f"the quantity {quoted(text)} could be {whole} or {small} pieces"
                        table.complain(given[0], f"{cause}; write one of these")
                if not found[-1] and not table.problems:
                    table.complain(given[0], "the quantity is 0; leave out what is not made")
            elif not found:
                table.complain(cells[0], "the quantity is missing")
                found.append(1)
            else:
                found.append(found[-1])
        return found
