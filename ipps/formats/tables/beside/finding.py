"""Find the tables in a sheet, and tell by their headers and titles what each one lists."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import islice

from ipps.formats.opening.grid import Grid, Row
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.opened_files import OpenedFiles
from ipps.formats.tables.beside import words
from ipps.formats.tables.beside.words import CLOCK_ROLES, FROM_TO_ROLES, LIST_ROLES
from ipps.formats.tables.columns import topic
from ipps.formats.tables.header_row import Heading, find_heading
from ipps.formats.tables.header_words import (
    INSTANCE_ROLES,
    MACHINE,
    claims,
    header_key,
    header_words,
)

_OUR_FIRST_HEADERS = ("machine", "from", "resource", "plan start")
_TITLE = re.compile(
    r"((machine|weekly|shared|planned) )?(down ?times?|maintenance|holidays|breaks|shifts?|"
    r"calendar|resources|tools|fixtures|operators|machines|travel( times?)?)( ?\(.*\))?:?",
    re.IGNORECASE,
)
_HEADER_WITHIN = 6  # rows
_DETAILS = {
    "count",
    "available",
    "capacity",
    "setup",
    "transport",
    "external",
    "pauses",
    "shift",
    "group",
}


class Lists(Enum):
    """What a table lists."""

    FROM_TO = "set-up or travel times"
    MACHINES = "machines or resources"
    CLOCK = "the start and the unit"


@dataclass(frozen=True)
class Section:
    """One table of a sheet. Its `title` is its own, or else its sheet's."""

    lists: Lists | None
    title: str
    heading: Heading

    @property
    def grid(self) -> Grid:
        return self.heading.grid


def further_sheets(opened_files: OpenedFiles) -> Mapping[str, Section]:
    """The first table of each sheet, if there are several sheets."""
    return opened_files.once(_first_sections)


def is_beside(opened_files: OpenedFiles, sheet: str) -> bool:
    """Whether a sheet is one that cannot hold the operations."""
    sections = further_sheets(opened_files)
    if sheet == opened_files.sheet or all(each.lists for each in sections.values()):
        return False
    return opened_files.joins.get(sheet) == "" or bool(sheet in sections and sections[sheet].lists)


def begins(row: Row, apart: bool) -> bool:
    """Whether a row is the title or the header of a table that is not of operations."""
    return _begins_known(row, apart) or (apart and _is_header(row))


def clock_above(heading: Heading) -> list[Row]:
    """The rows above a header that give the plan's start or its unit."""
    found: list[Row] = []
    for row in (row for row in heading.grid.top if row.number < heading.row.number):
        is_value = found and found[-1].filled == 1 and found[-1].number == row.number - 1
        found += [row] if is_value or _states_clock(row, "") else []
    return found


def is_of_distances(section: Section) -> bool:
    return bool(words.DISTANCE.search(" ".join([section.title, *section.heading.row.cells[:20]])))


def _is_header(row: Row) -> bool:
    """True of a row of known headers, whatever its table lists, unless that is more work."""
    if not 1 < row.filled < 40 or any(char.isdigit() for char in "".join(row.cells)):
        return False
    of_work = claims(row.cells, INSTANCE_ROLES)
    if of_work.keys() & {"operation", "step"} or of_work.keys() >= {"part", "machine"}:
        return False
    known = {c for own in (*of_work.values(), *list_claims(row).values()) for c in own}
    return len(known) > max(1, row.filled / 2) or row.cells[0].casefold() in _OUR_FIRST_HEADERS


def _begins_known(row: Row, apart: bool) -> bool:
    first = next(filter(None, row.cells))
    if (apart or first.casefold() in _OUR_FIRST_HEADERS) and _states_clock(row, ""):
        return True
    if not apart and first.casefold() not in _OUR_FIRST_HEADERS:
        return False
    if row.filled == 1:
        is_title = words.SET_UP.match(first) or words.DISTANCE.match(first)
        return apart and bool(is_title or _TITLE.fullmatch(first[:60]))
    if apart and words.CORNER.search(first):
        return True
    return not any(cell[:1].isdigit() for cell in row.cells) and _lists(row, "") is not None


def sections(grid: Grid, rows: Iterable[Row], title: str) -> Iterator[Section]:
    """From-to tables that follow each other stay one section."""
    own: list[Row] = []
    previous = 0
    for row in rows:
        apart = row.number > previous + 1
        is_new = _begins_known(row, apart) or bool(
            apart
            and own
            and _is_header(row)
            and _section(grid.of(own[:_HEADER_WITHIN]), title).lists is not Lists.FROM_TO
        )
        has_clock = len(own) > 1 and _states_clock(own[0], "")
        if is_new and (has_clock or any(each.filled > 1 for each in own)):
            is_titled = own[-1].filled == 1 < row.filled and own[-1].number > own[-2].number + 1
            cut = len(own) - is_titled
            yield _section(grid.of(own[:cut]), title)
            own = own[cut:]
        own.append(row)
        previous = row.number
    if own:
        yield _section(grid.of(own), title)


def from_to_columns(row: Row) -> dict[str, int] | None:
    found = claims(row.cells[:20], FROM_TO_ROLES) if 3 <= row.filled <= 8 else {}
    is_list = {"from", "to", "time"} <= found.keys()
    return {role: columns[0] for role, columns in found.items()} if is_list else None


