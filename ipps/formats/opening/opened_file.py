"""A file's bytes, opened as far as every reader needs: as JSON, as text or as sheets."""

import re
from functools import cached_property
from pathlib import PurePath
from typing import Any

from ipps.errors import InputError
from ipps.formats.opening import documents, multi_instance, records, workbook
from ipps.formats.opening.grid import Grid, text_grids
from ipps.formats.opening.notes import Notes
from ipps.formats.opening.text import decode
from ipps.model.limits import MAX_FILE_BYTES

SIZE_LIMIT = f"the limit of {MAX_FILE_BYTES / 1e6:g} MB"
_JSON = re.compile(
    r'\s*+(?://.*+\s*+|/\*(?s:.*?)\*/\s*+)*+(\{\s*(["\'}/]|\w+\s*:|$)|\[\s*([\[{\]"]|$))'
)
_PRINTED_ARRAY = re.compile(r"\s*\[[\s\[]*(\(|[\d.]+ +\d)")  # by Python or NumPy


class OpenedFile:
    """`text` is None for a workbook, and `json` is the text if that is JSON."""

    def __init__(self, data: bytes, name: str = "") -> None:
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"the file is past {SIZE_LIMIT}")
        if data.startswith(workbook.OLD_EXCEL_MARK):
            raise InputError("this is an .xls or password-protected file; save it as xlsx or CSV")
        self._data, self.path, self.notes = data, PurePath(name), Notes()
        self.text = None if data.startswith(workbook.ZIP_MARK) else decode(data, self.notes)
        if self.text is not None and (not self.text or self.text.isspace()):
            raise InputError("the file is empty")
        is_json = self.text and _JSON.match(self.text) and not _PRINTED_ARRAY.match(self.text[:200])
        self.json = self.text if is_json else None

    @cached_property
    def document(self) -> Any:
        return documents.parse(self.json, self.notes) if self.json else None

    @cached_property
    def instances(self) -> dict[str, Any]:
        """Those of a file that has several, by name: each a document, or a slice of the text."""
        if self.json:
            return multi_instance.of_json(self.document)
        return multi_instance.of_text(self.text or "")

    @cached_property
    def grids(self) -> list[Grid]:
        """The sheets, the lists of JSON records, or the text cut at each possible delimiter."""
        if self.text is None:
            return workbook.sheet_grids(self._data, self.notes)
        if self.instances:
            return []
        return (
            records.grids(self.document, self.notes)
            if self.json
            else text_grids(self.text, self.notes)
        )
