"""The Try it yourself page: one exercise at a time, on the current instance."""

from dataclasses import replace

import streamlit as st

from ipps.formats.workspace import Position
from ipps.teaching.timeline import check_size
from ipps.ui.practice import beat, what_if, worksheet
from ipps.ui.session import state
from ipps.ui.step.desk import steppable
from ipps.ui.widgets import forms, moments

_EXERCISES = {"Beat the search": beat, "What if": what_if, "Worksheet": worksheet}


def render() -> None:
    st.title("Try it yourself")
    workspace = state.visitor().workspace
    with st.container(horizontal=True, vertical_alignment="center"):
        exercise = st.segmented_control(
            "Exercise",
            list(_EXERCISES),
            required=True,
            label_visibility="collapsed",
            **forms.remembered("practice_exercise", "Beat the search"),
        )
        moments.step_button(
            "Predict the move",
            "practice_predict",
            replace(workspace, position=Position(1)),
            predict=True,
            help="Opens the Step page with its verdicts hidden, and keeps your score.",
        )
        st.space("stretch")
        forms.run_settings("practice_settings", ["tabu"])
    check_size(workspace.instance)
    _EXERCISES[exercise or "Beat the search"].render(steppable(replace(workspace, method="tabu")))
