"""The Learn page: the lesson's frame, with one chapter on show."""

import streamlit as st

from ipps.ui.session import engine, state
from ipps.ui.widgets import forms

CHAPTERS = {
    "choices": "Choices",
    "decoding": "Decoding",
    "descent": "Descent",
    "cycling": "Cycling",
    "tabu_list": "Tabu list",
    "aspiration": "Aspiration",
    "integration": "Integration",
    "step_page": "The Step page",
}
_KEY = "learn_chapter"


def render() -> None:
    order, kept = list(CHAPTERS), state.visitor().kept
    st.title("Integrated planning and scheduling in ten minutes")
    with st.container(horizontal=True, vertical_alignment="center", key="learn_top"):
        chapter = st.segmented_control(
            "Chapter",
            order,
            format_func=lambda key: f"{order.index(key) + 1}&nbsp;{CHAPTERS[key]}",
            required=True,
            label_visibility="collapsed",
            **forms.remembered(_KEY, order[0]),
        )
    place = order.index(chapter or order[0])

    def turn(by: int) -> None:
        now = order.index(kept.get(_KEY, order[0]))
        kept[_KEY] = order[max(0, min(len(order) - 1, now + by))]

    controls = st.container(horizontal=True, vertical_alignment="center", key="learn_controls")
    heading = controls.container()
    link = controls.container(horizontal=True, width="content")
    with controls.container(horizontal=True, width="content", gap="xsmall"):
        st.button(
            "Back", "learn_back", on_click=turn, args=[-1], shortcut="Left", disabled=not place
        )
        st.button(
            "Next",
            "learn_next",
            on_click=turn,
            args=[1],
            shortcut="Right",
            type="primary",
            disabled=place == len(order) - 1,
            icon=":material/chevron_right:",
            icon_position="right",
        )
    engine.wait()
    from ipps.ui.learn import chapters  # It loads Numba, so the frame is drawn first.

    getattr(chapters, order[place])(chapters.Frame(heading, link))
