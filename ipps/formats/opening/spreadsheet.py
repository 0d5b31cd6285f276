"""Write tables as CSV and xlsx, so that text stays text when a spreadsheet opens them."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Rows = Iterable[Sequence[Any]]

_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def to_csv(rows: Rows, delimiter: str = ",") -> bytes:
    """The first row is the header. None and NaN are empty cells."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(
        [guard(cell) if isinstance(cell, str) else cell for cell in map(_cell, row)] for row in rows
    )
    text = buffer.getvalue()
    # Excel needs the byte-order mark to see UTF-8; plain ASCII is easier on scripts without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """A workbook with a sheet per title. The first row of each is its header."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text_cell(sheet: Any, text: str, heading: bool) -> Any:
        cell = WriteOnlyCell(sheet, _XML_ESCAPE.sub("_x005F_", text))
        cell.data_type = "s"  # Otherwise a leading = makes a formula, and #N/A an error.
        if heading:
            cell.font = Font(bold=True)
        if _FORMULA.match(text):
            cell.quotePrefix = True  # It stays text even after the cell is edited.
        return cell

    workbook = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", title)[:31])
        table = [list(map(_cell, row)) for row in rows]
        sheet.freeze_panes = "A2"
        for index in range(len(table[0]) if table else 0):
            longest = max(len(str(row[index] or "")) for row in table[:200] if index < len(row))
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(longest, 40) + 3
        for number, row in enumerate(table):
            sheet.append(
                [text_cell(sheet, c, not number) if isinstance(c, str) else c for c in row]
            )
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def frame_rows(frame: Any) -> list[Sequence[Any]]:
    """A pandas DataFrame as rows, without its index."""
    values = frame.astype(object).where(frame.notna(), None)
    return [list(frame.columns), *values.itertuples(index=False, name=None)]


def guard(text: str) -> str:
    """An apostrophe in front of text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """A cell without what was put around it to keep it text: our apostrophe, or ="007"."""
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _cell(value: Any) -> str | float | None:
    if value is None or type(value) in (int, bool):
        return value  # type: ignore[no-any-return]
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        number = float(value)
        return number if math.isfinite(number) else None if math.isnan(number) else str(number)
    return _NOT_IN_XML.sub("\ufffd", str(value)) or None
