"""What operations use besides their machines, as in 'Fixture; Operator: 2'."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import Spellings, name_key
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.tables.columns import topic
from ipps.formats.tables.header_words import header_words
from ipps.formats.tables.predecessors import NOTHING, join_names, needs_quotes, split_names
from ipps.formats.tables.table import Cell, Table
from ipps.formats.tables.table_times import NO, YES
from ipps.model.instance import Resource
from ipps.model.validation import name_problem

_AND = re.compile(r" ?\+ ?| (?:&|and|und) ")
_OR = re.compile(r" (?:or|oder|ou|/) ", re.IGNORECASE)
_UNITS_FIRST = re.compile(r"(?P<units>\d{1,9}) ?(?:[x×*] ?| )(?P<name>.+)")
_UNITS_LAST = re.compile(r"(?P<name>.+?) ?(?:[:=×*(]| x) ?(?P<units>-?[\d.]{1,9})\)?")


def join_uses(uses: Mapping[str, int], names: Sequence[str]) -> str:
    """The cell that `Resources.used` reads back."""
    items = [name if units == 1 else f"{name}: {units}" for name, units in uses.items()]
    return join_names(items, needs_quotes(names))


def may_name_resources(header: str) -> bool:
    words = {word.removesuffix("s") for word in header_words(header)}
    return topic(header) in ("tools", "workers") or bool(words & {"resource", "require", "crane"})


def mark_uses(table: Table, names: Iterable[str]) -> None:
    """A column such as 'Tool' holds uses if a table of resources lists what it names."""
    known = Spellings(table.notes)
    for name in names:
        known.keep(name)
    for column in table.other_columns():
        texts, header = table.sample(column), table.headers[column]
        items = (item for text in texts for item in split_names(text, known.find))
        if _find(known, header) or (
            may_name_resources(header) and any(_use(known, item)[0] for item in items)
        ):
            table.marks[column] = "uses"


def items_in(table: Table) -> set[str]:
    """The keys of all that the table's operations may use, before any resource is known."""
    columns = [column for column, mark in table.marks.items() if mark == "uses"]
    texts = {row.get(column) for row in table.rows() for column in columns} if columns else ()
    items = {item for text in texts for item in split_names(text, lambda _: None)}
    counted = (form.fullmatch(item) for item in items for form in (_UNITS_LAST, _UNITS_FIRST))
    return set(map(name_key, (*items, *(found["name"] for found in counted if found))))


class Resources:
    """Those that tables list, or else one of each that the operations name."""

    def __init__(self, table: Table, capacities: Iterable[tuple[Table, Cell, int]]) -> None:
        self._table, self._names = table, Spellings(table.notes)
        self._columns = [column for column, mark in table.marks.items() if mark == "uses"]
        self._capacities: dict[str, int] = {}
        for source, cell, capacity in capacities if self._columns else ():
            name = self._names.add(cell.text)
            if cause := name_problem(name):
                source.complain(cell, cause)
            if (before := self._capacities.setdefault(name, capacity)) != capacity:
                source.complain(
                    cell, f"{name} has a capacity of {capacity} here, but {before} above"
                )
            source.raise_problems()
        self._are_listed = bool(self._capacities)
        self._read: dict[tuple[str, ...], dict[str, int]] = {}  # by a row's cells

    def resources(self) -> list[Resource]:
        if self._capacities and not self._are_listed:
            note = "With no table of resources and capacities, there is one of each"
            self._table.notes.add(f"{note}: {listed(list(map(quoted, self._capacities)), 20)}.")
        return [Resource(name, capacity) for name, capacity in self._capacities.items()]

    def used(self, rows: Sequence[Row]) -> dict[str, int]:
        """What the operation on these rows uses. A blank row agrees with the others."""
        table, first = self._table, None
        for row in rows if self._columns else ():
            texts = tuple(map(row.get, self._columns))
            if not any(texts) or (first and self._read.get(texts) == first[0]):
                continue
            cells = [table.cell(row, column) for column in self._columns]
            is_new, uses = texts not in self._read, self._read.setdefault(texts, {})
            for cell in cells if is_new else ():
                for name, units in self._uses(cell):
                    uses[name] = uses.get(name, 0) + units
                    if uses[name] > (capacity := self._capacities[name]):
                        more = (
                            ""
                            if self._are_listed
                            else "; list more in a table of resource and capacity"
                        )
                        table.complain(
                            cell,
                            f"it uses {uses[name]} of {name}, whose capacity is only "
                            f"{capacity}{more}",
                        )
            if uses and first and uses != first[0]:
                table.complain(
                    cells[0],
                    f"the operation uses other resources here than at {table.place(first[1])}; "
                    "where they depend on the machine or the worker, make each a way",
                )
            first = first or ((uses, cells[0]) if uses else None)
        return first[0] if first else {}

    def _uses(self, cell: Cell) -> Iterator[tuple[str, int]]:
        table, text = self._table, cell.text
        if self._names.find(text) is None and (is_number(text) or text.casefold() in YES | NO):
            header = table.headers[cell.column]
            if text.casefold() in NO | NOTHING:
                return
            if _find(self._names, header) or (header.casefold() != "uses" and not self._are_listed):
                text = f'"{header}: {text if is_number(text) else 1}"'
        items = split_names(text, self._names.find)
        for item in (p for i in items for p in ([i] if _use(self._names, i)[0] else _AND.split(i))):
            name, written, units = _use(self._names, item)
            if not units.isdecimal():
                table.complain(
                    cell, f"it uses {units} of {written}; units are whole numbers from 1 up"
                )
            elif name is None and _OR.search(written):
                cause = "an operation uses all that it lists; make each alternative a way"
                table.complain(cell, f"{quoted(written)} is a choice, but {cause}")
            elif name is None and written.casefold() in YES - {"1", "x", "y", "external"}:
                table.complain(cell, f"{quoted(written)} does not say what is used; write its name")
            elif name is None and self._are_listed:
                known = listed(list(self._capacities))
                table.complain(
                    cell, f"there is no resource {quoted(written)}; the resources are {known}"
                )
            elif int(units):
                if name is None:
                    self._capacities[name := self._names.add(written)] = 1
                yield name, int(units)


def _use(known: Spellings, item: str) -> tuple[str | None, str, str]:
    """The resource if it is known, its name as written, and the units."""
    found = _UNITS_LAST.fullmatch(item) or _UNITS_FIRST.fullmatch(item)
    if (name := _find(known, item)) or not found:
        return name, item, "1"
    return _find(known, found["name"]), found["name"], found["units"]


def _find(known: Spellings, text: str) -> str | None:
    return known.find(text) or known.find(text.removesuffix("s")) or known.find(f"{text}s")
