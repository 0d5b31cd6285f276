"""A file's bytes, opened as far as every reader needs: as JSON, as text or as sheets."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ipps.errors import InputError, Problem
from ipps.formats.opening import workbook
from ipps.formats.opening.grid import split_grids, text_grids
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.text import decode
from ipps.formats.tables.header_row import Heading, find_heading
from ipps.formats.tables.header_words import Role
from ipps.model.limits import MAX_FILE_BYTES

SIZE_LIMIT = f"the limit of {MAX_FILE_BYTES / 1e6:g} MB"
_JSON = re.compile(
    r'\s*+(?://.*+\s*+|/\*(?s:.*?)\*/\s*+)*+(\{\s*(["\'}/]|\w+\s*:|$)|\[\s*([\[{\]"]|$))'
)


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Report a file that cannot be opened as bad input."""
    try:
        yield
    except OSError as error:
        raise InputError(Problem(os.fspath(path), error.strerror or str(error))) from error


def load(path: str | os.PathLike[str]) -> bytes:
    """The file's bytes, or enough of them to see that it is too large."""
    with naming(path), Path(path).open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


class Source:
    """`text` is None for a workbook."""

    def __init__(self, data: bytes) -> None:
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"the file is past {SIZE_LIMIT}")
        if data.startswith(workbook.OLD_EXCEL_MARK):
            raise InputError("this is an .xls or password-protected file; save it as xlsx or CSV")
        self._data, self.notes = data, Notes()
        self.text = None if data.startswith(workbook.ZIP_MARK) else decode(data, self.notes)
        if self.text is not None and (not self.text or self.text.isspace()):
            raise InputError("the file is empty")
        self.json = self.text if self.text and _JSON.match(self.text) else None

    def heading(self, roles: Mapping[str, Role]) -> Heading | None:
        if self.text is not None:
            return find_heading(text_grids(self.text, self.notes), roles)
        grids = workbook.sheet_grids(self._data, self.notes)
        heading = find_heading(grids, roles) or find_heading(split_grids(grids[0]), roles)
        if heading and len(grids) > 1:
            others = listed([quoted(g.sheet) for g in grids if g.sheet != heading.grid.sheet])
            used = quoted(heading.grid.sheet)
            self.notes.add(f"Warning: only the sheet {used} was read, and not {others}.")
        return heading
