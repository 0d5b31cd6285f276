"""Machines and times in a table where one row holds a part's whole route."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ipps.formats.opening.grid import Grid, Row, first_rows
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.options import offer
from ipps.formats.opening.text import tidy
from ipps.formats.opening.times.durations import is_duration
from ipps.formats.tables import route_cells
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import header_words
from ipps.formats.tables.instances.long_table import LongTimes
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table import Table
from ipps.formats.tables.table_times import Entries, TimeColumns

_LINE = re.compile(r"(?m)^.*$")
_NAMED_LINE = re.compile(r"([^\W_][\w .-]{0,80}?) ?[:=,;] ?(.+)")
# A number before bracketed pairs counts the jobs or the pairs, and is no machine.
_PAIRS = re.compile(r"(?:\d+ )?((?:\(\d+, ?\d+\),? ?)++)")
_END = "-1"
_LONGEST_ROUTE = 200_000  # characters
_OF_STEPS = re.compile(r"o|ops?|operations?|steps?|tasks?|stages?|rout\w+|seq\w*|options?|machines")
_IN_ORDER = {"sequence", "seq", "order", "route", "routing"}
_ANY_OF = {"eligible", "alternative", "alternatives", "options", "candidate", "usable", "allowed"}
_MAY_HOLD_ROUTES = ("operation", "machine", "step", "route", "whole_route")


class PairedColumns(LongTimes):
    """Machine 1, Time 1, Machine 2, Time 2."""

    routes = True

    def route(self, row: Row) -> list[Entries]:
        return [self.read_pair(row, pair) for pair in self.filled_pairs(row)]


class PairedLists(TimeColumns):
    """One cell lists the machines in order, and another their times."""

    routes = True

    def route(self, row: Row) -> list[Entries]:
        table = self._table
        machines, times = table.cell(row, "machine"), table.cell(row, "time")
        names, values = route_cells.split_list(machines.text), route_cells.split_list(times.text)
        if len(names) != len(values):
            table.complain(times, f"there are {len(values)} times for {len(names)} machines")
            return []
        return [
            [self._entry(machines._replace(text=name), times._replace(text=value))]
            for name, value in zip(names, values, strict=True)
        ]


class RouteCells(TimeColumns):
    """Cells such as 'M2[6] -> M1[4]'. Unless they hold `routes`, they list alternatives."""

    def __init__(self, table: Table, columns: list[int], routes: bool) -> None:
        super().__init__(table)
        self._columns, self.routes = columns, routes
        texts = [text for column in columns for text in table.sample(column)]
        parsed = list(filter(None, map(route_cells.items, texts)))
        self._bars_mean_or = route_cells.bars_mean_or(parsed)
        flat = [item for route in parsed for item in route]
        like = route_cells.like_machine_numbers
        self._time_first = (
            all(is_number(item.machine) for item in flat)
            and not like(item.machine for item in flat)
            and like(item.time for item in flat)
        )
        for item in flat[:1]:
            machine, time = (item.time, item.machine) if self._time_first else item[1:]
            what = "a route, which starts" if routes else "machines that can do the row, starting"
            table.notes.add(f"{quoted(texts[0])} was read as {what} on {machine} for {time}.")

    def route(self, row: Row) -> list[Entries]:
        if len(self._columns) > 1:
            return list(filter(None, (self._entries(row, column) for column in self._columns)))
        steps = route_cells.steps(self._items(row, self._columns[0]), self._bars_mean_or)
        return [self._read(row, self._columns[0], step) for step in steps]

    def gather(self, row: Row, repeated: bool) -> Entries:
        return [entry for column in self._columns for entry in self._entries(row, column)]

    def _entries(self, row: Row, column: int) -> Entries:
        return self._read(row, column, self._items(row, column))

    def _items(self, row: Row, column: int) -> list[route_cells.Item]:
        cell = self._table.cell(row, column)
        found = route_cells.items(cell.text)
        if not found and cell.text.casefold() not in NOTHING:
            cause = f"{quoted(cell.text)} is not a list of machines with times, such as M2[6]"
            self._table.complain(cell, cause)
        return found or []

    def _read(self, row: Row, column: int, items: list[route_cells.Item]) -> Entries:
        cell = self._table.cell(row, column)
        pairs = ((i.time, i.machine) if self._time_first else (i.machine, i.time) for i in items)
        return [self._entry(cell._replace(text=m), cell._replace(text=t)) for m, t in pairs]


def find(table: Table, are_routes: bool, are_not: bool) -> TimeColumns | None:
    """What reads the table's routes or its cells of machines with times, if it has such."""
    columns = table.columns
    if cells := _cell_columns(table):
        words = {word for column in cells for word in header_words(table.headers[column])}
        table.columns = {role: c for role, c in columns.items() if c not in cells}
        table.rivals = {r: c for r, c in table.rivals.items() if r in table.columns}
        table.marks |= dict.fromkeys(cells, "whole_route")
        table.leave_out([c for role, c in table.columns.items() if role in ("machine", "time")])
        table.columns["whole_route"] = cells[0]
        arrows = any(map(route_cells.ARROW.search, table.sample(cells[0])))
        single = _a_row_for_each_part(table) and not words & _ANY_OF
        return RouteCells(table, cells, are_routes or (not are_not and (arrows or single)))
    if are_not or (columns.keys() & {"operation"} and not are_routes):
        return None
    if table.pairs:
        if "step" in columns and not are_routes:
            return None
        table.notes.add("Each pair of machine and time columns is the part's next operation.")
        return PairedColumns(table, table.pairs)
    return _paired_lists(table, are_routes)


