"""The buttons, scrubber and playback of the Step page."""

from dataclasses import replace
from typing import Any

import streamlit as st

from ipps.formats.workspace import Position
from ipps.search.records import Event, LoopKind
from ipps.search.tracing import ends_run
from ipps.teaching.timeline import END, Moment
from ipps.ui.session import state
from ipps.ui.step.desk import EVENT_NAMES, Desk
from ipps.ui.widgets import forms

SPEEDS = {"Slow": 4.0, "Steady": 1.5, "Fast": 0.3}  # seconds per iteration
_JUMPS = (
    (Event.NEW_BEST, "New best", "trending_down", "B"),
    (Event.ASPIRATION, "Aspiration", "star", "A"),
    (Event.UPHILL, "Uphill", "trending_up", "U"),
)
KEYS = (
    "**←** back · **→** next · **Home** first · **End** run to the end · **P** play or pause  \n"
    "**B** next new best · **A** next aspiration · **U** next uphill move  \n"
    "**I** into the chosen swap's inner loop · **O** out again  \n"
    "**Shift+←** and **Shift+→** step the decoder"
)


def at_end(moment: Moment) -> bool:
    return moment.now is moment.loop[-1] if moment.outer else ends_run(moment.now)


def _button(label: str, key: str, icon: str, shortcut: str, action: Any, **options: Any) -> None:
    st.button(
        label,
        f"step_{key}",
        icon=f":material/{icon}:",
        shortcut=shortcut,
        on_click=action,
        **options,
    )


def buttons(desk: Desk, moment: Moment) -> None:
    """The callbacks read the desk when they run, so that quick clicks all count."""
    start = moment.before is None and (bool(moment.outer) or not desk.position.step)
    end = at_end(moment)

    def play() -> None:
        desk.playing = not desk.playing

    with st.container(
        horizontal=True, gap="xsmall", vertical_alignment="center", key="step_controls"
    ):
        _button(
            "First",
            "first",
            "first_page",
            "Home",
            lambda: desk.go(desk.moved(-END)),
            disabled=start,
        )
        _button(
            "Back", "back", "chevron_left", "Left", lambda: desk.go(desk.moved(-1)), disabled=start
        )
        _button(
            "Next",
            "next",
            "chevron_right",
            "Right",
            lambda: desk.go(desk.moved(1)),
            disabled=end,
            type="primary",
        )
        _button(
            "To the end", "end", "last_page", "End", lambda: desk.go(desk.moved(END)), disabled=end
        )
        label, icon = ("Pause", "pause") if desk.playing else ("Play", "play_arrow")
        _button(label, "play", icon, "P", play, disabled=end)
        st.selectbox(
            "Speed",
            list(SPEEDS),
            label_visibility="collapsed",
            width=100,
            filter_mode=None,
            **forms.remembered("step_speed", "Steady"),
        )
        st.space("stretch")
        with st.container(
            horizontal=True, gap="xsmall", vertical_alignment="center", width="content"
        ):
            st.html('<span class="soft">Jump to next</span>', width="content")
            for event, label, icon, shortcut in _JUMPS:
                _button(
                    label,
                    EVENT_NAMES[event].replace(" ", "_"),
                    icon,
                    shortcut,
                    desk.go,
                    args=[event],
                )


def scrubber(desk: Desk, moment: Moment) -> None:
    position = desk.position
    inside = moment.outer is not None
    last = len(moment.loop) - 1 if inside else desk.timeline.sure_length

    def scrub(number: int) -> None:
        desk.go(replace(desk.position, inner=number) if inside else Position(number))

    with st.container(horizontal=True, vertical_alignment="center", key="step_track"):
        st.slider(
            "Iteration",
            0,
            max(1, last),
            label_visibility="collapsed",
            disabled=not last,
            **forms.bound("step_scrubber", position.inner if inside else position.step, scrub),
        )
        if inside:
            _button(
                "Step out",
                "out",
                "step_out",
                "O",
                desk.go,
                args=[Position(position.step)],
                width=140,
            )
        elif moment.now.loop.kind is LoopKind.OUTER:
            chosen = Position(position.step, moment.now.chosen or 0)
            closed = not desk.timeline.inner_loops(position.step)
            _button(
                "Step into",
                "into",
                "step_into",
                "I",
                desk.go,
                args=[chosen],
                disabled=closed,
                width=140,
            )


def playback(desk: Desk) -> None:
    """While playing, ask for the next iteration at every tick."""
    drawn = False

    @st.fragment(run_every=SPEEDS[state.visitor().kept.get("step_speed", "Steady")])
    def tick() -> None:
        nonlocal drawn
        if drawn and desk.playing:
            desk.wanted = desk.moved(1)
            st.rerun()
        drawn = True

    tick()
