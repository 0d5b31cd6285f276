"""From the cells of down time, travel and resources to their values, or to their problems."""

from collections.abc import Iterator
from dataclasses import replace

from ipps.errors import Problem
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import NumberError
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table_times import NO, NOT_ELIGIBLE, YES
from ipps.model.instance import Cycle, Machine, Resource
from ipps.model.limits import MAX_CAPACITY
from ipps.model.numbers import show
from ipps.model.validation import number_problem
from ipps.ui.build.cell_reading import CellProblem, CellReader
from ipps.ui.build.draft import Draft
from ipps.ui.build.limits.time_cells import read_date, read_windows
from ipps.ui.build.rows import OperationRow, Record


class LimitChecker:
    """Ask for the `resources` before any operation's `uses`."""

    def __init__(self, draft: Draft, cells: CellReader) -> None:
        self._draft, self._cells, self._capacities = draft, cells, dict[int, int]()

    def with_down_time(self, machine: Machine, row: int, place: str, record: Record) -> Machine:
        def flag(key: str, cause: str) -> None:
            self._cells.flag(
                place, cause, "machines", (row, self._draft.columns("machines").index(key))
            )

        def windows(key: str, what: str) -> list[tuple[float, float]]:
            def edge(text: str, ends: bool) -> float:
                date = read_date(self._draft.clock, text, day_ends=ends) if key == "down" else None
                time = self._cells.numerals.read(text) if date is None else date
                if time < 0 and date is not None:
                    raise NumberError(f"{quoted(text)} is before the clock's start")
                if cause := number_problem(time):
                    raise NumberError(f"{quoted(text)} {cause}")
                return time

            text = record.fields.get(key, "")
            try:
                return [] if text.casefold() in NOTHING else read_windows(text, edge)
            except NumberError as error:
                flag(key, f"in its {what}, {error}")
                return []

        down, repeated = windows("down", "down time"), windows("cycle_down", "cycle")
        known, length = (
            len(self._cells.problems),
            self._cells.field("machines", row, place, record, "cycle"),
        )
        if not length and (repeated or length == 0) and len(self._cells.problems) == known:
            flag("cycle", "under Cycle, write after how long its down time repeats, such as 24")
        elif length and (last := max((end for _, end in repeated), default=0)) > length:
            cause = f"a window ends at {show(last)}, past the cycle's length of {show(length)}"
            flag("cycle_down", cause)
        if (pauses := record.fields.get("pauses", "").casefold()) not in YES | NO:
            flag("pauses", "under Pauses, write yes or no")
        cycle = Cycle(length, repeated) if length else None
        return replace(machine, down=down, cycle=cycle, pauses=pauses in YES)

    def travel(self, row: int, place: str) -> dict[str, float]:
        machine, times = self._draft.machines[row], dict[str, float]()
        for other, time in machine.travel.items():
            name, cause = self._draft.names[other], ""
            if not isinstance(time, str):
                times[name] = time
            elif time.casefold() not in NOT_ELIGIBLE:
                times[name], cause = self._cells.read(time, f"travel time to {name}")
            if not cause and other == machine.id and times.get(name):
                cause = "the travel time to itself must be 0"
            if cause:
                cell = row, [m.id for m in self._draft.machines].index(other) + 1
                self._cells.problems.append(CellProblem(Problem(place, cause), "travel", [cell]))
        return times

    def resources(self) -> Iterator[Resource]:
        for row, place, record in self._cells.records("resources"):
            capacity, cause = self._units(record.fields.get("capacity", "1"), "capacity")
            if cause:
                self._cells.flag(place, cause, "resources", (row, 1))
            self._capacities[record.id] = capacity or MAX_CAPACITY
            yield Resource(record.name, capacity)

    def uses(self, position: int, place: str, row: OperationRow) -> dict[str, int]:
        held: dict[str, int] = {}
        for link, text in row.uses:
            name = self._draft.names[link] if isinstance(link, int) else link
            units, cause = self._units(text, f"use of {name}")
            if isinstance(link, str):
                cause = f"it uses {name}, which is not in the table Resources"
            elif name in held:
                cause = f"it lists {name} twice; for two units write 2 × {name}"
            elif units > self._capacities[link]:
                cause = (
                    f"it uses {units} of {name}, whose capacity is only {self._capacities[link]}"
                )
            if cause:
                self._cells.flag(
                    place,
                    cause,
                    "operations",
                    (position, self._draft.columns("operations").index("uses")),
                )
            held[name] = units
        return held

    def _units(self, text: str, what: str) -> tuple[int, str]:
        """How many units, or 0 and what is wrong."""
        units, cause = self._cells.read(text, what)
        if cause or units % 1 or not 1 <= units <= MAX_CAPACITY:
            return (
                0,
                f"the {what} must be a whole number from 1 to {MAX_CAPACITY:,}, not {quoted(text)}",
            )
        return int(units), ""
