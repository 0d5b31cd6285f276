"""The values in a sheet's XML. openpyxl takes four times as long, and hides a missing result."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from io import BytesIO
from xml.etree.ElementTree import Element, iterparse

from ipps.errors import InputError
from ipps.formats.opening.grid import MAX_COLUMNS, MAX_ROWS, Row
from ipps.formats.opening.notes import Notes
from ipps.formats.opening.numerals import UNCALCULATED
from ipps.formats.opening.text import tidy

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _VALUE, _FORMULA, _INLINE, _SHARED, _TEXT, _RUN = (
    _MAIN + tag for tag in ("row", "v", "f", "is", "si", "t", "r")
)
_MOST_CELLS = 6_000_000  # with the empty ones: 10,000 operations by 500 machines fit
_DAY = 86_400  # seconds
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")


def shared_strings(source: bytes) -> list[str]:
    return [_string(element) for element in _elements(source, _SHARED)]


@dataclass(frozen=True)
class Cells:
    """What the cells of a workbook refer to."""

    strings: list[str]
    date_styles: Collection[int]
    duration_styles: Collection[int]
    epoch: datetime
    awaits_calculation: bool  # A library that wrote the workbook stored 0 for each formula.

    def rows(self, source: bytes, notes: Notes, hidden: list[int]) -> Iterator[Row]:
        """The numbers of the hidden rows that hold something are added to `hidden`."""
        number = seen = 0
        for row in _elements(source, _ROW):
            number, texts = int(float(row.get("r") or number + 1)), list[str]()
            for cell in row:
                reference = cell.get("r")
                column = _column(reference.rstrip("0123456789")) if reference else len(texts)
                text = self._text(cell, notes) if len(cell) else ""
                if text or not reference:
                    texts += [""] * (column + 1 - len(texts))
                    texts[column] = text
            if (seen := seen + len(texts)) > _MOST_CELLS or number > MAX_ROWS:
                limit = f"{MAX_ROWS:,} rows and {_MOST_CELLS:,} cells"
                raise InputError(f"the sheet is past the limit of {limit}")
            if row.get("hidden") in ("1", "true") and any(texts):
                hidden.append(number)
            yield Row(number, texts)

    def _text(self, cell: Element, notes: Notes) -> str:
        kind = cell.get("t", "n")
        if kind == "inlineStr" and (inline := cell.find(_INLINE)) is not None:
            return _string(inline)
        if not (value := cell.findtext(_VALUE)):
            return "" if kind == "str" or cell.find(_FORMULA) is None else UNCALCULATED
        if value == "0" and self.awaits_calculation and cell.find(_FORMULA) is not None:
            return UNCALCULATED
        if kind == "s":
            return self.strings[int(value)]
        if kind == "b":
            return "FALSE" if value == "0" else "TRUE"
        if kind != "n":
            return _unescaped(value)
        if self.date_styles and (style := int(cell.get("s") or 0)) in self.date_styles:
            return self._date(float(value), style in self.duration_styles)
        return value if value.isdigit() else _number(float(value), notes)

    def _date(self, days: float, is_duration: bool) -> str:
        from openpyxl.utils.datetime import from_excel

        try:
            seconds = round(days * _DAY)  # Days are stored as floats, so 8:00 may be 7:59:59.99.
            if seconds >= 0 and (is_duration or seconds <= _DAY):
                rest = f"{round(days * _DAY, 3) % 60:06.3f}".removesuffix(".000")
                minutes = int(round(days * _DAY, 3) // 60)
                return f"{minutes // 60}:{minutes % 60:02}:{rest}"
            return str(from_excel(seconds / _DAY, self.epoch)).removesuffix(" 00:00:00")
        except (OverflowError, ValueError):
            return "#######"  # as a spreadsheet shows it


def _elements(source: bytes, tag: str) -> Iterator[Element]:
    for _, element in iterparse(BytesIO(source)):
        if element.tag == tag:
            yield element
            element.clear()


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    """The position from 0 of a column such as AB."""
    position = 0
    for character in letters[:4].upper():
        position = 26 * position + ord(character) - ord("A") + 1
    if not 0 < position <= MAX_COLUMNS:
        raise ValueError(f"there is no column {letters}")
    return position - 1


def _string(element: Element) -> str:
    """Plain text, or runs of formatted text. A phonetic guide is no part of either."""
    if (text := element.findtext(_TEXT)) is None:
        text = "".join(run.findtext(_TEXT, "") for run in element.findall(_RUN))
    return _unescaped(text)


def _unescaped(text: str) -> str:
    return tidy(_ESCAPED.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text)


def _number(value: float, notes: Notes) -> str:
    shown = f"{value:.15g}"  # All that a spreadsheet shows; a formula leaves noise beyond.
    if float(shown) != value:
        notes.add(f"Numbers were read to 15 digits, as shown: {value!r} is {shown}.", "noise")
    # The extra zero says that this point is no thousands separator.
    return shown + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", shown) else shown
