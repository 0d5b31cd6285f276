"""The current visitor, found again after a reload or made from a link."""

import re
import secrets
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar
from urllib.parse import urlencode

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from ipps.errors import InputError
from ipps.formats import examples, links
from ipps.formats.workspace import Workspace
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.search.methods import find_method
from ipps.search.solving import Budget
from ipps.ui.session.visitors import Visitor, Visitors
from ipps.ui.text import md_error

T = TypeVar("T")
COOKIE = "ipps_browser"
TOO_LARGE = "too-large"


def _is_connected(session: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(session)


_VISITORS = Visitors(_is_connected)
threading.Thread(target=_VISITORS.sweep_forever, daemon=True).start()


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = _arrive()
    found: Visitor = st.session_state["visitor"]
    return found


def instance() -> Instance:
    return visitor().instance


def set_instance(new: Instance) -> None:
    visitor().change(instance=new)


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


def example_workspace(key: str) -> Workspace:
    example = examples.EXAMPLES[key]
    return Workspace(examples.load(key), objective=example.objective, seed=example.seed)


def runnable(workspace: Workspace) -> Workspace:
    """Judge the run in a workspace that came from outside."""
    Objective.parse(workspace.objective)
    find_method(workspace.method)
    Budget(seed=workspace.seed)
    parameters = {
        method: find_method(method).load().Parameters.from_mapping(values).changed()
        for method, values in workspace.parameters.items()
        if values
    }
    return replace(workspace, parameters=parameters)


def tab() -> dict[str, str]:
    """The query for a link between pages, so that a reload right after it finds the visitor."""
    return {"tab": st.session_state["visitor_key"][1]}


def address() -> dict[str, str]:
    """What the browser needs to come back: its cookie, and the query for its address bar."""
    browser, _ = st.session_state["visitor_key"]
    query = links.to_query(visitor().workspace) or {TOO_LARGE: "1"}
    return {"cookie": f"{COOKIE}={browser}", "query": urlencode(query | tab())}


def _arrive() -> Visitor:
    query = st.query_params.to_dict()
    browser, tab = st.context.cookies.get(COOKIE), query.pop("tab", "")
    if not (isinstance(browser, str) and re.fullmatch("[0-9a-f]{32}", browser)):
        browser = secrets.token_hex(16)
    found = known = _VISITORS.find((browser, tab))
    if not found or _VISITORS.is_present(found):  # A duplicated tab gets a copy.
        tab = secrets.token_hex(4)
        found = Visitor(found.workspace if found else example_workspace(examples.DEFAULT))
    context = get_script_run_ctx()
    found.session = context.session_id if context else ""
    _VISITORS.add((browser, tab), found)
    st.session_state["visitor_key"] = browser, tab

    if TOO_LARGE in query and not known:
        st.session_state["link_problem"] = (
            "Its instance is too large to travel in a link. "
            "Open the workspace file under **Share** instead."
        )
    elif {"v", "example", "instance"} & set(query) and query != links.to_query(found.workspace):
        try:
            found.open(runnable(links.from_query(query)))
        except InputError as error:
            st.session_state["link_problem"] = md_error(error)
    return found
