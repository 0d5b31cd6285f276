"""The ways that a row belongs to: by a route column, or by a column of choices and ways."""

from functools import cached_property

from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import Spellings, name_key
from ipps.formats.opening.notes import quoted
from ipps.formats.tables.predecessors import NOTHING, SEPARATORS
from ipps.formats.tables.table import Table
from ipps.formats.tables.ways import split_ways

When = tuple[tuple[str, str], ...]
NO_WAYS: When = ()
ROUTE = "route"  # the name of the choice that a route column makes
_ALWAYS = NOTHING | {"all", "any", "*", "always", "common", "both"}


class WayColumns:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._spellings: dict[tuple[str, str | None], Spellings] = {}
        self._above = "", ""  # the latest part and its route

    def of(self, row: Row, part: str) -> list[When]:
        """A row of several routes stands once for each."""
        columns = self._table.columns
        when = self._listed(row, part) if "when" in columns else NO_WAYS
        if "route" not in columns:
            return [when]
        text = self._table.cell(row, "route").text
        if not text and self._above[0] == part and self._fills_down:
            self._table.notes.add("A blank route cell repeats the one above.")
            text = self._above[1]
        self._above = part, text
        if text.casefold() in _ALWAYS:
            self._table.notes.add("An operation without a route is done on every route.")
            return [when]
        choice = self._spelled(part, None, self._table.cell(row, "choice").text or ROUTE)
        routes = [piece.strip() for piece in SEPARATORS.split(text)]
        if len(routes) > 1 and not all(r.isdigit() or name_key(r) in self._routes for r in routes):
            routes = [text]
        return [(*when, (choice, self._spelled(part, choice, r))) for r in dict.fromkeys(routes)]

    def _listed(self, row: Row, part: str) -> When:
        cell = self._table.cell(row, "when")
        if cell.text.casefold() in _ALWAYS:
            return NO_WAYS
        if (ways := split_ways(cell.text)) is None:
            cause = f"{quoted(cell.text)} is not a choice and its way, such as 'cutting: by hand'"
            self._table.complain(cell, cause)
        when: dict[str, str] = {}
        for written, way in ways or ():
            choice = self._spelled(part, None, written)
            if choice in when:
                self._table.complain(cell, f"it names the choice {quoted(choice)} twice")
            when[choice] = self._spelled(part, choice, way)
        return tuple(when.items())

    def _spelled(self, part: str, choice: str | None, text: str) -> str:
        if (part, choice) not in self._spellings:
            self._spellings[part, choice] = Spellings(self._table.notes)
        return self._spellings[part, choice].add(text)

    @cached_property
    def _routes(self) -> set[str]:
        return {name_key(row.get(self._table.columns["route"])) for row in self._table.rows()}

    @cached_property
    def _fills_down(self) -> bool:
        """True where each route is named once, and blank cells lie between a part's routes."""
        columns = self._table.columns
        part, seen, blank, between = "", set[str](), False, False
        for row in self._table.rows():
            if row.get(columns["part"]) not in ("", part):
                part, seen, blank = row.get(columns["part"]), set(), False
            if not (route := row.get(columns["route"])):
                blank = bool(seen)
            elif (named := f"{row.get(columns.get('choice'))}:{route}") in seen:
                return False
            else:
                between, blank = between or (blank and "choice" not in columns), False
                seen.add(named)
        return between
