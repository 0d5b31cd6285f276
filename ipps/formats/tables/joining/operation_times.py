"""One table has the parts' operations, and another their machines, times or predecessors."""

import re
from dataclasses import replace

from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.tables.columns import is_machine, is_remark
from ipps.formats.tables.header_words import SCHEDULE_ROLES, claims, header_key
from ipps.formats.tables.joining.relations import Relation
from ipps.formats.tables.joining.sources import MOST_ROWS, Source

_ID = re.compile(r".(id|no|nr|code|key|编号)$")
_NAMING = ("part", "operation", "step", "route", "machine")
_LINKS = {"after", "before"}


def joined(main: Source, other: Source) -> Relation | None:
    """None if the other table adds no work to the operations."""
    left, right = (
        (other, main) if "part" in other.roles.keys() - main.roles.keys() else (main, other)
    )
    work = right.roles.keys() & {"machine", "time"}
    adds = work - left.roles.keys() or (
        not work and _has_work(right) and "quantity" not in right.roles
    )
    is_schedule = claims(other.headers, SCHEDULE_ROLES).keys() >= {"start", "end"}
    if is_schedule or not adds or (_has_work(left) and not other.asked_key):
        return None
    if not (pairs := _key_columns(left, right, other)):
        return None
    own, theirs = list(pairs), list(pairs.values())
    left.relation.fill_down(left.columns("part")[:1])
    matches, keys = right.by_key(theirs), left.keys(own)
    if matches.keys().isdisjoint(keys):
        return None
    left.refuse_unmatched(own, matches, right, "time")
    left.refuse_past(MOST_ROWS, sum(len(matches[key]) for key in keys), "rows")

    notes, on = main.opened_files.notes, listed([quoted(left.headers[column]) for column in own])
    notes.add(f"{quoted(left.sheet)} and {quoted(right.sheet)} were joined on {on}.")
    if unused := matches.keys() - set(keys):
        place = next(rows[0].place() for key, rows in matches.items() if key in unused)
        why = f"{quoted(left.sheet)} has no such {on}"
        notes.add(f"Warning: rows such as {place} are not used, since {why}.")
    other.note_use("times" if other is right else "operations", on)
    rows = zip(left.relation.records, keys, strict=True)
    header = left.relation.header + right.relation.header.only(right.others(theirs))
    return Relation(header, [record + match for record, key in rows for match in matches[key]])


def with_links(main: Source, other: Source) -> Relation | None:
    """None unless the other table has a row for each operation and its predecessor or successor."""
    role = min(other.roles.keys() & _LINKS, default=None)
    if not role or main.roles.keys() & _LINKS or other.roles.keys() & {"machine", "time"}:
        return None
    if "operation" not in other.roles or not (pairs := _key_columns(main, other, other)):
        return None
    own, theirs = list(pairs), list(pairs.values())
    main.relation.fill_down(own)
    links, keys = other.by_key(theirs), main.keys(own)
    if links.keys().isdisjoint(keys) or (column := other.columns(role)[0]) in theirs:
        return None
    other.refuse_unmatched(theirs, {key: [] for key in keys}, main, "operation")
    kept, none = [other.others(theirs).index(column)], other.relation.header.only([column])
    cells = {
        key: replace(rows[0].only(kept), cells=["; ".join(row.cells[kept[0]] for row in rows)])
        for key, rows in links.items()
    }
    on = listed([quoted(main.headers[c]) for c in own])
    main.opened_files.notes.add(
        f"{quoted(other.sheet)} gives the order of the operations, by {on}."
    )
    other.note_use("precedences", on)
    rows = zip(main.relation.records, keys, strict=True)
    records = [record + cells.get(key, replace(none, cells=[""])) for record, key in rows]
    return Relation(main.relation.header + none, records, main.relation.roles)


def _has_work(source: Source) -> bool:
    """Whether it may say, in any shape, which machine takes how long."""
    headers, below = source.headers, source.heading.grid.top[-1]
    free = [c for c, text in enumerate(headers) if text and c not in source.columns(*source.roles)]
    filled = [below.get(c) for c in free if not is_remark(headers[c])]
    timed = [text for text in filled if re.search(r"\d", text)]
    is_wide = "machine" not in source.roles and any(is_machine(headers[c]) for c in free)
    has_ids = any(_ID.search(header_key(headers[c])) for c in source.columns("operation"))
    may_be = not has_ids and (len(timed) > 1 or not all(map(is_number, timed)))
    return source.roles.keys() >= {"machine", "time"} or is_wide or may_be


def _key_columns(left: Source, right: Source, other: Source) -> dict[int, int]:
    """The columns of both that name the same operations, by their headers or by their roles."""
    if asked := other.asked_columns(left if other is right else right):
        return {asked[1]: asked[0]} if other is right else {asked[0]: asked[1]}
    theirs = {header_key(header): column for column, header in enumerate(right.headers) if header}
    pairs = {
        column: theirs[key]
        for column, header in enumerate(left.headers)
        if (key := header_key(header)) in theirs
        and (column in left.columns(*_NAMING) or _ID.search(key))
    }
    ids = [column for column, header in enumerate(left.headers) if header_key(header) == "id"]
    for role in (role for role in _NAMING if role in right.roles):
        own = ids if role == "operation" and ids else left.columns(role)
        if own and set(right.columns(role)).isdisjoint(pairs.values()):
            pairs.setdefault(own[0], right.columns(role)[0])
    steps = [*left.columns("operation", "step"), *ids]
    others = (c for c in pairs if c not in left.columns("part", "machine"))
    return (
        pairs
        if steps and any(c in steps or _ID.search(header_key(left.headers[c])) for c in others)
        else {}
    )