def heading_of_lines(text: str, like: Grid) -> Heading | None:
    """Lines such as 'Job 1: M2[6] -> M1[4]' as a table of two columns."""

    def rows() -> Iterator[Row]:
        unnamed = 0
        for number, line in enumerate(_LINE.finditer(text), 1):
            if (content := tidy(line[0])) not in ("", _END) and not content.startswith("#"):
                named = _NAMED_LINE.fullmatch(content)
                cells = [named[1], named[2]] if named else ["", content]
                if pairs := _PAIRS.fullmatch(content):
                    cells = [f"P{(unnamed := unnamed + 1)}", pairs[1]]
                elif not named and len(route_cells.items(content[:_LONGEST_ROUTE]) or ()) > 1:
                    cells[0] = f"P{(unnamed := unnamed + 1)}"
                yield Row(number, cells)

    top = first_rows(rows())
    routes = [
        row
        for row in islice(top, 6)
        if row.cells[0] and route_cells.items(row.cells[1][:_LONGEST_ROUTE])
    ]
    if len(routes) <= len(top[:6]) / 2:
        return None
    grid = replace(like, rows=rows, top=top, delimiter=":", text="", aligned=False)
    header = Row(routes[0].number - 1, ["job", "route"])
    return Heading(grid, header, {"part": [0], "whole_route": [1]})


def _cell_columns(table: Table) -> list[int]:
    if "whole_route" in table.answers or "whole_route" in table.columns:
        return [table.columns["whole_route"]] if "whole_route" in table.columns else []
    if "time" in table.columns and all(
        is_number(text) or is_duration(text) or not route_cells.items(text)
        for text in table.sample(table.columns["time"])
    ):
        return []
    claimed = (table.columns.get(r) for r in (*_MAY_HOLD_ROUTES, "time") if r not in table.answers)
    found = []
    for column in sorted({*table.other_columns(), *(c for c in claimed if c is not None)}):
        texts = [text for text in table.sample(column)[:10] if text.casefold() not in NOTHING]
        routes = [text for text in texts if not is_number(text) and route_cells.items(text)]
        if len(routes) > len(texts) / 2 and not _are_durations(table, column, routes):
            found.append(column)
    # '[0, 1]' is a machine with its time, but also two machines.
    lists = all(re.fullmatch(r"[\[{][^\[({:]*", t) for c in found for t in table.sample(c))
    has_times = any(
        (texts := table.sample(c)) and all(map(is_number, texts)) and table.headers[c]
        for c in table.other_columns()
    )
    return (
        [] if (lists and len(found) == 1) or (has_times and not _are_plain(table, found)) else found
    )


def _are_durations(table: Table, column: int, texts: list[str]) -> bool:
    """2:30 is machine 2 for 30 only under a header such as 'Step 1'."""
    of_steps = any(map(_OF_STEPS.fullmatch, header_words(table.headers[column])))
    is_named = of_steps or column == table.columns.get("machine")
    return all(map(is_duration, texts)) and (column == table.columns.get("time") or not is_named)


def _are_plain(table: Table, columns: list[int]) -> bool:
    """Beside columns of numbers, a name such as 'Cut (2)' is only a name."""
    texts = (text for column in columns for text in table.sample(column))
    return any(len(route_cells.items(text) or ()) > 1 for text in texts) or len(columns) > 1


def _a_row_for_each_part(table: Table) -> bool:
    columns = table.columns
    keys = [(row.get(columns.get("part")), row.get(columns.get("route"))) for row in table.top]
    if columns.keys() & {"operation", "step", "after"}:
        return False
    return "part" not in columns or (all(map(any, keys)) and len(set(keys)) == len(keys))


def _paired_lists(table: Table, chosen: bool) -> PairedLists | None:
    columns = table.columns

    def has_lists(role: str) -> bool:
        texts = table.sample(columns[role]) if role in columns else []
        return any(
            len(route_cells.split_list(t)) > 1
            for t in texts
            if (not is_number(t) or "," in t) and not is_duration(t)
        )

    role = next((r for r in ("machine", "route", "step") if r in columns), "machine")
    if not (has_lists(role) and has_lists("time")):
        return None
    words = set(header_words(table.headers[columns[role]]))
    arrows = any(map(route_cells.ARROW.search, table.sample(columns[role])))
    if not (chosen or arrows or words & _IN_ORDER):
        counts = (
            [len(route_cells.split_list(row.get(columns[r]))) for r in (role, "time")]
            for row in table.top
        )
        if words & _ANY_OF or not _a_row_for_each_part(table) or any(a != b for a, b in counts):
            return None
        offers = [
            offer("the job visits these machines in order", layout="route-table"),
            offer("the job is one operation, on any one of them", layout="long-table"),
        ]
        raise table.question("each job has one row, with a list of machines and times", offers)
    columns["machine"] = columns.pop(role)
    table.notes.add("Each row lists a part's machines in order, and the time on each.")
    return PairedLists(table)
