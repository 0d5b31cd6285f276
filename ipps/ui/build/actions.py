"""What the user can do in the tables, and what each does to a draft."""

from dataclasses import dataclass, replace
from typing import get_args

from ipps.errors import InputError
from ipps.formats.opening.text import tidy
from ipps.ui.build import pasting, removing, setups, ways
from ipps.ui.build.draft import Extra, TableName
from ipps.ui.build.editing import Editor
from ipps.ui.build.limits import travel

_ABOUT_A_WAY = ("further way", "name way", "name choice")  # Their `column` is the way's depth.


@dataclass(frozen=True)
class Edit:
    """With a `machine`, the table is that machine's from-to table, whose column 0 is "From".

    With `travel`, it is the from-to table of travel times.
    """

    action: str
    table: TableName = "operations"
    row: int = 0
    column: int = 0
    text: str = ""
    machine: int | None = None
    travel: bool = False


def perform(editor: Editor, edit: Edit) -> None:
    """An edit that no longer fits the draft, or never did, does nothing."""
    draft = editor.before
    if min(edit.row, edit.column, edit.machine or 0) < 0:
        return
    if edit.machine is not None:
        if edit.machine < len(draft.machines):
            _on_setups(editor, edit, edit.machine)
    elif edit.travel:
        _on_travel(editor, edit)
    elif edit.action == "type":
        editor.type_cell(edit.table, edit.row, edit.column, edit.text)
    elif edit.action == "paste":
        pasting.paste(editor, edit.table, edit.row, edit.column, edit.text)
    elif edit.action == "delete":
        removing.delete(editor, edit.table, edit.row)
    elif edit.action == "add machine":
        editor.add_machine()
    elif edit.action == "leave out zeros":
        removing.leave_out_zeros(editor)
    elif edit.action == "toggle":
        editor.extras ^= {extra for extra in get_args(Extra) if extra == edit.text}
    elif edit.row < len(draft.operations) and draft.operations[edit.row].part:
        _on_operation(editor, edit)


def _on_operation(editor: Editor, edit: Edit) -> None:
    draft, action = editor.before, edit.action
    row = draft.operations[edit.row]
    if action == "another way":
        ways.another_way(editor, row)
    elif action == "next step":
        ways.next_step(editor, row)
    elif action == "join" and edit.text in (offered := ways.joinable(draft, edit.row)):
        ways.join(editor, row, offered[edit.text])
    elif action == "leave" and ways.can_leave(draft, edit.row):
        ways.leave(editor, row)
    elif action == "order":
        position = [part.id for part in draft.parts].index(row.part or 0)
        editor.set_fields("parts", position, {"order": edit.text})
    elif action in _ABOUT_A_WAY and edit.column < len(row.when):
        if action == "further way":
            ways.further_way(editor, row, edit.column)
        else:
            ways.rename(editor, row, edit.column, edit.text, of_way=action == "name way")


def _on_setups(editor: Editor, edit: Edit, place: int) -> None:
    machines = editor.records["machines"]
    names = setups.families(editor.before, machines[place])
    if edit.action == "paste":
        pasting.paste_setups(editor, place, edit.row, edit.column - 1, edit.text)
    elif edit.row >= len(names) or edit.column > len(names):
        return
    elif edit.action == "delete":
        machines[place] = setups.without(machines[place], names[edit.row])
    elif edit.action == "type" and edit.column:
        time = names[edit.row], names[edit.column - 1], tidy(edit.text)
        machines[place] = setups.with_times(machines[place], [time])
    elif edit.action == "type":
        _rename_family(editor, names[edit.row], tidy(edit.text))


def _on_travel(editor: Editor, edit: Edit) -> None:
    machines = editor.records["machines"]
    if edit.action == "paste":
        if block := pasting.block_of(edit.text):
            travel.paste(machines, edit.row, edit.column - 1, block)
    elif edit.row >= len(machines) or edit.column > len(machines):
        return
    elif edit.action == "delete":
        machines[edit.row] = replace(machines[edit.row], travel={})
    elif edit.action == "type" and edit.column:
        travel.write(machines, [edit.row], [edit.column - 1], [[tidy(edit.text)]])
    elif edit.action == "type":
        editor.set_fields("machines", edit.row, {"name": edit.text})


def _rename_family(editor: Editor, old: str, new: str) -> None:
    draft, machines = editor.before, editor.records["machines"]
    if not new:
        raise InputError("a family needs a name")
    machines[:] = [setups.renamed(machine, {old: new}) for machine in machines]
    editor.operations = [
        replace(row, family=new) if draft.family_of(row) == old else row
        for row in editor.operations
    ]
