"""The lists of records in someone else's JSON, as grids with a row for each innermost record."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ipps.errors import InputError
from ipps.formats.opening.grid import Grid, Row, first_rows
from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.opening.text import tidy

_LEVELS = ("job", "operation", "machine")  # what nested lists hold, from the outside in
_KINDS = re.compile(r"(job|part|order|machine|resource|operation|task)s?", re.IGNORECASE)
_NAMING = ("id", "name", "index", "number")
_MOST_KEYS, _MOST_GRIDS = 600, 50
_Record = dict[str, str]


def grids(document: Any, notes: Notes) -> list[Grid]:
    return [_grid(key, rows) for key, rows in islice(_lists(document, "", 0, notes), _MOST_GRIDS)]


def cell_text(value: Any, depth: int = 0) -> str:
    """A value as a cell would hold it: [1, 2] for a list, and M1: 3; M2: 4 for an object."""
    if isinstance(value, list | dict) and depth > 3:
        return "…"
    if isinstance(value, list):
        return f"[{', '.join(cell_text(item, depth + 1) for item in value)}]"
    if isinstance(value, dict) and len(value) == 1 and min(value).casefold().endswith(_NAMING):
        return cell_text(value[min(value)], depth + 1)  # a reference, as in {"id": "M1"}
    if isinstance(value, dict):
        return "; ".join(f"{tidy(key)}: {cell_text(v, depth + 1)}" for key, v in value.items())
    if isinstance(value, float) and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", repr(value)):
        return f"{value!r}0"  # The extra zero says that this point is no thousands separator.
    return "" if value is None else tidy(str(value))


def _lists(node: Any, key: str, depth: int, notes: Notes) -> Iterator[tuple[str, list[_Record]]]:
    if isinstance(node, dict) and (rows := _from_columns(node)):
        yield key, rows
    elif _holds_records(node) and (
        isinstance(node, list) or _KINDS.fullmatch(key) or _by_job(node)
    ):
        nested = any(_children(record) for _, record in islice(_items(node), 50))
        kind = _KINDS.fullmatch(key)
        yield (
            key,
            list(_flat(node, {}, 0, _LEVELS if nested else (kind[1] if kind else "",), notes)),
        )
    elif isinstance(node, dict) and depth < 3:
        for inner, value in node.items():
            yield from _lists(
                value, tidy(f"{key} {inner}" if depth > 1 else inner), depth + 1, notes
            )


def _from_columns(node: dict[str, Any]) -> list[_Record]:
    """An object with a list of single values for each column."""
    columns = [value for value in node.values() if isinstance(value, list)]
    if len(columns) < max(3, len(node)) or len(set(map(len, columns))) > 1:
        return []
    if any(isinstance(value, list | dict) for column in columns for value in column[:1]):
        return []
    return [dict(zip(node, map(cell_text, row), strict=True)) for row in zip(*columns, strict=True)]


def _by_job(node: dict[str, Any]) -> bool:
    """True of {"J1": [...], "J2": [...]}, whose keys are names and not kinds of things."""
    if all(key[-1:].isdigit() for key in node):
        return all(isinstance(value, list) or _by_operation(value) for value in node.values())
    firsts = [value[0] if isinstance(value, list) and value else None for value in node.values()]
    records = [first for first in firsts if isinstance(first, dict) and not _children(first)]
    if not 1 < len(records) == len(node) or any(map(_KINDS.fullmatch, node)):
        return False
    alike = all(record.keys() == records[0].keys() for record in records)
    return alike and not any(_names_it(key, "job") for key in records[0])


def _by_operation(node: Any) -> bool:
    """True of {"O1": {...}, "O2": {...}}."""
    items = node.items() if isinstance(node, dict) else ()
    return bool(items) and all(k[-1:].isdigit() and isinstance(v, dict) for k, v in items)


def _items(node: Any) -> Iterator[tuple[str, Any]]:
    """Each item with its key, which in a list is empty."""
    return iter(node.items()) if isinstance(node, dict) else (("", item) for item in node)


def _holds_records(node: Any, depth: int = 0) -> bool:
    if not isinstance(node, list | dict) or not node or depth >= len(_LEVELS):
        return False
    return all(
        isinstance(item, dict) or (isinstance(item, list) and _holds_records(item, depth + 1))
        for _, item in islice(_items(node), 3)
    )


def _children(record: Any) -> Any:
    if isinstance(record, list) or _by_operation(record):
        return record
    return next(filter(_holds_records, record.values()), None) if isinstance(record, dict) else None


def _flat(
    node: Any, outer: _Record, depth: int, levels: tuple[str, ...], notes: Notes
) -> Iterator[_Record]:
    level, seen = levels[depth], Counter[tuple[str, ...]]()
    for position, (key, record) in enumerate(_items(node), 1):
        children = _children(record) if depth + 1 < len(levels) else None
        row = dict(outer)
        for name, value in (
            record.items() if isinstance(record, dict) and record is not children else ()
        ):
            if children is None or value is not children:
                prefixed = name.casefold() in _NAMING or name in outer
                row[tidy(f"{level} {name}" if prefixed else name)] = cell_text(value)
        own = [name for name in row if name not in outer]
        if (key or children) and not any(_names_it(name, level) for name in own):
            row[level] = tidy(key) or str(position)
        ids = [name for name in own if _names_it(name, level)]
        if ids and (children or (level == "operation" and _lists_machines(record))):
            seen[same := tuple(row[name] for name in own if name in ids or _is_way(name))] += 1
            if seen[same] > 1:
                again = f"{row[ids[0]]} ({seen[same]})"
                twice = f"Warning: two entries have the id {quoted(row[ids[0]])}."
                notes.add(f"{twice} The later is one more {level}, {quoted(again)}.", "id twice")
                row |= {name: f"{row[name]} ({seen[same]})" for name in ids}
        if children:
            yield from _flat(children, row, depth + 1, levels, notes)
        else:
            yield row


def _lists_machines(record: Any) -> bool:
    values = (value for key, value in record.items() if "machine" in key.casefold())
    return any(isinstance(value, list | dict) and len(value) > 1 for value in values)


def _is_way(key: str) -> bool:
    """Entries of one id may differ in their route or their step."""
    return bool(re.search("(?i)route|plan|variant|way|step|seq", key))


def _names_it(key: str, level: str) -> bool:
    kinds = {"job": "job|part|order", "operation": "operation|op|task"}.get(level, level)
    return bool(re.fullmatch(rf"({kinds})[ _]?(id|name|index|number|no)?", key, re.IGNORECASE))


def _grid(key: str, records: list[_Record]) -> Grid:
    headers = list(dict.fromkeys(name for record in records for name in record))
    if len(headers) > _MOST_KEYS:
        raise InputError(f"the records are past the limit of {_MOST_KEYS} different keys")

    def rows() -> Iterator[Row]:
        yield Row(1, headers)
        for number, record in enumerate(records, 2):
            if any(record.values()):
                yield Row(number, [record.get(name, "") for name in headers])

    return Grid(rows, first_rows(rows()), sheet=key, keys=headers)
