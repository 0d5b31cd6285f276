"""The three editable tables.

Streamlit's own editor cannot mark a bad cell, and loses the cursor whenever one table changes
another. Here the browser numbers its edits and repeats them until the server confirms them, so
that fast typing loses nothing.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
import streamlit as st

from ipps.charts.theme import PART_COLOURS
from ipps.ui.build.draft import COLUMNS, TableName
from ipps.ui.build.workbench import Edit, Workbench
from ipps.ui.session import state
from ipps.ui.widgets import views

_KEY = "build_tables"
_MOST_ROWS, _MOST_CELLS = 100, 2500  # on one page of a table
_MOST_PROBLEMS = 200
_HINTS = {
    "operations": "Type, or paste from a spreadsheet.",
    "parts": "Dates and weights are optional.",
    "machines": "An external one is a subcontractor's.",
}
_TIME_HELP = "The time on this machine; blank where it cannot do the operation. Click to rename."
_COLUMNS = {  # the label, the help, and what an empty cell means
    "part": ("Part", "Left blank in a new row, it repeats the one above.", ""),
    "after": ("After", "The operations of this part that must be done first, such as: A; B", ""),
    "release": ("Release", "The earliest start of the part.", "0"),
    "due": ("Due", "When the part should be complete.", "none"),
    "tardiness_weight": ("Late weight", "The cost of each unit of time past the due date.", "1"),
    "earliness_weight": ("Early weight", "The cost of each unit of time before the due date.", "0"),
    "external": ("External", "Yes or no. A part travels to an external machine and back.", "no"),
    "transport": ("Transport", "The time of the journey, one way.", "0"),
}


@dataclass
class _View:
    confirmed: dict[str, int] = field(default_factory=dict)  # the last edit of each browser view
    focus_rows: dict[str, int] = field(default_factory=dict)  # a row on the page that is shown

    def take(self, client: str, entries: list[dict[str, Any]]) -> Iterator[Edit]:
        for entry in entries:
            if entry["number"] > self.confirmed.get(client, 0):
                self.confirmed = {client: entry["number"]}
                if (edit := msgspec.convert(entry, Edit)).action == "show":
                    self.focus_rows[edit.table] = edit.row
                else:
                    yield edit


def render(bench: Workbench, on_edit: Callable[[], object]) -> None:
    view = state.kept(_KEY, _View)
    data = {
        "tables": [_table(bench, table, view.focus_rows.get(table, 0)) for table in COLUMNS],
        "confirmed": view.confirmed,
        "notes": bench.notes,
    }
    st.html(f"<style>{_source('style.css')}</style>")
    views.component("ipps_tables", _source("tables.js"))(
        key=_KEY, data=data, on_edits_change=on_edit
    )


def new_edits() -> Iterator[Edit]:
    """The browser's edits, each of them once. Going through them makes no call into Streamlit."""
    sent = (st.session_state.get(_KEY) or {}).get("edits") or {"client": "", "list": []}
    return state.kept(_KEY, _View).take(sent["client"], sent["list"])


@cache
def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _table(bench: Workbench, table: TableName, focus_row: int) -> dict[str, Any]:
    draft, total = bench.draft, bench.draft.size(table)
    name = table.removesuffix("s").capitalize(), "", ""
    columns: list[dict[str, Any]] = [
        dict(zip(("label", "help", "empty"), _COLUMNS.get(key, name), strict=True), key=key)
        for key in COLUMNS[table]
    ]
    if table == "operations":
        columns += [
            {"key": "time", "label": m.name, "machine": p, "help": _TIME_HELP}
            for p, m in enumerate(draft.machines)
        ]
    page = max(10, min(_MOST_ROWS, _MOST_CELLS // len(columns)))
    first = min(focus_row, total) // page * page  # The blank row at the end counts as a row.
    shown = range(first, min(total, first + page))
    colours = {part.id: PART_COLOURS[p % len(PART_COLOURS)] for p, part in enumerate(draft.parts)}
    owners: dict[str, list[int | None]] = {
        "operations": [row.part for row in draft.operations[first : first + page]],
        "parts": [part.id for part in draft.parts[first : first + page]],
    }
    flaws = [flaw for flaw in bench.flaws if flaw.table == table]
    if not draft.operations and not draft.parts:  # A blank start has done nothing wrong yet.
        flaws = [flaw for flaw in flaws if flaw.cells]
    return {
        "name": table,
        "hint": _HINTS[table],
        "columns": columns,
        "rows": [draft.cells(table, position) for position in shown],
        "colours": [colours.get(owner or 0, "") for owner in owners.get(table, ())],
        "first": first,
        "page": page,
        "total": total,
        "problems": [{"text": str(f.problem), "cells": f.cells} for f in flaws[:_MOST_PROBLEMS]],
        "more_problems": max(0, len(flaws) - _MOST_PROBLEMS),
    }
