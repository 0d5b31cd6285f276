"""The draft on the Build page, its history, and the instance that it has put in force."""

import threading
from dataclasses import replace
from typing import NamedTuple

from ipps.errors import InputError
from ipps.formats.opening.text import tidy
from ipps.model.instance import Instance
from ipps.ui.build.actions import Edit, perform
from ipps.ui.build.cell_reading import CellProblem
from ipps.ui.build.checking import check
from ipps.ui.build.draft import BLANK, Draft, from_instance
from ipps.ui.build.editing import Editor, marked_as_edited
from ipps.ui.session.visitors import new_token

MOST_UNDONE = 100


class _Moment(NamedTuple):
    draft: Draft
    valid: Draft  # the latest valid one; drafts share their rows, where instances would not
    lineage: str  # the same through all edits of one shop; see `Visitor.lineage`
    opened: bool = False  # as it was opened, with no edit since
    begun_anew: bool = False


class DraftHistory:
    def __init__(self, instance: Instance, lineage: str = "") -> None:
        self.instance, self.problems, self.notes = instance, list[CellProblem](), list[str]()
        draft = from_instance(instance)
        self._history, self._now = [_Moment(draft, draft, lineage, opened=True)], 0
        self.new_row: int | None = None  # the id of the latest row that an action has inserted
        self.lock = threading.Lock()

    @property
    def draft(self) -> Draft:
        return self._history[self._now].draft

    @property
    def begun_anew(self) -> bool:
        """The draft began blank and has not been valid yet, so `instance` is a different one."""
        return self._history[self._now].begun_anew

    @property
    def lineage(self) -> str:
        return self._history[self._now].lineage

    @property
    def edited(self) -> bool:
        return not self._history[self._now].opened

    @property
    def can_undo(self) -> bool:
        return self._now > 0

    @property
    def can_redo(self) -> bool:
        return self._now < len(self._history) - 1

    def follow(self, instance: Instance, lineage: str = "") -> None:
        """Show an instance that was chosen elsewhere. Undo leads back to the draft."""
        if instance != self.instance:
            self.open(instance, lineage)

    def open(self, instance: Instance, lineage: str = "") -> None:
        draft = from_instance(instance)
        self._remember(_Moment(draft, draft, lineage or new_token(), opened=True))
        self.instance, self.problems, self.notes, self.new_row = instance, [], [], None

    def start_blank(self, name: str = BLANK.name) -> None:
        self.notes = []
        self._change(replace(BLANK, name=name), anew=True)

    def rename(self, name: str) -> None:
        self._change(replace(self.draft, name=tidy(name) or self.draft.name))

    def apply(self, edit: Edit) -> None:
        self.notes = []
        if edit.action in ("undo", "redo"):
            self._go(self._now + (1 if edit.action == "redo" else -1))
            return
        editor = Editor(self.draft)
        try:
            perform(editor, edit)
            draft = editor.finish()
        except InputError as error:
            causes = [str(problem).rstrip(".") for problem in error.problems[:5]]
            self.notes = ["Warning: nothing was changed."]
            self.notes += [f"{cause[:1].upper()}{cause[1:]}." for cause in causes]
            return
        self.notes, self.new_row = list(editor.notes), editor.focus or self.new_row
        if replace(draft, extras=self.draft.extras) == self.draft:  # at most the columns on show
            self._history[self._now] = self._history[self._now]._replace(draft=draft)
        else:
            self._change(draft if self.edited else marked_as_edited(draft))

    def resume(self, draft: Draft, begun_anew: bool, in_force: bool) -> None:
        """Take up a draft that the browser has kept. If another is in force, Undo leads to it."""
        instance, lineage = self.instance, self.lineage
        self._change(draft, begun_anew or not in_force)
        if not in_force:
            self.open(instance, lineage)

    def _change(self, draft: Draft, anew: bool = False) -> None:
        if draft == self.draft:
            return
        instance, self.problems = check(draft)
        lineage = new_token() if anew else self.lineage
        if instance:
            self.instance = instance
            self._remember(_Moment(draft, draft, lineage))
        else:
            valid = self._history[self._now].valid
            self._remember(_Moment(draft, valid, lineage, begun_anew=anew or self.begun_anew))

    def _remember(self, moment: _Moment) -> None:
        self._history = [*self._history[: self._now + 1][-MOST_UNDONE:], moment]
        self._now = len(self._history) - 1

    def _go(self, moment: int) -> None:
        if 0 <= moment < len(self._history):
            self._now = moment
            instance, self.problems = check(self.draft)
            self.instance = instance or check(self._history[moment].valid)[0] or self.instance
