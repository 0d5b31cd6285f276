"""The player as a Streamlit component. Its requests rerun nothing but its own fragment."""

import hashlib
import logging
import secrets
from collections.abc import Callable
from functools import cache
from typing import Any

import msgspec
import streamlit as st

from ipps.formats import workspace
from ipps.formats.workspace import Workspace
from ipps.resources import PLAYER
from ipps.teaching.frames.keys import RUN, Key
from ipps.teaching.frames.pictures import Json
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.frames.sources import caption
from ipps.ui.session import state
from ipps.ui.widgets import modules, room
from ipps.ui.widgets.player.frame_requests import FrameRequests, Request

_OPENING_FRAMES = 12
_FAILED = "That moment could not be shown, which is a bug in ipps. The terminal has the details."


@cache
def files() -> Json:
    names = [path.relative_to(PLAYER).as_posix() for path in modules.sources(PLAYER)]
    return {"folder": modules.served(PLAYER), "names": names}


def name_of(run: Workspace, part: str = "") -> str:
    return hashlib.sha256(workspace.to_bytes(run) + part.encode()).hexdigest()[:16]


def show(
    key: str,
    requests: FrameRequests,
    at: tuple[str, int],
    opening: Json,
    serve: Callable[[Request], Json],
) -> None:
    """`opening` has the page's own fields of `Opening` in types.d.ts. `serve` answers a request."""
    asked = f"{key}_request"
    room.offer_player(requests.frames, requests.name, opening["look"])

    def keep_request() -> None:
        st.session_state[asked] = modules.sent(key, "ask")

    def opened() -> Json:
        track, place = at
        near = range(max(0, place - 2), place + _OPENING_FRAMES)
        want = [str(Key("frame", track, index)) for index in (place, *near)]
        header = requests.frames.header() | caption(requests.frames.run)
        return requests.at_hand(want) | {"header": header, "at": at, "files": files()} | opening

    whole_page, turns = True, state.visitor().turns

    @st.fragment
    def player() -> None:
        nonlocal whole_page
        # Streamlit sends a click that comes just after a request along with it, and then reruns
        # only the player. If that click has turned the page, the rest must follow.
        if state.visitor().turns != turns:
            st.rerun()
        request = modules.typed(st.session_state.pop(asked, None), Request)
        if whole_page or not request or request.run != requests.name:
            data = opened()
        else:
            try:
                data = serve(request)
            except Exception:
                logging.getLogger("ipps").exception("A request for frames failed")
                data = {"run": requests.name, "status": {"halted": _FAILED}}
        whole_page = False
        # As text, it is spared Streamlit's search for data frames and its second encoding.
        packed = {"serial": secrets.token_hex(4), "json": msgspec.json.encode(data).decode()}
        modules.mount("widgets/player.js", key, packed, on_ask_change=keep_request)

    player()


def show_excerpt(
    key: str, name: str, frames: FrameSource[Any], start: int, placed: str, look: Json
) -> int:
    """A small player of a finished excerpt. It goes to `start` whenever `placed` changes.

    Returns the place that it has been stepped to.
    """
    requests, place = (
        FrameRequests(name, frames, {}),
        state.kept_for(f"{key}_place", placed, lambda: [start]),
    )

    def serve(request: Request) -> Json:
        place[0] = max(0, request.at[1])
        return requests.answer(request)

    at = min(place[0], len(frames.records(RUN)) - 1)
    show(key, requests, (RUN, at), {"placed": placed, "look": {"small": True} | look}, serve)
    return at
