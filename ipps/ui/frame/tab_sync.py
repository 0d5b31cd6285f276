"""Keeps the server and the browser tab in step, at the start and at the end of every page.

At the start the tab may hand in its copy of the work, or say where its player has got to. At the
end it is given the address and a new copy. Its side of this is in `scripts/frame`.
"""

import time
from typing import Any
from urllib.parse import parse_qsl, urlencode

import msgspec
import streamlit as st

from ipps.ui.frame import recent_shops
from ipps.ui.session import addresses, browser_copy, state
from ipps.ui.session.visitors import Visitor, new_token
from ipps.ui.streamlit_internals import came_by_history
from ipps.ui.widgets import modules

_PATIENCE = 10.0  # seconds to wait for a tab's copy, before going on with a guess


class _Address(msgspec.Struct):
    page: str
    query: str


class _Copy(msgspec.Struct):
    token: str
    parts: dict[str, str]
    last: _Address  # where the copy was made
    query: str  # what the address bar holds now
    reconnected: bool


class _Move(_Address):
    number: int
    placed: str
    anew: bool  # A player that was drawn since then knows nothing of it.


def begin(page: str) -> None:
    state.note_connection()
    session = state.session()
    session.page = page
    visitor = state.visitor()
    with st.container(key="tab_sync_start"):
        sent = _mount(
            "pageStart",
            {
                "token": visitor.token,
                "page": page,
                "continues": session.continues,
                "asking": session.guessed,
            },
            on_copy_change=lambda: None,
            on_move_change=lambda: None,
        )
    copy = modules.typed(sent.get("copy"), _Copy)
    if copy and (session.guessed or copy.token not in (visitor.token, session.continues, "")):
        _come_back(copy, page)
        st.rerun()
    if session.guessed:
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline and state.session():  # The answer ends this run there.
            time.sleep(0.02)
        session.guessed = False
    if (move := modules.typed(sent.get("move"), _Move)) and move.number != session.moves_heard:
        session.moves_heard = move.number
        if move.placed == visitor.placed:
            session.notices += addresses.follow(visitor, _parsed(move.query), move.page, True)
            visitor.placed = new_token() if move.anew else move.placed
    if came_by_history():
        session.notices += addresses.follow(
            visitor, st.query_params.to_dict(), page, keep_edits=True
        )
        visitor.placed = new_token()
    if page != "step":
        visitor.leave_lesson()


def end() -> None:
    visitor, session = state.visitor(), state.session()
    parts = browser_copy.parts(visitor)
    # Each is a message of its own, so that a large one is sent only when it has changed.
    for name, text in parts.items():
        _mount("part", {"token": visitor.token, "name": name, "text": text}, name)
    _mount(
        "address",
        {
            "token": visitor.token,
            "cookie": f"{state.COOKIE}={session.browser}",
            "page": session.page,
            "query": urlencode(addresses.query_of(visitor, session.page) | state.tab()),
            "askedAt": f"{st.context.url}?{urlencode(st.query_params.to_dict())}",
            "placed": visitor.placed,
            "turns": visitor.turns,
            "heard": session.moves_heard,
            "parts": list(parts),
            "shop": recent_shops.label(visitor),
        },
    )


def _come_back(copy: _Copy, page: str) -> None:
    guess = state.visitor()
    state.come_back(copy.token, copy.parts, copy.reconnected)
    visitor, now = state.visitor(), _parsed(copy.query)
    addresses.follow(visitor, _parsed(copy.last.query), copy.last.page, keep_edits=True)
    state.notices().extend(addresses.follow(visitor, now, page, keep_edits=copy.reconnected))
    if not copy.reconnected and _moment(visitor, page) == _moment(guess, page):
        visitor.placed = guess.placed  # The guess was right, and its player may have moved on.


def _moment(visitor: Visitor, page: str) -> object:
    return visitor.instance, addresses.query_of(visitor, page)


def _parsed(query: str) -> dict[str, str]:
    return dict(parse_qsl(query))


def _mount(role: str, data: dict[str, Any], name: str = "", **options: Any) -> Any:
    return modules.mount(
        "frame/tab_sync.js", f"frame_{role}_{name}", data | {"role": role}, **options
    )
