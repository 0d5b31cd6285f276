"""The current visitor: found again after a reload, or made from a link or their tab's copy."""

import re
import secrets
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar
from weakref import WeakValueDictionary

import streamlit as st

from ipps.formats import links
from ipps.model.instance import Instance
from ipps.ui.session import addresses, browser_copy
from ipps.ui.session.addresses import Notice
from ipps.ui.session.addresses import example_workspace as example_workspace
from ipps.ui.session.visitors import Visitor, Visitors, new_token
from ipps.ui.streamlit_internals import widgets_heard

T = TypeVar("T")
COOKIE = "ipps_browser"


@dataclass
class Session:
    """One Streamlit session, and how far it has got with finding its visitor."""

    browser: str
    id: str = field(default_factory=new_token)
    connection: threading.Event = field(default_factory=threading.Event)
    tab: str = ""
    continues: str = ""  # the token of the browser's copy that this visitor carries on
    guessed: bool = False  # the tab has been here before, and only it knows what it had
    page: str = ""
    moves_heard: int = 0
    notices: list[Notice] = field(default_factory=list)
    standing: tuple[object, list[Notice]] = field(default_factory=lambda: (None, []))


_SESSIONS = WeakValueDictionary[str, Session]()  # by session


def _is_connected(session: str) -> bool:
    found = _SESSIONS.get(session)
    return bool(found and found.connection.is_set())


@st.cache_resource(scope="session", on_release=threading.Event.clear, show_spinner=False)
def _connection() -> threading.Event:
    """Set until the browser disconnects, which is when Streamlit releases it."""
    connection = threading.Event()
    connection.set()
    return connection


def note_connection() -> None:
    # In this order: after a disconnection, looking up the session ends the run.
    connection = _connection()
    session().connection = connection


_VISITORS = Visitors(_is_connected)
threading.Thread(target=_VISITORS.sweep_forever, daemon=True).start()


def visitor() -> Visitor:
    found: Visitor | None = st.session_state.get("visitor")
    # While this tab was away, a duplicate of it may have taken its visitor over.
    return found if found and found.session == session().id else _arrive(returning=bool(found))


def session() -> Session:
    if "stay" not in st.session_state:
        browser = st.context.cookies.get(COOKIE)
        known = isinstance(browser, str) and re.fullmatch("[0-9a-f]{32}", browser)
        new = Session(str(browser) if known else new_token())
        st.session_state["stay"] = _SESSIONS[new.id] = new
    found: Session = st.session_state["stay"]
    return found


def page() -> str:
    return session().page


def notices() -> list[Notice]:
    """New ones, to be shown above the page."""
    return session().notices


def standing_notices() -> list[Notice]:
    """Notices stand until the visitor moves on, since a page may be redrawn at any time."""
    here, moment = session(), (page(), visitor().placed)
    if here.notices or here.standing[0] != moment:
        here.standing, here.notices = (moment, list(dict.fromkeys(here.notices))), []
    return here.standing[1]


def instance() -> Instance:
    return visitor().instance


def view(name: str, options: Sequence[str]) -> str:
    """A choice of view that links and Back restore. The first option is the default."""
    chosen = visitor().views.get(name, "")
    return chosen if chosen in options else options[0]


def set_view(name: str, value: str | None) -> None:
    """`name` is one of `VIEW_PAGES`, and None is the default."""
    visitor().set_view(name, value)


def kept(key: str, make: Callable[[], T]) -> T:
    """A page's own state, which survives page switches and reloads."""
    store = visitor().kept
    if key not in store:
        store[key] = make()
    value: T = store[key]
    return value


def kept_for(key: str, tag: object, make: Callable[[], T]) -> T:
    """Like `kept`, but made anew whenever `tag` changes."""
    store = visitor().kept
    if key not in store or store[key][0] != tag:
        store[key] = tag, make()
    value: T = store[key][1]
    return value


def tab() -> dict[str, str]:
    """The query for a link between pages, so that a reload right after it finds the visitor."""
    return {"tab": session().tab}


def come_back(token: str, parts: Mapping[str, str], reconnected: bool) -> None:
    """Swap the guess made on arrival for the tab's own visitor: the cached one, or its copy."""
    if guess := _VISITORS.take(visitor().token, even_if_present=True):
        guess.stop_jobs()
    # The same page that reconnects is the rightful owner, even if its old connection lingers.
    found = _VISITORS.take(token, even_if_present=reconnected)
    if found:
        session().notices = []
    else:
        found, session().notices = browser_copy.restore(parts)
        if not reconnected:  # It may be a duplicated tab, whose edits must not replace the first's.
            found.lineage = new_token()
    _settle(found, session().tab, continues=token)


def _arrive(returning: bool) -> Visitor:
    here, query = session(), st.query_params.to_dict()
    # A page that reconnects sends its widgets, and an address that is long out of date.
    returning = returning or bool(widgets_heard())
    tab = query.get("tab", "")
    known = None if returning else _VISITORS.find((here.browser, tab))
    if known and not _VISITORS.is_present(known):
        found = _settle(known, tab, continues=known.token)
    else:  # A duplicated tab gets a copy.
        fresh = Visitor(known.own_workspace if known else example_workspace())
        found = _settle(fresh, secrets.token_hex(4))
    here.guessed = returning or (links.TOO_LARGE in query and bool(tab) and not known)
    here.notices = addresses.follow(found, query, here.page)
    return found


def _settle(found: Visitor, tab: str, continues: str = "") -> Visitor:
    here = session()
    here.tab, here.continues, here.guessed = tab, continues, False
    found.session, found.token, found.placed = session().id, new_token(), new_token()
    _VISITORS.add((here.browser, tab), found)
    st.session_state["visitor"] = found
    return found
