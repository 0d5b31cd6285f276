"""All that ipps takes from openpyxl's private parts. Its tests say which one has changed.

The public `load_workbook` would parse every string first, and gives no sheet's own XML.
"""

import io
from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple


class WorkbookParts(NamedTuple):
    """Where things lie in a workbook's archive, and what its cells need for dates."""

    workbook: str
    shared_strings: str | None
    sheets: dict[str, str]  # by title, the visible ones first
    date_styles: Collection[int]
    epoch: datetime
    duration_styles: Collection[int]  # such as [h]:mm, which goes on past 24 hours


def workbook_parts(data: bytes) -> WorkbookParts:
    """Read the index and the styles of an xlsx file, but none of its cells."""
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.styles.stylesheet import apply_stylesheet
    from openpyxl.xml.constants import SHARED_STRINGS

    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    found = sorted(reader.parser.find_sheets(), key=lambda pair: pair[0].state != "visible")
    strings = reader.package.find(SHARED_STRINGS)
    return WorkbookParts(
        reader.parser.workbook_part_name,
        strings.PartName[1:] if strings else None,
        {sheet.name: link.target for sheet, link in found if link.target in reader.valid_files},
        reader.wb._date_formats,
        reader.wb.epoch,
        reader.wb._timedelta_formats,
    )
