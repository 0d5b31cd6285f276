"""The dashboard's side of a live room: its button, its place, and what each page offers it."""

import secrets
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import streamlit as st

from ipps.room.screen import Page, Screen
from ipps.room.web import routes
from ipps.teaching.quiz.question import Question
from ipps.ui.session import state
from ipps.ui.widgets import modules

if TYPE_CHECKING:
    from ipps.teaching.frames.source import FrameSource


@dataclass
class _Tab:
    drawing: Page  # The room sees it only once it is whole.
    screen: Screen = field(default_factory=Screen)
    start: str = ""


def _tab() -> _Tab:
    return state.kept("room", lambda: _Tab(Page("", "", state.visitor().workspace)))


def start_button() -> None:
    label, icon = "Start a room", ":material/qr_code_2:"
    if st.button(label, "room_start", icon=icon, width="stretch"):
        if routes.RoomServer.is_serving:
            _tab().start = secrets.token_hex(4)
        else:
            _how_to_get_rooms()


@st.dialog("Rooms need the launcher")
def _how_to_get_rooms() -> None:
    st.write(
        "In a room, a class joins by QR code and votes from its phones. This server was started "
        "with `streamlit run`, which cannot serve rooms. Stop it, and start ipps with one of these:"
    )
    st.code("python run.py --host 0.0.0.0\nipps app --host 0.0.0.0", language=None)


def begin_page(title: str, path: str) -> None:
    tab = _tab()
    tab.drawing = Page(title, path, state.visitor().workspace)
    if routes.RoomServer.is_serving:
        data = {"folder": f"room/{routes.files_folder()}", "screen": tab.screen.token}
        with st.container(key="room"):
            modules.mount("widgets/room.js", "room_bar", data | {"start": tab.start})


def offer_player(frames: "FrameSource[Any]", run: str, look: dict[str, Any]) -> None:
    page = _tab().drawing
    page.frames, page.run, page.look = frames, run, look


def offer_question(question: Question) -> None:
    _tab().drawing.question = question


def end_page() -> None:
    tab, visitor = _tab(), state.visitor()
    tab.drawing.workspace, tab.drawing.views = visitor.workspace, visitor.views_of(state.page())
    tab.screen.page = tab.drawing
