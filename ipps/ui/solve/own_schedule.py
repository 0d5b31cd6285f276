"""A schedule that was made elsewhere: checked, drawn and explained like one of ours."""

from dataclasses import dataclass

import streamlit as st

from ipps.charts.gantt import gantt
from ipps.charts.time_labels import TimeLabels
from ipps.errors import InputError
from ipps.formats import schedules
from ipps.model.features import Feature
from ipps.model.instance import Instance
from ipps.model.objectives import Objective, measure
from ipps.model.schedule import Schedule
from ipps.teaching.markup import card
from ipps.teaching.why.spans import require_feasible
from ipps.ui.session import state
from ipps.ui.solve import why
from ipps.ui.text import md, md_error
from ipps.ui.widgets import forms


@dataclass
class _Opened:
    """It is kept with the visitor, because an uploader forgets its file on a page switch."""

    count: int = 0
    name: str = ""
    schedule: Schedule | None = None
    notes: tuple[str, ...] = ()
    refusal: str = ""

    def take(self, instance: Instance, name: str, data: bytes) -> None:
        self.count += 1  # A new uploader each time takes the same file again.
        try:
            schedule, notes = schedules.read_bytes(data, instance)
            require_feasible(instance, schedule)
        except InputError as error:
            self.refusal = f"**{md(name)} was not opened.**\n\n{md_error(error)}"
        else:
            self.name, self.schedule, self.notes, self.refusal = name, schedule, tuple(notes), ""


def render(instance: Instance) -> None:
    if not st.toggle("Open a schedule made elsewhere", **forms.remembered("solve_own", False)):
        return
    opened = state.kept_for("solve_own_schedule", instance, _Opened)
    widget = f"solve_own_file_{opened.count}"

    def take() -> None:
        if file := st.session_state.get(widget):
            opened.take(instance, file.name, file.getvalue())

    st.file_uploader(
        f"A schedule of {md(instance.name)}",
        key=widget,
        on_change=take,
        help="JSON, CSV or xlsx, with the columns part, operation, machine, start and end.",
    )
    if opened.refusal:
        st.error(opened.refusal, icon=":material/error:")
    if not opened.schedule:
        return
    measures, times = measure(instance, opened.schedule), TimeLabels(instance.clock)
    dated = Feature.DUE_DATES in instance.features
    cards = "".join(
        card(objective.label, times.value(objective, measures.value(objective)))
        for objective in Objective
        if dated or not objective.definition.needs_due_dates
    )
    st.html(f'<div class="levels cards figures">{cards}</div>')
    st.caption(" ".join(map(md, [f"{opened.name} is checked and feasible.", *opened.notes])))
    figure = gantt(instance, opened.schedule, numbered=False)
    why.chart(figure, "solve_own_chart", instance, opened.schedule)
