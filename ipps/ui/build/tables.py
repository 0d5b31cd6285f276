"""The editable tables.

Streamlit's own editor cannot mark a bad cell, and loses the cursor whenever one table changes
another. Here the browser numbers its edits and repeats them until the server confirms them, so
that neither fast typing nor a lost connection loses any.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated

import msgspec

from ipps.ui.build import sheets
from ipps.ui.build.actions import Edit
from ipps.ui.build.history import DraftHistory
from ipps.ui.session import state
from ipps.ui.widgets import modules

_KEY = "build_tables"
_Index = Annotated[int, msgspec.Meta(ge=0, le=10**6)]


class _Sent(msgspec.Struct):
    number: int
    action: str
    table: str = "operations"
    row: _Index = 0
    column: _Index = 0
    text: str = ""


class _Batch(msgspec.Struct):
    client: str
    edits: list[_Sent]


@dataclass
class TableState:
    view: sheets.View = field(default_factory=sheets.View)
    confirmed: dict[str, int] = field(default_factory=dict)  # the last edit of the browser's page
    opened: str = ""  # the name of the instance that the view began with
    new_row: int | None = None  # the last that the view was turned to

    def take(self, batch: _Batch) -> Iterator[Edit]:
        for sent in batch.edits:
            if sent.number > self.confirmed.get(batch.client, 0):
                self.confirmed = {batch.client: sent.number}
                yield from self._edit(sent)

    def _edit(self, sent: _Sent) -> Iterator[Edit]:
        view = self.view
        if sent.action == "show":
            view.rows[sent.table] = sent.row
        elif sent.action == "show machine":
            view.machine, view.first_family, view.rows["setups"] = sent.row, 0, 0
        elif sent.action == "show families":
            view.first_family = sent.column
        elif sent.table == "setups":
            column = sent.column and sent.column + view.first_family
            yield Edit(sent.action, "machines", sent.row, column, sent.text, view.machine or 0)
        elif sent.table == "travel":
            yield Edit(sent.action, "machines", sent.row, sent.column, sent.text, travel=True)
        else:
            with suppress(msgspec.ValidationError):
                yield msgspec.convert(sent, Edit, from_attributes=True)


def table_state() -> TableState:
    return state.kept(_KEY, TableState)


def render(history: DraftHistory, on_edit: Callable[[], object]) -> None:
    own, ids = table_state(), [row.id for row in history.draft.operations]
    new_row = ids.index(history.new_row) if history.new_row in ids else None
    if new_row is not None and own.new_row != history.new_row:
        own.new_row, own.view.rows["operations"] = history.new_row, new_row
    if not history.edited and own.opened != history.draft.name:
        own.opened, own.view = history.draft.name, sheets.View()
    data = {
        "tables": sheets.tables(history, own.view),
        "confirmed": own.confirmed,
        "notes": history.notes,
        "newRow": new_row,
        "visit": state.visitor().token,
    }
    modules.mount("build/tables.js", _KEY, data, on_batch_change=on_edit)


def new_edits() -> Iterator[Edit]:
    """The browser's edits, each of them once. Going through them makes no call into Streamlit."""
    batch = modules.typed(modules.sent(_KEY, "batch"), _Batch)
    return table_state().take(batch or _Batch("", []))
