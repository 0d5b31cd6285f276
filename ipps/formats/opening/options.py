"""What a user may say about how to read a file, and the questions that ask for it."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any, NamedTuple

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import letter
from ipps.model.elements import SECONDS_IN

# A column by its header, its letter or its position from 0.
Column = str | int
# Each role's column. None: there is no such column. Only the roles in MANY take several.
Columns = Mapping[str, Column | Sequence[Column] | None]
MANY = ("ignore", "machine_time", "uses")
ROWS = ("jobs", "machines", "operations")
REPEATS = ("again", "once")
UNITS = tuple(SECONDS_IN)
NO_DATES = "none"
DATES = ("day-first", "month-first", NO_DATES)
SAME_ORDER = "a flow shop: every job visits the machines in the same order"
JOBS_ACROSS = "each job has its own columns, with a row for each operation"
JOBS_DOWN = "each job has a row, with columns for each operation"
ANY_ORDER = "an open shop: every job visits the machines in any order"


@dataclass(frozen=True)
class Options:
    """Whatever is None is found out from the file. `header_row` 0 says that there is none.

    `joins` has the column by which each further sheet is joined, or "" to leave the sheet out.
    """

    layout: str | None = None
    columns: Columns = field(default_factory=dict)
    sheet: str | int | None = None
    header_row: int | None = None
    rows: str | None = None
    repeats: str | None = None
    drop_zero_times: bool = False
    unit: str | None = None
    start: str | date | None = None
    dates: str | None = None
    per_piece: bool = False
    round_times: bool = False
    joins: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        choices = {"rows": ROWS, "repeats": REPEATS, "unit": UNITS, "dates": DATES}
        for name, allowed in choices.items():
            if getattr(self, name) not in (None, *allowed):
                raise InputError(Problem(name, f"use {' or '.join(allowed)}"))
        row = self.header_row
        if row is not None and (not isinstance(row, int) or row < 0):
            raise InputError(Problem("header row", "give its number from 1, or 0 if there is none"))

    def __or__(self, other: "Options") -> "Options":
        """These options, changed by all that `other` says."""
        said = {f.name: value for f in fields(self) if (value := getattr(other, f.name))}
        many = {
            role: (*several(self.columns, role), *several(other.columns, role)) for role in MANY
        }
        columns = {**self.columns, **other.columns} | {r: c for r, c in many.items() if c}
        header_row = self.header_row if other.header_row is None else other.header_row
        joins = {**self.joins, **other.joins}
        return replace(replace(self, **said), columns=columns, header_row=header_row, joins=joins)

    def flags(self) -> list[str]:
        """The same on the command line."""
        words = []
        for name in ("layout", "sheet", "header_row", "rows", "repeats", "unit", "start", "dates"):
            if (value := getattr(self, name)) is not None:
                words += [f"--{name.replace('_', '-')}", str(value)]
        for role in self.columns:
            for column in several(self.columns, role) or [""] * (role not in MANY):
                named = letter(column) if isinstance(column, int) else column
                words += ["--column", f"{role.replace('_', '-')}={named}"]
        for sheet, key in self.joins.items():
            words += ["--join", f"{sheet}={key}"]
        switches = ("drop_zero_times", "per_piece", "round_times")
        return words + [f"--{name.replace('_', '-')}" for name in switches if getattr(self, name)]


def several(columns: Columns, role: str) -> tuple[Column, ...]:
    given = columns.get(role)
    if given is None or given == "":
        return ()
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


class Offer(NamedTuple):
    """One way to read a file, and the options that choose it."""

    meaning: str
    options: Options

    def __str__(self) -> str:
        return f"  {shlex.join(self.options.flags())}  {self.meaning}"


def offer(meaning: str, **options: Any) -> Offer:
    return Offer(meaning, Options(**options))


class Question(InputError):
    """The file can be read in ways that give different problems, so the user must say which."""

    def __init__(
        self, seen: str | Problem | Iterable[Problem], offers: Iterable[Offer] = ()
    ) -> None:
        self.seen, self.offers = InputError(seen).problems, tuple(offers)
        lead = ["It can be read with:"] if self.offers else []
        super().__init__([*self.seen, *(Problem("", str(line)) for line in (*lead, *self.offers))])


class StartNeeded(Question):
    """The file has dates, and only the user knows which is time 0."""

    def __init__(self, seen: str | Problem | Iterable[Problem]) -> None:
        super().__init__(seen)
        self.problems += (Problem("", "Give that day, as in --start 2031-03-03"),)
