"""The questions that can be put to a schedule. The one that is chosen takes the chart's place."""

from collections.abc import Callable

import streamlit as st

from ipps.ui.session import state
from ipps.ui.solve import bottleneck, moving, what_if
from ipps.ui.solve.recent import Solved
from ipps.ui.widgets import forms

_QUESTIONS = {"bottleneck": "Bottleneck", "what-if": "What if", "move": "Move it"}


def chosen() -> str:
    return state.view("ask", ["", *_QUESTIONS])


def close() -> None:
    state.set_view("ask", None)


def buttons() -> None:
    st.pills(
        "Ask the schedule",
        list(_QUESTIONS),
        format_func=_QUESTIONS.__getitem__,
        label_visibility="collapsed",
        **forms.bound("solve_ask", chosen() or None, lambda key: state.set_view("ask", key)),
    )


def answer(solved: Solved, show_figures: Callable[[Solved], object]) -> None:
    about = solved.settings.instance, solved.result.schedule, solved.result.objective
    with st.container(key="solve_answer", gap="xsmall"):
        if chosen() == "move":
            moving.render(solved, show_figures)
        else:
            (bottleneck if chosen() == "bottleneck" else what_if).render(*about)
