"""From-to tables of set-up times: a list of pairs, or a matrix for each machine."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Grid, Row
from ipps.formats.opening.names import Spellings, name_key
from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.opening.numerals import NumberError, Numerals, is_number
from ipps.formats.tables.header_words import SETUP_ROLES, claims
from ipps.formats.tables.predecessors import NOTHING
from ipps.model.instance import Instance, Machine
from ipps.model.validation import number_problem

SET_UP = re.compile(r"(set[-_ ]?up|change[-_ ]?over|rüst)\w*", re.IGNORECASE)
_CORNER = re.compile(r"(from|von)\b\W*(family\W*)?(to|nach)\b", re.IGNORECASE)
_FILLER = re.compile(
    r"\b(times?|matrix|table|family|families|from|to|all|machines?|of|on|for|in|min|sequence|"
    r"dependent|jobs?|parts?|csv|tsv|txt|xlsx)\b|[\W_]",
    re.IGNORECASE,
)
_EVERY = ("", "all", "*", "any")
_MOST_PAIRS = 2_000_000
_Table = dict[str, dict[str, float]]


def begins(row: Row, apart: bool) -> bool:
    """Whether a row is the title or the header of a from-to table."""
    first = next(filter(None, row.cells))
    is_ours = row.filled in (3, 4) and first.casefold() in ("machine", "from")
    if is_ours and not any(map(is_number, row.cells)) and _list_columns(row):
        return True
    if not apart:
        return False
    titled = row.filled == 1 and SET_UP.match(first)
    return bool(titled or _CORNER.search(first) or _list_columns(row))


def has_header(grid: Grid) -> bool:
    return any(_list_columns(r) or _CORNER.search(" ".join(r.cells[:2])) for r in grid.top[:5])


class Setups:
    """The pairs of all from-to tables. Those under None hold on every machine."""

    def __init__(self, instance: Instance, notes: Notes) -> None:
        self._instance, self._notes = instance, notes
        self._machines, self._families = Spellings(notes), Spellings(notes)
        for machine in instance.machines:
            self._machines.keep(machine.name)
        for family in instance.families:
            self._families.keep(family)
        self._tables: dict[str | None, _Table] = {}

    def read(self, grid: Grid, rows: Sequence[Row], title: str) -> None:
        self._grid = grid
        self._numerals = Numerals(
            self._notes,
            lambda: chain.from_iterable(row.cells for row in rows),
            usual_mark="," if grid.delimiter == ";" else ".",
        )
        for own_title, header, body in _blocks(rows):
            if not body:
                raise self._error(header, None, "no set-up times stand under this header")
            titles = [own_title, title]
            if columns := _list_columns(header):
                self._read_list(columns, body, titles)
            else:
                self._read_matrix(header, body, titles)

    def machines(self) -> list[Machine]:
        common = self._tables.get(None, {})
        if sum(map(len, common.values())) * len(self._instance.machines) > _MOST_PAIRS:
            raise InputError(f"the set-up times are past the limit of {_MOST_PAIRS:,} pairs")
        shared = Machine("", setups=common).setups  # One copy serves every machine.
        machines = []
        for machine in self._instance.machines:
            own = self._tables.get(machine.name, {})
            table = {**shared, **{a: {**common.get(a, {}), **row} for a, row in own.items()}}
            machines.append(replace(machine, setups=table))
        return machines

    def _read_list(self, columns: dict[str, int], body: list[Row], titles: list[str]) -> None:
        machine = None if "machine" in columns else self._named_in(titles)
        earlier = ""
        for row in body:
            if text := row.get(columns.get("machine")):
                machine = self._machine(row, columns["machine"], text)
            earlier = row.get(columns["from"]) or earlier
            if not (earlier and row.get(columns["to"]) and row.get(columns["time"])):
                raise self._error(row, None, "a set-up needs both families and a time")
            self._add(machine, earlier, row.get(columns["to"]), row, columns["time"])

    def _read_matrix(self, header: Row, body: list[Row], titles: list[str]) -> None:
        left = next(column for column, cell in enumerate(body[0].cells) if cell)
        listed = "machine" in claims([header.get(left)], SETUP_ROLES)
        label = left + (listed and self._machines.find(body[0].get(left)) is not None)
        last = max(column for column, cell in enumerate(header.cells) if cell)
        machine = None if label > left else self._named_in([header.get(label), *titles])
        if len(body) % max(last - label, 1) or (label == left and len(body) != last - label):
            size = f"{len(body)} rows under {last - label} families"
            raise self._error(header, None, f"a from-to matrix is square, but this one has {size}")
        for row in body:
            if label > left and row.get(left):
                machine = self._machine(row, left, row.get(left))
            if any(row.cells[last + 1 :]) or (self._grid.delimiter and len(row.cells) <= last):
                found = len(row.cells) - label - 1
                cause = f"the matrix has {last - label} families, but this row has {found} cells"
                raise self._error(row, None, cause)
            for column in range(label + 1, last + 1):
                if row.get(column).casefold() not in NOTHING | {"x"}:
                    if not (row.get(label) and header.get(column)):
                        raise self._error(row, column, "its row or its column names no family")
                    self._add(machine, row.get(label), header.get(column), row, column)

    def _add(self, machine: str | None, earlier: str, later: str, row: Row, column: int) -> None:
        try:
            time = self._numerals.read(row.get(column))
        except NumberError as error:
            raise self._error(row, column, str(error)) from None
        if cause := number_problem(time):
            raise self._error(row, column, f"the set-up time {cause}")
        earlier, later = self._families.add(earlier), self._families.add(later)
        before = (
            self._tables.setdefault(machine, {}).setdefault(earlier, {}).setdefault(later, time)
        )
        if before != time:
            cause = f"the set-up from {earlier} to {later} is {time} here, but {before} above"
            raise self._error(row, column, cause)

    def _machine(self, row: Row, column: int, text: str) -> str | None:
        if (name := self._machines.find(text)) is None and text.casefold() not in _EVERY:
            raise self._error(row, column, f"there is no machine {quoted(text)}")
        return name

    def _named_in(self, titles: list[str]) -> str | None:
        """The machine that a corner cell, a title or a sheet's name speaks of."""
        names = sorted(self._instance.machine_index, key=len, reverse=True)
        for title in titles:
            for name in names:
                words = re.escape(name_key(name))
                if re.search(rf"(?<![^\W_]){words}(?![^\W_])", name_key(title)):
                    return name
        for title in titles:
            if _FILLER.sub("", SET_UP.sub("", title.replace("_", " "))):
                unknown = f"{quoted(title)} names no machine"
                self._notes.add(
                    f"Warning: {unknown}, so its set-up times hold on all.", "no machine"
                )
                return None
        self._notes.add("A from-to table that names no machine holds on all of them.")
        return None

    def _error(self, row: Row, column: int | None, cause: str) -> InputError:
        return InputError(Problem(self._grid.place(row.number, column), cause))


def _list_columns(row: Row) -> dict[str, int] | None:
    found = claims(row.cells[:20], SETUP_ROLES) if 3 <= row.filled <= 8 else {}
    is_list = {"from", "to", "time"} <= found.keys()
    return {role: columns[0] for role, columns in found.items()} if is_list else None


def _blocks(rows: Sequence[Row]) -> Iterator[tuple[str, Row, list[Row]]]:
    """Each table with its title and its header."""
    title, header, body, previous, is_list = "", None, list[Row](), 0, False
    for row in rows:
        apart, previous = row.number > previous + 1, row.number
        numbers = any(map(is_number, row.cells[:0:-1]))
        is_title = row.filled == 1 and (apart or not header)
        wordy = not numbers and not any(cell.casefold() in NOTHING - {""} for cell in row.cells[1:])
        starts = is_title or (wordy and row.filled > 1 and (apart or not is_list))
        if header and (starts or (apart and not is_list and len(body) >= header.filled - 1)):
            yield title, header, body
            title, header, body = "", None, []
        if header:
            body.append(row)
        elif is_title:
            title = "".join(row.cells)
        else:
            header, is_list = row, bool(_list_columns(row))
    if header:
        yield title, header, body
