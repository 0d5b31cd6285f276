"""Write tables as CSV and xlsx, so that text stays text when a spreadsheet opens them."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from numbers import Integral, Real
from typing import Any

from ipps.formats.opening.text import FORMULA_START
from ipps.formats.opening.times.dates import shown

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Rows = Iterable[Sequence[Any]]

_DATE_FORMATS = ("yyyy-mm-dd", "yyyy-mm-dd hh:mm", "yyyy-mm-dd hh:mm:ss")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_csv(rows: Rows, delimiter: str = ",") -> bytes:
    """The first row is the header. None and NaN are empty cells."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(map(_in_csv, map(_cell, row)) for row in rows)
    text = buffer.getvalue()
    # Excel needs the byte-order mark to see UTF-8; plain ASCII is easier on scripts without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _in_csv(cell: object) -> object:
    if isinstance(cell, str):
        return guard(cell)
    return shown(cell) if isinstance(cell, datetime) else cell


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """A workbook with a sheet per title. The first row of each is its header."""
    from xlsxwriter import Workbook

    buffer = io.BytesIO()
    # In memory, so that a user's data never lies in the server's temporary files.
    with Workbook(buffer, {"in_memory": True}) as workbook:
        styles = {
            (bold, guarded): workbook.add_format({"bold": bold, "quote_prefix": guarded})
            for bold, guarded in ((True, False), (True, True), (False, True))
        }
        dated = [workbook.add_format({"num_format": each}) for each in _DATE_FORMATS]
        for title, rows in sheets.items():
            sheet = workbook.add_worksheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", title)[:31])
            table = [list(map(_cell, row)) for row in rows]
            sheet.freeze_panes(1, 0)
            for column in range(len(table[0]) if table else 0):
                texts = (str(row[column] or "") for row in table[:200] if column < len(row))
                sheet.set_column(column, column, min(max(map(len, texts)), 40) + 3)
            for number, row in enumerate(table):
                for column, cell in enumerate(row):
                    if isinstance(cell, str):  # With the prefix, it stays text even when edited.
                        style = styles.get((not number, bool(FORMULA_START.match(cell))))
                        _write_text(sheet, number, column, cell, style)
                    elif isinstance(cell, date):
                        detail = isinstance(cell, datetime) and 1 + bool(cell.second)
                        sheet.write_datetime(number, column, cell, dated[detail])
                    elif cell is not None:
                        sheet.write(number, column, cell)
    return buffer.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter takes that for its own XML.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)


def with_made_by(rows: Sequence[Sequence[Any]], made_by: str) -> list[Sequence[Any]]:
    """The table with a last column whose first cell says what made it, if that is known."""
    if not made_by or len(rows) < 2:
        return list(rows)
    ends = ["made_by", made_by, *[None] * (len(rows) - 2)]
    return [[*row, end] for row, end in zip(rows, ends, strict=True)]


def guard(text: str) -> str:
    """An apostrophe in front of text that a spreadsheet would run as a formula."""
    return f"'{text}" if FORMULA_START.match(text) else text


def _cell(value: Any) -> str | float | date | None:
    if value is None or type(value) in (int, bool):
        return value  # type: ignore[no-any-return]
    if type(value) in (date, datetime):  # A sheet holds no earlier one, and none so fine.
        is_held = value.year > 1900 and not getattr(value, "microsecond", 0)
        return value if is_held else str(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        number = float(value)
        return number if math.isfinite(number) else None if math.isnan(number) else str(number)
    return _NOT_IN_XML.sub("\ufffd", str(value)) or None
