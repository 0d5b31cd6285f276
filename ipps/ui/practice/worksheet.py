"""Choosing, previewing and downloading a worksheet."""

import secrets
from dataclasses import replace
from functools import partial

import streamlit as st

from ipps.formats.workspace import Position, Workspace
from ipps.model.generator import SEED
from ipps.model.objectives import Objective
from ipps.teaching.lesson import first_iterations
from ipps.teaching.quiz.bank import Bank
from ipps.teaching.quiz.moments import SEEDS, not_shown, worksheet_seed, worksheet_span
from ipps.teaching.worksheet import MOST_OPERATIONS, worksheet
from ipps.ui.session import jobs, state
from ipps.ui.widgets import forms

_MOST_ITERATIONS = 24
_SECONDS = 3
_JOB = "practice_seed"
_KINDS, _QUESTIONS = ("move", "tabu-list", "aspiration"), 4
_SHEETS = {"Worksheet": False, "Answer key": True}


def render(run: Workspace) -> None:
    if not 2 <= run.instance.tor <= MOST_OPERATIONS:
        st.info(
            f"A worksheet needs from 2 to {MOST_OPERATIONS} operations, and this instance has "
            f"{run.instance.tor:,}. The examples in the sidebar all fit."
        )
        return

    def find_seed(job: jobs.Job[int]) -> int:
        # From a secret start, so that a student who opens this page gets another sheet and key.
        with job.monitor.timing(_SECONDS):
            return worksheet_seed(run, 1 + secrets.randbelow(SEEDS - 1), job.monitor)

    which = replace(run, seed=0, position=Position())  # A visit to Step keeps the sheet.
    job = jobs.find(_JOB, which) or jobs.start(_JOB, find_seed, which)
    waiting = "Searching for a run in which the tabu list and aspiration decide…"
    if jobs.follow(job, lambda _: st.caption(waiting), _JOB):
        _sheet(run, job.result or 0)


def _sheet(run: Workspace, usual: int) -> None:
    controls, preview = st.columns([1, 3], gap="medium")
    with controls:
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
            binding = forms.remembered(f"worksheet_span_{seed}_{known}", worksheet_span(records))
            first, last = st.slider("Iterations", 1, known, **binding)
        binding = forms.remembered("worksheet_preview", "Worksheet")
        shown = st.segmented_control("Preview", list(_SHEETS), required=True, **binding)
        questions = state.kept_for(
            "practice_more", seed, lambda: Bank(seed, _KINDS).take(_QUESTIONS)
        )
        span, goal = records[first - 1 : last + 1], Objective(run.objective).label
        if lacking := not_shown(span[1:]):
            st.warning(f"No iteration here has {', or '.join(each.value for each in lacking)}.")
        if seed == usual:
            st.button("Find another sheet", on_click=jobs.forget, args=[_JOB], width="stretch")
        make = partial(worksheet, span, goal, seed, questions=questions)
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
            "Open the file in a browser and print it. Every visitor gets another sheet, and only "
            "the key shows its seed, so your students cannot open this key. Download both now."
        )
    with preview:
        st.iframe(make(_SHEETS[shown or "Worksheet"]), height=620)
