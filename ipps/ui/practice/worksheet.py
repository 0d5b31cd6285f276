"""Choosing, previewing and downloading a worksheet."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ipps.formats.workspace import Workspace
from ipps.model.generator import SEED
from ipps.model.objectives import Objective
from ipps.teaching.lesson import another_seed, first_iterations
from ipps.teaching.worksheet import MOST_OPERATIONS, worksheet
from ipps.ui.session import state
from ipps.ui.widgets import forms

_MOST_ITERATIONS = 24
_SHEETS = {"Worksheet": False, "Answer key": True}


def render(run: Workspace) -> None:
    if not 2 <= run.instance.tor <= MOST_OPERATIONS:
        st.info(
            f"A worksheet needs from 2 to {MOST_OPERATIONS} operations, and this instance has "
            f"{run.instance.tor:,}. The examples in the sidebar all fit."
        )
        return
    controls, preview = st.columns([1, 3], gap="medium")
    with controls:
        usual = state.kept_for("practice_seed", run, lambda: another_seed(run))
        seed = forms.setting_input(SEED, forms.remembered(f"worksheet_seed_{usual}", usual))
    run = replace(run, seed=seed)
    records = state.kept_for(
        "practice_records", run, lambda: first_iterations(run, _MOST_ITERATIONS, seconds=2)
    )
    if not (known := len(records) - 1):
        st.info("With these settings one iteration takes too long. Lower the inner stopping limit.")
        return
    with controls:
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
        st.caption(
            "Open the file in a browser and print it. The sheet has a seed of its own, so that it "
            "is not the run on the Step page."
        )
    with preview:
        st.iframe(make(_SHEETS[shown or "Worksheet"]), height=620)
