"""What a reader is given: the files and the user's options. It adds its notes to them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Grid, Row
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.opened_file import OpenedFile
from ipps.formats.opening.options import Options
from ipps.formats.opening.times.timing import Timing
from ipps.model.instance import Instance
from ipps.model.limits import MAX_NAME_LENGTH

T = TypeVar("T")
ROWS_SHOWN = 12


class Fit(IntEnum):
    """How well a file's first rows suit a layout."""

    NO = 0
    OFFER = 1  # never read so unasked, since nothing in the file says so
    LAST = 2  # tried when no better one reads
    MAYBE = 3  # tried, but its error says nothing about the file
    LIKELY = 4  # tried, and its error is the file's fault
    SURE = 5  # no other is tried


@dataclass(frozen=True)
class Excerpt:
    """The first rows of a table or block, with what they were read as.

    Where there are `headers`, `roles` has the role of each column, or "" where it is open.
    """

    meaning: str
    rows: Sequence[Row]
    used: bool = True
    header_row: int | None = None
    headers: Sequence[str] = ()
    roles: Mapping[int, str] = field(default_factory=dict)
    is_matrix: bool = False
    is_joined: bool = False  # Its rows are not the file's own.


@dataclass
class Findings:
    """What one attempt at reading found."""

    options: Options = field(default_factory=Options)
    notes: Notes = field(default_factory=Notes)
    excerpts: list[Excerpt] = field(default_factory=list)
    sheets: dict[str, None] = field(default_factory=dict)  # those that were used
    joins: dict[str, str] = field(default_factory=dict)  # how each further sheet was used
    headers: dict[str, Sequence[str]] = field(default_factory=dict)  # of each, to join it by
    unaccounted: list[Problem] = field(default_factory=list)  # what speaks against the reading
    doubtful: bool = False

    @cached_property
    def timing(self) -> Timing:
        return Timing(self.options, self.notes)

    def doubt(self, note: str, kind: str = "") -> None:
        """Note something unusual for the layout. Another that fits cleanly then wins."""
        self.doubtful = True
        self.notes.add(note, kind)

    def show(
        self, meaning: str, rows: Iterable[Row], used: bool = True, is_matrix: bool = False
    ) -> None:
        self.excerpts.append(
            Excerpt(meaning, list(islice(rows, ROWS_SHOWN)), used, is_matrix=is_matrix)
        )


class OpenedFiles:
    """With several files, each is one more sheet, under its own name."""

    def __init__(self, files: Sequence[OpenedFile], options: Options) -> None:
        self.files, self.options, self.found = files, options, Findings(options)
        self.is_offer = False  # Its options are tried in order to be offered; the user gave none.
        self._worked_out: dict[Callable[[OpenedFiles], Any], Any] = {}
        self.tried: dict[tuple[str, ...], Instance | InputError | None] = {}  # by further flags
        path = files[0].path
        name = "".join(c for c in path.stem if c.isprintable() or c == "\u200c")
        self.name = name[:MAX_NAME_LENGTH].strip() or "instance"
        self.suffix = path.suffix.lower()

    @property
    def notes(self) -> Notes:
        return self.found.notes

    @cached_property
    def text(self) -> str:
        """The first file's, unless it is JSON or a workbook."""
        return "" if self.files[0].json else self.text_of(self.files[0])

    def chosen(self, file: OpenedFile) -> str:
        """The name of the instance to read, of a file that has several."""
        names = (name for name in file.instances if self.title(file, name) == self.sheet)
        return next(names, next(iter(file.instances), ""))

    def text_of(self, file: OpenedFile) -> str:
        """Empty lines stand for earlier instances, so that the lines keep their numbers."""
        text = file.text or ""
        own = file.instances.get(self.chosen(file), slice(0, None))
        return "\n" * text.count("\n", 0, own.start) + text[own]

    def once(self, work: Callable[["OpenedFiles"], T]) -> T:
        """What several layouts need to know, worked out for the first that asks."""
        if work not in self._worked_out:
            self._worked_out[work] = work(self)
        result: T = self._worked_out[work]
        return result

    def title(self, file: OpenedFile, sheet: str = "") -> str:
        """What messages and `--sheet` call a file or one of its sheets."""
        return sheet if len(self.files) == 1 else f"{file.path.name} {sheet}".strip()

    def prefix(self, file: OpenedFile, sheet: str = "") -> str:
        """What goes before a place, so that it names its file."""
        return f"{self.title(file, sheet)}, " if len(self.files) > 1 else ""

    @cached_property
    def grids(self) -> list[Grid]:
        return [
            replace(grid, sheet=self.title(file, grid.sheet), prefix=self.prefix(file, grid.sheet))
            for file in self.files
            for grid in file.grids
        ]

    @cached_property
    def sheets(self) -> list[str]:
        titles = (
            self.title(file, sheet)
            for file in self.files
            for sheet in file.instances or [grid.sheet for grid in file.grids] or [""]
        )
        return list(dict.fromkeys(titles))

    @cached_property
    def sheet(self) -> str | None:
        """The one that the user chose, by its title or its number from 1."""
        return None if self.options.sheet is None else self._sheet_called(self.options.sheet)

    @cached_property
    def joins(self) -> dict[str, str]:
        """The user's word on further sheets, by their titles."""
        return {self._sheet_called(sheet): key for sheet, key in self.options.joins.items()}

    def _sheet_called(self, wanted: str | int) -> str:
        found = [sheet for sheet in self.sheets if name_key(sheet) == name_key(str(wanted))]
        found += [
            sheet for number, sheet in enumerate(self.sheets, 1) if str(number) == str(wanted)
        ]
        if not found:
            known = listed([quoted(sheet) for sheet in self.sheets if sheet], 20)
            raise InputError(f"there is no sheet {quoted(wanted)}; the file has {known or 'none'}")
        return found[0]
