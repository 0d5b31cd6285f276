"""Taking rows out of a draft, so that what referred to them still makes sense."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ipps.formats.opening.notes import Notes, listed
from ipps.formats.opening.numerals import NumberError, Numerals
from ipps.formats.tables.table_times import NOT_ELIGIBLE
from ipps.model.numbers import counted
from ipps.ui.build.draft import Draft, TableName
from ipps.ui.build.editing import Editor
from ipps.ui.build.rows import Links, OperationRow, Record


def delete(editor: Editor, table: TableName, position: int) -> None:
    draft = editor.before
    if position >= draft.size(table):
        return
    if table == "operations":
        row = draft.operations[position]
        if any(row.id in links for links in draft.after.values()):
            earlier = draft.links_text(draft.after[row.id])
            change = f"now comes after {earlier}" if earlier else "no longer waits for it"
            editor.notes.add(f"{row.name} was deleted. What came after it {change}.")
        _remove_operations(editor, {row.id})
        return
    gone = editor.records[table].pop(position)
    if table == "resources":
        _remove_uses(editor, gone)
        return
    used = sum(row.part == gone.id or gone.id in row.times for row in editor.operations)
    editor.operations = [
        replace(row, times={m: time for m, time in row.times.items() if m != gone.id})
        if gone.id in row.times
        else row
        for row in editor.operations
        if row.part != gone.id
    ]
    if used:
        what = counted(used, "operation" if table == "parts" else "time")
        editor.notes.add(f"{gone.name} was deleted with its {what}. Undo brings it back.")
    parts = editor.records["parts"]
    for place, part in enumerate(parts):
        if gone.id in part.needs:
            parts[place] = replace(part, needs=_bridged(part.id, part.needs, {gone.id: gone.needs}))
            instead = f", but needs {draft.links_text(gone.needs)}" if gone.needs else ""
            editor.notes.add(f"{part.name} no longer needs {gone.name}{instead}.")


def _remove_uses(editor: Editor, resource: Record) -> None:
    users = 0
    for place, row in enumerate(editor.operations):
        if (kept := tuple(use for use in row.uses if use[0] != resource.id)) != row.uses:
            editor.operations[place], users = replace(row, uses=kept), users + 1
    if users:
        what = counted(users, "use")
        editor.notes.add(f"{resource.name} was deleted with its {what}. Undo brings it back.")


def zeros(draft: Draft) -> dict[int, set[int]]:
    """By operation, the machines on which its time is 0.

    A way that has no work at all is left out of this: it is how a step is made optional.
    """
    numerals, found = Numerals(Notes(), list), defaultdict(set)
    texts = {text for row in draft.operations for text in row.times.values()}
    nil = {text for text in texts if _is_zero(numerals, text)}
    for row in draft.operations if nil else ():
        found[row.id] = {machine for machine, text in row.times.items() if text in nil}
    working = {
        (row.part, way)
        for row in draft.operations
        if row.when and _other_times(row, found[row.id])
        for way in row.when
    }
    return {
        row.id: found[row.id]
        for row in draft.operations
        if found.get(row.id) and all((row.part, way) in working for way in row.when)
    }


def leave_out_zeros(editor: Editor) -> None:
    """Read every 0 as "not on this machine". An operation with no other time goes."""
    found, rows = zeros(editor.before), editor.operations
    for place, row in enumerate(rows):
        if row.id in found:
            rows[place] = replace(row, times=_other_times(row, found[row.id]))
    gone = {row.id for row in rows if row.id in found and not row.times}
    _remove_operations(editor, gone)
    changes = [f"{counted(len(gone), 'operation')} left out"] * bool(gone)
    if cleared := sum(len(found[row]) for row in found.keys() - gone):
        changes.append(f"{counted(cleared, 'time')} of 0 cleared")
    if changes:
        editor.notes.add(f"{listed(changes)}. Undo brings them back.")


def _is_zero(numerals: Numerals, text: str) -> bool:
    try:
        return text.casefold() not in NOT_ELIGIBLE and numerals.read(text) == 0
    except NumberError:
        return False


def _other_times(row: OperationRow, zero: set[int]) -> dict[int, str]:
    times = row.times.items()
    return {m: text for m, text in times if m not in zero and text.casefold() not in NOT_ELIGIBLE}


def _remove_operations(editor: Editor, gone: set[int]) -> None:
    """Their successors take over their predecessors, so that a chain stays a chain."""
    editor.spell_out()
    bridges = {row.id: row.links for row in editor.operations if row.id in gone}
    touched = {(r.part, choice) for r in editor.operations if r.id in gone for choice, _ in r.when}
    rows = [row for row in editor.operations if row.id not in gone]
    ways = defaultdict(set)
    for row in rows:
        for choice, way in row.when:
            ways[row.part, choice].add(way)
    over = {key for key in touched if len(ways[key]) == 1}
    for key in sorted(over, key=str):
        editor.notes.add(f"Only {min(ways[key])} is left of the choice {key[1]}, so it is gone.")
    editor.operations = [
        replace(
            row,
            after=_bridged(row.id, row.links, bridges),
            when=tuple(way for way in row.when if (row.part, way[0]) not in over),
        )
        for row in rows
    ]


def _bridged(owner: int, links: Links, bridges: Mapping[int, Links]) -> Links:
    if not bridges.keys() & set(links):
        return links

    def reached() -> Iterator[int | str]:
        waiting, seen = list(links), set[int | str]([owner])
        for link in waiting:
            if link not in seen:
                seen.add(link)
                if isinstance(link, int) and link in bridges:
                    waiting += bridges[link]
                else:
                    yield link

    return tuple(reached())
