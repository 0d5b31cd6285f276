"""Adding and shaping alternative ways, one operation at a time, with the order kept right."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ipps.errors import InputError
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.text import tidy
from ipps.model.choices import Way
from ipps.model.limits import MAX_NAME_LENGTH
from ipps.ui.build.draft import Draft
from ipps.ui.build.editing import Editor, unused
from ipps.ui.build.rows import Links, OperationRow

_MOST_OFFERED = 6


def another_way(editor: Editor, row: OperationRow) -> None:
    """An alternative to the row. If the row is a whole way already, its choice gets one more."""
    nesting = editor.before.nesting(row)
    if nesting and len(_members(editor, row, nesting[-1])) == 1:
        further_way(editor, row, len(nesting) - 1)
        return
    editor.spell_out()
    taken = {name for other in _siblings(editor, row) for name, _ in other.when}
    choice = row.name or "choice"
    choice = unused(f"{choice[: MAX_NAME_LENGTH - 6]} ", taken) if choice in taken else choice
    _change(editor, [row], lambda own: replace(own, when=(*nesting, (choice, "way 1"))))
    _add_beside(editor, _members(editor, row, (choice, "way 1")), (*nesting, (choice, "way 2")))


def further_way(editor: Editor, row: OperationRow, depth: int) -> None:
    """One more way for the choice that the row lies in at `depth`."""
    editor.spell_out()
    *around, (choice, way) = editor.before.nesting(row)[: depth + 1]
    taken = {dict(other.when)[choice] for other in _within(editor, row, choice)}
    when = (*around, (choice, unused("way ", taken)))
    _add_beside(editor, _members(editor, row, (choice, way)), when)


def next_step(editor: Editor, row: OperationRow) -> None:
    """A new operation in the same way, between the row and what followed it."""
    editor.spell_out()
    unordered = any(part.any_order for part in editor.before.parts if part.id == row.part)
    new = _new(editor, row, () if unordered else (row.id,), row.when)
    if not unordered:
        _change(editor, _siblings(editor, row), lambda r: _relinked(r, {row.id}, [new.id]))
    _put(editor, new, [row], below=True)


def joinable(draft: Draft, position: int) -> dict[str, tuple[Way, ...]]:
    """The ways of the choices just above and below the row, by name, with those around them."""
    rows, found = draft.operations, dict[tuple[Way, ...], None]()
    row = rows[position]
    own = draft.nesting(row)
    for step in (-1, 1):
        place, choice = position + step, None
        while 0 <= place < len(rows) and rows[place].part == row.part:
            nesting = draft.nesting(rows[place])
            if len(nesting) <= len(own) or nesting[: len(own)] != own:
                break
            if (choice := choice or nesting[len(own)][0]) != nesting[len(own)][0]:
                break
            found[tuple(nesting[: len(own) + 1])] = None
            place += step
    return {": ".join(when[-1]): when for when in sorted(found)[:_MOST_OFFERED]}


def join(editor: Editor, row: OperationRow, when: tuple[Way, ...]) -> None:
    """Do the row only in one way. The other ways lead past it."""
    editor.spell_out()
    members, place = _members(editor, row, when[-1]), _place(editor, row)
    row = replace(editor.operations.pop(place), when=when)
    rivals = {other.id for other in _siblings(editor, row) if other.excludes(row)}
    bypass = [link for link in row.links if link in rivals]

    def reconnected(other: OperationRow) -> OperationRow:
        instead = row.links if other.id in rivals else (row.id, *bypass)
        return _relinked(other, {row.id}, instead)

    _change(editor, _siblings(editor, row), reconnected)
    _put(editor, _relinked(row, rivals, ()), members, below=_place(editor, members[0]) < place)


def can_leave(draft: Draft, position: int) -> bool:
    """Whether the row opens or closes a way that has other rows."""
    row, rows = draft.operations[position], draft.operations
    beside = [rows[p] for p in (position - 1, position + 1) if 0 <= p < len(rows)]
    way = draft.nesting(row)[-1:]
    return (
        bool(way) and sum(other.part == row.part and way[0] in other.when for other in beside) == 1
    )


def leave(editor: Editor, row: OperationRow) -> None:
    """Do the row whichever way its choice takes: before all of them, or after."""
    editor.spell_out()
    *around, way = editor.before.nesting(row)
    first = _members(editor, row, way)[0].id == row.id
    row = replace(editor.operations.pop(_place(editor, row)), when=tuple(around))
    choice = _within(editor, row, way[0])
    rivals = [other for other in choice if way not in other.when]
    inside = {other.id for other in choice}
    awaited = {link for other in choice for link in other.links}
    if first and row.id in awaited and not inside & set(row.links):
        for entry in (other for other in rivals if not inside & set(other.links)):
            links = (*(link for link in entry.links if link not in row.links), row.id)
            editor.operations[_place(editor, entry)] = replace(entry, after=links)
    elif not first and row.id not in awaited and inside & set(row.links):
        ends = [other.id for other in rivals if other.id not in awaited]
        row = replace(row, after=(*row.links, *ends))
        later = [other for other in _siblings(editor, row) if row.id in other.links]
        _change(editor, later, lambda other: _relinked(other, set(ends), ()))
    _put(editor, row, choice, below=not first)


def rename(editor: Editor, row: OperationRow, depth: int, text: str, of_way: bool) -> None:
    choice, way = editor.before.nesting(row)[depth]
    name, rows = tidy(text), _siblings(editor, row)
    taken = {w if of_way else c for r in rows for c, w in r.when if c == choice or not of_way}
    if not name:
        raise InputError(f"a {'way' if of_way else 'choice'} needs a name")
    if name in taken - {way if of_way else choice}:
        owner = "choice has a way" if of_way else "part has a choice"
        raise InputError(f"this {owner} {quoted(name)} already")

    def named(old: Way) -> Way:
        if of_way:
            return (choice, name) if old == (choice, way) else old
        return (name, old[1]) if old[0] == choice else old

    _change(editor, rows, lambda other: replace(other, when=tuple(map(named, other.when))))


def _add_beside(editor: Editor, way: Sequence[OperationRow], when: tuple[Way, ...]) -> None:
    """A way of one new row, between what comes before and after `way`."""
    choice = _within(editor, way[0], when[-1][0])
    own, inside = {row.id for row in way}, {row.id for row in choice}
    before = dict.fromkeys(link for row in way for link in row.links if link not in inside)
    new = _new(editor, way[0], tuple(before), when)
    later = [r for r in _siblings(editor, new) if r.id not in inside and own & set(r.links)]
    _change(editor, later, lambda row: replace(row, after=(*row.links, new.id)))
    _put(editor, new, choice, below=True)


def _new(editor: Editor, like: OperationRow, after: Links, when: tuple[Way, ...]) -> OperationRow:
    name = unused("O", {row.name for row in _siblings(editor, like)})
    editor.focus = number = next(editor.ids)
    editor.loose.add(number)
    return OperationRow(number, like.part, name, after, {}, when)


def _put(editor: Editor, row: OperationRow, rows: Sequence[OperationRow], below: bool) -> None:
    editor.operations.insert(_place(editor, rows[-1 if below else 0]) + below, row)


def _place(editor: Editor, row: OperationRow) -> int:
    return [other.id for other in editor.operations].index(row.id)


def _siblings(editor: Editor, row: OperationRow) -> list[OperationRow]:
    return [other for other in editor.operations if other.part == row.part]


def _members(editor: Editor, row: OperationRow, way: Way) -> list[OperationRow]:
    return [other for other in _siblings(editor, row) if way in other.when]


def _within(editor: Editor, row: OperationRow, choice: str) -> list[OperationRow]:
    return [other for other in _siblings(editor, row) if choice in dict(other.when)]


def _change(
    editor: Editor, rows: Iterable[OperationRow], change: Callable[[OperationRow], OperationRow]
) -> None:
    ids = {row.id for row in rows}
    editor.operations = [change(row) if row.id in ids else row for row in editor.operations]


def _relinked(row: OperationRow, old: set[int], new: Iterable[int | str]) -> OperationRow:
    links = (one for link in row.links for one in (new if link in old else [link]))
    return replace(row, after=tuple(dict.fromkeys(links)))
