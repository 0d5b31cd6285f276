"""The rows of a table that hold no data: rules, totals, units and remarks."""

import re
from collections.abc import Mapping

from ipps.formats.opening.grid import Row
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.times.durations import is_duration
from ipps.formats.tables.columns import is_total, speaks_of_total
from ipps.formats.tables.header_words import PART_FIELDS, is_unit

NAMES_UNITS = "names units"
_NAMES = ("part", "operation", "machine")
_RULE = re.compile(r"[-=+:| ]*[-=]{3}[-=+:| ]*")  # as under the header of a Markdown table


def why_not_data(row: Row, columns: Mapping[str, int], is_first: bool, apart: bool) -> str:
    """What the row is instead, or "". `apart` says that an empty row stands above it."""
    first = next(filter(None, row.cells))
    part, operation, machine = map(row.get, map(columns.get, _NAMES))
    if first[0] in "-=+:" and part and _RULE.fullmatch("|".join(row.cells)[:1000]):
        return "is a rule"
    if part and operation and machine:
        return ""
    if _is_total(row, columns, first):
        return "is a total"
    if is_first and not (part or machine) and all(map(is_unit, row.cells)):
        return NAMES_UNITS
    if row.filled == 1 and " " in first and (apart or first[0] == "#" or first.count(" ") > 2):
        return "is a remark" * any(row.cells[: min(columns.values(), default=0) + 1])
    return ""


def _is_total(row: Row, columns: Mapping[str, int], first: str) -> bool:
    """True of 'Sum', 'A Total' or 'Total hours' before numbers, with no name of its own."""
    part, operation, machine = map(row.get, map(columns.get, _NAMES))
    if not (
        labels := [text for text in {first, part, operation, machine} if speaks_of_total(text)]
    ):
        return False
    is_summed = operation in ("", first) or is_number(operation)
    if is_total(first) and is_summed and (not machine or (machine == first and row.filled > 1)):
        return True
    of_part = [columns.get(role) for role in ("part", *PART_FIELDS)]
    rest = [t for c, t in enumerate(row.cells) if t and t not in labels and c not in of_part]
    if (
        labels[1:]
        or not rest
        or not all(is_number(t) or is_duration(t) or is_unit(t) for t in rest)
    ):
        return False
    names = [row.get(columns[role]) for role in _NAMES if role in columns]
    return is_total(labels[0]) or "" in names[1:] or (not names or (not part and machine in labels))
