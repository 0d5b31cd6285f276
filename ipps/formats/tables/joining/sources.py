"""A table before it is joined, and how its rows are matched with another's."""

import re
from collections.abc import Sequence
from functools import cached_property

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Row
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import capital, listed, quoted
from ipps.formats.opening.opened_files import OpenedFiles
from ipps.formats.opening.options import several
from ipps.formats.tables.beside import finding
from ipps.formats.tables.columns import find_column
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import INSTANCE_ROLES, header_key
from ipps.formats.tables.joining.relations import Record, Relation, relation_of
from ipps.formats.tables.table import Table

Key = tuple[str, ...]
Matches = dict[Key, list[Record]]
MOST_ROWS = 200_000


class Source:
    """Its rows are read only once its headers call for that."""

    def __init__(
        self, opened_files: OpenedFiles, heading: Heading, relation: Relation | None = None
    ) -> None:
        self.opened_files, self.heading, self._relation = opened_files, heading, relation
        self.sheet, self.headers = heading.grid.sheet, heading.row.cells
        self.asked_key = opened_files.joins.get(self.sheet)
        self.further: list[Row] = []  # the rows of other tables below it
        self.roles, answers = dict(heading.claims), opened_files.options.columns
        for role in answers.keys() & INSTANCE_ROLES.keys():
            keys = [name_key(str(column)) for column in several(answers, role)]
            if columns := [c for c, text in enumerate(self.headers) if name_key(text) in keys]:
                self.roles = {r: own for r, own in self.roles.items() if own != columns}
                self.roles[role] = columns
        self.roles |= {role: [c] for role, c in (relation.roles if relation else {}).items()}

    @cached_property
    def relation(self) -> Relation:
        if self._relation:
            return self._relation
        table = Table(self.heading, INSTANCE_ROLES, {}, self.opened_files.notes)
        table.ends_at, table.used_above = finding.begins, finding.clock_above(self.heading)
        relation, self.further = relation_of(table), table.further
        return relation

    def columns(self, *roles: str) -> list[int]:
        return [column for role in roles for column in self.roles.get(role, ())]

    def others(self, columns: Sequence[int]) -> list[int]:
        return [c for c in range(len(self.relation.header.cells)) if c not in columns]

    def keys(self, columns: Sequence[int]) -> list[Key]:
        return [tuple(name_key(r.cells[c]) for c in columns) for r in self.relation.records]

    def by_key(self, columns: Sequence[int]) -> Matches:
        """The rest of each row. A blank in a key repeats the cell above."""
        self.relation.fill_down(columns)
        found: Matches = {}
        kept = self.others(columns)
        for key, record in zip(self.keys(columns), self.relation.records, strict=True):
            found.setdefault(key, []).append(record.only(kept))
        return found

    def as_joined(self, relation: Relation) -> "Source":
        return Source(self.opened_files, relation.heading(self.heading.grid), relation)

    def note_use(self, what: str, on: str) -> None:
        found = self.opened_files.found
        found.sheets[self.sheet], found.joins[self.sheet] = None, f"{what}, joined on {on}"
        rows = [row for row in self.heading.grid.top if row.number >= self.heading.row.number]
        found.show(capital(what), rows)

    def asked_columns(self, main: "Source") -> tuple[int, int] | None:
        """The key that the user named in this table, and the column of `main` with its values."""
        if not self.asked_key:
            return None
        if (column := find_column(self.headers, self.asked_key)) is None:
            headers = listed([quoted(header) for header in self.headers if header])
            cause = f"there is no column {quoted(self.asked_key)} among {headers}"
            raise InputError(Problem(f"sheet {self.sheet}", cause))
        values = set(self.keys([column])) - {("",)}

        def likeness(own: int) -> tuple[bool, bool, int, bool]:
            shared = len(values.intersection(main.keys([own])))
            is_same = stem(main.headers[own]) == stem(self.headers[column])
            return shared > 0, is_same, shared, own in main.columns("part")

        best = max(main.others(main.columns("time", "step")), key=likeness)
        return (column, best) if likeness(best)[0] else None

    def refuse_unmatched(
        self, columns: Sequence[int], matches: Matches, other: "Source", what: str
    ) -> None:
        if problems := [
            Problem(
                record.place(columns[-1]),
                f"{quoted(other.sheet)} has no {what} for {quoted(record.cells[columns[-1]])}",
            )
            for record, key in zip(self.relation.records, self.keys(columns), strict=True)
            if key not in matches
        ]:
            raise InputError(problems)

    def refuse_past(self, limit: int, count: int, what: str) -> None:
        if count > limit:
            cause = f"joined, there would be {count:,} {what}, past the limit of {limit:,}"
            raise InputError(Problem(f"sheet {self.sheet}", cause))


def stem(header: str) -> str:
    """What 'Product' and 'product_id' share."""
    return re.sub(r"(?<=.)(id|no|nr|num|number|name|code)$", "", header_key(header))
