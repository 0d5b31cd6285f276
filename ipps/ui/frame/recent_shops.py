"""The shops that a browser has worked on. It holds them, and sends only one that is reopened."""

import msgspec
import streamlit as st

from ipps.errors import InputError
from ipps.formats import examples, links
from ipps.model.instance import Instance
from ipps.model.numbers import counted
from ipps.ui.session import browser_copy, state
from ipps.ui.session.addresses import Notice
from ipps.ui.session.visitors import Visitor
from ipps.ui.text import md_error
from ipps.ui.widgets import modules

_KEY, _TO_BUILD = "sidebar_recent", "sidebar_recent_to_build"


class _Parts(msgspec.Struct):
    workspace: str
    draft: str = ""


def sizes(instance: Instance) -> str:
    """'2 parts, 6 operations, 3 machines'."""
    counts = len(instance.parts), instance.tor, len(instance.machines)
    return ", ".join(map(counted, counts, ("part", "operation", "machine")))


def label(visitor: Visitor) -> dict[str, object] | None:
    """How the browser is to list the visitor's shop. An example is not worth keeping."""
    instance = visitor.instance
    if draft := visitor.unfinished:
        if not draft.name:
            return None
        names = {"name": draft.name, "key": draft.fingerprint, "lineage": draft.lineage}
        return names | {"facts": "Unfinished on Build", "edited": True, "unfinished": True}
    if examples.key_of(instance):
        return None
    names = {"name": instance.name, "key": links.fingerprint(instance), "lineage": visitor.lineage}
    return names | {"facts": sizes(instance), "edited": bool(visitor.edited_from)}


def render() -> None:
    modules.mount(
        "frame/recent_list.js", _KEY, {}, on_chosen_change=_open_chosen, on_forgotten_change=_forget
    )
    if st.session_state.pop(_TO_BUILD, False):
        st.switch_page("pages/build.py", query_params=state.tab())


def _forget() -> None:
    state.visitor().set_aside = []


def _open_chosen() -> None:
    if not (parts := modules.typed(modules.sent(_KEY, "chosen"), _Parts)):
        return
    try:
        state.notices().extend(browser_copy.reopen(state.visitor(), parts.workspace, parts.draft))
        # Learn shows shops of its own, and only Build can show an unfinished one.
        page = state.page()
        st.session_state[_TO_BUILD] = page == "learn" or (bool(parts.draft) and page != "build")
    except InputError as error:
        text = f"**That shop could not be opened.**\n\n{md_error(error)}"
        state.notices().append(Notice(text, warning=True))
