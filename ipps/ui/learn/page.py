"""The Learn page: the lesson's frame, with one chapter on show."""

import streamlit as st

from ipps.ui.session import engine, state
from ipps.ui.widgets import forms

FIRST_PART = {
    "plans": "Plans",
    "decoding": "Decoding",
    "descent": "Descent",
    "cycling": "Cycling",
    "tabu-list": "Tabu list",
    "aspiration": "Aspiration",
    "integration": "Integration",
    "step-page": "The Step page",
}
SECOND_PART = {"ways": "Ways", "rules": "Rules", "critical-path": "Critical path"}
CHAPTERS = FIRST_PART | SECOND_PART
_ORDER = list(CHAPTERS)


def render() -> None:
    chapter = state.view("chapter", _ORDER)
    place = _ORDER.index(chapter)
    with st.container(horizontal=True, vertical_alignment="center", key="learn_title"):
        st.title("Integrated planning and scheduling in ten minutes")
        with st.container(horizontal=True, vertical_alignment="center", width="content"):
            st.html('<span class="soft">Part 2</span>', width="content")
            _tabs("Chapter of part 2", SECOND_PART, chapter)
    with st.container(key="learn_top"):
        _tabs("Chapter", FIRST_PART, chapter)

    controls = st.container(horizontal=True, vertical_alignment="center", key="learn_controls")
    heading = controls.container()
    link = controls.container(horizontal=True, width="content")
    with controls.container(horizontal=True, width="content", gap="xsmall"):
        st.button(
            "Back", "learn_back", on_click=_turn, args=[-1], shortcut="Left", disabled=not place
        )
        st.button(
            "Part 2" if place == len(FIRST_PART) - 1 else "Next",
            "learn_next",
            on_click=_turn,
            args=[1],
            shortcut="Right",
            type="primary",
            disabled=place == len(_ORDER) - 1,
            icon=":material/chevron_right:",
            icon_position="right",
        )
    engine.wait()
    from ipps.ui.learn import first_part, second_part  # They load Numba: the frame comes first.
    from ipps.ui.learn.frame import Frame

    part = first_part if chapter in FIRST_PART else second_part
    getattr(part, chapter.replace("-", "_"))(Frame(chapter, heading, link))


def _tabs(label: str, part: dict[str, str], chapter: str) -> None:
    st.segmented_control(
        label,
        list(part),
        format_func=lambda key: f"{_ORDER.index(key) + 1}&nbsp;{part[key]}",
        required=True,
        label_visibility="collapsed",
        **forms.bound(
            f"learn_tabs_{next(iter(part))}", chapter if chapter in part else None, _open
        ),
    )


def _open(chapter: str | None) -> None:
    if chapter:
        state.set_view("chapter", None if chapter == _ORDER[0] else chapter)


def _turn(by: int) -> None:
    place = _ORDER.index(state.view("chapter", _ORDER)) + by
    _open(_ORDER[max(0, min(len(_ORDER) - 1, place))])
