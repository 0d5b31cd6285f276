"""Which columns of a wide table are machines. A column of numbers need not be one."""

import re
from collections import Counter
from itertools import pairwise

from ipps.formats.opening.notes import listed
from ipps.formats.opening.numerals import is_number
from ipps.formats.tables.columns import is_machine, is_numbered_machine, is_plain_remark, is_remark
from ipps.formats.tables.table import ColumnsNeeded, Table
from ipps.formats.tables.table_times import NO_TIME


def machine_columns(table: Table, is_wide: bool) -> list[int]:
    headers = table.headers
    given = [column for column, role in table.marks.items() if role == "machine_time"]
    named = [c for c in table.other_columns() if headers[c] and not is_plain_remark(headers[c])]
    texts = [c for c in named if _holds_text(table, c)]
    numbers = [c for c in named if c not in texts]
    stems = Counter(filter(None, (_stem(headers[column]) for column in numbers)))
    sure = given + [c for c in numbers if is_machine(headers[c]) or stems[_stem(headers[c])] > 1]
    remarks = [c for c in numbers if c not in sure and is_remark(headers[c])]
    others = [c for c in numbers if c not in sure and c not in remarks]
    if not sure and not others:
        table.require("machine", "time")
        raise table.question("no column is left that holds a machine's times")

    unknown = [column for column in texts if not is_remark(headers[column])]
    looks_wide = (
        is_wide or len(sure) > 1 or _has_gaps(table, sure + others) or "machine" in table.answers
    )
    if not looks_wide and not given and (unknown or not sure):
        raise _long_or_wide(table, unknown, sure + others)
    doubtful = [c for c in others if _is_doubtful(table, c, sure)]
    doubtful += [c for c in remarks if _is_marked(table, c) and _has_gaps(table, sure + others)]
    if doubtful:
        offers = [
            table.answer("not a machine", ignore=doubtful),
            table.answer("a machine's times", machine_time=doubtful),
        ]
        names = listed(list(map(table.shown, doubtful)))
        raise table.question(f"the numbers under {names} may not be times on a machine", offers)
    return sorted(sure + others)


def _stem(header: str) -> str:
    """What 'Lathe 1' and 'Lathe 2' share."""
    found = re.fullmatch(r"(.*?)\d+", header)
    return found[1].casefold() if found else ""


def _holds_text(table: Table, column: int) -> bool:
    sample = [text for text in table.sample(column) if text.casefold() not in NO_TIME]
    return bool(sample) and not any(re.match(r"[-+.,]?\d", text) for text in sample)


def _is_marked(table: Table, column: int) -> bool:
    """True of a column with times in some rows, and a blank or a dash in others."""
    marks = {row.get(column).casefold() in NO_TIME for row in table.top}
    return marks == {True, False}


def _has_gaps(table: Table, columns: list[int]) -> bool:
    """Only machines are left out of some operations, and one column of zeros proves nothing."""
    zeros = sum("0" in table.sample(column) for column in columns)
    return len(columns) > 1 and (zeros > 1 or any(_is_marked(table, c) for c in columns))


def _is_doubtful(table: Table, column: int, sure: list[int]) -> bool:
    """True beside M1 and M2, and of numbers that count the rows or belong to the part."""
    if _is_marked(table, column) or _stem(table.headers[column]):
        return False
    if sum(is_numbered_machine(table.headers[c]) for c in sure) > 1:
        return True
    values = table.sample(column)
    if len(values) < 4 or len(values) < len(table.top) or not all(map(is_number, values)):
        return False
    parts = [row.get(table.columns["part"]) for row in table.top]
    within = [
        (a, b)
        for (earlier, later), (a, b) in zip(pairwise(parts), pairwise(values), strict=True)
        if later in ("", earlier)
    ]
    counts = all(a.isdecimal() and b.isdecimal() and int(b) == int(a) + 1 for a, b in within)
    return len(within) > 1 and (counts or all(a == b for a, b in within))


def _long_or_wide(table: Table, texts: list[int], numbers: list[int]) -> ColumnsNeeded:
    """Unknown headers over full columns may as well be a machine and its time."""
    offers = [
        table.answer("a machine and its time", machine=machine, time=time)
        for machine in (texts or numbers[:1])[:3]
        for time in numbers[:3]
        if time != machine
    ]
    if len(numbers) > 1 or not texts:
        offers.append(table.answer("a column for each machine", machine_time=numbers))
    names = listed([table.shown(column) for column in sorted(texts + numbers)])
    return table.question(f"no column was recognised as machine and time among {names}", offers)
