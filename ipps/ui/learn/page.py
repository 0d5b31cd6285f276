"""The Learn page: the lesson's frame, with one chapter on show."""

import streamlit as st

from ipps.ui.session import engine, state

# Links name a chapter by its key, so a released key never changes.
FIRST_PART = {
    "plans": "Plans",
    "decoding": "Decoding",
    "descent": "Descent",
    "cycling": "Cycling",
    "tabu-list": "Tabu list",
    "two-loops": "Two loops",
    "aspiration": "Aspiration",
    "integration": "Integration",
    "step-page": "The Step page",
}
SECOND_PART = {
    "ways": "Ways",
    "rules": "Rules",
    "critical-path": "Critical path",
    "worth": "Does the list matter?",
    "breakdown": "A breakdown",
    "where-next": "Where to go next",
}
CHAPTERS = FIRST_PART | SECOND_PART
_ORDER = list(CHAPTERS)


def render() -> None:
    chapter = state.view("chapter", _ORDER)
    place, last = _ORDER.index(chapter), len(_ORDER) - 1
    with st.container(horizontal=True, vertical_alignment="center", key="learn_top"):
        with st.container(gap=None, key="learn_heading"):
            title = "Integrated planning and scheduling in ten minutes"
            st.html(f'<h1 class="course">{title if chapter in FIRST_PART else "Part 2"}</h1>')
            heading = st.container()
        with st.container(horizontal=True, width="content", gap="xsmall"):
            st.menu_button(
                f"Chapter {place + 1} of {len(_ORDER)}",
                _ORDER,
                key="learn_chapters",
                format_func=lambda key: f"{_ORDER.index(key) + 1}&nbsp;{CHAPTERS[key]}",
                on_click=lambda: _open(st.session_state["learn_chapters"]),
            )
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
                disabled=place == last,
                icon=":material/chevron_right:",
                icon_position="right",
            )
    # A button takes one shortcut, so a clicker's keys have hidden buttons of their own.
    with st.container(key="learn_clicker"):
        for key, by in (("PageUp", -1), ("PageDown", 1)):
            st.button(key, f"learn_{key}", on_click=_turn, args=[by], shortcut=key)
    engine.wait()
    from ipps.ui.learn import first_part, second_part  # They load Numba: the frame comes first.
    from ipps.ui.learn.frame import Frame

    part = first_part if chapter in FIRST_PART else second_part
    getattr(part, chapter.replace("-", "_"))(Frame(chapter, heading))


def _open(chapter: str | None) -> None:
    if chapter:
        state.set_view("chapter", None if chapter == _ORDER[0] else chapter)


def _turn(by: int) -> None:
    place = _ORDER.index(state.view("chapter", _ORDER)) + by
    _open(_ORDER[max(0, min(len(_ORDER) - 1, place))])
