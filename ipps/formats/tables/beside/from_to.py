"""From-to tables of set-up times or travel times: a list of pairs, or a matrix."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Grid, Row
from ipps.formats.opening.names import Spellings, name_key
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import NumberError, Numerals, is_number
from ipps.formats.opening.opened_files import Findings
from ipps.formats.opening.times.durations import is_duration, unit_in
from ipps.formats.opening.times.timing import Kind, Times
from ipps.formats.tables.beside.finding import from_to_columns
from ipps.formats.tables.beside.machine_list import EVERY, MachineList
from ipps.formats.tables.beside.words import FROM_TO_ROLES, ROWS_ARE_TO, SET_UP, TRAVEL
from ipps.formats.tables.columns import left_out
from ipps.formats.tables.header_words import claims
from ipps.formats.tables.predecessors import NOTHING
from ipps.model.instance import Machine
from ipps.model.validation import number_problem

_FILLER = re.compile(
    r"\b(times?|matrix|table|family|families|from|to|all|machines?|of|on|for|in|min|sequence|"
    r"dependent|jobs?|parts?|csv|tsv|txt|xlsx)\b|[\W_]",
    re.IGNORECASE,
)
_STORE = re.compile(r"l ?/? ?u|(un)?load.*|depot|stores?|storage|warehouse|lager", re.IGNORECASE)
_MOST_PAIRS = 2_000_000
_Table = dict[str, dict[str, float]]


class _Pair(NamedTuple):
    """The `column` of its time, and those of its machine and its two names."""

    row: Row
    column: int
    earlier: str
    later: str
    machine: tuple[Row, int] | None


class FromTo:
    """One table. Its pairs are gathered at once, and judged when the operations are known."""

    def __init__(
        self, grid: Grid, header: Row, body: list[Row], titles: list[str], found: Findings
    ) -> None:
        self.grid, self.header, self.body, self._found = grid, header, body, found
        self.titles, self.names_machines = titles, False
        self._columns = from_to_columns(header)
        self._words = " ".join([*titles, *header.cells[: None if self._columns else 2]])
        label = (
            header.get(self._columns["time"]) if self._columns else next(filter(None, header.cells))
        )
        self._unit = next(
            filter(None, map(unit_in, [label] * (bool(self._columns) or "(" in label) + titles)), ""
        )
        if not (body or self._columns):
            raise self.error(header, None, "no times stand under this header")
        self.pairs = list(self._list(self._columns) if self._columns else self._matrix())
        if not self._columns:
            self._settle_direction()
        self._cells = {pair.row.get(pair.column): pair for pair in reversed(self.pairs)}
        self._numerals = Numerals(
            found.notes, self._cells.keys, usual_mark="," if grid.delimiter == ";" else "."
        )
        found.timing.watch(lambda: [Times(Kind.SPAN, self._unit, "", self._cells, self._place)])

    def is_travel(self, machines: MachineList, families: Sequence[str]) -> bool:
        if SET_UP.search(self._words) or TRAVEL.search(self._words):
            return not SET_UP.search(self._words)
        names = {name for pair in self.pairs for name in (pair.earlier, pair.later)}
        known = set(map(name_key, families))
        return not self.names_machines and all(
            machines.find(name) is not None and name_key(name) not in known for name in names
        )

    def time(self, pair: _Pair, what: str) -> float:
        try:
            text = pair.row.get(pair.column)
            time = self._found.timing.read(text, Kind.SPAN, self._unit, self._numerals)
        except NumberError as error:
            raise self.error(pair.row, pair.column, str(error)) from None
        if cause := number_problem(time):
            raise self.error(pair.row, pair.column, f"the {what} {cause}")
        return time

    def error(self, row: Row, column: int | None, cause: str) -> InputError:
        return InputError(Problem(self.grid.place(row.number, column), cause))

    def _settle_direction(self) -> None:
        is_turned = bool(ROWS_ARE_TO.search(self.titles[0]))
        if is_turned:
            self.pairs = [p._replace(earlier=p.later, later=p.earlier) for p in self.pairs]
        texts = {(p.earlier, p.later): p.row.get(p.column) for p in reversed(self.pairs)}
        for (earlier, later), text in reversed(texts.items()):
            if texts.get((later, earlier)) != text:
                way = "its column to its row" if is_turned else "its row to its column"
                note = f"time in a matrix is from {way}: {earlier} to {later} takes {text}."
                lead = f"Warning: by the corner {quoted(self.titles[0])}, a" if is_turned else "A"
                self._found.notes.add(f"{lead} {note}", way)
                break

    def _place(self, text: str) -> str:
        return self.grid.place(self._cells[text].row.number, self._cells[text].column)

    def _list(self, columns: dict[str, int]) -> Iterator[_Pair]:
        self.names_machines = "machine" in columns
        cells = enumerate(self.header.cells)
        if others := [quoted(text) for c, text in cells if text and c not in columns.values()]:
            self._found.notes.add(left_out(others))
        machine, earlier = None, ""
        for row in self.body:
            if row.get(columns.get("machine")):
                machine = row, columns["machine"]
            earlier = row.get(columns["from"]) or earlier
            if not (earlier and row.get(columns["to"]) and row.get(columns["time"])):
                raise self.error(row, None, "a row needs a from, a to and a time")
            yield _Pair(row, columns["time"], earlier, row.get(columns["to"]), machine)

    def _matrix(self) -> Iterator[_Pair]:
        header, body = self.header, self.body
        left = next(column for column, cell in enumerate(body[0].cells) if cell)
        second = body[0].get(left + 1)
        listed = "machine" in claims([header.get(left)], FROM_TO_ROLES)
        self.names_machines = (
            listed
            and second in header.cells[left + 2 :]
            and (header.get(left + 1) not in (row.get(left) for row in body))
        )
        label = left + self.names_machines
        last = max(column for column, cell in enumerate(header.cells) if cell)
        self.titles = [header.get(label), *self.titles]
        if len(body) % max(last - label, 1) or (label == left and len(body) != last - label):
            size = f"{len(body)} rows under {last - label} names"
            raise self.error(header, None, f"a from-to matrix is square, but this one has {size}")
        machine = None
        for row in body:
            if label > left and row.get(left):
                machine = row, left
            if any(row.cells[last + 1 :]) or (self.grid.delimiter and len(row.cells) <= last):
                found = len(row.cells) - label - 1
                cause = f"the matrix has {last - label} columns, but this row has {found} cells"
                raise self.error(row, None, cause)
            for column in range(label + 1, last + 1):
                if row.get(column).casefold() not in NOTHING | {"x"}:
                    if not (row.get(label) and header.get(column)):
                        raise self.error(row, column, "its row or its column has no name")
                    yield _Pair(row, column, row.get(label), header.get(column), machine)


def tables(grid: Grid, title: str, found: Findings) -> Iterator[FromTo]:
    """Each table in a section, with its title and its header."""
    own, header, body, previous, is_list = "", None, list[Row](), 0, False
    for row in grid.rows():
        apart, previous = row.number > previous + 1, row.number
        numbers = any(is_number(cell) or is_duration(cell) for cell in row.cells[:0:-1])
        is_title = row.filled == 1 and (apart or not header)
        wordy = not numbers and not any(cell.casefold() in NOTHING - {""} for cell in row.cells[1:])
        starts = is_title or (wordy and row.filled > 1 and (apart or not is_list))
        if header and (starts or (apart and not is_list and len(body) >= header.filled - 1)):
            yield FromTo(grid, header, body, [own, title], found)
            own, header, body = "", None, []
        if header:
            body.append(row)
        elif is_title:
            own = "".join(row.cells)
        else:
            header, is_list = row, bool(from_to_columns(row))
    if header:
        yield FromTo(grid, header, body, [own, title], found)


def add_travel(found: Findings, tables: Sequence[FromTo], machines: MachineList) -> None:
    travel: _Table = {}
    for table in tables:
        for pair in table.pairs:
            time, ends = table.time(pair, "travel time"), []
            for name in (pair.earlier, pair.later):
                if (members := machines.find(name)) is None and not _STORE.fullmatch(name):
                    raise table.error(pair.row, pair.column, machines.unknown(name))
                if members is None:
                    why = "a part travels only between its operations"
                    found.notes.add(
                        f"Warning: travel from and to {quoted(name)} is not used, as {why}."
                    )
                ends.append(members or [])
            if time and len(ends[0]) == 1 and ends[0] == ends[1]:
                cause = f"the travel time from {pair.earlier} to itself must be 0"
                raise table.error(pair.row, pair.column, cause)
            for earlier, later in ((a, b) for a in ends[0] for b in ends[1] if a != b):
                if (before := travel.setdefault(earlier, {}).setdefault(later, time)) != time:
                    cause = (
                        f"the travel from {earlier} to {later} is {time} here, but {before} above"
                    )
                    raise table.error(pair.row, pair.column, cause)
    for name, times in travel.items():
        machines.change([name], travel=times)
        for to in (to for to, time in times.items() if time and name not in travel.get(to, ())):
            note = f"A journey that is not listed takes no time, as that from {to} back to {name}."
            found.notes.add(note, "one way")


def add_setups(
    found: Findings, tables: Sequence[FromTo], machines: MachineList, families: Sequence[str]
) -> None:
    spellings, by_machine = Spellings(found.notes), dict[str | None, _Table]()  # None: on all
    for family in families:
        spellings.keep(family)
    for table in tables:
        titled = None if table.names_machines else _named_in(found, table.titles, machines)
        for pair in table.pairs:
            names, time = titled, table.time(pair, "set-up time")
            if pair.machine:
                row, column = pair.machine
                names = machines.find(text := row.get(column))
                if names is None and text.casefold() not in EVERY:
                    raise table.error(row, column, machines.unknown(text))
            earlier, later = spellings.add(pair.earlier), spellings.add(pair.later)
            for name in [None] if names is None else names:
                own = by_machine.setdefault(name, {}).setdefault(earlier, {})
                if (before := own.setdefault(later, time)) != time:
                    cause = (
                        f"the set-up from {earlier} to {later} is {time} here, but {before} above"
                    )
                    raise table.error(pair.row, pair.column, cause)
    common = by_machine.get(None, {})
    if sum(map(len, common.values())) * len(machines) > _MOST_PAIRS:
        raise InputError(f"the set-up times are past the limit of {_MOST_PAIRS:,} pairs")
    shared = Machine("", setups=common).setups  # One copy serves every machine.
    for name in machines.names if tables else ():
        rows = by_machine.get(name, {}).items()
        machines.change(
            [name], setups={**shared, **{a: common.get(a, {}) | row for a, row in rows}}
        )


def _named_in(found: Findings, titles: list[str], machines: MachineList) -> list[str] | None:
    """The machines that a corner cell, a title or a sheet's name speaks of."""
    names = sorted(machines.known, key=len, reverse=True)
    for title in titles:
        for name in names:
            if re.search(rf"(?<![^\W_]){re.escape(name_key(name))}(?![^\W_])", name_key(title)):
                return machines.find(name)
    for title in titles:
        if _FILLER.sub("", SET_UP.sub("", title.replace("_", " "))):
            unknown = f"{quoted(title)} names no machine"
            found.notes.add(f"Warning: {unknown}, so its set-up times hold on all.", "no machine")
            return None
    found.notes.add("A from-to table that names no machine holds on all of them.")
    return None
