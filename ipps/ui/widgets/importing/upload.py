"""The latest files, with what the user has said about them and what came of it."""

import shlex
from dataclasses import dataclass, field, replace
from typing import Any

from ipps.errors import InputError
from ipps.formats import files, recognising
from ipps.formats.opening.opened_file import OpenedFile
from ipps.formats.opening.opened_files import Excerpt, Findings
from ipps.formats.opening.options import MANY, Options, several
from ipps.formats.recognising import Reading
from ipps.formats.tables.columns import column_name, find_column
from ipps.model.instance import Instance

PASTED = "pasted.txt"


@dataclass
class Upload:
    """It is kept with the visitor, because an uploader forgets its files on a page switch."""

    count: int = 0
    contents: list[tuple[str, bytes]] = field(default_factory=list)
    options: Options = field(default_factory=Options)
    reading: Reading | None = None
    confirmed: Options | None = None  # those with which the user has opened these files
    to_open: Instance | None = None  # confirmed, and not yet taken by the page
    _opened: list[OpenedFile] = field(default_factory=list)

    @property
    def name(self) -> str:
        return " + ".join(name for name, _ in self.contents)

    @property
    def instance(self) -> Instance | None:
        return self.reading.instance if self.reading else None

    @property
    def can_be_corrected(self) -> bool:
        """Not a file that cannot be opened at all, or our own JSON, which leaves nothing open."""
        layout = self.reading.layout if self.reading else None
        return bool(self._opened) and not (layout and layout.name == "json")

    def take(self, contents: list[tuple[str, bytes]], options: Options | None = None) -> None:
        self.count, self.contents, self._opened = self.count + 1, contents, []
        self.options, self.confirmed = options or Options(), None
        try:
            self._opened = files.opened(contents)
        except InputError as error:
            self.reading = Reading(Findings(), error=error.with_traceback(None))
        else:
            self.choose(self.options)

    def choose(self, options: Options) -> None:
        self.options, self.reading = options, recognising.read(self._opened, options)

    def confirm(self) -> None:
        self.confirmed, self.to_open = self.options, self.instance

    def cancel(self) -> None:
        """Take back what was changed since the files were opened."""
        if self.confirmed is not None and self.confirmed != self.options:
            self.choose(self.confirmed)

    def change(self, **changes: Any) -> None:
        """Another sheet or header row has other columns, so what was said of those is dropped."""
        if changes.keys() & {"sheet", "header_row"}:
            changes = {"columns": {}, "header_row": None} | changes
        self.choose(replace(self.options, **changes))

    def set_role(self, excerpt: Excerpt, column: int, role: str) -> None:
        """With no `role`, the column goes by its header again."""
        columns: dict[str, Any] = {}
        for known in self.options.columns:
            given = several(self.options.columns, known)
            kept = [each for each in given if find_column(excerpt.headers, each) != column]
            if kept or not given:
                columns[known] = kept if known in MANY else next(iter(kept), None)
        name = column_name(excerpt.headers, column)
        if role == "machine_time" and excerpt.is_matrix:  # Those that are in the matrix stay in.
            inside = (c for c, own in excerpt.roles.items() if own == role and c != column)
            columns[role] = [column_name(excerpt.headers, c) for c in inside]
        self.choose(
            replace(self.options, columns=columns) | Options(columns={role: name} if role else {})
        )

    def command(self) -> str:
        """What repeats this reading."""
        first, *further = (f"./{n}" if n.startswith("-") else n for n, _ in self.contents)
        others = [word for name in further for word in ("--with", name)]
        return shlex.join(["ipps", "inspect", first, *others, *self.options.flags()])
