"""The sheets of an xlsx workbook as grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import compress, count, islice

from ipps.errors import InputError, Problem
from ipps.formats.opening.cells import Cells, shared_strings
from ipps.formats.opening.grid import MAX_COLUMNS, Grid, Row, first_rows, letter
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.openpyxl_internals import workbook_parts
from ipps.model.limits import MAX_FILE_BYTES

ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_MOST_SHEETS = 50
_MOST_MERGED_CELLS = 200_000
_TOO_LARGE = f"unpacked, the workbook is past the limit of {MAX_FILE_BYTES / 1e6:g} MB"
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_COLUMN_RANGE = re.compile(rb"<(?:\w+:)?col\s([^<>]*)>")
_ATTRIBUTE = re.compile(rb"""\b(min|max|hidden|width)\s*=\s*["']([^"']*)""")
_AWAITS_CALCULATION = re.compile(rb'fullCalcOnLoad="(1|true)"')
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAMESPACE = re.compile(re.escape(_STRICT) + rb"(spreadsheetml|officeDocument)/")


class _Kept:
    """Rows that are parsed once, as far as anyone reads them."""

    def __init__(self, rows: Iterator[Row]) -> None:
        self._unread, self._read = rows, list[Row]()
        self._problems: tuple[Problem, ...] = ()

    def __iter__(self) -> Iterator[Row]:
        for position in count():
            if position == len(self._read):
                try:
                    self._read += islice(self._unread, 1)
                except InputError as error:
                    self._problems = error.problems
                if self._problems:
                    raise InputError(self._problems)
                if position == len(self._read):
                    return
            yield self._read[position]


def sheet_grids(data: bytes, notes: Notes) -> list[Grid]:
    """The sheets that hold something, the visible ones first."""
    with _reading():
        cells, sheets = _open(_transitional(data))
        grids = [
            Grid(_Kept(_rows(cells, source, notes, title)).__iter__, top, sheet=title)
            for title, source in sheets.items()
            if (top := first_rows(row for row in cells.rows(source, Notes(), []) if row.filled))
        ]
    if not grids:
        raise InputError("the workbook is empty")
    return grids


def _transitional(data: bytes) -> bytes:
    """The checked archive. Strict Open XML differs from the usual kind in its namespaces."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_archive(archive)
    if not any(_STRICT in archive.read(n) for n in archive.namelist() if n.endswith(".rels")):
        return data
    usual, buffer = rb"http://schemas.openxmlformats.org/\1/2006/", io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, _STRICT_NAMESPACE.sub(usual, archive.read(name)))
    return buffer.getvalue()


def _open(data: bytes) -> tuple[Cells, dict[str, bytes]]:
    """What cells refer to, and the XML of each sheet by its title."""
    archive, parts = zipfile.ZipFile(io.BytesIO(data)), workbook_parts(data)
    if len(parts.sheets) > _MOST_SHEETS:
        raise InputError(f"the workbook is past the limit of {_MOST_SHEETS} sheets")
    sheets = {title: archive.read(path) for title, path in parts.sheets.items()}
    if sum(map(len, sheets.values())) > MAX_FILE_BYTES:  # Titles may share one sheet.
        raise InputError(_TOO_LARGE)
    strings = shared_strings(archive.read(parts.shared_strings)) if parts.shared_strings else []
    awaits = bool(_AWAITS_CALCULATION.search(archive.read(parts.workbook)))
    return Cells(strings, parts.date_styles, parts.duration_styles, parts.epoch, awaits), sheets


@contextmanager
def _reading() -> Iterator[None]:
    # openpyxl warns about styles and extensions that it skips; no cell's value depends on them.
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in zipfile, zlib, expat or openpyxl.
        raise InputError("the workbook is damaged; open it and save it again as xlsx") from error


def _check_archive(archive: zipfile.ZipFile) -> None:
    # zipfile never unpacks more than the size that an entry declares.
    if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
        raise InputError(_TOO_LARGE)
    names = archive.namelist()
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in names):
        raise InputError("this archive is not an xlsx workbook; save the table as xlsx or CSV")
    for name in names:
        if b"<!ENTITY" in archive.read(name).replace(b"\0", b""):
            raise InputError("the workbook declares XML entities, which no spreadsheet writes")


def _rows(cells: Cells, source: bytes, notes: Notes, title: str) -> Iterator[Row]:
    """The rows that hold something, with the value of merged cells in each of them."""
    with _reading():
        merged = _merged_cells(source)
        corners: dict[tuple[int, int], str] = {}
        hidden: list[int] = []
        unseen, filled = _hidden_columns(source), set[int]()
        for row in cells.rows(source, notes, hidden):
            for top, left, right in merged.get(row.number, ()):
                corner = corners.setdefault((top, left), row.get(left))
                if corner and row.filled > 1 - (row.number > top):  # A merged title stays one cell.
                    row.cells.extend([""] * (right + 1 - len(row.cells)))
                    row.cells[left : right + 1] = [corner] * (right + 1 - left)
                    notes.add("The value of merged cells counts for each of them.")
            if unseen:
                filled.update(compress(count(), row.cells))
            if any(row.cells):
                yield row
    columns = [letter(c) for c in sorted(filled) if any(c in span for span in unseen)]
    for kind, found in (("row", hidden), ("column", columns)):
        if found:
            what = f"{kind}s {listed(found)} are" if found[1:] else f"{kind} {found[0]} is"
            notes.add(
                f"Warning: in the sheet {quoted(title)}, {what} hidden, and read all the same."
            )


def _hidden_columns(source: bytes) -> list[range]:
    """The ranges of columns, from 0, that are hidden or have no width."""
    ranges = []
    for found in islice(_COLUMN_RANGE.finditer(source), MAX_COLUMNS):
        given = dict(_ATTRIBUTE.findall(found[1]))
        if given.get(b"hidden") in (b"1", b"true") or given.get(b"width") == b"0":
            first = int(given.get(b"min", 1))
            ranges.append(range(first - 1, int(given.get(b"max", first))))
    return ranges


def _merged_cells(source: bytes) -> dict[int, list[tuple[int, int, int]]]:
    """For each row, the (first row, first column, last column) of the merged areas on it."""
    from openpyxl.utils import range_boundaries

    areas: dict[int, list[tuple[int, int, int]]] = {}
    cells = 0
    for reference in _MERGED.findall(source) if b"mergeCell" in source else ():
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(reference.decode()))
        cells += (abs(right - left) + 1) * (abs(bottom - top) + 1)
        if cells > _MOST_MERGED_CELLS:
            raise InputError(f"the sheet is past the limit of {_MOST_MERGED_CELLS:,} merged cells")
        for row in range(top, bottom + 1):
            areas.setdefault(row, []).append((top, left - 1, right - 1))
    return areas
