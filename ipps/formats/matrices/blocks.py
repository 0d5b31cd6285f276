"""Blocks of numbers, each with the label above it and the names of its rows and columns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple, NoReturn

from ipps.errors import InputError, Problem, SizeLimitError
from ipps.formats.matrices.labels import MACHINES, TIMES, are_jobs
from ipps.formats.opening.grid import Row, letter
from ipps.formats.opening.numerals import UNCALCULATED, is_number
from ipps.formats.opening.options import Column
from ipps.formats.opening.times.durations import is_duration
from ipps.formats.tables.header_words import INSTANCE_ROLES, claims
from ipps.formats.tables.table_times import NO_TIME
from ipps.model.limits import MAX_MACHINES, MAX_OPERATIONS
from ipps.model.validation import size_problems

PADDING = NO_TIME
ALTERNATIVES = "|"  # between the machines of one operation, and between their times


class BlockRow(NamedTuple):
    """`columns` are those of the `cells`, unless a key holds them. A gap sets a row `apart`."""

    place: str
    number: int
    name: str
    cells: list[str]
    apart: bool = False
    columns: Sequence[int] = ()

    def at(self, index: int) -> str:
        if index >= len(self.columns) or "row " not in self.place[-12:]:
            return self.place
        return f"{self.place.rpartition('row ')[0]}cell {letter(self.columns[index])}{self.number}"

    def refuse(
        self, cause: str, index: int | None = None, error: type[InputError] = InputError
    ) -> NoReturn:
        raise error(Problem(self.place if index is None else self.at(index), cause))


@dataclass(eq=False)
class Block:
    """`meaning` is what its `label` says, as in `labels.meaning`. `heading` is the header's row."""

    label: str
    meaning: str
    rows: list[BlockRow]
    sheet: str = ""
    header: list[str] = field(default_factory=list)
    heading: Row | None = None
    roles: dict[int, str] = field(default_factory=dict)  # of the heading's columns
    is_column: bool = False  # It was set apart from a matrix, under its own header.
    has_pairs: bool = False  # Brackets held each machine with its time.

    @property
    def place(self) -> str:
        return self.rows[0].place

    @cached_property
    def width(self) -> int:
        return max(len(row.cells) for row in self.rows)

    @property
    def names(self) -> list[str]:
        return [row.name for row in self.rows]

    @property
    def size(self) -> str:
        least = min(len(row.cells) for row in self.rows)
        widths = f"{least:,} to {self.width:,}" if least < self.width else f"{least:,}"
        rows, numbers = "s" * (len(self.rows) > 1), "s" * (self.width > 1)
        return f"{len(self.rows):,} row{rows} of {widths} number{numbers}"

    @property
    def has_jobs_across(self) -> bool:
        """True under J1, J2. Beside a column of jobs, p1 and p2 are processing times."""
        corner = claims(self.heading.cells[:1], INSTANCE_ROLES) if self.heading else {}
        are_times = "part" in corner and all(h[:1] == "p" and h[1:].isdigit() for h in self.header)
        return are_jobs(self.header) and not are_jobs(self.names) and not are_times

    def with_rows(self, rows: Sequence[BlockRow]) -> "Block":
        return replace(self, rows=list(rows))

    def transposed(self) -> "Block":
        columns = zip_longest(*(row.cells for row in self.rows), fillvalue="")
        rows = [
            BlockRow(f"column {c + 1} from {self.place} on", c + 1, name, list(cells))
            for c, (cells, name) in enumerate(
                zip(columns, [*self.header, *[""] * self.width], strict=False)
            )
        ]
        return replace(self, rows=rows, header=self.names if any(self.names) else [])


class Counts(NamedTuple):
    """What a file announces. Unless they are `named`, the two may stand the other way round."""

    place: str
    jobs: int
    machines: int | None
    named: bool = False
    row: BlockRow | None = None

    @property
    def numbers(self) -> int:
        return len(self.row.cells) if self.row else 0

    def orders(self) -> list["Counts"]:
        if self.named or self.machines is None or self.machines == self.jobs:
            return [self]
        return [self, self.swapped()]

    def swapped(self) -> "Counts":
        return self._replace(jobs=self.machines or self.jobs, machines=self.jobs)

    def refuse_rows(self, found: int, what: str) -> NoReturn:
        for problem in size_problems(self.jobs * (self.machines or 1), self.machines or 0):
            raise SizeLimitError(Problem(self.place, problem.cause))
        cause = f"it announces {self.jobs:,} jobs, but there are {found:,} rows of {what}"
        raise InputError(Problem(self.place, cause))


@dataclass
class Matrices:
    """All that was found. `words` are those of its labels and titles."""

    blocks: list[Block] = field(default_factory=list)
    counts: Counts | None = None
    notes: list[str] = field(default_factory=list)
    words: str = ""
    unknown: list[Column] = field(default_factory=list)  # the user's columns that none has
    is_cut: bool = False  # The file has more numbers than any instance, and the rest was not read.

    @property
    def main(self) -> list[Block]:
        """The blocks that may hold the times or the machines."""
        return [block for block in self.blocks if block.meaning in ("", TIMES, MACHINES)]

    @property
    def is_one_matrix(self) -> bool:
        """True where the counts are just the height and the width of the only matrix."""
        if not self.counts or len(self.main) != 1:
            return False
        rows, sizes = self.main[0].rows, (self.counts, self.counts.swapped())
        shapes = {(len(rows), len(row.cells)) for row in rows}
        return any(shapes == {(c.jobs, c.machines)} for c in sizes)

    @property
    def are_two_labelled(self) -> bool:
        times, machines = self.labelled(TIMES), self.labelled(MACHINES)
        if not (times and machines):
            return False
        if times.width == 1 and times.rows[0].columns and not (self.counts or times.heading):
            return False  # Lines of 'machine: 2' and 'time: 5' do not say where a job ends.
        # A single row or column only lists the machines.
        return not (machines.width == 1 < times.width or len(machines.rows) == 1 < len(times.rows))

    def labelled(self, meaning: str) -> Block | None:
        return next((block for block in self.blocks if block.meaning == meaning), None)


def is_value(text: str) -> bool:
    return (
        text.isdigit()
        or text.casefold() in PADDING
        or text == UNCALCULATED
        or is_number(text.removeprefix("'"))
        or is_duration(text)
    )


def whole(text: str) -> int | None:
    """The number in '3' or '3.0', if it is no larger than any count can be."""
    digits = text.removesuffix(".0").removeprefix("'")
    return int(digits) if digits.isdecimal() and len(digits) < 13 else None


def counts_up(texts: Sequence[str]) -> bool:
    """True of 0, 1, 2 and of 1, 2, 3."""
    first = whole(texts[0]) if texts else None
    return first in (0, 1) and all(whole(t) == n for n, t in enumerate(texts, first or 0))


def machine_score(cells: Iterable[str], count: int | None) -> int:
    """2 if these can be the machines of a route and all differ, 1 if some repeat, and else 0."""
    names = [
        m for cell in cells if cell.casefold() not in PADDING for m in cell.split(ALTERNATIVES)
    ]
    if names and not any(map(is_number, names[:3])):
        return 2
    numbers = list(map(whole, names))
    most = MAX_MACHINES if count is None else count
    if not 0 < len(numbers) <= MAX_OPERATIONS or any(n is None or n > most for n in numbers):
        return 0
    return 1 + (len(set(numbers)) == len(numbers))
