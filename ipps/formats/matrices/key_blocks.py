"""Blocks from the arrays under a document's keys, be it JSON or MiniZinc."""

import re
from collections.abc import Mapping
from itertools import chain, islice
from typing import Any

from ipps.errors import InputError, Problem
from ipps.formats.matrices import labels
from ipps.formats.matrices.blocks import ALTERNATIVES, Block, BlockRow, Counts, Matrices, whole
from ipps.formats.matrices.labels import MACHINES, OTHER, TIMES
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.records import cell_text
from ipps.model.limits import MAX_OPERATIONS

_MOST_KEYS = 200
_MOST_TIMES = 6 * MAX_OPERATIONS  # with those that pad a row


def add_keys(found: Matrices, document: Any, sheet: str, prefix: str) -> None:
    values = _values(document)
    said = {
        kind: (count, key)
        for key, value in values.items()
        if (kind := labels.count_named(key)) and isinstance(value, str | int)
        if (count := whole(str(value)))
    }
    if "jobs" in said and not found.counts:
        machines = said.get("machines", (None,))[0]
        found.counts = Counts(prefix + said["jobs"][1], said["jobs"][0], machines, named=True)
    arrays = _by_index_sets({k: v for k, v in values.items() if isinstance(v, list | dict) and v})
    arrays |= _by_position(arrays, found)
    meanings = {key: labels.meaning(key) for key in arrays}
    sizes = [_cell_count(arrays[key]) for key in arrays if meanings[key] == TIMES]
    if max(sizes, default=0) > _MOST_TIMES:
        raise InputError(f"the times are past the limit of {MAX_OPERATIONS:,} operations")
    for key, array in arrays.items():
        meaning, items = meanings[key], list(array.values()) if isinstance(array, dict) else array
        if any(isinstance(item, dict) for item in items[:3]):
            meaning, items = OTHER, [["…"]]
        elif not isinstance(items[0], list):
            jobs = found.counts.jobs if found.counts else 0
            is_matrix = meaning in (TIMES, MACHINES) and len(items) in sizes and jobs
            if is_matrix and len(items) % jobs == 0:
                width = len(items) // jobs
                items = [items[start : start + width] for start in range(0, len(items), width)]
            else:
                meaning = OTHER if meaning in ("", TIMES, MACHINES) else meaning
                items = [[item] for item in items] if isinstance(array, dict) else [items]
        names = list(array) if isinstance(array, dict) and len(array) == len(items) else []
        paired = meaning != TIMES and not (meaning == MACHINES and sizes)
        rows = [
            BlockRow(f"{prefix}{quoted(key)}, row {n}", n, cell_text(name), _cells(item, paired))
            for n, (item, name) in enumerate(
                zip(items, chain(names, [""] * len(items)), strict=False), 1
            )
        ]
        for row in rows:
            if not row.cells and meaning in (TIMES, MACHINES):
                row.refuse("it is empty")
        if rows := [row for row in rows if row.cells]:
            has_pairs = isinstance(items[0], list) and any(isinstance(x, list) for x in items[0])
            found.blocks.append(Block(key, meaning, rows, sheet, has_pairs=has_pairs))
    found.words += " ".join(values).casefold()


def _values(document: Any) -> dict[str, Any]:
    """The keys of a document, and those of the objects in it that hold arrays of their own."""
    if not isinstance(document, dict):
        return _by_key(document) or {"data": document}
    if (
        labels.are_jobs(list(islice(document, 20)))
        or all(map(_is_route, document.values()))
        or _is_by_job(document)
    ):
        return {"data": document}
    values: dict[str, Any] = {}
    for key, value in islice(document.items(), _MOST_KEYS):
        if isinstance(value, dict) and any(labels.meaning(k) == TIMES for k in islice(value, 20)):
            values |= dict(islice(value.items(), _MOST_KEYS))
        elif key != "metadata":
            values |= _by_key(value) or {key: value}
    return values


def _by_key(records: Any) -> dict[str, Any]:
    """Jobs that each list their times but no machines, as an array for each of their keys."""
    if not (isinstance(records, list) and records and all(isinstance(r, dict) for r in records)):
        return {}
    meanings = {labels.meaning(key): value for key, value in islice(records[0].items(), _MOST_KEYS)}
    if MACHINES in meanings or not isinstance(meanings.get(TIMES), list):
        return {}
    return {key: [r.get(key) for r in records] for key in islice(records[0], _MOST_KEYS)}