def list_claims(row: Row) -> dict[str, list[int]]:
    """As `claims`, for a table of machines or resources."""
    headers = row.cells[:40]
    found = claims(headers, LIST_ROLES)
    if "machine" not in found and "resource" in found:
        found["machine"] = found.pop("resource")
    elif "machine" not in found and (centres := claims(headers, {"machine": MACHINE})):
        found = {role: own for role, own in found.items() if role != "group"} | centres
    elif {"group", "machine"} <= found.keys() and header_key(
        headers[found["machine"][0]]
    ) == "machines":
        found["count"], found["machine"] = found.pop("machine"), found.pop("group")
    return found


def _first_sections(opened_files: OpenedFiles) -> dict[str, Section]:
    found = {}
    for sheet in opened_files.sheets if opened_files.sheets[1:] else ():
        grids = [grid for grid in opened_files.grids if grid.sheet == sheet and grid.top]
        grids = [replace(grid, prefix=grid.prefix or f"sheet {sheet}, ") for grid in grids]
        tried = [_section(grid, sheet) for grid in grids if grid.delimiter != " "]
        heading = find_heading(grids, INSTANCE_ROLES)
        if section := next((section for section in tried if section.lists), None):
            found[sheet] = section
        elif grids:
            found[sheet] = Section(None, sheet, heading or Heading(grids[0], grids[0].top[0], {}))
    return found


def _section(grid: Grid, title: str) -> Section:
    top = grid.top[: 1 if grid.keys else _HEADER_WITHIN]
    for position, row in enumerate(top):
        own = " ".join([*("".join(above.cells) for above in top[:position] if above.filled == 1)])
        named = own if _TITLE.search(own) or words.SET_UP.search(own) else title
        if row.filled > 1 and (lists := _lists(row, named)):
            return Section(lists, named, Heading(grid, row, list_claims(row)))
        unknown = Section(None, own or title, Heading(grid, row, {}))
        if row.filled > 1 and is_of_distances(unknown) and not words.SET_UP.search(named):
            return unknown
        if row.filled > 1 and (
            words.CORNER.search(" ".join(row.cells[:2])) or _is_matrix(top, named)
        ):
            return Section(Lists.FROM_TO, named, Heading(grid, row, {}))
        if _states_clock(row, named) and not any(map(_heads_work, top)):
            return Section(Lists.CLOCK, named, Heading(grid, row, {}))
        if _heads_work(row):
            break
    side = Row(1, [row.get(0) for row in grid.top])
    if 1 < len(grid.top) < 8 and list_claims(side).get("machine") == [0] and _lists(side, title):
        turned = grid.turned()
        return Section(Lists.MACHINES, title, Heading(turned, turned.top[0], list_claims(side)))
    return Section(None, title, Heading(grid, grid.top[0], {}))


def _heads_work(row: Row) -> bool:
    named = claims(row.cells[:40], INSTANCE_ROLES).keys() if row.filled > 2 else set[str]()
    return bool(named & {"part", "operation"})


def _lists(header: Row, title: str) -> Lists | None:
    named, said = list_claims(header).keys(), " ".join(header_words(title))
    text = " ".join([said, *(" ".join(header_words(cell)) for cell in header.cells[:20])])
    of_calendar = words.DOWN.search(text) or words.UP.search(text)
    if words.SET_UP.search(text) and "from" in named and "to" not in named:
        return Lists.FROM_TO
    if from_to_columns(header) and (words.SET_UP.search(text) or not of_calendar):
        return Lists.FROM_TO
    if len(claims(header.cells[:40], CLOCK_ROLES)) == 2 and header.filled < 4:
        return Lists.CLOCK
    of_work = claims(header.cells[:40], INSTANCE_ROLES).keys()
    if words.has_windows(header, named):
        is_titled = words.DOWN.search(said) or words.UP.search(said)
        if "part" in of_work or any(topic(cell) == "workers" for cell in header.cells[:40]):
            return None  # a schedule or a roster
        reasons = sum(bool(words.REASON.fullmatch(cell)) for cell in header.cells[:40])
        is_known = len(named) + reasons == header.filled or words.names_weekdays(header)
        is_plain = of_calendar or (is_known and not words.RESULT.search(title))
        if (
            is_titled
            or (of_calendar and "calendar" in said)
            or ("holiday" in text and "date" in named)
            or (is_plain and "operation" not in of_work and named & {"machine", "shift"})
        ):
            return Lists.MACHINES
        return None
    if "date" in named:
        return None  # Hours for each day do not say when they are.
    is_setup = "duration" in named and words.SET_UP.search(title)
    if of_work & {"part", "operation", "step"} or ("time" in of_work and not is_setup):
        return None
    if sum(cell[-1:].isdigit() for cell in header.cells[:40]) > 1:
        return None  # J1, J2: the times of a matrix
    return Lists.MACHINES if "machine" in named and (named & _DETAILS or is_setup) else None


def _states_clock(row: Row, title: str) -> bool:
    """True of 'Plan start, 2031-03-03' on a sheet of settings."""
    label = next(filter(None, row.cells))
    is_weak = header_key(label) in words.CLOCK_WEAK
    is_titled = words.SETTINGS.search(title) or not is_weak
    return row.filled <= 2 and bool(claims([label], CLOCK_ROLES) and is_titled)


def _is_matrix(rows: Sequence[Row], title: str) -> bool:
    """A sheet called 'Setup' may as well hold a program's settings."""
    if not (words.SET_UP.search(title) or words.TRAVEL.search(title)):
        return False
    wide = [row for row in rows if row.filled > 1]
    if words.TRAVEL.search(title) and any(
        all(map(is_number, row.cells)) for row in islice(wide, 1)
    ):
        return False  # It names no machines.
    return len(wide) > 2 and max(row.filled for row in wide) > 2
