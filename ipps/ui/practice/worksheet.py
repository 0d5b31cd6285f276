"""Choosing, previewing and downloading a worksheet."""

from functools import partial

import streamlit as st

from ipps.formats.workspace import Position, Workspace
from ipps.model.objectives import Objective
from ipps.search.records import Interrupted, Iteration
from ipps.search.task import Monitor
from ipps.teaching.timeline import Timeline
from ipps.teaching.worksheet import MOST_OPERATIONS, worksheet
from ipps.ui.session import state
from ipps.ui.widgets import forms

_MOST_ITERATIONS = 24
_SHEETS = {"Worksheet": False, "Answer key": True}


def _first_iterations(run: Workspace) -> list[Iteration]:
    timeline, monitor = Timeline(run, workers=1), Monitor()
    try:
        with monitor.timing(2):
            timeline.reach(Position(_MOST_ITERATIONS), monitor)
    except Interrupted:
        pass  # The iterations so far still make a worksheet.
    return timeline.records


def render(run: Workspace) -> None:
    if not 2 <= run.instance.tor <= MOST_OPERATIONS:
        st.info(
            f"A worksheet needs from 2 to {MOST_OPERATIONS} operations, and this instance has "
            f"{run.instance.tor:,}. The examples in the sidebar all fit."
        )
        return
    records = state.kept_for("practice_records", run, lambda: _first_iterations(run))
    if not (known := len(records) - 1):
        st.info("With these settings one iteration takes too long. Lower the inner stopping limit.")
        return
    controls, preview = st.columns([1, 3], gap="medium")
    with controls:
        forms.seed_input("worksheet_seed")
        first = last = 1
        if known > 1:
            binding = forms.remembered(f"worksheet_span_{known}", (1, min(6, known)))
            first, last = st.slider("Iterations", 1, known, **binding)
        binding = forms.remembered("worksheet_preview", "Worksheet")
        shown = st.segmented_control("Preview", list(_SHEETS), required=True, **binding)
        make = partial(
            worksheet, records[first - 1 : last + 1], Objective(run.objective).label, run.seed
        )
        for label, answers in _SHEETS.items():
            st.download_button(
                f"Download the {label.lower()}",
                partial(make, answers),
                f"ipps-{label.lower().replace(' ', '-')}.html",
                "text/html",
                on_click="ignore",
                icon=":material/print:",
                width="stretch",
            )
        st.caption("Open the file in a browser and print it. Another seed gives another exercise.")
    with preview:
        st.iframe(make(_SHEETS[shown or "Worksheet"]), height=620)