def _is_by_job(document: dict[str, Any]) -> bool:
    """True of {"Job A": [4, 7], "Job B": [6, 3]}, whose keys say nothing of what they hold."""
    rows = list(document.values())
    if len(rows) < 2 or not all(isinstance(row, list) and len(row) == len(rows[0]) for row in rows):
        return False
    are_numbers = all(type(item) in (int, float) for row in rows[:20] for item in row)
    return are_numbers and not any(map(labels.meaning, islice(document, 20)))


def _is_route(value: Any) -> bool:
    """True of [["Saw", 2], ["Mill", 1]]."""
    first = value[0] if isinstance(value, list) and value else None
    kinds = [is_number(cell_text(item)) for item in first[:3]] if isinstance(first, list) else []
    return kinds == [False, True]


def _cell_count(array: Any) -> int:
    return sum(len(item) if isinstance(item, list) else 1 for item in array)


def _cells(row: Any, paired: bool) -> list[str]:
    """Where operations are `paired`, each is a machine and a time, or a list of such pairs."""
    cells: list[str] = []
    for item in row if isinstance(row, list) else [row]:
        if not isinstance(item, list):
            cells.append(cell_text(item))
        elif paired and item and all(isinstance(pair, list) and len(pair) == 2 for pair in item):
            cells += [ALTERNATIVES.join(map(cell_text, half)) for half in zip(*item, strict=True)]
        elif paired and len(item) == 2:
            cells += map(cell_text, item)
        else:
            cells.append(ALTERNATIVES.join(map(cell_text, item)))
    return cells


def _by_position(arrays: Mapping[str, Any], found: Matrices) -> dict[str, Any]:
    """Times with an entry for each machine, where 0 means not eligible, as times and machines."""
    key = next((key for key in arrays if labels.meaning(key) == TIMES), None)
    if key is None or any(labels.meaning(other) == MACHINES for other in arrays):
        return {}
    jobs = arrays[key]
    if not all(isinstance(job, list) and all(isinstance(op, list) for op in job) for job in jobs):
        return {}
    sizes = {len(op) for job in jobs for op in job}
    if len(sizes) != 1 or (sizes == {2} and not (found.counts and found.counts.machines == 2)):
        return {}  # Two numbers may as well be a machine and its time.
    marks = {"0", "0.0", "-1", ""}
    if filler := _filler([set(map(cell_text, op)) - marks for job in jobs for op in job]):
        found.notes.append(f"A time of {filler} was read as not eligible.")
    marks.add(filler)
    eligible = [
        [{m: t for m, t in enumerate(op, 1) if cell_text(t) not in marks} for op in job]
        for job in jobs
    ]
    return {
        key: [[list(op.values()) for op in job] for job in eligible],
        "machines": [[list(op) for op in job] for job in eligible],
    }


def _filler(operations: list[set[str]]) -> str:
    """A time such as 9999 that is far above all others, and that no operation depends on."""
    times = sorted(filter(None, map(whole, set[str]().union(*operations))))
    if len(times) < 2 or times[-1] < 10 * times[-2] or {str(times[-1])} in operations:
        return ""
    return str(times[-1]) if re.fullmatch("9{3,}|10{3,}", str(times[-1])) else ""


def _by_index_sets(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """MiniZinc's flexible shops list each job's tasks, and each task's options, as ranges."""
    sets = [key for key, array in arrays.items() if all(isinstance(item, range) for item in array)]
    if len(sets) != 2:
        return dict(arrays)
    jobs, tasks = sorted((arrays[key] for key in sets), key=len)
    if sum(map(len, jobs)) > MAX_OPERATIONS:
        raise InputError(f"the jobs are past the limit of {MAX_OPERATIONS:,} operations")

    def pick(key: str, items: list[Any], numbers: range) -> list[Any]:
        if not 0 < numbers.start < numbers.stop <= len(items) + 1:
            cause = f"it has no entries {numbers.start} to {numbers.stop - 1}"
            raise InputError(Problem(quoted(key), cause))
        return items[numbers.start - 1 : numbers.stop - 1]

    def nested(key: str, array: Any) -> Any:
        if (
            labels.meaning(key) not in (TIMES, MACHINES)
            or sum(map(len, tasks)) > 50 * MAX_OPERATIONS
        ):
            return array
        return [[pick(key, array, task) for task in pick(sets[1], tasks, job)] for job in jobs]

    return {key: nested(key, array) for key, array in arrays.items() if key not in sets}
