"""The folder of instances that the server was started with."""

import os

import streamlit as st

from ipps.formats.library import Library, list_library
from ipps.model.instance import Instance
from ipps.resources import LIBRARY_VARIABLE
from ipps.ui.session import state


@st.cache_resource(ttl=10, max_entries=1, show_spinner=False)
def served_library() -> Library:
    folder = os.environ.get(LIBRARY_VARIABLE)
    return list_library(folder) if folder else Library((), ())


def best_known(instance: Instance) -> float | None:
    """The library's best-known makespan, for as long as its instance is unchanged."""
    picked = state.visitor().kept.get("sidebar_library")
    return picked[1].best_known if picked and picked[0] == instance else None
