"""The draft on the Build page, its history, and the instance that it has put in force."""

import threading
from dataclasses import dataclass, replace
from typing import NamedTuple

from ipps.errors import InputError
from ipps.formats.opening.text import tidy
from ipps.model.instance import Instance
from ipps.ui.build.checking import Flaw, check
from ipps.ui.build.draft import BLANK, Draft, TableName, from_instance
from ipps.ui.build.editing import Editor, marked_as_edited
from ipps.ui.build.pasting import paste

MOST_UNDONE = 100


@dataclass(frozen=True)
class Edit:
    """What the user did in a table."""

    action: str  # type, paste, delete, add machine, undo or redo
    table: TableName = "operations"
    row: int = 0
    column: int = 0
    text: str = ""


class _Moment(NamedTuple):
    draft: Draft
    valid: Draft  # the latest valid one; drafts share their rows, where instances would not
    opened: bool = False  # as it was opened, with no edit since
    begun_anew: bool = False


class Workbench:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.flaws, self.notes = instance, list[Flaw](), list[str]()
        draft = from_instance(instance)
        self._history, self._now = [_Moment(draft, draft, opened=True)], 0
        self.lock = threading.Lock()

    @property
    def draft(self) -> Draft:
        return self._history[self._now].draft

    @property
    def begun_anew(self) -> bool:
        """The draft began blank and has not been valid yet, so `instance` is a different one."""
        return self._history[self._now].begun_anew

    @property
    def can_undo(self) -> bool:
        return self._now > 0

    @property
    def can_redo(self) -> bool:
        return self._now < len(self._history) - 1

    def follow(self, instance: Instance) -> None:
        """Show an instance that was chosen elsewhere. Undo leads back to the draft."""
        if instance != self.instance:
            self.open(instance)

    def open(self, instance: Instance) -> None:
        draft = from_instance(instance)
        self._remember(_Moment(draft, draft, opened=True))
        self.instance, self.flaws, self.notes = instance, [], []

    def start_blank(self) -> None:
        self.notes = []
        self._change(BLANK, anew=True)

    def rename(self, name: str) -> None:
        self._change(replace(self.draft, name=tidy(name) or self.draft.name))

    def apply(self, edit: Edit) -> None:
        self.notes = []
        if edit.action in ("undo", "redo"):
            self._go(self._now + (1 if edit.action == "redo" else -1))
            return
        editor = Editor(self.draft)
        try:
            if edit.action == "type":
                editor.type_cell(edit.table, edit.row, edit.column, edit.text)
            elif edit.action == "paste":
                paste(editor, edit.table, edit.row, edit.column, edit.text)
            elif edit.action == "delete":
                editor.delete(edit.table, edit.row)
            else:
                editor.add_machine()
            draft = editor.finish()
        except InputError as error:
            self.notes = [
                f"Warning: nothing was changed. {problem}." for problem in error.problems[:5]
            ]
            return
        self.notes = list(editor.notes)
        if draft != self.draft:
            self._change(marked_as_edited(draft) if self._history[self._now].opened else draft)

    def _change(self, draft: Draft, anew: bool = False) -> None:
        if draft == self.draft:
            return
        instance, self.flaws = check(draft)
        if instance:
            self.instance = instance
            self._remember(_Moment(draft, draft))
        else:
            valid = self._history[self._now].valid
            self._remember(_Moment(draft, valid, begun_anew=anew or self.begun_anew))

    def _remember(self, moment: _Moment) -> None:
        self._history = [*self._history[: self._now + 1][-MOST_UNDONE:], moment]
        self._now = len(self._history) - 1

    def _go(self, moment: int) -> None:
        if 0 <= moment < len(self._history):
            self._now = moment
            instance, self.flaws = check(self.draft)
            self.instance = instance or check(self._history[moment].valid)[0] or self.instance
