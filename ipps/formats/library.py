"""A folder of instance files, listed without reading them."""

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ipps.errors import InputError, Problem
from ipps.formats import files
from ipps.formats.opening.names import name_key, natural_key
from ipps.formats.source import Source, load, naming
from ipps.formats.tables.header_words import Role
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table import Table
from ipps.model.instance import Instance

BEST_KNOWN = "best-known.csv"
MOST_ENTRIES = 5000
_NOT_INSTANCES = (".md", ".rst", ".pdf", ".png", ".jpg", ".html", ".py", ".zip", ".gz", ".log")
_COMPANIONS = (".mch", ".seq")  # LEKIN's, which are read with the .job file or not at all
_ROLES = {
    "instance": Role("Instance", "instance name file"),
    "best_known": Role("Best known", "bestknown best upperbound ub bks optimum makespan"),
    "lower_bound": Role("Lower bound", "lowerbound lb"),
}
_Values = dict[str, tuple[float | None, float | None]]


@dataclass(frozen=True)
class Entry:
    """`name` is unique in its library. `best_known` and `lower_bound` are makespans."""

    name: str
    path: Path
    best_known: float | None = None
    lower_bound: float | None = None

    def load(self) -> Instance:
        with naming(self.path.name):
            status = self.path.stat()
        return _read(self.path, status.st_mtime_ns, status.st_size)


@dataclass(frozen=True)
class Library:
    """`notes` say what was wrong with a best-known.csv, or that the list was cut short."""

    entries: tuple[Entry, ...]
    notes: tuple[str, ...]


def list_library(folder: str | os.PathLike[str]) -> Library:
    """The instance files in a folder and the folders below it, in natural order."""
    root = Path(folder)
    if not root.is_dir():
        raise InputError(Problem(os.fspath(folder), "there is no such folder"))
    entries: list[Entry] = []
    notes: list[str] = []
    known: dict[Path, _Values] = {}
    for directory, subfolders, names in os.walk(root):
        here = Path(directory)
        subfolders[:] = sorted((s for s in subfolders if not s.startswith(".")), key=natural_key)
        known[here] = known.get(here.parent, {})
        if BEST_KNOWN in names:
            try:
                known[here] = known[here] | _best_known(load(here / BEST_KNOWN))
            except InputError as error:
                notes.append(f"{BEST_KNOWN} is not used. {error}")
        paths = [here / name for name in sorted(names, key=natural_key) if _may_be_instance(name)]
        entries += _entries(root, [path for path in paths if path.is_file()], known[here])
        if len(entries) > MOST_ENTRIES:
            notes.append(f"Only the first {MOST_ENTRIES:,} files are listed.")
            break
    return Library(tuple(entries[:MOST_ENTRIES]), tuple(notes))


def best_known_in(content: bytes) -> Callable[[str], float | None]:
    """A look-up by an instance's file name in the content of a best-known.csv."""
    known = _best_known(content)
    return lambda name: _values(known, Path(name))[0]


def best_known_beside(path: str | os.PathLike[str]) -> float | None:
    """An instance file's value in the nearest best-known.csv, in its folder or above."""
    file = Path(path).absolute()
    for table in (folder / BEST_KNOWN for folder in file.parents):
        if table.is_file():
            return best_known_in(load(table))(file.name)
    return None


def _values(known: _Values, path: Path) -> tuple[float | None, float | None]:
    return known.get(name_key(path.name)) or known.get(name_key(path.stem), (None, None))


def _entries(root: Path, paths: list[Path], known: _Values) -> list[Entry]:
    spellings = Counter(spelling for path in paths for spelling in {path.stem, path.name})
    entries = []
    for path in paths:
        shown = path.with_name(path.stem if spellings[path.stem] == 1 else path.name)
        entries.append(Entry(shown.relative_to(root).as_posix(), path, *_values(known, path)))
    return entries


def _may_be_instance(name: str) -> bool:
    name = name.casefold()
    aside = name.startswith((".", "~$", "readme", "license", "licence")) or name == BEST_KNOWN
    return not aside and not name.endswith(_NOT_INSTANCES + _COMPANIONS)


def _best_known(content: bytes) -> _Values:
    source = Source(content)
    if not (heading := source.heading(_ROLES)):
        raise InputError("it needs the columns instance and best_known")
    table = Table(heading, _ROLES, {}, source.notes)
    table.require("instance", "best_known")
    rows = [[table.cell(row, role) for role in _ROLES] for row in table.rows()]
    table.number_cells += [cell for row in rows for cell in row[1:]]
    values = {}
    for name, *cells in rows:
        best, bound = (None if c.text.casefold() in NOTHING else table.number(c) for c in cells)
        values[name_key(name.text)] = best, bound
    table.raise_problems()
    return values


@lru_cache(maxsize=16)
def _read(path: Path, modified: int, size: int) -> Instance:
    return files.read(path)
