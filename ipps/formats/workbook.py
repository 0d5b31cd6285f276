"""The sheets of an xlsx workbook as grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from functools import partial
from itertools import islice
from typing import Any

from ipps.errors import InputError, Problem
from ipps.formats.grid import MAX_ROWS, Grid, Row, first_rows
from ipps.formats.notes import Notes
from ipps.formats.text import tidy
from ipps.model.limits import MAX_FILE_BYTES

ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_MOST_SHEETS = 50
_MOST_CELLS = 6_000_000  # with the empty ones: 10,000 operations by 500 machines fit
_MOST_MERGED_CELLS = 200_000
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def sheet_grids(data: bytes, notes: Notes) -> list[Grid]:
    """The sheets that hold something, the visible ones first."""
    import openpyxl

    with _reading():
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_archive(archive)
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        if len(book.worksheets) > _MOST_SHEETS:
            raise InputError(f"the workbook is past the limit of {_MOST_SHEETS} sheets")
        grids = []
        for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
            if top := first_rows(_rows(sheet, {}, Notes())):
                rows = partial(_checked_rows, archive, sheet, notes)
                grids.append(Grid(rows, top, sheet=sheet.title))
    if not grids:
        raise InputError("the workbook is empty")
    return grids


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
        raise InputError(f"unpacked, the workbook is past the limit of {MAX_FILE_BYTES / 1e6:g} MB")
    names = archive.namelist()
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in names):
        raise InputError("this archive is not an xlsx workbook; save the table as xlsx or CSV")
    for name in names:
        if b"<!ENTITY" in archive.read(name).replace(b"\0", b""):
            raise InputError("the workbook declares XML entities, which no spreadsheet writes")


def _checked_rows(archive: zipfile.ZipFile, sheet: Any, notes: Notes) -> Iterator[Row]:
    """openpyxl's fast reader shows merged and uncalculated cells as empty, so look for them."""
    with _reading():
        source = archive.read(sheet._worksheet_path)
        if b"<f" in source and (formula := _UNCALCULATED.search(source)):
            cause = "its formula has no saved result; open the workbook and save it again"
            raise InputError(Problem(f"cell {formula[1].decode()}", cause))
        yield from _rows(sheet, _merged_cells(source), notes)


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


def _rows(sheet: Any, merged: dict[int, list[tuple[int, int, int]]], notes: Notes) -> Iterator[Row]:
    sheet.reset_dimensions()  # The declared size is often wrong.
    rows, seen = sheet.iter_rows(values_only=True), 0
    corners: dict[tuple[int, int], str] = {}
    for number, values in enumerate(islice(rows, MAX_ROWS), 1):
        if (seen := seen + len(values)) > _MOST_CELLS:
            raise InputError(f"the sheet is past the limit of {_MOST_CELLS:,} cells")
        row = Row(number, ["" if value is None else _text(value, notes) for value in values])
        for top, left, right in merged.get(number, ()):
            corner = corners.setdefault((top, left), row.get(left))
            if corner and row.filled > 1 - (number > top):  # A merged title stays one cell.
                row.cells.extend([""] * (right + 1 - len(row.cells)))
                row.cells[left : right + 1] = [corner] * (right + 1 - left)
                notes.add("The value of merged cells counts for each of them.")
        if any(row.cells):
            yield row
    if next(rows, None) is not None:
        raise InputError(f"the sheet is past the limit of {MAX_ROWS:,} rows")


def _text(value: Any, notes: Notes) -> str:
    if isinstance(value, str):
        return tidy(_ESCAPED.sub(lambda m: chr(int(m[1], 16)), value) if "_x" in value else value)
    if isinstance(value, float):
        shown = f"{value:.15g}"  # All that a spreadsheet shows; a formula leaves noise beyond.
        if float(shown) != value:
            notes.add(f"Numbers were read to 15 digits, as shown: {value!r} is {shown}.", "noise")
        # The extra zero says that this point is no thousands separator.
        return shown + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", shown) else shown
    if isinstance(value, date | time | timedelta):
        return str(value).removesuffix(" 00:00:00")
    return str(value)
