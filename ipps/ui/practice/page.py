"""The Try it yourself page: one exercise at a time, on the current instance."""

from dataclasses import replace

import streamlit as st

from ipps.formats.workspace import Position
from ipps.teaching.frames.sources import steppable
from ipps.teaching.recording import check_size
from ipps.ui.practice import beat, what_if, worksheet
from ipps.ui.session import state
from ipps.ui.widgets import forms, step_link

_EXERCISES = {
    "beat": ("Beat the search", beat.render),
    "what-if": ("What if", what_if.render),
    "worksheet": ("Worksheet", worksheet.render),
}


def render() -> None:
    workspace = state.visitor().workspace
    with st.container(horizontal=True, vertical_alignment="center", key="practice_top"):
        st.title("Try it yourself", width="content")
        exercise = st.segmented_control(
            "Exercise",
            list(_EXERCISES),
            format_func=lambda key: _EXERCISES[key][0],
            required=True,
            label_visibility="collapsed",
            **forms.linked("exercise", list(_EXERCISES)),
        )
        step_link.step_button(
            "Predict the move",
            "practice_predict",
            replace(workspace, method="tabu", position=Position(1)),
            predict=True,
            help="Opens the Step page with its verdicts hidden, and keeps your score.",
        )
        st.space("stretch")
        forms.run_settings("practice_settings", ["tabu"])
    check_size(workspace.instance)
    _EXERCISES[exercise or "beat"][1](steppable(replace(workspace, method="tabu")))
