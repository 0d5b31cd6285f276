"""A schedule that was made elsewhere. Once it has passed the check, it is a run like any other."""

from dataclasses import dataclass, replace

import streamlit as st

from ipps.errors import InputError
from ipps.formats import schedules
from ipps.model.instance import Instance
from ipps.teaching.why.spans import require_feasible
from ipps.ui.session import state
from ipps.ui.solve import recent
from ipps.ui.solve.recent import Given
from ipps.ui.text import md, md_error
from ipps.ui.widgets import forms


@dataclass
class _Uploads:
    count: int = 0  # A new uploader each time takes the same file again.
    refusal: str = ""


def _open(instance: Instance, name: str, data: bytes) -> None:
    schedule, notes = schedules.read_bytes(data, instance)
    require_feasible(instance, schedule)
    given = Given.of(state.visitor().workspace, schedule, f"opened from {name}")
    runs = recent.of_visitor()
    run = runs.put(replace(given, result=replace(given.result, notes=tuple(notes))))
    runs.open(run.number, instance)
    state.visitor().kept[recent.TO_TOP] = True


def render(instance: Instance) -> None:
    if not st.toggle("Open a schedule made elsewhere", **forms.remembered("solve_own", False)):
        return
    uploads = state.kept_for("solve_own_schedule", instance, _Uploads)
    widget = f"solve_own_file_{uploads.count}"

    def take() -> None:
        if file := st.session_state.get(widget):
            uploads.count, uploads.refusal = uploads.count + 1, ""
            try:
                _open(instance, file.name, file.getvalue())
            except InputError as error:
                uploads.refusal = f"**{md(file.name)} was not opened.**\n\n{md_error(error)}"

    st.file_uploader(
        f"A schedule of {md(instance.name)}",
        key=widget,
        on_change=take,
        help="JSON, CSV or xlsx, with the columns part, operation, machine, start and end.",
    )
    if uploads.refusal:
        st.error(uploads.refusal, icon=":material/error:")
