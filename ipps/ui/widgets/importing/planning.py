"""The dialog's row for a planner's files: the joins, the unit, the start and the quantities."""

from datetime import datetime

import streamlit as st

from ipps.charts.theme import shortened
from ipps.formats.opening.notes import capital, quoted
from ipps.formats.opening.options import UNITS, StartNeeded
from ipps.formats.opening.times.dates import shown
from ipps.formats.recognising import Reading
from ipps.formats.tables.instances.quantities import NOT_MULTIPLIED
from ipps.model.instance import Clock
from ipps.model.numbers import counted
from ipps.ui.text import md
from ipps.ui.widgets import forms
from ipps.ui.widgets.importing.upload import Upload

_AUTOMATIC = "automatic"
_MOST_SHEETS = 20


def show(upload: Upload, reading: Reading) -> None:
    """A file with no unit, date, quantity or further sheet has no use for it."""
    options, found = upload.options, reading.found
    clock = (reading.instance.clock if reading.instance else None) or Clock()
    is_dated = isinstance(reading.error, StartNeeded) or options.start or options.unit or clock.unit
    has_quantity = NOT_MULTIPLIED in found.notes or options.per_piece
    main = next(iter(found.sheets), "")
    further = [sheet for sheet in reading.sheets if sheet != main and sheet in found.headers]
    if not (is_dated or has_quantity or further):
        return
    with st.container(horizontal=True, vertical_alignment="bottom", key="reading_planning"):
        if is_dated:
            _unit(upload, clock)
            _start(upload, clock)
        if further:
            label = f"Joins: {counted(len(further), 'further sheet')}"
            with st.popover(label, icon=":material/join_inner:", key="reading_joins"):
                for number, sheet in enumerate(further[:_MOST_SHEETS]):
                    _join(upload, reading, sheet, f"reading_join_{number}_{sheet in found.joins}")
        if has_quantity:
            binding = forms.bound(
                "reading_per_piece", options.per_piece, lambda on: upload.change(per_piece=on)
            )
            st.toggle("The times are for one piece", **binding)


def _unit(upload: Upload, clock: Clock) -> None:
    labels = {_AUTOMATIC: f"As the file says: {clock.unit}s" if clock.unit else "As the file says"}
    if upload.options.unit:
        labels[_AUTOMATIC] = "As the file says"
    labels |= {unit: capital(f"{unit}s") for unit in UNITS}
    st.selectbox(
        "Unit",
        list(labels),
        format_func=labels.__getitem__,
        help="The unit of the operations' times, and of other numbers that name none. "
        "All times are converted to the smallest unit in the file.",
        width=230,
        **forms.bound(
            f"reading_unit_{clock.unit}",  # A menu keeps its old label under the same key.
            upload.options.unit or _AUTOMATIC,
            lambda unit: upload.change(unit=None if unit == _AUTOMATIC else unit),
        ),
    )


def _start(upload: Upload, clock: Clock) -> None:
    def change(text: str) -> None:
        upload.change(start=text.strip() or None)

    found = isinstance(clock.start, datetime) and f"Automatic: {shown(clock.start)}"
    st.text_input(
        "Start",
        placeholder=found or "Such as 2031-03-03 06:00",
        help="The date and time at which the plan starts. It is time 0.",
        width=230,
        **forms.bound("reading_start", str(upload.options.start or ""), change),
    )


def _join(upload: Upload, reading: Reading, sheet: str, key: str) -> None:
    def change(column: str) -> None:
        joins = {name: own for name, own in upload.options.joins.items() if name != sheet}
        upload.change(joins=joins if column == _AUTOMATIC else joins | {sheet: column[1:]})

    current, unused = (
        upload.options.joins.get(sheet),
        "not used" if reading.instance else "by its headers",
    )
    found = reading.found.joins.get(sheet, unused) if current is None else "by its headers"
    headers = [*filter(None, reading.found.headers.get(sheet, ())), *filter(None, [current])]
    labels = {_AUTOMATIC: f"Automatic: {found}", "=": "Leave it out"}
    labels |= {f"={header}": f"Join it on {quoted(header)}" for header in headers[:40]}
    st.selectbox(
        md(shortened(sheet, 40)),
        list(labels),
        format_func=labels.__getitem__,
        width=320,
        **forms.bound(key, _AUTOMATIC if current is None else f"={current}", change),
    )
