"""Files from disk, and a file that holds one table."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import unused_sheets
from ipps.formats.opening.opened_file import OpenedFile
from ipps.formats.tables.header_row import Heading, find_heading
from ipps.formats.tables.header_words import Role
from ipps.model.limits import MAX_FILE_BYTES


@contextmanager
def naming(path: str | os.PathLike[str], failure: str = "") -> Iterator[None]:
    """Report the system's refusal as bad input, with the file's name and what the `failure` is."""
    try:
        yield
    except OSError as error:
        cause = ": ".join(filter(None, [failure, error.strerror or str(error)]))
        raise InputError(Problem(os.fspath(path), cause)) from error


def load(path: str | os.PathLike[str]) -> bytes:
    """The file's bytes, or enough of them to see that it is too large."""
    with naming(path), Path(path).open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


class Source(OpenedFile):
    def heading(
        self, roles: Mapping[str, Role], passed_over: Collection[str] = ()
    ) -> Heading | None:
        grids = [grid for grid in self.grids if grid.sheet not in passed_over]
        heading = find_heading(grids, roles)
        if heading and (note := unused_sheets([g.sheet for g in grids], [heading.grid.sheet])):
            self.notes.add(note)
        return heading
