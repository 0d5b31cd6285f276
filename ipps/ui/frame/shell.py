"""What surrounds every page. Each page opens it itself, so each works as the first request."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from ipps.errors import IppsError
from ipps.resources import PLAYER
from ipps.ui.frame import sidebar, tab_sync
from ipps.ui.session import engine, jobs, state
from ipps.ui.text import md_error
from ipps.ui.widgets import forms, modules, room


class Page(NamedTuple):
    script: str
    label: str
    icon: str
    starts_rooms: bool = False


PAGES = {
    "learn": Page("app.py", "Learn", "school", starts_rooms=True),
    "step": Page("pages/step.py", "Step", "footprint", starts_rooms=True),
    "practice": Page("pages/practice.py", "Try it yourself", "extension", starts_rooms=True),
    "build": Page("pages/build.py", "Build", "construction"),
    "solve": Page("pages/solve.py", "Solve", "rocket_launch"),
    "compare": Page("pages/compare.py", "Compare", "compare_arrows"),
    "experiments": Page("pages/experiments.py", "Experiments", "science"),
}


@cache
def _style() -> str:
    own = Path(__file__).with_name("style.css")
    sheets = PLAYER / "colours.css", own, modules.SCRIPTS / "streamlit" / "page.css"
    return f"<style>{''.join(sheet.read_text('utf-8') for sheet in sheets)}</style>"


@contextmanager
def page(name: str) -> Iterator[None]:
    """`with shell.page("solve"): ...` is the whole of a page script."""
    st.set_page_config(
        f"{PAGES[name].label} · ipps",
        Path(__file__).with_name("icon.svg").read_text("utf-8"),
        layout="wide",
        initial_sidebar_state=264,
    )
    st.html(_style())
    tab_sync.begin(name)
    jobs.begin_page()
    with st.sidebar:
        st.html('<p class="brand">ipps <small>plans, routes and schedules</small></p>')
        with st.container(gap=None, key="navigation"):
            for entry in PAGES.values():
                icon = f":material/{entry.icon}:"
                st.page_link(entry.script, label=entry.label, icon=icon, query_params=state.tab())
        with _guarded():
            sidebar.render()
        if PAGES[name].starts_rooms:
            room.start_button()
    room.begin_page(PAGES[name].label, "" if name == "learn" else name)
    with st.container(key="notices"):
        for notice in state.standing_notices():
            show = st.warning if notice.warning else st.info
            show(notice.text, icon=f":material/{'warning' if notice.warning else 'info'}:")
    end, drawn = st.container(key="tab_sync_end"), False
    with _guarded():
        yield
        drawn = True
    room.end_page()
    engine.start()
    if forms.close_trials(drawn):
        st.rerun()  # What stands above such a widget was drawn without its value.
    with end:
        tab_sync.end()


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except IppsError as error:
        st.error(md_error(error), icon=":material/error:")
    except Exception:
        logging.getLogger("ipps").exception("A page failed")
        st.error(
            "Something went wrong here, which is a bug in ipps. Your instance is unharmed; "
            "the terminal that runs ipps has the details.",
            icon=":material/bug_report:",
        )
