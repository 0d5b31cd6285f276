"""The Try it yourself page: questions from the bank, and exercises on the current instance."""

from dataclasses import replace

import streamlit as st

from ipps.formats.workspace import Position
from ipps.teaching.frames.sources import steppable
from ipps.teaching.recording import check_size
from ipps.ui.practice import beat, homework, questions, what_if, worksheet
from ipps.ui.session import state
from ipps.ui.widgets import forms, step_link

_EXERCISES = {
    "questions": "Questions",
    "beat": "Beat the search",
    "what-if": "What if",
    "worksheet": "Worksheet",
    "homework": "Homework",
}
_FROM_THE_BANK = {"questions": questions.render, "homework": homework.render}
_ON_THE_RUN = {"beat": beat.render, "what-if": what_if.render, "worksheet": worksheet.render}


def render() -> None:
    workspace = state.visitor().workspace
    with st.container(horizontal=True, vertical_alignment="center", key="practice_top"):
        st.title("Try it yourself", width="content")
        exercise = st.segmented_control(
            "Exercise",
            list(_EXERCISES),
            format_func=_EXERCISES.__getitem__,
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
        if exercise in _ON_THE_RUN:
            forms.run_settings("practice_settings", ["tabu"])
    if exercise in _ON_THE_RUN:
        check_size(workspace.instance)
        _ON_THE_RUN[exercise](steppable(replace(workspace, method="tabu")))
    else:
        _FROM_THE_BANK[exercise or "questions"]()
